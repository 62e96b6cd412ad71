package selector

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceSelector  = "packages/modules/Wifi: service/java/com/android/server/wifi/WifiNetworkSelector.java"
	sourceNominator = "packages/modules/Wifi: service/java/com/android/server/wifi/SavedNetworkNominator.java"
	sourceScorer    = "packages/modules/Wifi: service/java/com/android/server/wifi/ThroughputScorer.java"
)

func point(name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Service, Dir: trace.Within, Name: name, Source: source, Doc: doc}
}

func minor(p *trace.Point) *trace.Point {
	p.Minor = true
	return p
}

var (
	traceFilter = point("WifiNetworkSelector.filterScanResults", sourceSelector,
		"An access point that is blocked, or weaker than -80 dBm at 2.4 GHz or -77 above, is no candidate. "+
			"A scan that missed the access point in use is not trusted at all.")
	traceMorePassedOver = minor(point("WifiNetworkSelector.getCandidatesFromScan", sourceSelector,
		"More access points that cannot be candidates."))
	traceNeeded = point("WifiNetworkSelector.isNetworkSelectionNeeded", sourceSelector,
		"A connected phone compares networks only if its own is not sufficient: weak and idle, metered, or "+
			"without internet.")
	traceIgnore = point("SavedNetworkNominator.nominateNetworks", sourceNominator,
		"A saved network is in range, but may not be joined unasked.")
	traceNominated = minor(point("WifiNetworkSelector.getConnectableScanDetails", sourceSelector,
		"Each nominator matches the scan results to the networks that it knows: saved ones, or apps' suggestions."))
	traceScore = point("ThroughputScorer.scoreCandidate", sourceScorer,
		"Awards for being saved, unmetered and trusted put a candidate in a tier. Within it, signal, predicted "+
			"speed, security and being the current network decide.")
	traceMoreScores = minor(point("ThroughputScorer.scoreCandidates", sourceScorer,
		"The score of a candidate that is not among the best five."))
	traceSecurity = point("WifiNetworkSelector.updateNetworkCandidateSecurityParams", sourceSelector,
		"A network saved as WPA2 or open is joined with WPA3 or OWE where that is on offer, unless that would "+
			"shut out some of its access points.")
	traceSelect = point("WifiNetworkSelector.selectNetwork", sourceSelector,
		"The highest score wins, and the stronger signal breaks a tie.")
	traceOverride = point("WifiNetworkSelector.overrideCandidateWithUserConnectChoice", sourceSelector,
		"The user once picked another network while the winner was in range. That choice stands while the "+
			"network's signal is about as good as it was then.")
)
