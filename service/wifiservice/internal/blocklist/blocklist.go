// Package blocklist keeps the phone from trying for ever what does not work. It blocks single access points, and
// disables whole networks, each after so many failures of a kind and for so long.
//
// It models WifiBlocklistMonitor.java and WifiLastResortWatchdog.java in packages/modules/Wifi, with the defaults
// of config.xml. The streaks, which Android keeps in WifiScoreCard, are kept here. There is no list for firmware
// that roams, and no administrator to exempt a network.
package blocklist

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/service/wifiservice/internal/locallog"
	"github.com/wifistack/wifistack/service/wifiservice/internal/scorecard"
	"github.com/wifistack/wifistack/sim"
)

const logLines = 1024

// Monitor is WifiBlocklistMonitor. It belongs to the Wi-Fi thread.
type Monitor struct {
	// Watchdog must be told which networks are in range, and of their failures.
	Watchdog *Watchdog

	proc *sim.Process
	log  *locallog.Log
	card *scorecard.Card

	statuses  map[dot11.MAC]*status
	histories map[dot11.MAC]*history
	known     ring.Recent[dot11.MAC] // the keys of those two
	// disabled has the networks that were disabled, and have not been joined since.
	disabled map[dot11.SSID]bool
}

// status is an access point's failures since it was last released.
type status struct {
	ssid     dot11.SSID
	failures [reasons]int

	blocked bool
	reason  Reason
	rssi    dot11.DBm
	until   time.Duration
}

// history outlasts a block.
type history struct {
	ssid dot11.SSID
	// streaks counts the blocks in a row for each reason.
	streaks     [reasons]int
	connected   bool
	connectedAt time.Duration
}

// New returns a monitor with nothing blocked.
func New(p *sim.Process, card *scorecard.Card) *Monitor {
	return &Monitor{
		Watchdog: newWatchdog(p), proc: p, log: locallog.New(p, "WifiBlocklistMonitor", logLines), card: card,
		statuses: map[dot11.MAC]*status{}, histories: map[dot11.MAC]*history{}, disabled: map[dot11.SSID]bool{},
	}
}

// statusOf starts afresh for an access point that has changed its name, as does historyOf.
func (m *Monitor) statusOf(bssid dot11.MAC, ssid dot11.SSID) *status {
	m.known.Use(bssid, maxKnown, m.forget)
	if s := m.statuses[bssid]; s == nil || s.ssid != ssid {
		m.statuses[bssid] = &status{ssid: ssid}
	}
	return m.statuses[bssid]
}

func (m *Monitor) historyOf(bssid dot11.MAC, ssid dot11.SSID) *history {
	m.known.Use(bssid, maxKnown, m.forget)
	if h := m.histories[bssid]; h == nil || h.ssid != ssid {
		m.histories[bssid] = &history{ssid: ssid}
	}
	return m.histories[bssid]
}

// maxKnown is how many access points are remembered. The limit is ours: a hotspot may have a new address each time.
const maxKnown = 128

func (m *Monitor) forget(bssid dot11.MAC) {
	delete(m.statuses, bssid)
	delete(m.histories, bssid)
}

func sorted[T any](byBSSID map[dot11.MAC]T) []dot11.MAC {
	return slices.SortedFunc(maps.Keys(byBSSID), func(a, b dot11.MAC) int { return bytes.Compare(a[:], b[:]) })
}

// Dump writes the decisions, what is blocked now, and the watchdog's state.
func (m *Monitor) Dump(w io.Writer) {
	fmt.Fprintln(w, "Dump of WifiBlocklistMonitor")
	m.log.Dump(w)
	fmt.Fprintln(w, "WifiBlocklistMonitor - Bssid blocklist begin ----")
	for _, bssid := range sorted(m.statuses) {
		s := m.statuses[bssid]
		fmt.Fprintf(w, "BSSID=%s, SSID=\"%s\", isInBlocklist=%t", bssid, s.ssid, s.blocked)
		if s.blocked {
			end := m.proc.Scheduler().Wall().Add(s.until - m.proc.Now())
			fmt.Fprintf(w, ", blockReason=%s, lastRssi=%d, blocklistEndTime=%s", s.reason, s.rssi,
				end.Format("01-02 15:04:05.000"))
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, "WifiBlocklistMonitor - Bssid blocklist end ----")
	m.Watchdog.dump(w)
}
