package mac80211

import (
	"errors"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

var (
	errPortClosed = errors.New("the port is closed")
	errAddresses  = errors.New("the link does not carry packets with such addresses")
	errClear      = errors.New("the frame is not encrypted")
)

// paeGroup is the address of whoever runs 802.1X on a link.
var paeGroup = dot11.MAC{0x01, 0x80, 0xc2, 0, 0, 0x03}

// checkAssociated also hands the frame to the interface that carries its sender's packets.
func (in *rxFrame) checkAssociated() error {
	if in.from == nil || !in.from.associated() {
		in.vif.mode.strangerHeard(in.Addr2)
		in.cook()
		return errTaken
	}
	in.vif = in.from.vif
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
	if !in.vif.mode.acceptsPacket(in) {
		return errAddresses
	}
	if in.QoS&frame.QoSAggregate == 0 {
		packet, err := in.Ethernet()
		if err != nil {
			return err
		}
		return in.deliverPacket(packet)
	}
	packets, err := in.Subframes()
	for _, packet := range packets {
		// The frame's own addresses vouch only for the end that they name.
		if in.Flags&frame.FromDS == 0 && packet.Source != in.Addr2 || packet.Type == frame.EtherTypeEAPOL {
			return errAddresses
		}
		if err := in.deliverPacket(packet); err != nil {
			return err
		}
	}
	return err
}

func (in *rxFrame) deliverPacket(packet frame.Ethernet) error {
	v, encrypted := in.vif, in.key != nil
	switch {
	case packet.Type == frame.EtherTypeEAPOL:
		v.eapolReceived(packet, encrypted)
	case !encrypted && (v.bss.privacy || in.from.hasPairwise() || v.keys.hasAny(0, firstIntegrityKey)):
		return errClear
	case !in.from.authorized() && !encrypted:
		return in.keepUntilPortOpens(errPortClosed)
	case !in.from.authorized():
		return errPortClosed
	case packet.Type == frame.EtherTypePreauth:
		v.offerToControlPort(packet, encrypted, v.mode.packetReceived)
	default:
		v.mode.packetReceived(packet)
	}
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
	v.offerToControlPort(packet, encrypted, v.passUp)
}

// offerToControlPort gives a packet to the link's owner, or if that does not want it by netlink, to otherwise.
func (v *vif) offerToControlPort(packet frame.Ethernet, encrypted bool, otherwise func(frame.Ethernet)) {
	report := &cfg80211.ControlPortFrame{
		Peer: packet.Source, EtherType: uint16(packet.Type), Payload: slices.Clone(packet.Payload),
		Unencrypted: !encrypted,
	}
	claimed := v.iface.RxControlPort(report)
	if !claimed {
		otherwise(packet)
	}
}

// passUp gives a packet to the network stack.
func (v *vif) passUp(packet frame.Ethernet) {
	if v.tracing() {
		point := traceRxPacket
		if packet.Destination.IsGroup() && v.iface.Type().Role() == cfg80211.Station {
			point = traceRxGroupPacket
		}
		v.proc.Trace(point, "%s from %s", describe(packet), packet.Source)
	}
	v.scratch = packet.Append(v.scratch[:0])
	v.iface.Netdev().Lend(v.scratch)
}
