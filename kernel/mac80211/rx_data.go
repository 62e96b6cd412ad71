package mac80211

import (
	"errors"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

var (
	errPortClosed = errors.New("the port is closed")
	errClear      = errors.New("the frame is not encrypted")
)

// paeGroup is the address of whoever runs 802.1X on a link.
var paeGroup = dot11.MAC{0x01, 0x80, 0xc2, 0, 0, 0x03}

func (in *rxFrame) checkAssociated() error {
	if in.from == nil || !in.from.associated() {
		in.vif.mode.strangerHeard(in.Addr2)
		return errTaken
	}
	return nil
}

// noteSender is all that a null frame is for.
func (in *rxFrame) noteSender() error {
	in.vif.mode.heardFrom(in)
	if !in.Kind.HasPayload() {
		return errTaken
	}
	return nil
}

// keepEarly holds an encrypted frame that has overtaken its key.
func (in *rxFrame) keepEarly() error {
	if in.IsProtected() && in.from.key.active == nil {
		return in.keepUntilPortOpens(nil)
	}
	return nil
}

// keepUntilPortOpens holds a frame as prima's WLANTL_CacheSTAFrame does: losing
// it would cost DHCP a retry. If the frame cannot be held it returns otherwise.
func (in *rxFrame) keepUntilPortOpens(otherwise error) error {
	const maxEarly = 8
	s := in.from
	if s.authorized() || in.Addr1.IsGroup() || s.early.Len() >= maxEarly {
		return otherwise
	}
	s.early.Push(in.vif.proc, in.rx)
	return errTaken
}

// replayEarly takes the held frames in again, once the request that opened the port has been answered.
func (s *station) replayEarly() {
	l := s.vif.local
	s.last = frameID{}
	for rx := range s.early.Drain(l.proc) {
		l.hw.QueueWork(func() { l.receive(rx) })
	}
}

func (in *rxFrame) deliver() error {
	packet, err := in.Ethernet()
	switch encrypted := in.key != nil; {
	case err != nil:
		return err
	case packet.Type == frame.EtherTypeEAPOL:
		in.vif.eapolReceived(packet, encrypted)
		return nil
	case !encrypted && (in.vif.privacy || in.from.key.active != nil):
		return errClear
	case !in.from.authorized() && !encrypted:
		return in.keepUntilPortOpens(errPortClosed)
	case !in.from.authorized():
		return errPortClosed
	}
	in.vif.mode.packetReceived(packet)
	return nil
}

// eapolReceived passes on a handshake message, which is never relayed to another station.
func (v *vif) eapolReceived(packet frame.Ethernet, encrypted bool) {
	if packet.Destination != v.addr && packet.Destination != paeGroup {
		return
	}
	if v.tracing() {
		v.proc.Trace(traceRxEAPOL, "%d bytes from %s", len(packet.Payload), packet.Source)
	}
	report := &cfg80211.ControlPortFrame{
		Peer: packet.Source, EtherType: uint16(packet.Type), Payload: packet.Payload, Unencrypted: !encrypted,
	}
	claimed := v.iface.RxControlPort(report)
	if !claimed {
		v.passUp(packet)
	}
}

// passUp gives a packet to the network stack.
func (v *vif) passUp(packet frame.Ethernet) {
	if v.tracing() {
		point := traceRxPacket
		if packet.Destination.IsGroup() && v.iface.Type() == cfg80211.Station {
			point = traceRxGroupPacket
		}
		v.proc.Trace(point, "%s from %s", describe(packet), packet.Source)
	}
	v.iface.Netdev().Receive(packet.Append(make([]byte, 0, frame.EthernetHeaderLen+len(packet.Payload))))
}
