package blocklist

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceMonitor  = "packages/modules/Wifi: service/java/com/android/server/wifi/WifiBlocklistMonitor.java"
	sourceWatchdog = "packages/modules/Wifi: service/java/com/android/server/wifi/WifiLastResortWatchdog.java"
)

func point(name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Service, Dir: trace.Within, Name: name, Source: source, Doc: doc}
}

var (
	traceFailure = point("WifiBlocklistMonitor.handleBssidConnectionFailure", sourceMonitor,
		"An access point has failed, but is not blocked for it: most kinds of failure must come two or three "+
			"times, and a network's only access point is often spared.")
	traceBlock = point("WifiBlocklistMonitor.addToBlocklist", sourceMonitor,
		"Selection will pass this access point over for a while. Failures earn five minutes at first, and twice "+
			"as long each time that it fails again in the same way.")
	traceUnblock = point("WifiBlocklistMonitor.removeFromBlocklist", sourceMonitor,
		"A blocked access point may be chosen again.")
	traceCount = point("WifiBlocklistMonitor.updateNetworkSelectionStatus", sourceMonitor,
		"A network has failed, but stays enabled: there have been too few failures of this kind, or it is the "+
			"only network in range and has worked before.")
	traceDisable = point("WifiBlocklistMonitor.setNetworkSelectionStatus", sourceMonitor,
		"The whole network is kept out of selection: for a time that grows with its run of failures, or until "+
			"the user asks for it or changes its password.")
	traceEnable = point("WifiBlocklistMonitor.setNetworkSelectionEnabled", sourceMonitor,
		"A disabled network may be chosen again, and its counts of failures start from zero.")
	traceWatchdog = point("WifiLastResortWatchdog.noteConnectionFailureAndTriggerIfNeeded", sourceWatchdog,
		"Nothing in range can be joined, though it could before. The fault may be the phone's own, so Wi-Fi is "+
			"restarted, once.")
)
