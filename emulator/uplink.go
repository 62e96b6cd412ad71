package emulator

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/internet"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/kernel/inet"
)

// Uplink returns what lies behind the router now.
func (r *Router) Uplink() worldfile.Uplink {
	return cmp.Or(r.uplink, r.desc.Uplink, worldfile.UplinkOnline)
}

// SetUplink changes what lies behind this router, and no other of its SSID. Its stations are not told. Sign-ins
// to a portal are kept.
func (r *Router) SetUplink(uplink worldfile.Uplink) error {
	switch uplink {
	case worldfile.UplinkOnline, worldfile.UplinkPortal, worldfile.UplinkOffline, worldfile.UplinkNoDNS:
		r.uplink = uplink
		return nil
	}
	return fmt.Errorf("%q is not an uplink; use online, portal, offline or no-dns", uplink)
}

// upstream returns the router's way to the internet, or nil while it has none.
func (r *Router) upstream() *inet.Interface {
	line := r.liveLine()
	if line == nil {
		return nil
	}
	return line.Interface()
}

// liveLine makes the line, and the internet behind it, when the first packet needs them.
func (r *Router) liveLine() *internet.Line {
	if r.Uplink() == worldfile.UplinkOffline {
		return nil
	}
	if r.line == nil {
		err := r.connectLine()
		if err != nil {
			r.host.Kernel().Logger("wan0").Error("no uplink", zap.Error(err))
		}
	}
	return r.line
}

func (r *Router) connectLine() (err error) {
	if r.lan.site == nil {
		// It keeps no files, and so needs no folder.
		r.lan.site, err = internet.Start(r.world.sched.NewHostInMemory("internet"), internet.Config{
			Network: r.desc.SSID, Authority: r.world.authority, Locate: r.lan.locate,
		})
	}
	if err != nil {
		return err
	}
	r.line, err = r.lan.site.Connect(&r.ns, r.ip, func() internet.Policy {
		return internet.Policy{Uplink: r.Uplink(), API: r.desc.PortalAPI, Session: r.desc.PortalSession}
	})
	return err
}

func (r *Router) disconnectLine() {
	if r.line != nil {
		r.line.Close()
		r.line = nil
	}
}

// releaseLAN is for a router that has left the world and is off. What lies behind a network goes with its last router.
// The subnet and the leases stay for a while, for the phones that still hold them: see [World.remember].
func (w *World) releaseLAN(l *lan) {
	if !slices.ContainsFunc(w.routers, func(r *Router) bool { return r.lan == l && r.desc.Pool > 0 }) {
		l.pool.Limit(0)
	}
	if slices.ContainsFunc(w.routers, func(r *Router) bool { return r.lan == l }) {
		return
	}
	if l.site != nil {
		l.site.Close()
	}
	l.site, l.senders, l.squatters = nil, nil, nil
	clear(l.behind)
}

// locate finds the station that last sent from an address, and the line of the router that it is now behind.
func (l *lan) locate(addr netip.Addr) (dot11.MAC, *internet.Line) {
	station := l.senders[addr]
	router := l.routers[l.behind[station]]
	if router == nil {
		return station, nil
	}
	return station, router.liveLine()
}
