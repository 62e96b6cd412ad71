package clientmode

import (
	"math"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
)

const (
	pollInterval = 3 * time.Second
	noLevel      = -1
	// rateMemory is how fast a packet rate forgets: the time constant of ExtendedWifiInfo's filter.
	rateMemory = 3 * time.Second
	// gatewayCheckInterval spaces the probes of a weak link's gateway.
	gatewayCheckInterval = 30 * time.Second
)

func (m *Machine) schedulePoll() {
	m.hsm.Remove(rssiPoll{})
	if m.screenOn {
		m.hsm.SendDelayed(rssiPoll{}, pollInterval)
	}
}

// poll handles CMD_RSSI_POLL.
func (m *Machine) poll() {
	m.schedulePoll()
	if !m.screenOn {
		return
	}
	m.readLink()
	due := m.proc.Now()-m.gatewayChecked >= gatewayCheckInterval
	if due && m.status.Connected && isFailing(m.status.RSSI, m.status.Frequency) {
		m.gatewayChecked = m.proc.Now()
		m.ipClient.ConfirmConfiguration()
	}
}

// isFailing compares a signal with ScoringParams' exit threshold.
func isFailing(rssi dot11.DBm, freq dot11.Freq) bool {
	const exit2GHz, exitAbove = -83, -80
	if freq.Band() == dot11.Band2GHz {
		return rssi < exit2GHz
	}
	return rssi < exitAbove
}

// readLink follows updateLinkLayerStatsRssiSpeedFrequencyCapabilities. A reading fails when the link has just
// gone, which an event will tell.
func (m *Machine) readLink() {
	counters, err := m.native.LinkLayerStats(m.iface)
	if err == nil {
		m.status.Traffic.update(counters, m.proc.Now()-m.polled)
		m.polled = m.proc.Now()
	}
	link, err := m.native.SignalPoll(m.iface)
	if err != nil {
		return
	}
	m.status.RSSI, m.status.Frequency = link.RSSI, link.Frequency
	m.status.LinkSpeed, m.status.RxLinkSpeed = link.TxRate, link.RxRate
	if level := wifi.CalculateSignalLevel(link.RSSI, wifi.RSSILevels); level != m.level {
		m.level = level
		m.proc.Trace(traceRSSIChanged, "%d dBm: %d of 4 bars", link.RSSI, level)
		m.listener.OnRSSIChanged(link.RSSI)
	}
}

// update takes new counters. Each rate moves towards what they say, the further the longer it has been.
func (t *Traffic) update(now wifinative.Counters, elapsed time.Duration) {
	first := *t == Traffic{}
	kept := math.Exp(-elapsed.Seconds() / rateMemory.Seconds())
	follow := func(rate *float64, count *uint64, next uint64) {
		switch {
		case first || next < *count: // counting has begun anew, as after a roam
			*rate = 0
		case elapsed > 0:
			*rate = kept**rate + (1-kept)*float64(next-*count)/elapsed.Seconds()
		}
		*count = next
	}
	follow(&t.TxSuccessRate, &t.TxSuccess, now.TxSuccess)
	follow(&t.TxRetriesRate, &t.TxRetries, now.TxRetries)
	follow(&t.TxLostRate, &t.TxLost, now.TxLost)
	follow(&t.RxSuccessRate, &t.RxSuccess, now.RxSuccess)
}
