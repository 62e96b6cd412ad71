package warden

import "github.com/wifistack/wifistack/sim/trace"

func step(dir trace.Direction, class, method, doc string) *trace.Point {
	return &trace.Point{
		Layer: trace.StateMachine, Dir: dir, Name: class + "." + method, Doc: doc,
		Source: "packages/modules/Wifi: service/java/com/android/server/wifi/" + class + ".java",
	}
}

var (
	traceToggled = step(trace.Down, "ActiveModeWarden", "wifiToggled",
		"A switch has moved. The warden works out what the client interface is now for: joining, only scanning, "+
			"or nothing.")
	traceStartClient = step(trace.Down, "ActiveModeWarden", "startPrimaryOrScanOnlyClientModeManager",
		"Each use of the chip has a manager, which lives as long as its interface.")
	tracePrimary = step(trace.Down, "ActiveModeWarden", "getPrimaryClientModeManager",
		"A request about the connection goes to the manager that owns the client interface. With Wi-Fi off, a "+
			"stand-in refuses it.")
	traceStartSoftAP = step(trace.Down, "ActiveModeWarden", "startSoftAp",
		"The hotspot gets a manager and an interface of its own, so the phone can stay on its network.")
	traceShutdown = step(trace.Down, "ActiveModeWarden", "shutdownWifi",
		"Every manager is stopped. With the last interface the daemons end, and the driver is unloaded.")

	traceClientStart = step(trace.Down, "ConcreteClientModeManager", "processMessageImpl",
		"The manager asks for an interface that can scan. The supplicant is started only if it is also to join.")
	traceWifiState = step(trace.Up, "ConcreteClientModeManager", "updateConnectModeState",
		"To apps, Wi-Fi is on only while the interface may join networks. Scanning alone counts as off.")
	traceForwardConnect = step(trace.Down, "ConcreteClientModeManager", "startConnectToNetwork",
		"The manager is in ConnectModeState, so it has a ClientModeImpl to pass the request to.")

	traceRecovery = step(trace.Within, "SelfRecovery", "trigger",
		"Something below the framework has broken. Android mends no single daemon: it restarts all of Wi-Fi, "+
			"at most twice an hour, and after that leaves it off.")

	traceSoftAPStart = step(trace.Down, "SoftApManager", "startSoftAp",
		"The hotspot has its interface, an address and a channel that the country allows. hostapd does the rest.")
	traceAPState = step(trace.Up, "SoftApManager", "updateApState", "The service hears how far the hotspot has come.")
	traceClients = step(trace.Up, "SoftApManager", "updateConnectedClients",
		"A client has joined or left. The hotspot's timeout runs only while there is none.")
	traceCheckClient = step(trace.Down, "SoftApManager", "checkSoftApClient",
		"hostapd admits whoever has the passphrase. The framework enforces its limit and its lists by having a "+
			"client sent away.")
	traceIdleTimeout = step(trace.Within, "SoftApManager", "processMessageImpl",
		"Nobody has used the hotspot for a while, and beacons cost battery, so it stops.")
)
