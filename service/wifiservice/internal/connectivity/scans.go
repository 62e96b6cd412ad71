package connectivity

import (
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/service/wifiservice/internal/selector"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

const (
	// With the screen on, connected or not, scans are 20, 40, 80 and then 160 s apart.
	firstInterval = 20 * time.Second
	lastInterval  = 160 * time.Second
	// A strong link needs no full scan for this long after a selection.
	highRSSIWindow = 10 * time.Minute
	// A partial scan has the channels on which the network was heard lately.
	partialChannels = 6
	channelAge      = time.Hour

	maxRestarts  = 5
	restartDelay = 2 * time.Second
)

// urgency says whether a scan may come sooner than firstInterval after the last.
type urgency bool

const (
	immediately urgency = true
	onSchedule  urgency = false
)

// singleScans is the state of the scans that the framework itself starts.
type singleScans struct {
	periodic  *sim.Timer
	interval  time.Duration
	notBefore time.Duration

	retry     *sim.Timer
	retryFull bool
	failures  int
	// awaitFull is set from a forced scan until its results, which those of a partial scan must not forestall.
	awaitFull bool
}

// startConnectivityScan begins afresh whatever scanning suits the screen and the connection.
func (m *Manager) startConnectivityScan(when urgency, why string) {
	if !m.running() {
		return
	}
	m.stopConnectivityScan()
	switch {
	case m.phase != clientmode.Connected && m.phase != clientmode.Disconnected:
	case m.phase == clientmode.Connected && m.selector.Overrides.NotWhileConnected:
		m.proc.Trace(traceNoScan, "%s", m.log.Note("no scans while connected: selection is disabled then"))
	case m.screenOn:
		m.pno.retryDelay, m.single.interval = firstPNORetry, firstInterval
		if when == immediately {
			m.single.notBefore = 0
		}
		m.startPeriodicSingleScan(why)
	case m.phase == clientmode.Disconnected:
		m.startPNO(why)
	default:
		m.proc.Trace(traceNoScan, "%s", m.log.Note("no scans while connected with the screen off"))
	}
}

func (m *Manager) stopConnectivityScan() {
	m.single.periodic.Stop()
	if m.pno.started {
		m.pno.started = false
		m.Scanner.StopPNO()
	}
}

func (m *Manager) startPeriodicSingleScan(why string) {
	now := m.proc.Now()
	if wait := m.single.notBefore - now; wait > 0 {
		m.proc.Trace(traceNoScan, "%s", m.log.Note("%s: next scan in %s", why, wait.Round(time.Millisecond)))
		m.schedulePeriodicScan(wait)
		return
	}
	full := true
	if because := m.whyPartial(); because != "" {
		full, why = false, why+", "+because
	}
	m.single.notBefore = now + firstInterval
	m.schedulePeriodicScan(m.single.interval)
	m.startSingleScan(full, fmt.Sprintf("%s; next in %s", why, m.single.interval))
	m.single.interval = min(2*m.single.interval, lastInterval)
}

// schedulePeriodicScan makes that scan the root of a trace of its own.
func (m *Manager) schedulePeriodicScan(after time.Duration) {
	causal.Detached(m.proc, func() { m.single.periodic.Reset(after) })
}

// whyPartial says why the link in use makes a full scan needless, if it does. Firmware that roams would make
// any scan needless.
func (m *Manager) whyPartial() string {
	if m.phase != clientmode.Connected {
		return ""
	}
	status := m.Client.Status()
	switch sufficient, _ := m.selector.IsNetworkSufficient(status); {
	case sufficient:
		return "the network is sufficient"
	case selector.HasActiveStream(status):
		return "the link is busy"
	case selector.HasSufficientLinkQuality(status) && m.selector.HasInternetOrExpectNoInternet(status) &&
		m.proc.Now()-m.selectedAt <= highRSSIWindow:
		return "the signal is strong"
	default:
		return ""
	}
}

// ForceConnectivityScan scans every channel now, and selects on the results.
func (m *Manager) ForceConnectivityScan(why string) {
	if m.running() {
		m.attempts, m.single.awaitFull = ring.Buffer[time.Duration]{}, true
		m.startSingleScan(true, "forced, "+why)
	}
}

// startSingleScan only asks. The results come to onScanResults, as those of anybody's scan do.
func (m *Manager) startSingleScan(full bool, why string) {
	m.pno.retryDelay = firstPNORetry
	settings := scanning.Settings{Type: scanning.HighAccuracy, Hidden: m.hiddenNetworks()}
	if !full {
		settings.Freqs = m.partialScanChannels()
	}
	settings.NoRNR = len(settings.Freqs) > 0
	if settings.NoRNR {
		m.proc.Trace(traceScan, "%s", m.log.Note("partial scan of %d MHz: %s", settings.Freqs, why))
	} else {
		m.proc.Trace(traceScan, "%s", m.log.Note("full scan: %s", why))
	}
	m.Scanner.StartScan(settings, func(_ []wifi.ScanResult, err error) {
		m.loop.Post(func() { m.singleScanEnded(len(settings.Freqs) == 0, err) })
	})
}

func (m *Manager) singleScanEnded(full bool, err error) {
	switch {
	case err == nil || !m.running():
		m.single.failures = 0
	case m.single.failures < maxRestarts && m.screenOn:
		m.single.failures++
		m.proc.Trace(traceRetryScan, "%s",
			m.log.Note("retry %d of %d in %s: %v", m.single.failures, maxRestarts, restartDelay, err))
		m.single.retryFull = full
		m.single.retry.Reset(restartDelay)
	default:
		m.single.failures = 0
		m.proc.Trace(traceRetryScan, "%s", m.log.Note("no retry: %v", err))
	}
}

// partialScanChannels returns none if the link has gone meanwhile.
func (m *Manager) partialScanChannels() (freqs []dot11.Freq) {
	status := m.Client.Status()
	if m.phase != clientmode.Connected {
		return nil
	}
	for _, freq := range append([]dot11.Freq{status.Frequency},
		m.Card.LookupNetwork(status.SSID).Frequencies(channelAge)...) {
		if freq != 0 && len(freqs) < partialChannels && !slices.Contains(freqs, freq) {
			freqs = append(freqs, freq)
		}
	}
	return freqs
}

// hiddenNetworks returns the networks that a scan must ask for by name, and that may be joined unasked.
func (m *Manager) hiddenNetworks() []dot11.SSID {
	hidden := m.Networks.RetrieveHiddenNetworkList(true)
	for _, config := range m.Suggestions.ScanOptimizationNetworks() {
		if config.Hidden && config.AllowAutojoin && !slices.Contains(hidden, config.SSID) {
			hidden = append(hidden, config.SSID)
		}
	}
	return hidden
}

func (m *Manager) onScanResults(results []wifi.ScanResult, full bool) {
	switch {
	case !m.running():
	case m.single.awaitFull && !full:
		m.log.Note("partial results ignored: a full scan is on its way")
	default:
		m.single.awaitFull = false
		m.handleScanResults(results, "scan")
	}
}
