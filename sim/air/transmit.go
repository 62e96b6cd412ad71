package air

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// Tx is a frame to send.
type Tx struct {
	// Bytes is the frame without FCS. The radio keeps it, so it must not be changed.
	Bytes []byte
	Freq  dot11.Freq
	// Rate is the channel's basic rate if zero.
	Rate Rate
	// NoAck sends a unicast frame only once.
	NoAck bool
	// Attempts is how often to try otherwise. It is [MaxAttempts] if zero.
	Attempts uint8
	// RTS reserves the channel before each attempt, with an RTS and a CTS frame.
	RTS bool
	// Backoff sends the frame that much below the radio's power.
	Backoff dot11.DBm
	// Note tells the trace what an encrypted frame holds, such as "DHCP".
	Note string
	// Done, if set, gets the outcome, after Transmit has returned. It must not wait.
	Done func(Status)
}

// Status is the outcome of a transmission.
type Status struct {
	Acked   bool
	Retries int
	// AckSignal is the level of the acknowledgement, if one came.
	AckSignal dot11.DBm
}

// MaxAttempts is how often an unacknowledged frame is sent: dot11ShortRetryLimit.
const MaxAttempts = 7

// maxQueued bounds the frames that a radio holds.
const maxQueued = 4096

// pending is a frame in a radio's queue.
type pending struct {
	Tx
	due     time.Duration // when the current attempt ends
	cause   trace.ID
	retries int
	judged  bool
	dropped bool
}

// spares are used again, as a stream of packets would otherwise allocate one for each.
var spares = sync.Pool{New: func() any { return new(pending) }}

// Transmit queues a frame. It reports false, and Done is never called, if the
// radio is off or its queue is full.
func (r *Radio) Transmit(tx Tx) bool {
	if r.receive == nil || tx.Freq == 0 || r.queue.Len() >= maxQueued {
		return false
	}
	if tx.Rate == (Rate{}) {
		tx.Rate = BasicRate(tx.Freq)
	}
	p, _ := spares.Get().(*pending)
	*p = pending{Tx: tx, cause: r.medium.sched.Cause()}
	r.enqueue(p)
	return true
}

func (r *Radio) enqueue(p *pending) {
	delay := r.delay(p)
	p.due = r.medium.sched.Now() + delay
	r.queue.Push(p)
	if r.queue.Len() == 1 {
		r.timer.Reset(delay)
	}
}

func (r *Radio) delay(p *pending) time.Duration {
	if r.medium.sched.Clock() == sim.Real {
		return 0
	}
	return p.Rate.Airtime(len(p.Bytes))
}

// maxBurst is how many attempts a radio ends before the receivers get a turn. Without it, the broadcasts of a
// thousand phones would all wait in each phone's queue at once.
const maxBurst = 64

// pump ends the attempts that are due.
func (r *Radio) pump() {
	for burst := 0; r.queue.Len() > 0; burst++ {
		if wait := r.queue.At(0).due - r.medium.sched.Now(); wait > 0 || burst == maxBurst {
			r.timer.Reset(wait)
			return
		}
		p, _ := r.queue.Pop()
		r.attempt(p)
	}
}

func (r *Radio) attempt(p *pending) {
	m, life := r.medium, r.life
	m.sched.SetCause(p.cause)
	t := Transmission{Time: m.sched.Now(), Freq: p.Freq, Rate: p.Rate, Sender: r, Bytes: p.Bytes}
	t.Repeat = p.retries > 0
	t.Receiver = m.index.addressee(r, p.Freq, p.Bytes)
	if !p.judged && len(m.hooks) > 0 {
		r.suffer(p, m.judge(&t))
		return
	}
	p.judged = true
	r.backoff = p.Backoff
	signal, heard := dot11.DBm(0), false
	if t.Receiver != nil && !p.dropped {
		signal, heard = r.reaches(t.Receiver, t.Freq, isDiscovery(t.Bytes))
	}
	if p.cause != 0 && r.proc.Tracing() {
		r.traceAttempt(t, p, heard)
		p.cause = m.sched.Cause()
	}
	if p.RTS {
		r.reserve(&t, heard)
	}
	r.radiate(&t, p.dropped)
	r.backoff = 0
	status := Status{Retries: p.retries}
	if heard {
		if level, acked := t.Receiver.acknowledge(&t); acked {
			status.AckSignal, status.Acked = level, true
		}
		m.sched.SetCause(p.cause)
		t.Receiver.deliver(&t, signal)
	}
	m.sched.SetCause(p.cause)
	switch {
	case r.life != life:
	case status.Acked || p.NoAck || !isUnicast(p.Bytes) || p.retries+1 == cmp.Or(int(p.Attempts), MaxAttempts):
		done := p.Done
		*p = pending{}
		spares.Put(p)
		if done != nil {
			done(status)
		}
	default:
		r.retry(p)
	}
}

func (r *Radio) retry(p *pending) {
	p.retries++
	if p.retries == 1 {
		p.Bytes = slices.Clone(p.Bytes) // the receiver may hold the first copy
		p.Bytes[1] |= flagRetry
	}
	p.due += r.delay(p)
	r.queue.PushFront(p)
}

// suffer applies the hooks' verdict, and puts the frame back.
func (r *Radio) suffer(p *pending, fault Fault) {
	p.judged, p.dropped = true, fault.Drop
	if fault.Replace != nil {
		p.Bytes = fault.Replace
	}
	if fault.Delay <= 0 {
		r.queue.PushFront(p)
		return
	}
	life := r.life
	r.proc.AfterFunc(fault.Delay, func() {
		if r.life == life {
			r.enqueue(p)
		}
	})
}

// Beacon sends a beacon on the main channel, at once and ahead of the queue. It
// does not keep the bytes, and allocates nothing unless a scan is traced.
func (r *Radio) Beacon(frame []byte) { r.SendBeacon(frame, BasicRate(r.freq).Kbps, 0) }

// SendBeacon is Beacon at one of the rates from before 802.11n, and with a backoff as in [Tx].
func (r *Radio) SendBeacon(frame []byte, kbps uint32, backoff dot11.DBm) {
	if !r.listensOn(r.freq) || r.freq == 0 {
		return
	}
	m := r.medium
	var t Transmission // a literal would be built and then copied, which takes a third of a beacon's time
	t.Time, t.Freq, t.Rate.Kbps, t.Sender, t.Bytes = m.sched.Now(), r.freq, kbps, r, frame
	fault := m.judge(&t)
	if fault.Replace != nil {
		t.Bytes = fault.Replace
	}
	if fault.Delay > 0 {
		r.suffer(&pending{Tx: Tx{Bytes: slices.Clone(t.Bytes), Freq: t.Freq, Rate: t.Rate}}, fault)
		return
	}
	r.backoff = backoff
	r.radiate(&t, fault.Drop)
	r.backoff = 0
}

// radiate shows a frame to the taps, and to the radios that it is not addressed to.
func (r *Radio) radiate(t *Transmission, dropped bool) {
	m := r.medium
	r.usage.Transmitting += phy.Airtime(t.Rate.Kbps, len(t.Bytes))
	m.show(t)
	if dropped {
		return
	}
	cause := m.sched.Cause()
	for _, to := range m.index.bystanders(t) {
		signal, heard := r.reaches(to, t.Freq, isDiscovery(t.Bytes))
		if !heard {
			continue
		}
		if cause == 0 && to.survey == t.Freq && to.surveyCause != 0 && Classify(t.Bytes) == Beacon {
			m.sched.SetCause(to.surveyCause)
			r.traceBeacon(*t, signal)
		}
		to.deliver(t, signal)
		m.sched.SetCause(cause)
	}
}

func (r *Radio) deliver(t *Transmission, signal dot11.DBm) {
	if r.receive != nil && !r.bench.asleep {
		r.usage.Receiving += phy.Airtime(t.Rate.Kbps, len(t.Bytes))
		r.receive(Rx{Bytes: t.Bytes, Freq: t.Freq, Signal: signal, Rate: t.Rate})
	}
}
