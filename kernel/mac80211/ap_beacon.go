package mac80211

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
)

// beacon is what a running access point repeats. Its timer stands for the hardware's, so it wakes no thread.
type beacon struct {
	template  cfg80211.Beacon
	bytes     []byte          // the template around a TIM element; each beacon patches it
	tx        Tx              // kept, so that sending allocates nothing
	stale     bool            // bytes must be built again
	rate      Rate            // zero for the lowest basic rate
	choice    phy.LegacyRates // from which tx's rate was taken
	timer     *sim.Timer
	dtimCount uint8
}

func (a *accessPoint) changeBeacon(template cfg80211.Beacon) error {
	if a.switching != nil {
		return linux.EBUSY // the count's place would be lost
	}
	a.setTemplate(template)
	return nil
}

func (a *accessPoint) setTemplate(template cfg80211.Beacon) {
	a.beacon.template, a.beacon.stale = template, true
	a.followNotice(template.Tail, a.tsf())
	if a.basic == 0 { // until user space names them
		a.basic = basicIn(slices.Concat(template.Head[frame.HeaderLen+frame.BeaconFixedLen:], template.Tail))
	}
}

func (a *accessPoint) sendBeacon() {
	b := a.beacon
	if b.stale {
		a.buildBeacon()
	}
	b.bytes[len(b.template.Head)+2] = b.dtimCount
	a.patchCount(b.bytes[len(b.bytes)-len(b.template.Tail):], a.countdown.offsets)
	frame.SetSequence(b.bytes, count(&a.sequence))
	frame.SetTimestamp(b.bytes, a.tsf())
	tx := &b.tx
	tx.Bytes, tx.Freq, tx.Backoff = a.signBeacon(b.bytes), a.channel.Freq, a.backoff()
	if choice := a.lowRates(tx.Freq, false); choice != b.choice {
		b.choice, tx.Rate = choice, cmp.Or(b.rate, choice.First())
	}
	a.hw.Beacon(tx)
	if b.dtimCount == 0 {
		b.dtimCount = a.network.DTIMPeriod
		a.releaseGroup()
	}
	b.dtimCount--
	a.countDown()
}

// buildBeacon says in the TIM element who has frames waiting. While anybody has, each beacon is built anew.
func (a *accessPoint) buildBeacon() {
	b := a.beacon
	tim := frame.TIM{DTIMPeriod: a.network.DTIMPeriod, Group: b.dtimCount == 0 && a.held.Len() > 0}
	b.stale = a.held.Len() > 0
	for _, s := range a.stations.list {
		if s.vif.bss != a.vif {
			continue
		}
		waiting := a.expire(&s.doze)
		b.stale = b.stale || waiting
		if s.doze.announced().Len() > 0 {
			tim.AIDs = append(tim.AIDs, s.aid)
		}
	}
	b.bytes = slices.Concat(b.template.Head, frame.Elements(nil).WithTraffic(tim), b.template.Tail)
}
