//go:build !js

package ipclient_test

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/insomniacslk/dhcp/dhcpv4"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netdev/netdevtest"
	"github.com/wifistack/wifistack/native/netd/dnsmasq"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/statemachine/ipclient"
	"github.com/wifistack/wifistack/statemachine/ipclient/ipclienttest"
)

const moment = 100 * time.Millisecond

var (
	firstAP, secondAP = dot11.MAC{2, 0, 0, 0, 1, 1}, dot11.MAC{2, 0, 0, 0, 1, 2}
	gateway           = netip.MustParseAddr("10.1.0.1")
)

// packet is a frame that the phone sent.
type packet struct {
	at   time.Duration
	to   dot11.MAC
	arp  *layers.ARP
	dhcp *dhcpv4.DHCPv4
}

// lan is a phone's interface and a router on one hub.
type lan struct {
	tb       testing.TB
	proc     *sim.Process
	network  *ipclienttest.Network
	hub      netdevtest.Hub
	ns       netdev.Namespace
	dev      *netdev.Device
	stack    *inet.Stack
	router   *inet.Interface
	stopDHCP func()
	sent     []packet
}

func newLAN(tb testing.TB, p *sim.Process, network *ipclienttest.Network) *lan {
	l := &lan{tb: tb, proc: p, network: network, stopDHCP: func() {}}
	kernel := p.Host().Kernel()
	l.hub.Drop = l.sniff
	l.dev, l.stack = l.hub.Plug(tb, kernel, &l.ns), inet.New(kernel, &l.ns)
	var ns netdev.Namespace
	l.hub.Plug(tb, kernel, &ns)
	var err error
	l.router, err = inet.New(kernel, &ns).Interface("wlan0")
	require.NoError(tb, err)
	l.serve("10.1.0.1/16", dnsmasq.Config{})
	return l
}

// serve puts the router on a subnet, with a new DHCP server.
func (l *lan) serve(subnet string, config dnsmasq.Config) {
	l.stopDHCP()
	config.Pool = dnsmasq.NewPool(netip.MustParsePrefix(subnet))
	config.Ignore = func() bool { return l.network.DeadDHCP }
	l.router.SetAddr(config.Pool.Gateway(), netip.Addr{})
	var err error
	l.stopDHCP, err = dnsmasq.Serve(l.proc.Host().Spawn("dnsmasq", 0), l.router, config)
	require.NoError(l.tb, err)
}

func (l *lan) sniff(frame []byte) (drop bool) {
	decoded := gopacket.NewPacket(frame, layers.LayerTypeEthernet, gopacket.Default)
	p := packet{at: l.proc.Now(), to: dot11.MAC(frame)}
	p.arp, _ = decoded.Layer(layers.LayerTypeARP).(*layers.ARP)
	if udp, ok := decoded.TransportLayer().(*layers.UDP); ok {
		p.dhcp, _ = dhcpv4.FromBytes(udp.Payload)
	}
	if dot11.MAC(frame[6:]) == l.dev.Addr() {
		l.sent = append(l.sent, p)
	}
	return p.arp != nil && l.network.DeadGateway
}

// take returns what the phone has sent since the last call.
func (l *lan) take() (dhcp, arp []packet) {
	for _, p := range l.sent {
		if p.dhcp != nil {
			dhcp = append(dhcp, p)
		} else if p.arp != nil {
			arp = append(arp, p)
		}
	}
	l.sent = nil
	return dhcp, arp
}

// kinds lists the types of the DHCP messages since the last call.
func (l *lan) kinds() string {
	var kinds []string
	dhcp, _ := l.take()
	for _, p := range dhcp {
		kinds = append(kinds, p.dhcp.MessageType().String())
	}
	return strings.Join(kinds, " ")
}

func (l *lan) addr() string {
	iface, err := l.stack.Interface("wlan0")
	require.NoError(l.tb, err)
	if !iface.Addr().IsValid() {
		return ""
	}
	return iface.Addr().String()
}

// phone is a client whose caller has only the older callbacks, and notes those that matter to a connection.
type phone struct {
	*lan
	*ipclient.Client
	heard   []string
	results wifi.DhcpInfo
}

func newPhone(tb testing.TB) *phone {
	p := &phone{lan: newLAN(tb, simtest.NewHost(tb).Spawn("system_server", 1000), &ipclienttest.Network{})}
	p.Client = ipclient.New(p.proc, p.stack, "wlan0", p)
	return p
}

func (p *phone) OnPreDhcpAction()                          { p.CompletedPreDhcpAction() }
func (p *phone) OnPostDhcpAction()                         {}
func (p *phone) OnNewDhcpResults(results wifi.DhcpInfo)    { p.results = results }
func (p *phone) OnProvisioningSuccess()                    { p.heard = append(p.heard, "success") }
func (p *phone) OnProvisioningFailure()                    { p.heard = append(p.heard, "failure") }
func (p *phone) OnReachabilityFailure(ipclient.LossReason) { p.heard = append(p.heard, "lost") }

func (p *phone) expect(within time.Duration, callbacks string) {
	p.tb.Helper()
	p.proc.Sleep(within)
	require.Equal(p.tb, callbacks, strings.Join(p.heard, " "))
	p.heard = nil
}

func (p *phone) start(ssid dot11.SSID) {
	p.StartProvisioning(ipclient.Provisioning{SSID: ssid, BSSID: firstAP})
}

// joined returns a phone that has a lease, and has forgotten what it sent for it.
func joined(tb testing.TB, ssid dot11.SSID) *phone {
	p := newPhone(tb)
	p.start(ssid)
	p.expect(moment, "success")
	p.take()
	return p
}
