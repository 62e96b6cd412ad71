package mac80211

import (
	"bytes"
	"maps"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
)

const (
	maxPaths = 1024 // with the proxied hosts
	// pathMemory is how long an entry outlasts its use. Its sequence number still tells new messages from old.
	pathMemory = 10 * time.Minute
	// errKernelOnly is Linux's ENOTSUPP, which was never meant for user space but reaches it here.
	errKernelOnly linux.Errno = 524
)

// meshPath is the way to one station, after struct mesh_path. Only the next hop is known.
type meshPath struct {
	to       dot11.MAC
	next     *peerLink // nil until a way has been found
	flags    cfg80211.MeshPathFlags
	sequence uint32
	metric   uint32
	hops     uint8
	changes  uint32
	expires  time.Duration

	// The search for a way, and the packets that wait for its end.
	waiting causal.Queue[frame.MeshPacket]
	timer   *sim.Timer
	timeout time.Duration
	retries uint8
	renewal bool

	gate bool      // the station leads out of the mesh
	root *rootPath // nil unless it announces itself
}

// meshProxy is the station that a host outside the mesh is behind.
type meshProxy struct {
	station dot11.MAC
	used    time.Duration
}

// is reports whether the path has any of the flags. p may be nil.
func (p *meshPath) is(flags cfg80211.MeshPathFlags) bool { return p != nil && p.flags&flags != 0 }

func byAddress[V any](table map[dot11.MAC]V) []dot11.MAC {
	return slices.SortedFunc(maps.Keys(table), func(a, b dot11.MAC) int { return bytes.Compare(a[:], b[:]) })
}

// path returns the table's entry, or nil. One that has run out is no longer active.
func (m *mesh) path(to dot11.MAC) *meshPath {
	p := m.paths[to]
	if p != nil && !p.is(cfg80211.PathFixed) && m.proc.Now() > p.expires {
		p.flags &^= cfg80211.PathActive
	}
	if p != nil && p.root != nil && m.proc.Now() > p.root.expires { // or requests would go by an old way for ever
		p.root = nil
	}
	return p
}

// eachPath yields the entries by address. The caller may drop them.
func (m *mesh) eachPath(yield func(*meshPath) bool) {
	for _, to := range byAddress(m.paths) {
		if p := m.path(to); p != nil && !yield(p) {
			return
		}
	}
}

func (m *mesh) mayAdd(addr dot11.MAC) error {
	switch {
	case addr == m.addr, addr.IsGroup():
		return errKernelOnly
	case len(m.paths)+len(m.proxies) >= maxPaths:
		return linux.ENOSPC
	}
	return nil
}

// addPath is path, but makes an entry if there is none.
func (m *mesh) addPath(to dot11.MAC) (*meshPath, error) {
	if p := m.path(to); p != nil {
		return p, nil
	}
	if err := m.mayAdd(to); err != nil {
		return nil, err
	}
	p := &meshPath{to: to, expires: m.proc.Now()}
	p.timer = m.proc.NewTimer(func() { m.searchTimedOut(p) })
	m.paths[to] = p
	return p, nil
}

// activate opens a path over a link, and sends what has waited for it.
func (m *mesh) activate(p *meshPath, next *peerLink) {
	p.next, next.failures = next, 0
	p.flags |= cfg80211.PathActive | cfg80211.PathResolved
	for packet := range p.waiting.Drain(m.proc) {
		m.hop(packet, next.station).send()
	}
}

func (m *mesh) dropPath(p *meshPath) {
	p.timer.Stop()
	p.flags = 0 // for its request, which may be queued
	delete(m.paths, p.to)
}

func (m *mesh) dropPathsOver(link *peerLink) {
	for p := range m.eachPath {
		if p.next == link {
			m.dropPath(p)
		}
	}
}

func (m *mesh) forgetOldPaths() {
	tooOld := m.proc.Now() - pathMemory
	for p := range m.eachPath {
		if !p.is(cfg80211.PathFixed|cfg80211.PathResolving) && p.expires < tooOld {
			m.dropPath(p)
		}
	}
	maps.DeleteFunc(m.proxies, func(_ dot11.MAC, proxy meshProxy) bool { return proxy.used < tooOld })
}

func (m *mesh) gates() (gates []*meshPath) {
	for p := range m.eachPath {
		if p.gate {
			gates = append(gates, p)
		}
	}
	return gates
}

// learnProxy notes where a packet from outside came into the mesh, as a bridge notes a port.
func (m *mesh) learnProxy(p frame.MeshPacket) {
	if _, known := m.proxies[p.Source]; p.Source != p.Entry && (known || m.mayAdd(p.Source) == nil) {
		m.proxies[p.Source] = meshProxy{station: p.Entry, used: m.proc.Now()}
	}
}

// exitFor returns the station at which a packet for a host leaves the mesh. That is the host itself, unless it is
// known to be behind another and has no path of its own.
func (m *mesh) exitFor(host dot11.MAC) dot11.MAC {
	proxy, proxied := m.proxies[host]
	p := m.path(host)
	if !proxied || p.is(cfg80211.PathActive|cfg80211.PathResolving) && p.next != nil {
		return host
	}
	m.proxies[host] = meshProxy{station: proxy.station, used: m.proc.Now()}
	if p != nil {
		m.dropPath(p)
	}
	return proxy.station
}

func (m *mesh) Paths() (paths []cfg80211.MeshPath) {
	for p := range m.eachPath {
		info := cfg80211.MeshPath{
			To: p.to, Flags: p.flags, Sequence: p.sequence, Metric: p.metric, Hops: p.hops, Changes: p.changes,
			Lifetime: max(p.expires-m.proc.Now(), 0), Queued: p.waiting.Len(), Retries: p.retries, Timeout: p.timeout,
		}
		if p.next != nil {
			info.Next = p.next.addr
		}
		paths = append(paths, info)
	}
	return paths
}

func (m *mesh) Proxies() (proxies []cfg80211.MeshProxy) {
	for _, host := range byAddress(m.proxies) {
		proxies = append(proxies, cfg80211.MeshProxy{Host: host, Station: m.proxies[host].station})
	}
	return proxies
}

func (m *mesh) FixPath(to, next dot11.MAC) error {
	const fixedSequence = 0xffff // what Linux shows
	link := m.links[next]
	if link == nil {
		return linux.ENOENT
	}
	p, err := m.addPath(to)
	if err != nil {
		return err
	}
	p.timer.Stop()
	p.flags = cfg80211.PathFixed | cfg80211.PathNumbered
	p.sequence, p.metric, p.hops, p.expires = fixedSequence, 0, 0, 0
	m.activate(p, link)
	return nil
}

func (m *mesh) DelPath(to dot11.MAC) error {
	maps.DeleteFunc(m.proxies, func(_ dot11.MAC, proxy meshProxy) bool { return proxy.station == to })
	p := m.paths[to]
	if p == nil {
		return linux.ENXIO
	}
	m.dropPath(p)
	return nil
}

func (m *mesh) FlushPaths() {
	for p := range m.eachPath {
		m.dropPath(p)
	}
	clear(m.proxies)
}
