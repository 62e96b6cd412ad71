package scanning

import (
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// The limits on apps, since Android 9.
const (
	foregroundScans    = 4 // for each app
	foregroundWindow   = 2 * time.Minute
	backgroundInterval = 30 * time.Minute // for all apps together
)

// Throttled returns the refusal for an app that has scanned too often.
func Throttled() error {
	return wifi.Errorf(wifi.Throttled, "scan throttled: an app in the foreground may scan 4 times in 2 minutes, "+
		"and those in the background once in 30")
}

// Scanner is what [RequestProxy] needs of a [Service].
type Scanner interface {
	StartScan(settings Settings, done func([]wifi.ScanResult, error))
}

// Caller is the app that asks for a scan.
type Caller struct {
	UID        sim.UID
	Package    string
	Background bool
	// Privileged is for holders of NETWORK_SETTINGS or NETWORK_SETUP_WIZARD.
	Privileged bool
}

// ProxyConfig connects a [RequestProxy] to the rest of the Wi-Fi service.
type ProxyConfig struct {
	// HiddenNetworks, if set, returns the saved networks that must be asked for by name.
	HiddenNetworks func() []dot11.SSID
	// Broadcast sends SCAN_RESULTS: to one package, or to all if that is "".
	Broadcast func(updated bool, onlyPackage string)
}

// RequestProxy is ScanRequestProxy: it scans for apps, as often as they may.
type RequestProxy struct {
	proc        *sim.Process
	scanner     Scanner
	config      ProxyConfig
	unthrottled bool
	recent      []grant       // the foreground scans within the window
	background  time.Duration // when the next background scan is allowed
}

type grant struct {
	uid sim.UID
	pkg string
	at  time.Duration
}

// NewRequestProxy returns a proxy with throttling on.
func NewRequestProxy(p *sim.Process, scanner Scanner, config ProxyConfig) *RequestProxy {
	return &RequestProxy{proc: p, scanner: scanner, config: config}
}

// SetThrottleEnabled is the developer option "Wi-Fi scan throttling".
func (r *RequestProxy) SetThrottleEnabled(enabled bool) { r.unthrottled = !enabled }

// StartScan reports false if the caller is throttled. Either way a broadcast
// follows: for all once there are results, or for the caller alone if there are none.
func (r *RequestProxy) StartScan(caller Caller) bool {
	if !caller.Privileged && !r.unthrottled && !r.allow(caller) {
		r.proc.Logger("WifiScanRequestProxy").Info("scan request throttled", zap.String("package", caller.Package))
		r.proc.Trace(traceThrottled, "%s", caller.Package)
		r.config.Broadcast(false, caller.Package)
		return false
	}
	r.proc.Trace(traceProxyScan, "for %s", caller.Package)
	var settings Settings
	if caller.Privileged {
		settings.Type = HighAccuracy
	}
	if r.config.HiddenNetworks != nil {
		settings.Hidden = r.config.HiddenNetworks()
	}
	r.scanner.StartScan(settings, func(_ []wifi.ScanResult, err error) {
		if err != nil {
			r.config.Broadcast(false, caller.Package)
		} else {
			r.config.Broadcast(true, "")
		}
	})
	return true
}

// allow counts only the requests that it grants.
func (r *RequestProxy) allow(caller Caller) bool {
	now := r.proc.Now()
	if caller.Background {
		if now < r.background {
			return false
		}
		r.background = now + backgroundInterval
		return true
	}
	r.recent = slices.DeleteFunc(r.recent, func(g grant) bool { return now-g.at > foregroundWindow })
	count := 0
	for _, g := range r.recent {
		if g.uid == caller.UID && g.pkg == caller.Package {
			count++
		}
	}
	if count >= foregroundScans {
		return false
	}
	r.recent = append(r.recent, grant{caller.UID, caller.Package, now})
	return true
}
