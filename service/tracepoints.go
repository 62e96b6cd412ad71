package service

import "github.com/wifistack/wifistack/sim/trace"

func point(name, doc string) *trace.Point {
	return &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: "WifiServiceImpl." + name, Doc: doc,
		Source: "frameworks/opt/net/wifi: service/java/com/android/server/wifi/WifiServiceImpl.java",
	}
}

var (
	traceSetWifiEnabled = point("setWifiEnabled",
		"The service checks the caller's permission, remembers the switch, and leaves the rest to WifiController.")
	traceStartScan = point("startScan",
		"A Binder thread of system_server runs the call. The driver has told it the caller's uid, whose permissions "+
			"it checks before it passes the request on.")
	traceScanResults = point("getScanResults",
		"The service answers from the results that it has kept. Nothing below it is asked again.")
	traceAddNetwork = point("addOrUpdateNetwork",
		"The service checks the caller's permission, and has the state machine store the network.")
	traceSave = point("save",
		"The service checks the caller's permission, and has the state machine store and enable the network.")
	traceConnect = point("connect",
		"The service checks the caller's permission, and has the state machine join the network.")

	traceSetWifiApEnabled = point("setWifiApEnabled",
		"The service checks the caller's permission, stores the hotspot's settings, and leaves the rest to "+
			"WifiController.")
)
