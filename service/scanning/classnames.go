package scanning

import (
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// steps are the points that a service reports. Profile 13 was released with the methods' bare names.
type steps struct{ start, join, report, failed, startPNO, pnoFound *trace.Point }

// NewWithClassNames is [New] for a trace in which each step carries its class, and WificondScannerImpl shows too.
func NewWithClassNames(p *sim.Process, below Wificond) *Service {
	s := New(p, below)
	s.wificond = scannerImpl{below, p}
	s.steps = steps{
		start: traceClassStartScan, join: traceClassJoinScan, report: traceClassReportResults,
		failed: traceClassScanFailed, startPNO: traceClassStartPNO, pnoFound: traceClassPNOFound,
	}
	return s
}

// scannerImpl reports the calls that WificondScannerImpl makes for a single scan.
type scannerImpl struct {
	Wificond
	proc *sim.Process
}

func (s scannerImpl) StartScan(settings wificond.SingleScanSettings) error {
	if len(settings.Freqs) == 0 {
		s.proc.Trace(traceSingleScan, "all channels")
	} else {
		s.proc.Trace(traceSingleScan, "channels: %d", len(settings.Freqs))
	}
	return s.Wificond.StartScan(settings)
}

func (s scannerImpl) ScanResults() ([]wificond.NativeScanResult, error) {
	s.proc.Trace(tracePollResults, "")
	return s.Wificond.ScanResults()
}
