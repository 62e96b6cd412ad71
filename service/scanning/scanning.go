// Package scanning is how Android 13 and 15 scan. [Service] shares the one
// radio among requests and turns wificond's raw results into ScanResults.
// [RequestProxy] stands between it and the apps, and throttles them.
//
// It models WifiScanningServiceImpl, WificondScannerImpl and ScanRequestProxy in
// packages/modules/Wifi. It is called directly, not through the IWifiScanner
// Binder interface, and has no background (gscan) or software PNO scans.
package scanning

import (
	"errors"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/sim"
)

// Wificond is what this layer needs from the one below: WifiNl80211Manager.
// Its methods may wait. If it also has MaxSSIDsPerScan() (int, error), hidden networks take turns in its scans.
type Wificond interface {
	// SetUp claims the interface. If it fails, or wificond dies later, the next
	// call of another method tries again.
	SetUp(wificond.Listener) error
	// TearDown ends any scan, and the listener hears no more.
	TearDown()
	// StartScan fails during another scan. Otherwise the listener hears the outcome.
	StartScan(wificond.SingleScanSettings) error
	AbortScan() error
	ScanResults() ([]wificond.NativeScanResult, error)
	// StartPNOScan replaces any earlier scheduled scan.
	StartPNOScan(wificond.PnoSettings) error
	StopPNOScan() error
	PNOScanResults() ([]wificond.NativeScanResult, error)
}

// Why a scan can fail, besides a refusal from below.
var (
	ErrDisabled     = errors.New("scanning is not available while Wi-Fi is off")
	ErrTimeout      = errors.New("the scan did not end within 15 s")
	ErrAborted      = errors.New("the driver abandoned the scan")
	ErrWificondDied = errors.New("wificond died during the scan")
)

// cacheAge is how long a result is served.
const cacheAge = 180 * time.Second

// Callback receives results, strongest first, or why there are none. It runs on
// the service's thread.
type Callback = func([]wifi.ScanResult, error)

// Service is WifiScanningService. Its methods never wait: they queue work for its thread.
type Service struct {
	proc     *sim.Process
	wificond Wificond
	loop     *sim.Loop
	enabled  bool
	steps    steps

	active  *scan
	pending []request
	timeout *sim.Timer
	cache   []wifi.ScanResult
	pno     *pnoScan
	limit   ssidLimit
	// nextHidden is the place of the hidden network whose turn comes next.
	nextHidden int

	listeners []func(results []wifi.ScanResult, full bool)
}

// New returns a disabled service.
func New(p *sim.Process, below Wificond) *Service {
	s := &Service{proc: p, wificond: below, limit: limitOf(below), loop: p.NewLoop()}
	s.steps = steps{
		start: traceStartScan, join: traceJoinScan, report: traceReportResults,
		failed: traceScanFailed, startPNO: traceStartPNO, pnoFound: tracePNOFound,
	}
	s.timeout = s.loop.NewTimer(s.timedOut)
	p.Go("WifiScanningService", s.loop.Serve)
	return s
}

// Enable makes scanning available. Call it once the interface is up.
func (s *Service) Enable() {
	s.loop.Post(func() {
		if !s.enabled {
			s.enabled = true
			s.warn("cannot set up the interface yet", s.wificond.SetUp(listener{s}))
		}
	})
}

// Disable fails every request, ends PNO and forgets the results.
func (s *Service) Disable() {
	s.loop.Post(func() {
		if s.enabled {
			s.enabled, s.cache, s.pno = false, nil, nil
			s.wificond.TearDown()
			s.finish(nil, ErrDisabled)
		}
	})
}

// CachedResults returns what scans found in the last three minutes.
func (s *Service) CachedResults() []wifi.ScanResult {
	return slices.DeleteFunc(slices.Clone(s.cache), func(r wifi.ScanResult) bool {
		return s.proc.Now()-r.Timestamp > cacheAge
	})
}

func (s *Service) warn(message string, err error) {
	if err != nil {
		s.proc.Logger("WifiScanningService").Warn(message, zap.Error(err))
	}
}

// listener moves wificond's callbacks from Binder threads to the service's own.
type listener struct{ s *Service }

func (l listener) post(fn func()) error {
	l.s.loop.Post(fn)
	return nil
}

// forActive drops news that arrives while no scan of ours is under way, even if
// one has begun by the time the thread gets to it: it is about someone else's.
func (l listener) forActive(fn func()) error {
	about := l.s.active
	return l.post(func() {
		if about != nil && about == l.s.active {
			fn()
		}
	})
}

func (l listener) OnScanResultReady() error { return l.forActive(l.s.resultsReady) }
func (l listener) OnScanFailed() error      { return l.forActive(func() { l.s.finish(nil, ErrAborted) }) }
func (l listener) OnPnoNetworkFound() error { return l.post(l.s.pnoFound) }
func (l listener) OnPnoScanFailed() error   { return l.post(func() { l.s.pnoFailed(ErrAborted) }) }

func (l listener) OnWificondDied() {
	_ = l.forActive(func() { l.s.finish(nil, ErrWificondDied) })
	l.s.loop.Post(l.s.startPNO)
}
