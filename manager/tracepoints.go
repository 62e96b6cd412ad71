package manager

import "github.com/wifistack/wifistack/sim/trace"

func point(name, doc string) *trace.Point {
	return &trace.Point{
		Layer: trace.Manager, Dir: trace.Down, Name: "WifiManager." + name, Doc: doc,
		Source: "frameworks/base: wifi/java/android/net/wifi/WifiManager.java",
	}
}

var (
	traceSetWifiEnabled = point("setWifiEnabled",
		"The app asks for Wi-Fi to be switched on or off. The call returns at once; broadcasts tell how it goes.")
	traceStartScan = point("startScan",
		"The app asks for a scan. WifiManager does no work itself: it wraps the Binder proxy of the Wi-Fi service, "+
			"which lives in system_server.")
	traceScanResults = point("getScanResults",
		"The broadcast said only that there are results. The app fetches them with a second call, so that the "+
			"service can check its permissions.")
	traceSave = point("save",
		"The app saves a network and enables it, so that the phone joins it whenever it is in range.")
	traceAddNetwork = point("addNetwork",
		"The app hands over a network's name and passphrase. The service stores them and answers with the "+
			"network's number.")
	traceConnect = point("connect",
		"The app asks to join a saved network. The call returns when the request is on its way, long before "+
			"the phone has joined.")
	traceDisconnect = point("disconnect", "The app asks to leave the current network.")

	traceSetWifiApEnabled = point("setWifiApEnabled",
		"The app asks for the hotspot. Before Android 15 the radio is either a station or an access point.")
)

func point15(name, doc string) *trace.Point {
	return &trace.Point{
		Layer: trace.Manager, Dir: trace.Down, Name: name, Doc: doc,
		Source: "packages/modules/Wifi: framework/java/android/net/wifi/WifiManager.java",
	}
}

var (
	traceAddSuggestions = point15("WifiManager.addNetworkSuggestions",
		"The app offers networks. It cannot make the phone join one: the user approves of the app, and selection "+
			"weighs them against the saved networks.")
	traceRemoveSuggestions = point15("WifiManager.removeNetworkSuggestions",
		"The app takes suggestions back. An empty list stands for all of them.")
	traceAllowAutojoin = point15("WifiManager.allowAutojoin",
		"The user says whether the phone may join this network by itself.")
	traceAllowAutojoinGlobal = point15("WifiManager.allowAutojoinGlobal",
		"Settings says whether the phone may join any network by itself.")
	traceAcquireLock = point15("WifiLock.acquire",
		"The app asks for the radio to stay awake. It sends an object along, whose death would release the lock.")
	traceReleaseLock          = point15("WifiLock.release", "The app lets the radio doze again.")
	traceStartTetheredHotspot = point15("WifiManager.startTetheredHotspot",
		"Settings asks for the hotspot. It gets an interface of its own, so the phone stays on its network.")
	traceStartLocalOnlyHotspot = point15("WifiManager.startLocalOnlyHotspot",
		"The app asks for a hotspot without internet, to talk to devices nearby. The phone makes up its name and "+
			"passphrase.")
	traceSelect = point15("NetworkRequestUserSelectionCallback.select",
		"The user picks one of the networks that fit an app's request.")
	traceReject = point15("NetworkRequestUserSelectionCallback.reject", "The user turns an app's request down.")
)
