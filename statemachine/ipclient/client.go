// Package ipclient gives a link its IPv4 address and watches its gateway, as Android 15 does. It passes on a
// portal's API from DHCP option 114, and if asked to, probes a new address by ARP and declines one that is in use.
//
// It models IpClient, DhcpClient and IpReachabilityMonitor in packages/modules/NetworkStack, run inside
// system_server like the in-process network stack. It departs from them in these ways:
//   - There is no IPv6, packet filter or preconnection, so DHCP does not ask for option 108, "IPv6-only preferred".
//   - Leases are remembered by the client, not by IpMemoryStore's database, and so end with it.
//   - The gateway is resolved as soon as there is a lease, which on a phone the first traffic would do. It alone is
//     watched, and its loss counts even on a network that names no DNS server.
//   - DHCP pauses for a second after each refusal but the first.
//   - Starting while started begins again, where Android logs an error.
package ipclient

import (
	"fmt"
	"io"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// Client is the IpClient of one interface. It serves any number of provisionings, one after another. No method
// waits, and after [Client.Shutdown] none does anything but [Client.Dump].
type Client struct {
	proc      *sim.Process
	stack     *inet.Stack
	name      string
	callbacks Callbacks
	log       *zap.Logger
	loop      *sim.Loop
	sm        *hsm.Machine[*Client]
	dhcp      *dhcpClient

	// wanted is the request that the caller still cares about, or nil. The machine may lag behind it.
	wanted   *cmdStart
	shutDown bool

	// These belong to the provisioning that the machine is working on.
	request     *cmdStart
	iface       *inet.Interface
	bssid       dot11.MAC
	results     wifi.DhcpInfo
	provisioned bool
	inAction    bool // between OnPreDhcpAction and OnPostDhcpAction
	monitor     *reachabilityMonitor
	unwatch     func()

	lastFailure string
}

// New returns a stopped client, with a task of its own in p. The interface is looked up for each provisioning, so
// it need not exist yet, and may be made again or change its hardware address in between.
func New(p *sim.Process, stack *inet.Stack, iface string, callbacks Callbacks) *Client {
	c := &Client{proc: p, stack: stack, name: iface, callbacks: callbacks, log: p.Logger("IpClient"), loop: p.NewLoop()}
	c.sm = clientTree().Start(p, c.loop, c)
	c.dhcp = newDHCPClient(p, c.loop, c.sm.Send)
	p.Go("IpClient."+iface, c.loop.Serve)
	return c
}

// Diagrams returns the states and legal moves of IpClient and DhcpClient.
func Diagrams() []hsm.Diagram { return []hsm.Diagram{clientTree().Diagram(), dhcpTree().Diagram()} }

// StartProvisioning gets the interface an address. OnProvisioningSuccess follows, or OnProvisioningFailure within
// 18 seconds. After a failure the client has stopped.
func (c *Client) StartProvisioning(config Provisioning) {
	if c.shutDown {
		return
	}
	how := "DHCP"
	if config.Static.Address.IsValid() {
		how = "static " + config.Static.Address.String()
	}
	c.proc.Trace(traceStart, "%s on %s, for %v", how, c.name, config.SSID)
	c.wanted = &cmdStart{config}
	c.sm.Send(c.wanted)
}

// CompletedPreDhcpAction answers OnPreDhcpAction, and lets DHCP go on.
func (c *Client) CompletedPreDhcpAction() { c.send(eventPreDhcpActionComplete) }

// UpdateLayer2Information names the current access point. If it is a new one, the client checks that its address
// is still good.
func (c *Client) UpdateLayer2Information(bssid dot11.MAC) { c.send(cmdUpdateL2{bssid}) }

// ConfirmConfiguration checks that the gateway still answers. A static configuration is never checked.
func (c *Client) ConfirmConfiguration() { c.send(cmdConfirm) }

// Stop ends the provisioning and takes the address off. No callback about it follows, not even OnPostDhcpAction.
func (c *Client) Stop() {
	if c.wanted != nil {
		c.proc.Trace(traceStop, "%s", c.name)
		c.wanted = nil
		c.sm.Send(cmdStop)
	}
}

// Shutdown is Stop for good: the client's task ends.
func (c *Client) Shutdown() {
	c.Stop()
	c.send(cmdTerminate)
	c.shutDown = true
}

func (c *Client) send(message hsm.Message) {
	if !c.shutDown {
		c.sm.Send(message)
	}
}

// tell runs a callback, unless the caller has lost interest in the provisioning at hand.
func (c *Client) tell(callback func()) {
	if c.request == c.wanted {
		callback()
	}
}

// Dump writes the configuration, and the logs of both machines.
func (c *Client) Dump(w io.Writer) {
	fmt.Fprintf(w, "IpClient.%s\n", c.name)
	if c.results.Address.IsValid() {
		fmt.Fprintf(w, " configuration: %s\n", describe(c.results))
	}
	if c.monitor != nil {
		c.monitor.dump(w)
	}
	if c.lastFailure != "" {
		fmt.Fprintf(w, " last failure: %s\n", c.lastFailure)
	}
	c.sm.Dump(w)
	c.dhcp.sm.Dump(w)
}

func describe(info wifi.DhcpInfo) string {
	text := info.Address.String()
	if info.Gateway.IsValid() {
		text += " via " + info.Gateway.String()
	}
	if info.Lease > 0 {
		text += " for " + info.Lease.String()
	}
	return text
}
