package driver

import (
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
)

// WatchdogTimeout is how long a thread may spend on one message before the chip is restarted.
const WatchdogTimeout = 5 * time.Second

// pulse is what the watchdog sees of a thread.
type pulse struct {
	name  string
	busy  bool
	since time.Duration
}

// watchdog looks at the other threads some time after a message was posted, so
// an idle driver has no timer running.
type watchdog struct {
	device  *device
	watched []*pulse
	timer   *sim.Timer
	alarms  causal.Queue[*pulse]
	alarmed sim.Cond
	stopped bool
}

func startWatchdog(d *device) *watchdog {
	w := &watchdog{device: d}
	w.timer = d.proc.NewTimer(w.check)
	d.proc.Go("VosWDThread", w.serve)
	return w
}

func (w *watchdog) serve() {
	d := w.device
	for w.alarms.Len() > 0 {
		stuck, _ := w.alarms.Pop()
		d.hungAt.Resume()
		d.proc.Trace(traceWatchdog, "%s is stuck", stuck.name)
		d.log.Error(stuck.name + " is stuck: restarting the chip")
		d.restart()
	}
	if !w.stopped {
		d.sched.WaitThen(&w.alarmed, "an alarm about another thread", w.serve)
	}
}

func (w *watchdog) arm() {
	if !w.timer.Pending() {
		w.timer.Reset(WatchdogTimeout)
	}
}

func (w *watchdog) check() {
	for _, p := range w.watched {
		if !p.busy {
			continue
		}
		if left := p.since + WatchdogTimeout - w.device.proc.Now(); left > 0 {
			w.timer.Reset(left)
		} else {
			w.alarms.Push(w.device.proc, p)
			w.alarmed.Signal()
		}
		return
	}
}

func (w *watchdog) stop() {
	w.timer.Stop()
	w.stopped = true
	w.alarmed.Signal()
}

func (d *device) hang() {
	if d.hung {
		return
	}
	d.hung, d.hungAt = true, causal.Here(d.proc)
	d.program()
	d.tuneSecond(0)
	d.mc.post(queueWDA, func() {
		d.sched.WaitUntil(&d.revived, "the firmware", sim.Forever, func() bool { return !d.hung })
	})
}

// restart is a subsystem restart.
func (d *device) restart() {
	d.scanner.abort()
	d.mac.Restarted()
	d.hung = false
	d.revived.Broadcast()
	d.program()
	d.proc.Trace(traceReinit, "%s", d.mac.Wiphy().Info().Name)
	d.log.Info("chip restarted")
	for _, tell := range *d.module.restarted {
		(*tell)()
	}
}
