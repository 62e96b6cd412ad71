package ipclient

import (
	"encoding/binary"
	"math"
	"net/netip"
	"strings"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	firstPause = time.Second
	maxPause   = 512 * time.Second
	// rapidCommitSeconds is how long DISCOVER asks for rapid commit, which some servers answer with silence.
	rapidCommitSeconds = 4

	vendorClass    = "android-dhcp-15"
	maxMessageSize = 1500
	maxHostname    = 63
)

// exchange is PacketRetransmittingState: a state that sends one message, ever more slowly, until it is answered.
type exchange struct {
	// fresh begins a new transaction.
	fresh bool
	// timeout, if set, is when to look for a server again.
	timeout time.Duration
	send    func(*dhcpClient)
	receive func(*dhcpClient, *dhcpmsg.Message)
}

func (x exchange) state(name, parent hsm.Name, moves ...hsm.Name) hsm.State[*dhcpClient] {
	return hsm.State[*dhcpClient]{
		Name: name, Parent: parent, Moves: moves, Enter: x.enter, Exit: x.exit, Handle: x.handle,
	}
}

func (x exchange) enter(d *dhcpClient) {
	if x.fresh {
		_, _ = d.proc.Entropy().Read(d.id[:]) // it cannot fail
		d.began = d.proc.Now()
	}
	if x.timeout > 0 {
		d.sm.SendDelayed(cmdTimeout, x.timeout)
	}
	d.pause = firstPause
	// Android starts again at once after each refusal. Where frames take no time, that would never end.
	if x.fresh && d.refusals > 1 {
		d.sm.SendDelayed(cmdKick, firstPause)
		return
	}
	d.sm.Send(cmdKick)
}

func (exchange) exit(d *dhcpClient) {
	d.sm.Remove(cmdKick)
	d.sm.Remove(cmdTimeout)
}

func (x exchange) handle(d *dhcpClient, message hsm.Message) bool {
	packet, isPacket := message.(receivedPacket)
	switch {
	case isPacket && packet.ID == d.id: // the id may have changed while the packet was queued
		x.receive(d, packet.Message)
	case message == cmdKick:
		x.send(d)
		d.scheduleKick()
	case message == cmdTimeout:
		d.sm.TransitionTo(initState)
	default:
		return false
	}
	return true
}

// scheduleKick varies the pause by a tenth, which keeps phones that started together from retrying together.
func (d *dhcpClient) scheduleKick() {
	tenth := d.pause.Milliseconds() / 10
	jitter := time.Duration(d.proc.Rand().Int64N(2*tenth)-tenth) * time.Millisecond
	d.sm.SendDelayed(cmdKick, d.pause+jitter)
	d.pause = min(2*d.pause, maxPause)
}

func (d *dhcpClient) receive(payload []byte) {
	reply, ok := dhcpmsg.ParseReply(payload, d.id, d.mac)
	if !ok {
		return
	}
	wire := trace.Wire{Protocol: trace.DHCP, Bytes: payload}
	d.proc.TraceWire(traceReceive, wire, "DHCP%v %v", reply.Kind(), reply.YourAddr)
	d.sm.Send(receivedPacket{reply})
}

func (d *dhcpClient) sendDiscover() {
	discover := d.message(dhcpmsg.Discover)
	if discover.Seconds <= rapidCommitSeconds {
		discover.Options[dhcpmsg.RapidCommit] = nil
	}
	d.transmit(traceDiscover, discover, inet.Broadcast(), "DHCPDISCOVER")
}

func (d *dhcpClient) sendRequest() {
	request := d.message(dhcpmsg.Request)
	request.Options[dhcpmsg.RequestedAddress] = d.offer.addr.AsSlice()
	if d.offer.server.IsValid() {
		request.Options[dhcpmsg.ServerIdentifier] = d.offer.server.AsSlice()
	}
	d.transmit(traceRequest, request, inet.Broadcast(), "DHCPREQUEST "+d.offer.addr.String())
}

func (d *dhcpClient) sendRenewal() {
	if d.lease.Server.IsValid() {
		d.askToKeep(d.lease.Server)
		return
	}
	d.sendRebinding()
}

func (d *dhcpClient) sendRebinding() { d.askToKeep(inet.Broadcast()) }

func (d *dhcpClient) askToKeep(server netip.Addr) {
	addr := d.lease.Address.Addr()
	request := d.message(dhcpmsg.Request)
	request.ClientAddr = addr
	d.transmit(traceRequest, request, server, "DHCPREQUEST to keep "+addr.String()+", to "+server.String())
}

func (d *dhcpClient) message(kind dhcpmsg.Kind) *dhcpmsg.Message {
	message := dhcpmsg.FromClient(kind, d.id, d.mac)
	message.Options[dhcpmsg.ClientIdentifier] = append([]byte{dhcpmsg.Ethernet}, d.mac[:]...)
	message.Options[dhcpmsg.MaxMessageSize] = binary.BigEndian.AppendUint16(nil, maxMessageSize)
	message.Options[dhcpmsg.VendorClass] = []byte(vendorClass)
	message.Options.Request(dhcpmsg.SubnetMask, dhcpmsg.Router, dhcpmsg.DomainNameServer, dhcpmsg.DomainName,
		dhcpmsg.InterfaceMTU, dhcpmsg.BroadcastAddress, dhcpmsg.LeaseTime, dhcpmsg.RenewalTime, dhcpmsg.RebindingTime,
		dhcpmsg.VendorSpecific, dhcpmsg.CaptivePortal)
	if name := hostname(d.proc.Host().Name()); name != "" {
		message.Options[dhcpmsg.HostName] = []byte(name)
	}
	message.Seconds = uint16(min((d.proc.Now()-d.began)/time.Second, math.MaxUint16))
	return message
}

// hostname makes a DNS label of a device's name: its runs of ASCII letters and digits, joined by hyphens.
func hostname(device string) string {
	words := strings.FieldsFunc(device, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9')
	})
	name := strings.Join(words, "-")
	return strings.TrimSuffix(name[:min(len(name), maxHostname)], "-")
}

func (d *dhcpClient) transmit(point *trace.Point, message *dhcpmsg.Message, to netip.Addr, what string) {
	payload := message.Bytes()
	d.proc.TraceWire(point, trace.Wire{Protocol: trace.DHCP, Bytes: payload}, "%s", what)
	d.log.Info(what)
	err := d.port.Send(payload, to, dhcpmsg.ServerPort, dot11.MAC{})
	if err != nil {
		d.log.Warn("cannot send the packet, and will try again", zap.Error(err))
	}
}
