package inet

import (
	"net/netip"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// Claim is a host's attempt to take an address that another may have (RFC 5227). It stands for the packet socket
// with which a DHCP client does that.
type Claim struct {
	iface *Interface
	addr  netip.Addr
	stop  func()
}

// Claim has contested called, until the claim is closed or its owner ends, with each other host that uses
// addr or probes for it. contested must not wait.
func (i *Interface) Claim(owner *sim.Process, addr netip.Addr, contested func(by dot11.MAC)) *Claim {
	c := &Claim{iface: i, addr: addr}
	c.stop = i.dev.OnReceive(func(frame []byte) {
		if owner.Exited() {
			c.Close()
			return
		}
		eth, _ := parseEthernet(frame)
		arp, ok := parseARP(eth.payload)
		probes := arp.request && arp.sender.IsUnspecified() && arp.target == addr
		if ok && eth.etherType == etherTypeARP && arp.senderMAC != i.MAC() && (arp.sender == addr || probes) {
			contested(arp.senderMAC)
		}
	})
	return c
}

// Probe asks who has the address, in a way that teaches nobody anything.
func (c *Claim) Probe() { c.ask(netip.IPv4Unspecified()) }

// Announce tells everyone that the address is now here.
func (c *Claim) Announce() { c.ask(c.addr) }

func (c *Claim) ask(as netip.Addr) {
	c.iface.sendARPAs(as, arpRequest, dot11.Broadcast(), dot11.MAC{}, c.addr)
}

// Close ends the watch.
func (c *Claim) Close() { c.stop() }
