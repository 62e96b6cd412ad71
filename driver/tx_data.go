package driver

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/ccmp"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/air"
)

const tidVoice = 7 // EAPOL goes in the most urgent class

func (a *adapter) TxControlPort(request *cfg80211.ControlPortFrame) error {
	to := a.peers.byAddr[request.Peer]
	if a.link != nil {
		to = a.link.ap
	}
	switch {
	case to == nil || !to.associated():
		return unix.ENOLINK
	case len(request.Payload) > maxMSDU-frame.SNAPLen:
		return unix.EMSGSIZE
	}
	a.proc.Trace(traceTxEAPOL, "%d bytes to %s", len(request.Payload), request.Peer)
	packet := frame.Ethernet{
		Destination: request.Peer, Source: a.addr, Type: frame.EtherType(request.EtherType), Payload: request.Payload,
	}
	var done func(air.Status)
	if request.Cookie != 0 {
		done = func(status air.Status) {
			a.iface.ControlPortTxStatus(request.Cookie, packet.Append(nil), status.Acked)
		}
	}
	key := a.sendKey(to)
	if request.Unencrypted {
		key = nil
	}
	a.sendData(packet, to, key, a.whileUp(done))
	return nil
}

// Transmit takes a packet from the network stack.
func (a *adapter) Transmit(bytes []byte) {
	if a.kind == cfg80211.Monitor {
		a.inject(bytes)
		return
	}
	packet, err := frame.ParseEthernet(bytes)
	switch {
	case err != nil || len(packet.Payload) > maxMSDU-frame.SNAPLen:
	case a.bss != nil:
		a.distribute(packet)
	case a.link != nil && packet.Source == a.addr: // three addresses leave no room for another source
		a.sendPacket(packet, a.link.ap)
	}
}

// sendPacket sends a packet to a peer, or with nil to all, if the port and the keys allow.
func (a *adapter) sendPacket(packet frame.Ethernet, to *peer) {
	key := a.sendKey(to)
	handshake := packet.Type == frame.EtherTypeEAPOL && packet.Source == a.addr && to != nil
	portClosed := to != nil && !to.authorized()
	keyMissing := a.privacy && key == nil
	if !handshake && (portClosed || keyMissing) {
		return
	}
	if a.tracing() {
		a.proc.Trace(traceTxPacket, "%s to %s", describe(packet), packet.Destination)
	}
	a.sendData(packet, to, key, nil)
}

// sendData turns a packet into a data frame and queues it. With a nil key it goes in the clear.
func (a *adapter) sendData(packet frame.Ethernet, to *peer, key *ccmp.Key, done func(air.Status)) {
	if a.link != nil {
		a.link.lastSent = a.proc.Now()
		a.busy()
	}
	a.scratch = packet.AppendBody(a.scratch[:0])
	f := frame.Frame{Header: a.dataHeader(packet, to), Body: a.scratch}
	bytes, err := seal(f, key)
	if err != nil {
		a.logf("cannot send a packet: %v", err)
		return
	}
	tx := air.Tx{Bytes: bytes, Freq: a.freq, Done: done}
	if to != nil {
		tx.Rate = to.rate()
	}
	// The air can name a handshake message by itself, unless it is encrypted.
	if a.tracing() && (key != nil || packet.Type != frame.EtherTypeEAPOL) {
		tx.Note = describe(packet)
	}
	a.enqueue(outgoing{tx, to})
}

// dataHeader addresses and numbers a data frame. A peer with QoS has a count for each traffic class.
func (a *adapter) dataHeader(packet frame.Ethernet, to *peer) frame.Header {
	header := packet.FromAP(frame.KindData, a.addr)
	if a.link != nil {
		header = packet.ToAP(frame.KindData, to.addr)
	}
	counter := &a.sequence
	if to != nil && to.flags&cfg80211.WME != 0 {
		header.Kind = frame.KindQoSData
		counter = &to.sequences[0]
		if packet.Type == frame.EtherTypeEAPOL {
			header.QoS = tidVoice
			counter = &to.sequences[1]
		}
	}
	header.Sequence = count(counter)
	header.Duration = duration(header.Addr1, a.freq)
	return header
}

func seal(f frame.Frame, key *ccmp.Key) ([]byte, error) {
	if key == nil {
		return f.Bytes(), nil
	}
	return key.Seal(nil, f)
}
