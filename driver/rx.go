package driver

import (
	"errors"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/ccmp"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/air"
)

// interrupt is the radio's receive interrupt.
func (d *device) interrupt(rx air.Rx) {
	const transmitterAt = 10
	if d.monitoring {
		d.capture(rx)
	}
	if len(rx.Bytes) < frame.HeaderLen {
		return
	}
	if frame.Kind(rx.Bytes[0]) == frame.KindBeacon {
		for _, a := range d.adapters {
			if a.link != nil && a.freq == rx.Freq && a.link.ap.addr == dot11.MAC(rx.Bytes[transmitterAt:]) {
				a.beaconHeard(rx)
			}
		}
		if d.radio.Surveying() != rx.Freq {
			return
		}
		rx.Bytes = slices.Clone(rx.Bytes)
	}
	d.rx.offer(queueTL, rx)
}

// receive is the RX thread's work.
func (d *device) receive(rx air.Rx) {
	f, err := frame.Parse(rx.Bytes)
	if err != nil || f.Kind.IsControl() || f.HasAddr4() || f.Fragment != 0 || f.Flags&frame.MoreFragments != 0 {
		return
	}
	if d.tracing() {
		d.proc.Trace(traceRxThread, "%s from %s", f.Kind, f.Addr2)
	}
	if f.Kind.IsManagement() {
		d.toMC(f, rx)
		return
	}
	for _, a := range d.adapters {
		if a.accepts(&f, rx.Freq) {
			a.dataReceived(f, rx)
		}
	}
}

func (d *device) toMC(f frame.Frame, rx air.Rx) {
	d.mc.offer(queuePE, func() {
		if f.Kind == frame.KindBeacon || f.Kind == frame.KindProbeResponse {
			d.scanner.heard(f, rx)
		}
		for _, a := range d.adapters {
			if a.accepts(&f, rx.Freq) {
				a.managementReceived(f, rx)
			}
		}
	})
	// What follows may depend on this frame, as EAPOL does on an association.
	if d.rx.queues[queueTL].Len() > 0 {
		d.sched.Yield()
	}
}

// accepts reports whether a frame is meant for the interface.
func (a *adapter) accepts(f *frame.Frame, freq dot11.Freq) bool {
	if a.freq != freq || f.Addr1 != a.addr && !f.Addr1.IsGroup() || f.Addr2.IsGroup() {
		return false
	}
	direction := f.Flags & (frame.ToDS | frame.FromDS)
	switch ap := a.accessPoint(); {
	case ap != nil:
		return f.Addr2 == ap.addr && f.BSSID() == ap.addr && (f.Kind.IsManagement() || direction == frame.FromDS)
	case a.bss == nil:
		return false
	case f.Kind.IsData():
		return direction == frame.ToDS && f.Addr1 == a.addr
	}
	return f.Addr3 == a.addr || f.Addr3.IsGroup() || f.Kind == frame.KindBeacon
}

func (a *adapter) managementReceived(received frame.Frame, rx air.Rx) {
	from := a.peers.byAddr[received.Addr2]
	if from != nil {
		fresh := from.heard(&received, &rx, a.proc.Now())
		if !fresh {
			return
		}
	}
	f, err := a.unprotect(received, from)
	if err != nil {
		a.drop(received, err)
		if errors.Is(err, ccmp.ErrUnprotected) && !received.IsProtected() && received.Kind != frame.KindAction {
			a.iface.RxUnprotectedMLME(rx.Bytes)
		}
		return
	}
	if len(f.Body) != len(received.Body) {
		rx.Bytes = f.Bytes()
	}
	claimed := a.iface.RxMgmt(rx.Freq, rx.Signal, rx.Bytes)
	if claimed || a.bss != nil {
		return
	}
	switch unicast := !f.Addr1.IsGroup(); {
	case f.Kind == frame.KindDeauth || f.Kind == frame.KindDisassoc:
		a.dismissed(f)
	case unicast && f.Kind == frame.KindAuth:
		a.authReceived(f)
	case unicast && (f.Kind == frame.KindAssocResponse || f.Kind == frame.KindReassocResponse):
		a.assocReceived(f)
	case unicast && f.Kind == frame.KindAction && a.link != nil:
		a.answerSAQuery(f)
	}
}

// answerSAQuery shows the access point that the station still has its keys (IEEE 802.11-2020 11.13).
func (a *adapter) answerSAQuery(f frame.Frame) {
	if query, err := frame.ParseSAQuery(f.Body); err == nil && !query.Response {
		query.Response = true
		a.sendManagement(frame.Frame{Header: a.headerTo(frame.KindAction, f.Addr2), Body: query.Append(nil)}, nil)
	}
}

func (a *adapter) dataReceived(f frame.Frame, rx air.Rx) {
	from := a.peers.byAddr[f.Addr2]
	if from == nil || !from.associated() {
		if a.bss != nil {
			a.iface.RxSpuriousFrame(f.Addr2)
		}
		return
	}
	fresh := from.heard(&f, &rx, a.proc.Now())
	if !fresh {
		return
	}
	if a.bss != nil {
		a.setDozing(from, f.Flags&frame.PowerSave != 0)
	}
	if f.Kind.HasPayload() {
		a.packetReceived(f, rx, from)
	}
}

var (
	errPortClosed = errors.New("the port is closed")
	errClear      = errors.New("the frame is not encrypted")
)

func (a *adapter) packetReceived(received frame.Frame, rx air.Rx, from *peer) {
	f, encrypted := received, received.IsProtected()
	var err error
	if encrypted {
		if from.key.active == nil && from.mayKeepEarly(received) {
			from.early.Push(a.proc, rx)
			return
		}
		f, err = a.decrypt(received, from)
	}
	var packet frame.Ethernet
	if err == nil {
		packet, err = f.Ethernet()
	}
	switch {
	case err != nil:
		a.drop(received, err)
	case packet.Type == frame.EtherTypeEAPOL:
		a.eapolReceived(packet, encrypted)
	case !encrypted && (a.privacy || from.key.active != nil):
		a.drop(received, errClear)
	case !encrypted && from.mayKeepEarly(received):
		from.early.Push(a.proc, rx)
	case !from.authorized():
		a.drop(received, errPortClosed)
	case a.bss != nil:
		forUs := a.relay(packet)
		if forUs {
			a.deliver(packet)
		}
	case packet.Source != a.addr: // or it is the station's own broadcast, relayed
		if !packet.Destination.IsGroup() && !a.link.dozing {
			a.busy()
		}
		a.deliver(packet)
	}
}

// mayKeepEarly reports whether to hold a frame that has overtaken the opening of the
// port, as prima's WLANTL_CacheSTAFrame does. Losing it would cost DHCP a retry.
func (p *peer) mayKeepEarly(f frame.Frame) bool {
	const maxEarly = 8
	return !p.authorized() && !f.Addr1.IsGroup() && p.early.Len() < maxEarly
}

func (a *adapter) replayEarly(p *peer) {
	p.last = frameID{}
	for rx := range p.early.Drain(a.proc) {
		a.rx.offer(queueTL, rx)
	}
}

// eapolReceived passes on a handshake message, which is never relayed to another station.
func (a *adapter) eapolReceived(packet frame.Ethernet, encrypted bool) {
	if packet.Destination != a.addr && packet.Destination != (dot11.MAC{0x01, 0x80, 0xc2, 0, 0, 0x03}) {
		return
	}
	if a.tracing() {
		a.proc.Trace(traceRxEAPOL, "%d bytes from %s", len(packet.Payload), packet.Source)
	}
	report := &cfg80211.ControlPortFrame{
		Peer: packet.Source, EtherType: uint16(packet.Type), Payload: packet.Payload, Unencrypted: !encrypted,
	}
	claimed := a.iface.RxControlPort(report)
	if !claimed {
		a.deliver(packet)
	}
}

func (a *adapter) deliver(packet frame.Ethernet) {
	if a.tracing() {
		point := traceRxPacket
		if packet.Destination.IsGroup() && a.link != nil {
			point = traceRxGroupPacket
		}
		a.proc.Trace(point, "%s from %s", describe(packet), packet.Source)
	}
	a.iface.Netdev().Receive(packet.Append(make([]byte, 0, frame.EthernetHeaderLen+len(packet.Payload))))
}

func (a *adapter) drop(f frame.Frame, why error) {
	if a.tracing() {
		a.proc.Trace(traceDrop, "%s from %s: %v", f.Kind, f.Addr2, why)
	}
}
