package connectivity

import "github.com/wifistack/wifistack/sim/trace"

const sourceManager = "packages/modules/Wifi: service/java/com/android/server/wifi/WifiConnectivityManager.java"

func point(dir trace.Direction, name, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Service, Dir: dir, Name: name, Source: sourceManager, Doc: doc}
}

func minor(p *trace.Point) *trace.Point {
	p.Minor = true
	return p
}

var (
	traceRunning = point(trace.Within, "WifiConnectivityManager.updateRunningState",
		"The phone looks for networks by itself only while Wi-Fi is on, auto-join is allowed, and no app has "+
			"asked for one network in particular.")
	traceNoScan = minor(point(trace.Within, "WifiConnectivityManager.startConnectivityScan",
		"The scan schedule starts afresh, but no scan is due: the last was under 20 s ago, or the phone is "+
			"connected and asleep."))
	traceScan = point(trace.Down, "WifiConnectivityManager.startSingleScan",
		"With the screen on, the phone scans after 20, 40, 80 and then every 160 s. On a link that is good or "+
			"busy, it scans only its own network's channels.")
	traceRetryScan = point(trace.Within, "WifiConnectivityManager.scheduleDelayedSingleScan",
		"A scan failed. While the screen is on it is tried again 2 s later, five times at most.")
	tracePNO = point(trace.Down, "WifiConnectivityManager.startDisconnectedPnoScan",
		"With the screen off and no link, the driver does the looking. It gets the networks that have worked "+
			"before, and apps' suggestions.")
	traceRetryPNO = point(trace.Within, "WifiConnectivityManager.scheduleDelayedConnectivityScan",
		"PNO failed, or woke the phone for a network that cannot be joined. It is started again later.")
	traceResults = point(trace.Up, "WifiConnectivityManager.handleScanResults",
		"The results of every scan go to network selection, whoever asked for them.")
	traceNoCandidate = point(trace.Within, "WifiConnectivityManager.handleScanResultsWithNoCandidate",
		"Nothing in range may be joined, so the phone waits for the next scan.")
	traceStay = point(trace.Within, "WifiConnectivityManager.connectToNetworkUsingCmm",
		"Selection has found nothing better to move to.")
	traceConnect = point(trace.Down, "WifiConnectivityManager.triggerConnectToNetworkUsingCmm",
		"The state machine is told to join the winner. This chip's firmware does not roam, so the framework "+
			"names the access point too, except in a retry.")
	traceRoam = point(trace.Down, "WifiConnectivityManager.triggerRoamToNetworkUsingCmm",
		"The winner is another access point of the network in use, so the phone moves there and keeps its address.")
	traceRateLimit = point(trace.Within, "WifiConnectivityManager.shouldConnect",
		"A sleeping phone makes at most six attempts in four minutes, to spare its battery.")
	traceRetry = point(trace.Within, "WifiConnectivityManager.retryConnectionOnLatestCandidates",
		"The attempt failed within 10 s of the scan, so the other candidates are still fresh enough to try.")
	traceForced = minor(point(trace.Within, "WifiConnectivityManager.prepareForForcedConnection",
		"A network that is asked for by name gets a clean slate: its access points are unblocked."))
)

const sourceClientMode = "packages/modules/Wifi: service/java/com/android/server/wifi/ClientModeImpl.java"

var (
	traceValidated = &trace.Point{
		Layer: trace.Service, Dir: trace.Within, Name: "ClientModeImpl.doNetworkStatus", Source: sourceClientMode,
		Doc: "ConnectivityService's probes got through. The network is enabled, its access point unblocked, and " +
			"selection counts it as having internet.",
	}
	traceNotValidated = &trace.Point{
		Layer: trace.Service, Dir: trace.Within, Name: "ClientModeImpl.unwantedNetwork", Source: sourceClientMode,
		Doc: "The network does not reach the internet. The phone stays on it for now, but its signal and speed no " +
			"longer count in selection, so another saved network in range will win.",
	}
)
