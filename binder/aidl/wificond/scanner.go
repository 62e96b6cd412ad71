package wificond

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/sim/trace"
)

// Scanner is IWifiScannerImpl.
type Scanner interface {
	// GetScanResults and GetPnoScanResults return the kernel's BSS table.
	GetScanResults() ([]NativeScanResult, error)
	GetPnoScanResults() ([]NativeScanResult, error)
	GetMaxSsidsPerScan() (int, error)
	// Scan returns once the kernel has accepted. The [ScanEvent] hears the outcome.
	Scan(SingleScanSettings) error
	SubscribeScanEvents(handler binder.Binder) error
	UnsubscribeScanEvents() error
	SubscribePnoScanEvents(handler binder.Binder) error
	UnsubscribePnoScanEvents() error
	// StartPnoScan has the driver scan by itself. The [PnoScanEvent] hears of matches.
	StartPnoScan(PnoSettings) error
	StopPnoScan() error
	// AbortScan makes a scan under way fail.
	AbortScan() error
}

var (
	scannerInterface = &binder.Interface[Scanner]{
		Descriptor: descriptor + "IWifiScannerImpl", Source: source + "IWifiScannerImpl.aidl",
		Doc: "On Android 13 a scan bypasses wpa_supplicant. It goes by Binder to wificond, which speaks netlink.",
	}

	resultList = binder.SlicedList("results", binder.Value[NativeScanResult]("result"))

	getScanResults = binder.Func0(scannerInterface.Method(1, "getScanResults").
			Doc("The callback carried no networks, so the framework fetches them from wificond."), Scanner.GetScanResults, resultList)
	getPnoScanResults  = binder.Func0(scannerInterface.Method(2, "getPnoScanResults"), Scanner.GetPnoScanResults, resultList)
	getMaxSsidsPerScan = binder.Func0(scannerInterface.Method(3, "getMaxSsidsPerScan").Minor(), Scanner.GetMaxSsidsPerScan, binder.Int[int]("limit"))
	scan               = binder.Proc1(scannerInterface.Method(4, "scan"), Scanner.Scan, binder.Value[SingleScanSettings]("scanSettings"))
	subscribeScan      = binder.Proc1(scannerInterface.Method(5, "subscribeScanEvents").OneWay().Minor(), Scanner.SubscribeScanEvents, binder.Object("handler"))
	unsubscribeScan    = binder.Proc0(scannerInterface.Method(6, "unsubscribeScanEvents").OneWay().Minor(), Scanner.UnsubscribeScanEvents)
	subscribePno       = binder.Proc1(scannerInterface.Method(7, "subscribePnoScanEvents").OneWay().Minor(), Scanner.SubscribePnoScanEvents, binder.Object("handler"))
	unsubscribePno     = binder.Proc0(scannerInterface.Method(8, "unsubscribePnoScanEvents").OneWay().Minor(), Scanner.UnsubscribePnoScanEvents)
	startPnoScan       = binder.Proc1(scannerInterface.Method(9, "startPnoScan"), Scanner.StartPnoScan, binder.Value[PnoSettings]("pnoSettings"))
	stopPnoScan        = binder.Proc0(scannerInterface.Method(10, "stopPnoScan"), Scanner.StopPnoScan)
	abortScan          = binder.Proc0(scannerInterface.Method(11, "abortScan"), Scanner.AbortScan)
)

// NewScannerStub returns an object whose calls go to server.
func NewScannerStub(p *binder.Process, server Scanner) *binder.Local {
	return scannerInterface.NewStub(p, server)
}

// ScannerProxy calls a [Scanner].
type ScannerProxy struct{ binder.Binder }

// GetScanResults implements [Scanner].
func (p ScannerProxy) GetScanResults() ([]NativeScanResult, error) { return getScanResults(p.Binder) }

// GetPnoScanResults implements [Scanner].
func (p ScannerProxy) GetPnoScanResults() ([]NativeScanResult, error) {
	return getPnoScanResults(p.Binder)
}

// GetMaxSsidsPerScan implements [Scanner].
func (p ScannerProxy) GetMaxSsidsPerScan() (int, error) { return getMaxSsidsPerScan(p.Binder) }

// Scan implements [Scanner].
func (p ScannerProxy) Scan(settings SingleScanSettings) error { return scan(p.Binder, settings) }

// SubscribeScanEvents implements [Scanner].
func (p ScannerProxy) SubscribeScanEvents(handler binder.Binder) error {
	return subscribeScan(p.Binder, handler)
}

// UnsubscribeScanEvents implements [Scanner].
func (p ScannerProxy) UnsubscribeScanEvents() error { return unsubscribeScan(p.Binder) }

// SubscribePnoScanEvents implements [Scanner].
func (p ScannerProxy) SubscribePnoScanEvents(handler binder.Binder) error {
	return subscribePno(p.Binder, handler)
}

// UnsubscribePnoScanEvents implements [Scanner].
func (p ScannerProxy) UnsubscribePnoScanEvents() error { return unsubscribePno(p.Binder) }

// StartPnoScan implements [Scanner].
func (p ScannerProxy) StartPnoScan(settings PnoSettings) error {
	return startPnoScan(p.Binder, settings)
}

// StopPnoScan implements [Scanner].
func (p ScannerProxy) StopPnoScan() error { return stopPnoScan(p.Binder) }

// AbortScan implements [Scanner].
func (p ScannerProxy) AbortScan() error { return abortScan(p.Binder) }

// ScanEvent is IScanEvent. It also hears of scans that other programs started.
type ScanEvent interface {
	OnScanResultReady() error
	OnScanFailed() error
}

// PnoScanEvent is IPnoScanEvent.
type PnoScanEvent interface {
	OnPnoNetworkFound() error
	OnPnoScanFailed() error
}

var (
	scanEventInterface = &binder.Interface[ScanEvent]{
		Descriptor: descriptor + "IScanEvent", Source: source + "IScanEvent.aidl", Dir: trace.Up, Native: true,
		Doc: "wificond calls back into system_server to say that the scan is over. The call is one-way, so wificond never waits for it.",
	}
	onScanResultReady = binder.Proc0(scanEventInterface.Method(1, "OnScanResultReady").OneWay(), ScanEvent.OnScanResultReady)
	onScanFailed      = binder.Proc0(scanEventInterface.Method(2, "OnScanFailed").OneWay(), ScanEvent.OnScanFailed)

	pnoEventInterface = &binder.Interface[PnoScanEvent]{
		Descriptor: descriptor + "IPnoScanEvent", Source: source + "IPnoScanEvent.aidl", Dir: trace.Up, Native: true,
		Doc: "The driver has been scanning by itself. wificond wakes the framework only for a saved network, or a failure.",
	}
	onPnoNetworkFound = binder.Proc0(pnoEventInterface.Method(1, "OnPnoNetworkFound").OneWay(), PnoScanEvent.OnPnoNetworkFound)
	onPnoScanFailed   = binder.Proc0(pnoEventInterface.Method(2, "OnPnoScanFailed").OneWay(), PnoScanEvent.OnPnoScanFailed)
)

// NewScanEventStub returns the handler for [Scanner.SubscribeScanEvents].
func NewScanEventStub(p *binder.Process, server ScanEvent) *binder.Local {
	return scanEventInterface.NewStub(p, server)
}

// NewPnoScanEventStub returns the handler for [Scanner.SubscribePnoScanEvents].
func NewPnoScanEventStub(p *binder.Process, server PnoScanEvent) *binder.Local {
	return pnoEventInterface.NewStub(p, server)
}

// ScanEventProxy calls a [ScanEvent].
type ScanEventProxy struct{ binder.Binder }

// OnScanResultReady implements [ScanEvent].
func (p ScanEventProxy) OnScanResultReady() error { return onScanResultReady(p.Binder) }

// OnScanFailed implements [ScanEvent].
func (p ScanEventProxy) OnScanFailed() error { return onScanFailed(p.Binder) }

// PnoScanEventProxy calls a [PnoScanEvent].
type PnoScanEventProxy struct{ binder.Binder }

// OnPnoNetworkFound implements [PnoScanEvent].
func (p PnoScanEventProxy) OnPnoNetworkFound() error { return onPnoNetworkFound(p.Binder) }

// OnPnoScanFailed implements [PnoScanEvent].
func (p PnoScanEventProxy) OnPnoScanFailed() error { return onPnoScanFailed(p.Binder) }

// Listener is all that the framework hears about an interface. Its methods run
// on Binder threads.
type Listener interface {
	ScanEvent
	PnoScanEvent
	// OnWificondDied means that no scan under way, scheduled or not, will be reported.
	OnWificondDied()
}
