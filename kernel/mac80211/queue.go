package mac80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// errand is work for which the radio leaves its channel: a scan, or a stay on
// another channel. Errands wait their turn in one queue.
type errand interface {
	owner() *vif
	// place returns the one channel of a stay, and 0 for a scan.
	place() dot11.Freq
	running() bool
	start()
	// drop ends the errand before it returns, whether or not it has started.
	drop()
}

// addErrand lets a stay join those that are bound for its channel already.
func (l *local) addErrand(e errand) {
	at := len(l.errands)
	for n, other := range l.errands {
		if e.place() != 0 && other.place() == e.place() {
			at = n + 1
		}
	}
	l.errands = slices.Insert(slices.Clone(l.errands), at, e)
	l.runErrands()
}

func (l *local) errandDone(e errand) {
	l.errands = without(l.errands, e)
	l.runErrands()
}

// runErrands starts the first errand, and those after it that stay on the same channel.
func (l *local) runErrands() {
	for n, e := range l.errands {
		if n > 0 && (e.place() == 0 || e.place() != l.errands[0].place()) {
			return
		}
		if !e.running() {
			l.visit(e.place())
			e.start()
		}
	}
}

// dropErrands ends the interface's errands, the last first so that none is started for nothing.
func (v *vif) dropErrands() {
	for _, e := range slices.Backward(v.errands) {
		if e.owner() == v {
			e.drop()
		}
	}
}
