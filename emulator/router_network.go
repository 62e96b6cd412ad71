package emulator

import (
	"net/netip"

	"github.com/wifistack/wifistack/emulator/internal/internet"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/native/netd/dnsmasq"
	"github.com/wifistack/wifistack/service/permission"
)

// startNetwork makes a router that is on the air its stations' gateway.
func (r *Router) startNetwork() error {
	iface, err := r.ip.Interface(wlan0)
	if err != nil {
		return err
	}
	iface.SetVirtualMAC(r.lan.gatewayMAC)
	iface.SetAddr(r.lan.pool.Gateway(), netip.Addr{})
	iface.IgnoreARP(r.arpFault)
	iface.Forward(r.host.Kernel(), inet.Forwarding{Upstream: r.upstream}) // it ends with the interface
	unplug := r.lan.connect(r, r.ns.ByName(wlan0))
	r.unplug = func() {
		unplug()
		r.disconnectLine()
	}
	if r.desc.Pool > 0 {
		r.lan.pool.Limit(r.desc.Pool)
	}
	return dnsmasq.Start(r.host.Spawn("dnsmasq", permission.RootUID), iface, dnsmasq.Config{
		Pool: r.lan.pool, Lease: r.desc.Lease, Upstream: r.upstream,
		PortalAPI: pick(r.desc.PortalAPI, internet.APIURL, ""),
		Ignore:    r.dhcpFault, Refuse: r.nakFault, Exhausted: r.exhaustedFault, OnGrant: r.maybeSquat,
	})
}
