package scanning

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceService = "packages/modules/Wifi: service/java/com/android/server/wifi/scanner/WifiScanningServiceImpl.java"
	sourceScanner = "packages/modules/Wifi: service/java/com/android/server/wifi/scanner/WificondScannerImpl.java"
	sourceProxy   = "packages/modules/Wifi: service/java/com/android/server/wifi/ScanRequestProxy.java"
)

const (
	docStartScan = "The radio does one scan at a time, so every request that is waiting is merged into this one."
	docJoinScan  = "A scan that will find all this request wants has already begun, " +
		"so the request shares its results."
	docReportResults = "The raw elements of each beacon have become capability text. " +
		"Every request gets the channels that it asked for."
	docScanFailed = "The scan failed. Every request that shared it is told, so that none waits for ever."
	docStartPNO   = "The saved networks are handed to the driver, which looks for them while the phone sleeps."
	docPNOFound   = "The driver saw a saved network, and the framework has fetched the details."
)

var (
	traceProxyScan = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: "ScanRequestProxy.startScan", Source: sourceProxy,
		Doc: "Scans cost battery, so apps are rationed. This one is within its allowance, and the saved hidden " +
			"networks are added.",
	}
	traceThrottled = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "shouldScanRequestBeThrottledForApp", Source: sourceProxy,
		Doc: "An app in the foreground gets four scans in two minutes; all in the background share one in half an " +
			"hour. This one must make do with old results.",
	}
	traceStartScan = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: "tryToStartNewScan", Source: sourceService,
		Doc: docStartScan,
	}
	traceJoinScan = &trace.Point{
		Layer: trace.Service, Dir: trace.Within, Name: "activeScanSatisfies", Source: sourceService,
		Doc: docJoinScan,
	}
	traceReportResults = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "reportScanResults", Source: sourceService,
		Doc: docReportResults,
	}
	traceScanFailed = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "sendOpFailedToAllAndClear", Source: sourceService,
		Doc: docScanFailed,
	}
	traceStartPNO = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: "setHwPnoList", Source: sourceScanner,
		Doc: docStartPNO,
	}
	tracePNOFound = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "pollLatestScanDataForPno", Source: sourceScanner,
		Doc: docPNOFound,
	}
)

func point(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Service, Dir: dir, Name: name, Source: source, Doc: doc}
}

// The steps of a service from [NewWithClassNames].
var (
	traceClassStartScan = point(trace.Down, "WifiScanningServiceImpl.tryToStartNewScan",
		sourceService, docStartScan)
	traceClassJoinScan = point(trace.Within, "WifiScanningServiceImpl.activeScanSatisfies",
		sourceService, docJoinScan)
	traceClassReportResults = point(trace.Up, "WifiScanningServiceImpl.reportScanResults",
		sourceService, docReportResults)
	traceClassScanFailed = point(trace.Up, "WifiScanningServiceImpl.sendOpFailedToAllAndClear",
		sourceService, docScanFailed)
	traceClassStartPNO = point(trace.Down, "WificondScannerImpl.setHwPnoList",
		sourceScanner, docStartPNO)
	traceClassPNOFound = point(trace.Up, "WificondScannerImpl.pollLatestScanDataForPno",
		sourceScanner, docPNOFound)
	traceSingleScan = point(trace.Down, "WificondScannerImpl.startSingleScan", sourceScanner,
		"The merged request becomes a list of channels and hidden networks for wificond, which has 15 s to scan them.")
	tracePollResults = point(trace.Down, "WificondScannerImpl.pollLatestScanData", sourceScanner,
		"wificond said only that the scan has ended. The results are fetched now, and those older than it are dropped.")
)
