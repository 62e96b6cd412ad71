package supplicant

import (
	"slices"

	"github.com/wifistack/wifistack/internal/causal"
)

type workKind string

const (
	workScan    workKind = "scan"
	workConnect workKind = "sme-connect"
)

// work is a job that needs the radio to itself, like struct wpa_radio_work.
// There is at most one of each kind.
type work struct {
	kind    workKind
	start   func()
	started bool
	queued  causal.Place
}

// addWork follows radio_add_work. Joining goes before a scan that has not started.
func (s *station) addWork(kind workKind, start func()) {
	s.proc.Trace(pointAddWork, "%s", kind)
	at := len(s.works)
	if kind == workConnect && at > 0 && !s.works[0].started {
		at = 0
	}
	s.works = slices.Insert(s.works, at, &work{kind: kind, start: start, queued: causal.Here(s.proc)})
	s.scheduleWork()
}

// endWork takes a job off the queue, whether or not it has started.
func (s *station) endWork(kind workKind) {
	s.works = slices.DeleteFunc(s.works, func(w *work) bool { return w.kind == kind })
	s.scheduleWork()
}

// scheduleWork starts the next job in a later turn of the loop, so that a
// command's reply goes out first.
func (s *station) scheduleWork() {
	if len(s.works) > 0 {
		s.loop.Post(s.startWork)
	}
}

// startWork follows radio_start_next_work.
func (s *station) startWork() {
	if len(s.works) == 0 || s.works[0].started || s.scanner.foreign {
		return
	}
	w := s.works[0]
	w.started = true
	w.queued.Resume()
	s.proc.Trace(pointStartWork, "%s", w.kind)
	w.start()
}
