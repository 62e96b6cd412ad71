package scanning

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceService = "packages/modules/Wifi: service/java/com/android/server/wifi/scanner/WifiScanningServiceImpl.java"
	sourceScanner = "packages/modules/Wifi: service/java/com/android/server/wifi/scanner/WificondScannerImpl.java"
	sourceProxy   = "packages/modules/Wifi: service/java/com/android/server/wifi/ScanRequestProxy.java"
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
		Doc: "The radio does one scan at a time, so every request that is waiting is merged into this one.",
	}
	traceJoinScan = &trace.Point{
		Layer: trace.Service, Dir: trace.Within, Name: "activeScanSatisfies", Source: sourceService,
		Doc: "A scan that will find all this request wants has already begun, so the request shares its results.",
	}
	traceReportResults = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "reportScanResults", Source: sourceService,
		Doc: "The raw elements of each beacon have become capability text. " +
			"Every request gets the channels that it asked for.",
	}
	traceScanFailed = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "sendOpFailedToAllAndClear", Source: sourceService,
		Doc: "The scan failed. Every request that shared it is told, so that none waits for ever.",
	}
	traceStartPNO = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: "setHwPnoList", Source: sourceScanner,
		Doc: "The saved networks are handed to the driver, which looks for them while the phone sleeps.",
	}
	tracePNOFound = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "pollLatestScanDataForPno", Source: sourceScanner,
		Doc: "The driver saw a saved network, and the framework has fetched the details.",
	}
)
