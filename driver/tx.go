package driver

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/air"
)

const maxMSDU = 2304

// outgoing is a finished frame in the TX thread's queue. A frame is numbered and
// encrypted before it is queued, so that a later change of keys cannot overtake it.
type outgoing struct {
	air.Tx
	to *peer // whose counters get the outcome, or nil
}

// enqueue hands a frame to the TX thread. Its Done is called later, whatever becomes of it.
func (d *device) enqueue(out outgoing) {
	d.inFlight++
	if out.to != nil {
		out.to.counters.TxPackets++
		out.to.counters.TxBytes += uint64(len(out.Bytes))
	}
	queued := d.tx.offer(queueTL, out)
	if !queued {
		d.proc.AfterFunc(0, func() { d.complete(out.to, out.Done, air.Status{}) })
	}
}

// transmit is the TX thread's work.
func (d *device) transmit(out outgoing) {
	tx, to, done := out.Tx, out.to, out.Done
	tx.Done = func(status air.Status) { d.complete(to, done, status) }
	if d.tracing() {
		d.proc.Trace(traceTxThread, "%s, %d bytes", frame.Kind(tx.Bytes[0]), len(tx.Bytes))
	}
	if d.hung {
		tx.Done(air.Status{})
		return
	}
	accepted := d.radio.Transmit(tx)
	if !accepted {
		tx.Done(air.Status{})
		return
	}
	if d.monitoring {
		d.capture(air.Rx{Bytes: tx.Bytes, Freq: tx.Freq, Rate: tx.Rate})
	}
}

func (d *device) complete(to *peer, done func(air.Status), status air.Status) {
	d.inFlight--
	if d.inFlight == 0 {
		d.flushed.Broadcast()
	}
	if to != nil {
		to.sent(status, d.proc.Now())
	}
	if done != nil {
		done(status)
	}
}

// count returns the next 12-bit sequence number.
func count(counter *uint16) uint16 {
	next := *counter & 0x0fff
	*counter++
	return next
}

// duration returns the microseconds that a frame reserves for its acknowledgement.
func duration(to dot11.MAC, freq dot11.Freq) uint16 {
	const ackLen = 10
	if to.IsGroup() {
		return 0
	}
	sifs := uint16(16)
	if freq.Band() == dot11.Band2GHz {
		sifs = 10
	}
	return sifs + uint16(air.BasicRate(freq).Airtime(ackLen).Microseconds())
}

// whileUp keeps an outcome from being reported for an interface that has gone down.
func (a *adapter) whileUp(done func(air.Status)) func(air.Status) {
	if done == nil {
		return nil
	}
	return func(status air.Status) {
		if a.up {
			done(status)
		}
	}
}

// sendManagement sends a management or null frame at the basic rate. done may be nil.
func (a *adapter) sendManagement(f frame.Frame, done func(air.Status)) {
	to := a.peers.byAddr[f.Addr1]
	f.Sequence = count(&a.sequence)
	f.Duration = duration(f.Addr1, a.freq)
	bytes, err := a.protect(f, to)
	if err != nil {
		a.logf("cannot send %s: %v", f.Kind, err)
		return
	}
	frame.SetTimestamp(bytes, a.tsf())
	tx := air.Tx{Bytes: bytes, Freq: a.freq, Done: a.whileUp(done)}
	// A station that probed may have moved on to the next channel.
	tx.NoAck = f.Kind == frame.KindProbeResponse && done == nil
	if tx.NoAck {
		to = nil
	}
	a.enqueue(outgoing{tx, to})
}

func (a *adapter) TxMgmt(request *cfg80211.MgmtFrame) error {
	f, err := frame.Parse(request.Frame)
	switch {
	case err != nil || len(f.Body) > maxMSDU:
		return unix.EINVAL
	case a.freq == 0 || request.Freq != 0 && request.Freq != a.freq:
		return unix.EBUSY
	}
	if a.proc.Tracing() {
		a.proc.Trace(traceTxMgmt, "%s to %s", f.Kind, f.Addr1)
	}
	var done func(air.Status)
	if request.Cookie != 0 {
		done = func(status air.Status) { a.iface.MgmtTxStatus(request.Cookie, request.Frame, status.Acked) }
	}
	a.sendManagement(f, done)
	return nil
}
