package connectivity

import (
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

const (
	pnoInterval   = 20 * time.Second
	pnoChannelAge = 30 * 24 * time.Hour
	// pnoRefreshDelay gathers changes to the networks into one new list.
	pnoRefreshDelay = 3 * time.Second
	// When PNO finds nothing fit to join, it starts again after a time that doubles between these.
	firstPNORetry = 20 * time.Second
	lastPNORetry  = 80 * time.Second
)

// pnoScans is the state of the scans that the driver does while the screen is off. Before Android 14 a watchdog
// checked on them with a full scan every 20 minutes; Android 15 never sets it.
type pnoScans struct {
	started bool
	// off is set by the shell, until Wi-Fi is switched off.
	off bool
	// networks is what the latest one was to look for.
	networks []scanning.PNONetwork
	// serial tells a scan's news from that of one which it replaced.
	serial           int
	restart, refresh *sim.Timer
	retryDelay       time.Duration
	failures         int
}

// SetPNOScanEnabled is setPnoScanEnabledByFramework. Switching Wi-Fi off enables PNO again.
func (m *Manager) SetPNOScanEnabled(enabled bool) {
	if enabled != m.pno.off {
		return
	}
	m.pno.off = !enabled
	if !m.screenOn {
		m.startConnectivityScan(onSchedule, "set-pno-scan")
	}
}

func (m *Manager) startPNO(why string) {
	if m.pno.off {
		m.proc.Trace(tracePNO, "%s", m.log.Note("no PNO: it is disabled (%s)", why))
		return
	}
	networks := m.pnoNetworks()
	if len(networks) == 0 {
		m.proc.Trace(tracePNO, "%s", m.log.Note("no PNO: no enabled network has been joined before (%s)", why))
		return
	}
	m.proc.Trace(tracePNO, "%s", m.log.Note("PNO: %s; networks: %d", why, len(networks)))
	m.pno.started, m.pno.networks = true, networks
	m.pno.serial++
	serial := m.pno.serial
	settings := scanning.PNOSettings{Interval: pnoInterval, Networks: networks}
	m.Scanner.StartPNO(settings, func(results []wifi.ScanResult, err error) {
		m.loop.Post(func() {
			switch {
			case !m.pno.started || serial != m.pno.serial:
			case err != nil:
				m.pnoFailed(err)
			default:
				m.pnoFound(results)
			}
		})
	})
}

// pnoNetworks is retrievePnoNetworkList. The driver takes only so many, so the most lately used come first.
func (m *Manager) pnoNetworks() (list []scanning.PNONetwork) {
	configs := slices.Concat(m.Networks.SavedNetworks(), m.Suggestions.ScanOptimizationNetworks())
	slices.SortStableFunc(configs, m.Networks.CompareForScanList)
	for _, config := range configs {
		// A saved network must have worked. Those that the phone came with have a past that it knows nothing of.
		proven := config.Origin != network.Saved || config.Status.HasEverConnected ||
			config.CreatorName == network.Provisioner
		listed := slices.ContainsFunc(list, func(n scanning.PNONetwork) bool { return n.SSID == config.SSID })
		if proven && !listed && m.mayAutoJoin(config) {
			list = append(list, scanning.PNONetwork{
				SSID: config.SSID, Hidden: config.Hidden,
				Freqs: m.Card.LookupNetwork(config.SSID).Frequencies(pnoChannelAge),
			})
		}
	}
	return list
}

func (m *Manager) pnoFound(results []wifi.ScanResult) {
	m.pno.failures = 0
	selected := m.handleScanResults(results, "PNO")
	if selected {
		m.pno.retryDelay = firstPNORetry
		return
	}
	delay := max(m.pno.retryDelay, firstPNORetry)
	m.pno.retryDelay = min(2*delay, lastPNORetry)
	m.proc.Trace(traceRetryPNO, "%s", m.log.Note("PNO again in %s: nothing that it found can be joined", delay))
	causal.Detached(m.proc, func() { m.pno.restart.Reset(delay) })
}

func (m *Manager) pnoFailed(err error) {
	if m.pno.failures == maxRestarts {
		m.pno.failures = 0
		m.proc.Trace(traceRetryPNO, "%s", m.log.Note("PNO given up: %v", err))
		return
	}
	m.pno.failures++
	m.proc.Trace(traceRetryPNO, "%s", m.log.Note("PNO again in %s: %v", restartDelay, err))
	m.pno.restart.Reset(restartDelay)
}

// dump shows why PNO may miss a network in range: it is not listed, or has moved to another channel.
func (p *pnoScans) dump(w io.Writer) {
	if !p.started {
		return
	}
	for _, n := range p.networks {
		if len(n.Freqs) == 0 {
			fmt.Fprintf(w, "PNO looks for \"%s\" on the default channels, as it has not been heard lately\n", n.SSID)
		} else {
			fmt.Fprintf(w, "PNO looks for \"%s\" on %d MHz\n", n.SSID, n.Freqs)
		}
	}
}
