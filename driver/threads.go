package driver

import (
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
)

// queue names one of a thread's message queues. A lower one is served first.
type queue int

const (
	queueWDA queue = iota // MC thread: the firmware's events and the timers
	queuePE               // MC thread: management frames for the protocol engine
	queueSME              // MC thread: requests from above
	queueTL               // TX and RX threads: frames
	queues
)

// maxMessages bounds a queue that frames go into, against a flood or a stuck thread.
const maxMessages = 4096

// thread is a kernel thread that sleeps until one of its queues has a message.
type thread[T any] struct {
	pulse
	proc     *sim.Process
	watchdog *watchdog
	queues   [queues]causal.Queue[T]
	posted   sim.Cond
	stopped  bool
}

// startThreads is vos_sched_open.
func (d *device) startThreads() {
	d.watchdog = startWatchdog(d)
	d.mc = startThread(d.proc, d.watchdog, "VosMCThread", func(work func()) { work() })
	d.tx = startThread(d.proc, d.watchdog, "VosTXThread", d.transmit)
	d.rx = startThread(d.proc, d.watchdog, "VosRXThread", d.receive)
	d.proc.Trace(traceThreads, "threads for the watchdog to watch: %d", len(d.watchdog.watched))
}

// request hands the MC thread work that cfg80211 has asked for.
func (d *device) request(work func()) {
	d.mc.post(queueSME, func() {
		d.proc.Trace(traceMCThread, "from the SME queue, with %d behind it", d.mc.queues[queueSME].Len())
		work()
	})
}

func startThread[T any](p *sim.Process, w *watchdog, name string, handle func(T)) *thread[T] {
	t := &thread[T]{pulse: pulse{name: name}, proc: p, watchdog: w}
	w.watched = append(w.watched, &t.pulse)
	var serve func()
	serve = func() {
		for !t.stopped {
			message, ok := t.next()
			if !ok {
				p.Scheduler().WaitThen(&t.posted, "a message", serve)
				return
			}
			t.busy, t.since = true, p.Now()
			handle(message)
			t.busy = false
		}
	}
	p.Go(name, serve)
	return t
}

func (t *thread[T]) next() (none T, ok bool) {
	for i := range t.queues {
		if t.queues[i].Len() > 0 {
			return t.queues[i].Pop()
		}
	}
	return none, false
}

func (t *thread[T]) post(q queue, body T) {
	t.queues[q].Push(t.proc, body)
	t.posted.Signal()
	t.watchdog.arm()
}

// offer posts a message unless its queue is full.
func (t *thread[T]) offer(q queue, body T) bool {
	room := t.queues[q].Len() < maxMessages
	if room {
		t.post(q, body)
	}
	return room
}

func (t *thread[T]) stop() {
	t.stopped = true
	t.posted.Signal()
}

// detached runs fn outside the current request's trace, for upkeep that the
// request only sets going.
func (d *device) detached(fn func()) { causal.Detached(d.proc, fn) }

// tracing reports whether the running code works for a traced request. Frames
// that no request caused, such as a stream of packets, stay out of the trace.
func (d *device) tracing() bool { return causal.InRequest(d.proc) }
