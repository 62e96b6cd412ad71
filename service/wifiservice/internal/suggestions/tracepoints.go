package suggestions

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceManager   = "packages/modules/Wifi: service/java/com/android/server/wifi/WifiNetworkSuggestionsManager.java"
	sourceNominator = "packages/modules/Wifi: service/java/com/android/server/wifi/NetworkSuggestionNominator.java"
)

func point(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Service, Dir: dir, Name: name, Source: source, Doc: doc}
}

var (
	traceAdd = point(trace.Down, "WifiNetworkSuggestionsManager.add", sourceManager,
		"The suggestions are checked and stored under the app's name. They are not saved networks: the user does "+
			"not see them in the list, and they go when the app takes them back.")
	traceRemove = point(trace.Down, "WifiNetworkSuggestionsManager.remove", sourceManager,
		"Suggestions are taken back. If the phone is on one of them, it leaves.")
	traceDialog = point(trace.Up, "WifiNetworkSuggestionsManager.sendUserApprovalDialog", sourceManager,
		"An app in the foreground has made its first suggestion, so the user is asked at once. None of its "+
			"networks is joined before a yes.")
	traceNotification = point(trace.Up, "WifiNetworkSuggestionsManager.sendUserApprovalNotification", sourceManager,
		"The user has yet to approve of an app whose network is new or in range. A notification asks, at most "+
			"once in ten minutes.")
	traceApproved = point(trace.Down, "WifiNetworkSuggestionsManager.setHasUserApprovedForApp", sourceManager,
		"The user's answer holds for all of the app's suggestions, also later ones.")
	traceDisallowed = point(trace.Down, "WifiNetworkSuggestionsManager.handleUserDisallowAction", sourceManager,
		"The user said no. The app's suggestions are removed, and it may no longer change Wi-Fi.")
	tracePostConnection = point(trace.Up, "WifiNetworkSuggestionsManager.sendPostConnectionBroadcastIfAllowed",
		sourceManager, "The app asked to hear when its network is joined. That gives away where the phone is, so "+
			"it needs the location permission.")

	traceNominate = point(trace.Within, "NetworkSuggestionNominator.nominateNetworks", sourceNominator,
		"A suggestion is in range, and becomes a candidate. It scores below a saved network that is as good.")
	tracePassOver = point(trace.Within, "NetworkSuggestionNominator.findMatchedSuggestionNetworks", sourceNominator,
		"A suggestion is in range, but is no candidate.")
)
