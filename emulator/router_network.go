package emulator

import (
	"net/netip"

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
	r.unplug = r.lan.connect(r.ns.ByName(wlan0))
	return dnsmasq.Start(r.host.Spawn("dnsmasq", permission.RootUID), iface,
		dnsmasq.Config{Pool: r.lan.pool, Lease: r.desc.Lease, Ignore: r.dhcpFault})
}
