package blocklist

import (
	"fmt"
	"io"
	"iter"
	"maps"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/locallog"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

const (
	// maxAge is the number of selections without it after which an access point is out of range.
	maxAge           = 10
	failureThreshold = 7
	// rearmAfter is how soon a new network in range may arm the watchdog again. A connection always does.
	rearmAfter = 2 * time.Hour
)

// Watchdog is WifiLastResortWatchdog. When every network in range keeps failing, though one has worked before,
// it blames the phone. Until it has done so, the only network in range is spared much of the blame.
type Watchdog struct {
	proc *sim.Process
	log  *locallog.Log

	inRange map[dot11.MAC]available
	// failures has an entry for each network in range.
	failures    map[dot11.SSID]int
	armed       bool
	triggeredAt time.Duration
	// disabled leaves out the restart, and nothing else.
	disabled bool
}

type available struct {
	ssid          dot11.SSID
	everConnected bool
	age           int
}

func newWatchdog(p *sim.Process) *Watchdog {
	return &Watchdog{
		proc: p, log: locallog.New(p, "WifiLastResortWatchdog", 100), armed: true,
		inRange: map[dot11.MAC]available{}, failures: map[dot11.SSID]int{},
	}
}

// UpdateAvailableNetworks takes the access points that a selection found it could join.
func (w *Watchdog) UpdateAvailableNetworks(connectable iter.Seq2[dot11.MAC, *network.Config]) {
	for bssid, config := range connectable {
		_, known := w.failures[config.SSID]
		if !known && !w.armed && (w.triggeredAt == 0 || w.proc.Now()-w.triggeredAt >= rearmAfter) {
			w.Arm()
		}
		w.inRange[bssid] = available{ssid: config.SSID, everConnected: config.Status.HasEverConnected, age: -1}
	}
	maps.DeleteFunc(w.inRange, func(_ dot11.MAC, ap available) bool { return ap.age == maxAge-1 })
	failures := make(map[dot11.SSID]int, len(w.failures))
	for bssid, ap := range w.inRange {
		ap.age++
		w.inRange[bssid] = ap
		failures[ap.ssid] = w.failures[ap.ssid]
	}
	w.failures = failures
}

// NoteConnectionFailure counts a failure to associate, to authenticate or to get an address; the BSSID may be
// zero. It reports whether Wi-Fi must now be restarted.
func (w *Watchdog) NoteConnectionFailure(ssid dot11.SSID, bssid dot11.MAC, connected bool) (restart bool) {
	if _, known := w.failures[ssid]; known && (bssid.IsZero() || w.inRange[bssid].ssid == ssid) {
		w.failures[ssid]++
	}
	if connected || !w.armed || !w.anyEverConnected() {
		return false
	}
	for _, count := range w.failures {
		if count < failureThreshold {
			return false
		}
	}
	w.armed = false
	if w.disabled {
		w.proc.Trace(traceWatchdog, "%s", w.log.Note("no restart: the watchdog is disabled"))
		return false
	}
	w.triggeredAt = w.proc.Now()
	w.proc.Trace(traceWatchdog, "%s",
		w.log.Note("restart Wi-Fi: every network in range has failed %d times", failureThreshold))
	return true
}

// SetEnabled is setWifiWatchdogFeature. It also arms the watchdog.
func (w *Watchdog) SetEnabled(enabled bool) {
	w.disabled = !enabled
	w.Arm()
}

// Enabled returns what SetEnabled set. It is true at first.
func (w *Watchdog) Enabled() bool { return !w.disabled }

// Arm is for a connection that works. The counts start again.
func (w *Watchdog) Arm() {
	w.armed = true
	w.ClearAllFailureCounts()
}

// ClearAllFailureCounts is for an interface that has just come up.
func (w *Watchdog) ClearAllFailureCounts() {
	for ssid := range w.failures {
		w.failures[ssid] = 0
	}
}

func (w *Watchdog) anyEverConnected() bool {
	for _, ap := range w.inRange {
		if ap.everConnected {
			return true
		}
	}
	return false
}

// watchesOnlyNetwork is shouldIgnoreSsidUpdate: to disable the network would keep the count from its threshold.
func (w *Watchdog) watchesOnlyNetwork() bool {
	return w.armed && len(w.failures) == 1 && w.anyEverConnected()
}

// isOnlyAP is isBssidOnlyApOfSsid.
func (w *Watchdog) isOnlyAP(bssid dot11.MAC) bool {
	ap, known := w.inRange[bssid]
	for other, sibling := range w.inRange {
		if other != bssid && sibling.ssid == ap.ssid {
			return false
		}
	}
	return known
}

func (w *Watchdog) dump(out io.Writer) {
	fmt.Fprintln(out, "Dump of WifiLastResortWatchdog")
	fmt.Fprintf(out, "mWatchdogAllowedToTrigger: %t\n", w.armed)
	for _, bssid := range sorted(w.inRange) {
		ap := w.inRange[bssid]
		fmt.Fprintf(out, "%s: \"%s\" HasEverConnected: %t, Failures: %d, Age: %d\n",
			bssid, ap.ssid, ap.everConnected, w.failures[ap.ssid], ap.age)
	}
	w.log.Dump(out)
}
