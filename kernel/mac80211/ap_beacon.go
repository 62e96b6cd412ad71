package mac80211

import (
	"slices"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
)

// beacon is what a running access point repeats. Its timer stands for the hardware's, so it wakes no thread.
type beacon struct {
	template   cfg80211.Beacon
	bytes      []byte // the template around a TIM element; each beacon patches it
	stale      bool   // bytes must be built again
	timer      *sim.Timer
	dtimCount  uint8
	dtimPeriod uint8
}

func (a *accessPoint) changeBeacon(template cfg80211.Beacon) error {
	a.beacon.template, a.beacon.stale = template, true
	return nil
}

func (a *accessPoint) sendBeacon() {
	b := a.beacon
	if b.stale {
		a.buildBeacon()
	}
	b.bytes[len(b.template.Head)+2] = b.dtimCount
	frame.SetSequence(b.bytes, count(&a.sequence))
	frame.SetTimestamp(b.bytes, a.tsf())
	a.hw.Beacon(Tx{Bytes: b.bytes, Freq: a.channel.Freq})
	if b.dtimCount == 0 {
		b.dtimCount = b.dtimPeriod
		a.release(&a.held)
	}
	b.dtimCount--
}

// buildBeacon says in the TIM element who has frames waiting.
func (a *accessPoint) buildBeacon() {
	b := a.beacon
	tim := frame.TIM{DTIMPeriod: b.dtimPeriod, Group: b.dtimCount == 0 && a.held.Len() > 0}
	for _, s := range a.stations.list {
		if s.vif == a.vif && s.held.Len() > 0 {
			tim.AIDs = append(tim.AIDs, s.aid)
		}
	}
	b.bytes = slices.Concat(b.template.Head, frame.Elements(nil).WithTraffic(tim), b.template.Tail)
	b.stale = a.held.Len() > 0
}
