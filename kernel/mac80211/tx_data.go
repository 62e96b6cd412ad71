package mac80211

import (
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

const maxMSDU = 2304

func (v *vif) TxControlPort(request *cfg80211.ControlPortFrame) error {
	to := v.mode.nextHop(request.Peer)
	switch {
	case to == nil || !to.associated() || v.bss.channel.Freq == 0:
		return linux.ENOLINK
	case len(request.Payload) > maxMSDU-frame.SNAPLen:
		return linux.EMSGSIZE
	}
	v.proc.Trace(traceTxEAPOL, "%d bytes to %s", len(request.Payload), request.Peer)
	packet := frame.Ethernet{
		Destination: request.Peer, Source: v.addr, Type: frame.EtherType(request.EtherType), Payload: request.Payload,
	}
	tx := v.dataFrame(packet, to)
	tx.unencrypted, tx.controlPort = request.Unencrypted, true
	if request.Cookie != 0 {
		tx.done = func(status TxStatus) {
			v.iface.ControlPortTxStatus(request.Cookie, packet.Append(nil), status.Acked)
		}
	}
	tx.send()
	return nil
}

// parsePacket reads what the network stack hands over, and reports false for what no frame can carry.
// As in Linux, the largest MTU leaves the LLC header out of account.
func parsePacket(bytes []byte) (frame.Ethernet, bool) {
	packet, err := frame.ParseEthernet(bytes)
	return packet, err == nil && len(packet.Payload) <= maxMSDU
}

// dataFrame addresses a packet to a station, or with nil to all.
func (v *vif) dataFrame(packet frame.Ethernet, to *station) *txFrame {
	return v.dataFrameOf(packet, to, classify(packet, v.settings.QoSMap))
}

// dataFrameOf is dataFrame for a packet that asks for a certain traffic class.
func (v *vif) dataFrameOf(packet frame.Ethernet, to *station, tid uint8) *txFrame {
	tx := &txFrame{vif: v, to: to, packet: packet}
	tx.Header = v.mode.dataHeader(packet, to)
	if to != nil && to.flags&cfg80211.WME != 0 {
		tx.Kind = frame.KindQoSData
		if packet.Type != frame.EtherTypeEAPOL {
			tid = v.mode.admit(tid)
		}
		tx.QoS, tx.noAck = uint16(tid), v.settings.NoAck&(1<<tid) != 0
		if tx.noAck {
			tx.QoS |= frame.QoSNoAck
		}
	}
	v.mode.wrap(tx)
	return tx
}

// checkPort lets only the handshake through a port that is closed, or has no key yet.
func (tx *txFrame) checkPort() error {
	handshake := tx.packet.Type == frame.EtherTypeEAPOL && tx.packet.Source == tx.vif.addr && tx.to != nil
	portClosed := tx.to != nil && !tx.to.authorized()
	keyMissing := tx.vif.bss.privacy && tx.key == nil
	if tx.hasPacket() && !handshake && (portClosed || keyMissing) {
		tx.report(TxStatus{})
		return errPortClosed
	}
	return nil
}

// encapsulate makes a packet the body of its frame.
func (tx *txFrame) encapsulate() error {
	if !tx.hasPacket() {
		return nil
	}
	v := tx.vif
	if v.tracing() && !tx.controlPort {
		v.proc.Trace(traceTxPacket, "%s to %s", describe(tx.packet), tx.packet.Destination)
	}
	v.scratch = tx.packet.AppendBody(append(v.scratch[:0], tx.meshControl...))
	tx.Body = v.scratch
	return nil
}
