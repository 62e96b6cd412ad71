package air

import "github.com/wifistack/wifistack/dot11"

// The control frames that hardware sends by itself. Their bytes matter only to onlookers.

func (m *Medium) hasOnlookers() bool { return len(m.taps) > 0 || m.index.members[inEverything] > 0 }

// acknowledge answers a unicast frame, and reports whether the answer arrived.
func (r *Radio) acknowledge(t *Transmission) (dot11.DBm, bool) {
	if len(t.Bytes) < rtsLen {
		return 0, false
	}
	if r.medium.hasOnlookers() {
		r.showControl(t, t.Sender, controlAck, t.Bytes[transmitterAt:rtsLen])
	}
	return r.reaches(t.Sender, t.Freq, isDiscovery(t.Bytes))
}

// reserve sends the RTS frame before t, and has its receiver answer if that will hear t.
func (r *Radio) reserve(t *Transmission, heard bool) {
	if len(t.Bytes) < rtsLen || !r.medium.hasOnlookers() {
		return
	}
	r.showControl(t, t.Receiver, controlRTS, t.Bytes[receiverAt:rtsLen])
	if heard {
		t.Receiver.showControl(t, r, controlCTS, t.Bytes[transmitterAt:rtsLen])
	}
}

// showControl lets the taps and monitors see a control frame that goes with another.
func (r *Radio) showControl(with *Transmission, to *Radio, kind byte, addresses []byte) {
	m, frame := r.medium, append([]byte{kind, 0, 0, 0}, addresses...)
	t := Transmission{
		Time: with.Time, Freq: with.Freq, Rate: BasicRate(with.Freq), Sender: r, Receiver: to, Bytes: frame,
	}
	m.show(&t)
	for _, monitor := range m.index.bystanders(&t) {
		if signal := t.SignalAt(monitor); signal > Sensitivity && monitor.receive != nil {
			monitor.receive(Rx{Bytes: frame, Freq: t.Freq, Signal: signal, Rate: t.Rate})
		}
	}
}
