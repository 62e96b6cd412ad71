package inet

import (
	"net/netip"
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

// route returns the interface with the most specific route to dst, or nil. Among equals the oldest wins.
func (s *Stack) route(dst netip.Addr) *Interface {
	var best *Interface
	longest := -1
	for _, i := range s.interfaces {
		bits := 0 // of the default route
		if i.addr.Contains(dst) {
			bits = i.addr.Bits()
		}
		_, err := i.nextHop(dst)
		if err == nil && bits > longest {
			best, longest = i, bits
		}
	}
	return best
}

// nextHop returns the neighbour through which dst is reached.
func (i *Interface) nextHop(dst netip.Addr) (netip.Addr, error) {
	switch {
	case i.addr.Contains(dst):
		return dst, nil
	case i.gateway.IsValid() && dst.Is4():
		return i.gateway, nil
	}
	return netip.Addr{}, linux.ENETUNREACH
}

// OtherAddrs returns the addresses that the host has on its other interfaces.
func (i *Interface) OtherAddrs() []netip.Prefix {
	var addrs []netip.Prefix
	for _, other := range i.stack.interfaces {
		if other != i && other.addr.IsValid() {
			addrs = append(addrs, other.addr)
		}
	}
	return addrs
}

type addrWatcher struct {
	owner   *sim.Process
	changed func()
}

// WatchAddrs has changed called whenever an interface gains or loses an address, also by being removed, until
// cancel is called or owner ends. It stands for rtnetlink's address notices. changed must not wait.
func (s *Stack) WatchAddrs(owner *sim.Process, changed func()) (cancel func()) {
	w := &addrWatcher{owner, changed}
	s.watchers = append(s.watchers, w)
	return func() {
		s.watchers = slices.DeleteFunc(s.watchers, func(other *addrWatcher) bool { return other == w })
	}
}

func (s *Stack) addrChanged() {
	s.watchers = slices.DeleteFunc(s.watchers, func(w *addrWatcher) bool { return w.owner.Exited() })
	for _, w := range slices.Clone(s.watchers) {
		if slices.Contains(s.watchers, w) {
			w.changed()
		}
	}
}
