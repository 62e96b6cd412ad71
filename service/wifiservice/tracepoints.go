package wifiservice

import "github.com/wifistack/wifistack/sim/trace"

const sources = "packages/modules/Wifi: service/java/com/android/server/wifi/"

func step(class, method, doc string) *trace.Point {
	return &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: class + "." + method, Source: sources + class + ".java", Doc: doc,
	}
}

var (
	traceSetWifiEnabled = step("WifiServiceImpl", "setWifiEnabled",
		"The service checks who is calling. Since Android 10 only Settings, and apps written before it, "+
			"may switch Wi-Fi.")
	traceStartScan = step("WifiServiceImpl", "startScan",
		"The service checks who is calling. What is in range tells where the phone is, so a scan takes the "+
			"location permission.")
	traceScanResults = step("WifiServiceImpl", "getScanResults",
		"The results come from the service's cache. An app without the location permission gets none.")
	traceAddNetwork = step("WifiServiceImpl", "addOrUpdateNetwork",
		"The service checks who is calling. Networks are the framework's to keep; the supplicant hears of one "+
			"only to join it.")
	traceSave = step("WifiServiceImpl", "save",
		"Settings saves a network. If the phone is on none, it tries this one at once.")
	traceRemoveNetwork = step("WifiServiceImpl", "removeNetwork",
		"The network is forgotten. If the phone is on it, it leaves.")
	traceConnect = step("WifiServiceImpl", "connect",
		"The service checks who is calling, and passes the request from this Binder thread to the Wi-Fi thread.")
	traceDisconnect = step("WifiServiceImpl", "disconnect",
		"The phone is to leave its network. That disables nothing, so selection may well choose it again.")
	traceStartTethering = step("WifiServiceImpl", "startTetheredHotspot",
		"The user's own hotspot comes first: it takes the place of any that an app has asked for.")
	traceStopSoftAP = step("WifiServiceImpl", "stopSoftAp",
		"The hotspot is to stop. The phone's own network stays.")
	traceStartLocalOnly = step("WifiServiceImpl", "startLocalOnlyHotspot",
		"An app wants a hotspot without internet, to talk to nearby devices. It needs the permission for those.")
	traceAddSuggestions = step("WifiServiceImpl", "addNetworkSuggestions",
		"An app may not save networks, but it may suggest them. Whether one is ever joined is up to the user and "+
			"to selection.")
	traceRefused = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "WifiServiceImpl.isTargetSdkLessThanQOrPrivileged",
		Source: sources + "WifiServiceImpl.java",
		Doc:    "The caller may not do this. Android would answer false or nothing, and only the log says why.",
	}
	traceAgent = step("WifiInjector", "makeWifiNetworkAgent",
		"Wi-Fi tells ConnectivityService of the new link. Once that has an address, it will be checked for internet.")
	traceUnwanted = step("WifiNetworkAgent", "onNetworkUnwanted",
		"ConnectivityService has no use for the network, as when the user will not stay without internet. "+
			"Wi-Fi leaves it.")
	traceConnectHelper = step("ConnectHelper", "connectToNetwork",
		"The user's choice outweighs past failures. The network is enabled again, and selection will favour it "+
			"for hours.")
)
