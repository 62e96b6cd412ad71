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
		"The app hands over a network's name and passphrase. The service stores them in wpa_supplicant and answers "+
			"with the network's number.")
	traceConnect = point("connect",
		"The app asks to join a saved network. The call returns when wpa_supplicant has the request, long before "+
			"the phone has joined.")
	traceDisconnect = point("disconnect", "The app asks to leave the current network.")

	traceSetWifiApEnabled = point("setWifiApEnabled",
		"The app asks for the hotspot. The phone has one radio, which is either a station or an access point.")
)
