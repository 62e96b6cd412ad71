package mac80211

import (
	"cmp"
	"math"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (l *local) SetTxPower(limit dot11.DBm) error {
	l.proc.Trace(traceTxPower, "%d dBm", limit)
	l.powerLimit = limit
	for _, v := range l.all {
		v.powerLimit = limit
	}
	l.configure()
	return nil
}

func (l *local) SetInterfacePower(iface *cfg80211.Interface, limit dot11.DBm) {
	l.proc.Trace(traceTxPower, "%d dBm", limit)
	l.find(iface.ID()).powerLimit = limit
	l.configure()
}

// TxPower is the least of what the user, the law and a station's access point allow.
func (v *vif) TxPower() dot11.DBm {
	power := v.powerLimit
	if freq := cmp.Or(v.channel.Freq, v.config.Channel.Freq); freq != 0 {
		power = min(power, v.wiphy.Channel(freq).MaxPower-3*dot11.DBm(v.channel.Narrow)) // the limit is per MHz
	}
	if v.constraint != nil {
		power = min(power, *v.constraint)
	}
	return power
}

// loudest notes each interface's power, and returns the highest, to which the radio is set.
func (l *local) loudest() dot11.DBm {
	if len(l.vifs) == 0 {
		return l.powerLimit
	}
	loudest := dot11.DBm(math.MinInt8)
	for _, v := range l.vifs {
		v.power = v.TxPower()
		loudest = max(loudest, v.power)
	}
	return loudest
}

// powerConstraint returns what an access point's Country and Power Constraint
// elements let its stations send with (IEEE 802.11-2020 11.7.5), or nil.
func powerConstraint(elements frame.Elements, freq dot11.Freq) *dot11.DBm {
	step := 4
	if freq.Band() == dot11.Band2GHz {
		step = 1
	}
	for run := range elements.ChannelRanges() {
		_, isClass := run.Class()
		ahead := int(freq.Channel()) - int(run.First)
		if !isClass && ahead >= 0 && ahead%step == 0 && ahead/step < int(run.Count) {
			return new(max(run.MaxPower-elements.PowerConstraint(), 0))
		}
	}
	return nil
}
