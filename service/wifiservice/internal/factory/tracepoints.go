package factory

import "github.com/wifistack/wifistack/sim/trace"

func point(dir trace.Direction, name, doc string) *trace.Point {
	return &trace.Point{
		Layer: trace.Service, Dir: dir, Name: name, Doc: doc,
		Source: "packages/modules/Wifi: service/java/com/android/server/wifi/WifiNetworkFactory.java",
	}
}

var (
	traceNeed = point(trace.Down, "WifiNetworkFactory.needNetworkFor",
		"An app in the foreground wants a network of its own. One request is worked on at a time, so this one "+
			"replaces any other.")
	traceApproved = point(trace.Within, "WifiNetworkFactory.triggerConnectIfUserApprovedMatchFound",
		"The app names a network that the user has already let it use, so the user is not asked again.")
	traceAsk = point(trace.Up, "WifiNetworkFactory.startUi",
		"Settings is told to show the request. The app never sees the list of networks, so it needs no location "+
			"permission.")
	traceScan = point(trace.Down, "WifiNetworkFactory.startScan",
		"The phone looks for access points that fit, and again ten seconds after each scan while the screen is on.")
	traceMatches = point(trace.Up, "WifiNetworkFactory.handleScanResults",
		"The access points that fit the request have changed. One that has not been heard for 30 seconds drops out.")
	traceSelect = point(trace.Down, "WifiNetworkFactory.handleConnectToNetworkUserSelection",
		"The user has picked a network. Its strongest access point is joined, and the approval is remembered.")
	traceReject = point(trace.Down, "WifiNetworkFactory.handleRejectUserSelection",
		"The user has turned the request down.")
	traceConnect = point(trace.Down, "WifiNetworkFactory.connectToNetwork",
		"The phone has one station interface, so it leaves its own network for the app's, which is never saved. "+
			"Auto-join waits until the app lets go.")
	traceFailure = point(trace.Up, "WifiNetworkFactory.handleNetworkConnectionFailure",
		"An attempt has failed, or taken 30 seconds. It is repeated three times, unless the password was wrong.")
	traceAvailable = point(trace.Up, "WifiNetworkFactory.setupForConnectedRequest",
		"The phone is on the network that the app asked for, and holds it for the app.")
	traceUnavailable = point(trace.Up, "WifiNetworkFactory.teardownForActiveRequest",
		"The request cannot be met. It is over, and the app is told.")
	traceRelease = point(trace.Down, "WifiNetworkFactory.releaseNetworkFor",
		"The app has taken its request back, or has died.")
	traceTeardown = point(trace.Down, "WifiNetworkFactory.teardownForConnectedNetwork",
		"The app's network is left and forgotten, and auto-join may take the phone back to its own.")
)
