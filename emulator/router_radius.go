package emulator

import (
	"net/netip"

	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// configureRADIUS puts an enterprise router on the wire with its server. One that is only listed has none.
func (r *Router) configureRADIUS(config *hostapd.Config) error {
	if !r.desc.Security.IsEnterprise() || !r.desc.Joinable() {
		return nil
	}
	wire, err := r.wired()
	if err != nil {
		return err
	}
	config.RADIUS = hostapd.RADIUS{OwnIP: wire.ip.Addr().Addr(), Transport: &udpTransport{iface: wire.ip}}
	config.RADIUS.Server, config.RADIUS.Secret, err = r.radiusServer()
	return err
}

// udpTransport is a connected UDP socket in the router's kernel.
type udpTransport struct {
	iface  *inet.Interface
	socket *inet.Binding
	server netip.AddrPort
}

func (t *udpTransport) Connect(p *sim.Process, server netip.AddrPort, receive func([]byte)) (err error) {
	t.server = server
	t.socket, err = t.iface.ListenUDP(p, 0, func(d inet.Datagram) {
		if d.From == server {
			receive(d.Payload)
		}
	})
	return err
}

func (t *udpTransport) Send(datagram []byte) error { return t.socket.SendTo(datagram, t.server) }
