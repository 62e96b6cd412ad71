package driver

import (
	"slices"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/mac80211"
	"github.com/wifistack/wifistack/sim/air"
)

func (d *device) Transmit(tx mac80211.Tx) {
	d.inFlight++
	queued := d.tx.offer(queueTL, tx)
	if !queued {
		d.proc.AfterFunc(0, func() { d.complete(tx.Done, air.Status{}) })
	}
}

// transmit is the TX thread's work.
func (d *device) transmit(tx mac80211.Tx) {
	if d.tracing() {
		d.proc.Trace(traceTxThread, "%s, %d bytes", frame.Kind(tx.Bytes[0]), len(tx.Bytes))
	}
	d.markDozing(&tx)
	done := tx.Done
	out := toSend(&tx)
	out.Done = func(status air.Status) { d.complete(done, status) }
	accepted := !d.hung && d.radio.Transmit(out)
	if !accepted {
		out.Done(air.Status{})
		return
	}
	d.survey.sent(&tx)
}

func (d *device) complete(done func(mac80211.TxStatus), status air.Status) {
	d.inFlight--
	if d.inFlight == 0 {
		d.flushed.Broadcast()
	}
	if done != nil {
		done(mac80211.TxStatus(status))
	}
}

func (d *device) Beacon(tx *mac80211.Tx) {
	onMain := tx.Freq == d.config.Channel.Freq
	switch sender, ok := d.radio.(beaconSender); {
	case onMain && ok:
		sender.SendBeacon(tx.Bytes, tx.Rate.Kbps, tx.Backoff)
	case onMain && air.Rate(tx.Rate) == air.BasicRate(tx.Freq) && tx.Backoff == 0:
		d.radio.Beacon(tx.Bytes)
	case !d.hung:
		copied := toSend(tx)
		copied.Bytes = slices.Clone(tx.Bytes)
		d.radio.Transmit(copied)
	}
	d.survey.sent(tx)
	if d.config.Monitor && !d.hung {
		d.mac.Monitor(mac80211.Rx{Bytes: tx.Bytes, Freq: tx.Freq, Rate: tx.Rate})
	}
}

func toSend(tx *mac80211.Tx) air.Tx {
	return air.Tx{
		Bytes: tx.Bytes, Freq: tx.Freq, Rate: air.Rate(tx.Rate), NoAck: tx.NoAck, Attempts: tx.Attempts, RTS: tx.RTS,
		Backoff: tx.Backoff, Note: tx.Note,
	}
}

func received(rx air.Rx) mac80211.Rx {
	return mac80211.Rx{Bytes: rx.Bytes, Freq: rx.Freq, Signal: rx.Signal, Rate: mac80211.Rate(rx.Rate)}
}

// interrupt is the radio's receive interrupt.
func (d *device) interrupt(rx air.Rx) {
	if d.config.Monitor {
		d.mac.Monitor(received(rx))
	}
	d.survey.received(&rx)
	if !worthWaking(rx.Bytes) {
		return
	}
	if frame.Kind(rx.Bytes[0]) == frame.KindBeacon {
		d.mac.FilterBeacon(received(rx))
		if d.radio.Surveying() != rx.Freq && !d.config.Beacons {
			return
		}
		rx.Bytes = slices.Clone(rx.Bytes)
	}
	d.rx.offer(queueTL, rx)
}

// worthWaking is false for scraps, and for the control frames that the radio deals with itself.
func worthWaking(bytes []byte) bool {
	if len(bytes) == 0 {
		return false
	}
	kind := frame.Kind(bytes[0])
	return len(bytes) >= frame.HeaderLen || kind == frame.KindPSPoll || kind == frame.KindBlockAckRequest
}

// receive is the RX thread's work.
func (d *device) receive(rx air.Rx) {
	if d.tracing() {
		f, _ := frame.Parse(rx.Bytes) // mac80211 drops what has no header
		d.proc.Trace(traceRxThread, "%s from %s", f.Kind, f.Addr2)
	}
	if !frame.Kind(rx.Bytes[0]).IsManagement() {
		d.mac.Receive(received(rx))
		return
	}
	d.mc.offer(queuePE, func() {
		d.scanner.heard(rx)
		d.mac.Receive(received(rx))
	})
	// What follows may depend on this frame, as EAPOL does on an association.
	if d.rx.queues[queueTL].Len() > 0 {
		d.sched.Yield()
	}
}
