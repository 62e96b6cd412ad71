package ipclient

import (
	"net/netip"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	requestTimeout    = 18 * time.Second
	initRebootTimeout = 5 * time.Second
)

const (
	dhcpState                hsm.Name = "DhcpState"
	waitBeforeObtainingState hsm.Name = "WaitBeforeObtainingConfigurationState"
	obtainingState           hsm.Name = "ObtainingConfigurationState"
	initRebootState          hsm.Name = "DhcpInitRebootState"
	initState                hsm.Name = "DhcpInitState"
	requestingState          hsm.Name = "DhcpRequestingState"
	detectingState           hsm.Name = "IpAddressConflictDetectingState"
	decliningState           hsm.Name = "DhcpDecliningState"
	haveLeaseState           hsm.Name = "DhcpHaveLeaseState"
	configuringState         hsm.Name = "ConfiguringInterfaceState"
	boundState               hsm.Name = "DhcpBoundState"
	waitBeforeRenewalState   hsm.Name = "WaitBeforeRenewalState"
	renewingState            hsm.Name = "DhcpRenewingState"
	rebindingState           hsm.Name = "DhcpRebindingState"
	refreshingState          hsm.Name = "DhcpRefreshingAddressState"
)

// dhcpClient is DhcpClient (RFC 2131). It shares IpClient's loop, and leaves the interface's address to it.
type dhcpClient struct {
	proc       *sim.Process
	log        *zap.Logger
	sm         *hsm.Machine[*dhcpClient]
	controller func(hsm.Message)
	memory     leaseMemory

	iface *inet.Interface
	key   l2Key
	mac   dot11.MAC
	port  *inet.Binding

	id    dhcpmsg.TransactionID
	began time.Duration // the transaction
	pause time.Duration // before the next retransmission

	// offer is what a REQUEST asks for: a server's offer, or a remembered address with no server.
	offer  struct{ addr, server netip.Addr }
	lease  wifi.DhcpInfo
	expiry time.Duration // or sim.Forever

	refusals int // since the last lease

	detects             bool
	claim               *inet.Claim
	arpsSent, conflicts int
}

func newDHCPClient(p *sim.Process, loop *sim.Loop, controller func(hsm.Message)) *dhcpClient {
	d := &dhcpClient{proc: p, log: p.Logger("DhcpClient"), controller: controller}
	d.sm = dhcpTree().Start(p, loop, d)
	return d
}

var dhcpTree = sync.OnceValue(func() *hsm.Tree[*dhcpClient] {
	type (
		client = *dhcpClient
		state  = hsm.State[client]
		moves  = []hsm.Name
	)
	return hsm.NewTree("DhcpClient", stoppedState,
		state{Name: stoppedState, Moves: moves{waitBeforeObtainingState}, Handle: client.handleStopped},
		state{Name: dhcpState, Moves: moves{stoppedState}, Exit: client.closePort, Handle: client.handleStarted},
		waitBefore(waitBeforeObtainingState, dhcpState, obtainingState),
		state{Name: obtainingState, Parent: dhcpState, Moves: moves{initRebootState, initState}, Enter: client.recall},
		exchange{
			fresh: true, timeout: initRebootTimeout, send: client.sendRequest, receive: client.receiveAnswer,
		}.state(initRebootState, dhcpState, detectingState, configuringState, initState),
		exchange{
			fresh: true, send: client.sendDiscover, receive: client.receiveOffer,
		}.state(initState, dhcpState, requestingState, detectingState, configuringState),
		exchange{
			timeout: requestTimeout, send: client.sendRequest, receive: client.receiveAnswer,
		}.state(requestingState, dhcpState, detectingState, configuringState, initState),
		state{
			Name: detectingState, Parent: dhcpState, Moves: moves{configuringState, decliningState},
			Enter: client.enterDetecting, Exit: client.exitDetecting, Handle: client.handleDetecting,
		},
		state{
			Name: decliningState, Parent: dhcpState, Moves: moves{configuringState, initState},
			Enter: client.enterDeclining, Exit: client.exitDeclining, Handle: client.handleDeclining,
		},

		state{Name: haveLeaseState, Parent: dhcpState, Exit: client.cancelLeaseTimers, Handle: client.handleHaveLease},
		state{
			Name: configuringState, Parent: haveLeaseState, Moves: moves{boundState},
			Enter: client.enterConfiguring, Handle: client.handleConfiguring,
		},
		state{
			Name: boundState, Parent: haveLeaseState, Moves: moves{waitBeforeRenewalState, refreshingState},
			Enter: client.scheduleLeaseTimers, Handle: client.handleBound,
		},
		waitBefore(waitBeforeRenewalState, haveLeaseState, renewingState),
		exchange{
			fresh: true, send: client.sendRenewal, receive: client.receiveRenewal,
		}.state(renewingState, haveLeaseState, boundState, rebindingState),
		exchange{
			fresh: true, send: client.sendRebinding, receive: client.receiveRenewal,
		}.state(rebindingState, haveLeaseState, boundState),
		exchange{
			fresh: true, send: client.sendRebinding, receive: client.receiveRenewal,
		}.state(refreshingState, haveLeaseState, boundState),
	)
})

// waitBefore is WaitBeforeOtherState: it has the radio woken, and then goes on to next.
func waitBefore(name, parent, next hsm.Name) hsm.State[*dhcpClient] {
	return hsm.State[*dhcpClient]{
		Name: name, Parent: parent, Moves: []hsm.Name{next},
		Enter: func(d *dhcpClient) { d.controller(cmdPreDhcpAction) },
		Handle: func(d *dhcpClient, message hsm.Message) bool {
			if message == cmdPreDhcpActionComplete {
				d.sm.TransitionTo(next)
			}
			return message == cmdPreDhcpActionComplete
		},
	}
}

func (d *dhcpClient) handleStopped(message hsm.Message) bool {
	if message == cmdStopDhcp {
		d.controller(cmdOnQuit)
		return true
	}
	start, ok := message.(cmdStartDhcp)
	if !ok {
		return false
	}
	port, err := start.iface.BindUDP(d.proc, dhcpmsg.ClientPort, d.receive)
	if err != nil {
		d.controller(dhcpFailure{err.Error()})
		return true
	}
	d.iface, d.key, d.mac, d.port = start.iface, start.key, start.iface.MAC(), port
	d.refusals, d.conflicts = 0, 0
	d.sm.TransitionTo(waitBeforeObtainingState)
	return true
}

func (d *dhcpClient) handleStarted(message hsm.Message) bool {
	if message != cmdStopDhcp {
		return false
	}
	d.controller(cmdOnQuit)
	d.sm.TransitionTo(stoppedState)
	return true
}

func (d *dhcpClient) closePort() {
	d.port.Close()
	d.iface, d.port, d.lease = nil, nil, wifi.DhcpInfo{}
}

// recall skips the search for a server if this access point gave a lease that still runs.
func (d *dhcpClient) recall() {
	addr, ok := d.memory.lookup(d.key, d.proc.Now())
	if !ok {
		d.sm.TransitionTo(initState)
		return
	}
	d.offer.addr, d.offer.server = addr, netip.Addr{}
	d.sm.TransitionTo(initRebootState)
}

func (d *dhcpClient) receiveOffer(reply *dhcpmsg.Message) {
	lease, ok := leaseOf(reply)
	switch kind := reply.Kind(); {
	case ok && kind == dhcpmsg.Offer:
		d.offer.addr, d.offer.server = lease.Address.Addr(), lease.Server
		d.sm.TransitionTo(requestingState)
	case ok && kind == dhcpmsg.Ack && reply.Options.Has(dhcpmsg.RapidCommit):
		d.confirm(lease)
	}
}

func (d *dhcpClient) receiveAnswer(reply *dhcpmsg.Message) {
	lease, ok := leaseOf(reply)
	switch kind := reply.Kind(); {
	case ok && kind == dhcpmsg.Ack:
		d.confirm(lease)
	case kind == dhcpmsg.Nak:
		d.refusals++
		why := "the server refused " + d.offer.addr.String()
		d.proc.Trace(traceRefused, "%s", why)
		d.log.Info(why)
		d.sm.TransitionTo(initState)
	}
}
