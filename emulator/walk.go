package emulator

import (
	"errors"
	"time"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// stride is how often a walker's position changes: about once for each beacon.
const stride = 100 * time.Millisecond

// Walk moves a phone, a router or a radio along a path, and waits for it to arrive unless
// the walk is in the background. A later move or walk ends it where it is.
func (w *World) Walk(walk worldfile.Walk) error {
	radio, err := w.Radio(walk.Name)
	if err != nil {
		return err
	}
	if len(walk.Path) == 0 {
		return errors.New("a walk needs a path; give at least one position")
	}
	for _, point := range walk.Path {
		if err := checkPosition(point); err != nil {
			return err
		}
	}
	w.endWalk(radio)
	placeAt, began := walk.From(worldfile.Position(radio.Position())), w.Now()
	timer := w.self.NewTimer(func() {
		at, arrived := placeAt(w.Now() - began)
		radio.Move(air.Position(at))
		if arrived {
			w.endWalk(radio)
		}
	})
	timer.Repeat(stride, stride)
	w.walks[radio] = timer
	if !walk.Background {
		w.sched.WaitUntil(&w.arrivals, walk.Name+" to arrive", sim.Forever, func() bool { return w.walks[radio] != timer })
	}
	return nil
}

func (w *World) endWalk(radio *air.Radio) {
	w.walks[radio].Stop()
	delete(w.walks, radio)
	w.arrivals.Broadcast()
}
