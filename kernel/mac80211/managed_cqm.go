package mac80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// minBeacons is how many the average needs before it is worth a report: IEEE80211_SIGNAL_AVE_MIN_COUNT.
const minBeacons = 4

// signalWatch is what user space asked of the connection quality monitor.
type signalWatch interface {
	// judge reports whether a level is news, and whether bad news. reported is the link's last report, or 0.
	judge(level, reported dot11.DBm) (news, low bool)
}

// oneThreshold tells on which side of the threshold a link begins, when it changes
// sides, and whenever it has moved another hysteresis away. Threshold 0 is "off".
type oneThreshold struct{ threshold, hysteresis dot11.DBm }

func (w oneThreshold) judge(level, reported dot11.DBm) (news, low bool) {
	switch {
	case w.threshold == 0 || level == w.threshold:
		return false, false
	case level < w.threshold:
		return reported == 0 || level < reported-w.hysteresis, true
	}
	return reported == 0 || level > reported+w.hysteresis, false
}

// thresholdList cuts the scale into ranges, like the bars of a signal icon. It tells
// when the level has left its range by more than the hysteresis.
type thresholdList struct {
	thresholds []dot11.DBm // ascending
	hysteresis dot11.DBm
	// last picks the range. It outlasts a link, and before the first it is 0, which is in the best.
	last dot11.DBm
}

func (w *thresholdList) judge(level, _ dot11.DBm) (news, low bool) {
	for _, threshold := range w.thresholds {
		fell := w.last >= threshold && level < threshold-w.hysteresis
		rose := w.last < threshold && level >= threshold+w.hysteresis
		if fell || rose {
			w.last = level
			return true, fell
		}
	}
	return false, false
}

func (v *vif) SetCQM(threshold, hysteresis dot11.DBm) error {
	v.managed().watchSignal(oneThreshold{threshold, hysteresis})
	return nil
}

func (l *local) SetCQMList(iface *cfg80211.Interface, thresholds []dot11.DBm, hysteresis dot11.DBm) error {
	m, list := l.find(iface.ID()).managed(), &thresholdList{thresholds: thresholds, hysteresis: hysteresis}
	if m.link != nil {
		list.last = m.link.ap.beacons.level()
	}
	m.watchSignal(list)
	return nil
}

func (m *managed) watchSignal(watch signalWatch) {
	if m.link != nil && watch != m.cqm {
		m.link.reported = 0
	}
	m.cqm = watch
}

// checkSignal is ieee80211_handle_beacon_sig. It goes by the average, so that one faded beacon starts no roam.
func (m *managed) checkSignal() {
	l := m.link
	if m.cqm == nil || l.ap.counters.Beacons < minBeacons {
		return
	}
	level := l.ap.beacons.level()
	news, low := m.cqm.judge(level, l.reported)
	if news {
		l.reported = level
		m.detached(func() { m.iface.CQMRSSI(low, level) })
	}
}
