package native

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceNative  = "frameworks/opt/net/wifi: service/java/com/android/server/wifi/WifiNative.java"
	sourceMonitor = "frameworks/opt/net/wifi: service/java/com/android/server/wifi/WifiMonitor.java"
	sourceJNI     = "frameworks/opt/net/wifi: service/jni/com_android_server_wifi_WifiNative.cpp"
)

var (
	traceLoadDriver = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.loadDriver", Source: sourceNative,
		Doc: "Wi-Fi starts with the driver. Until it is loaded, the phone has no wlan0.",
	}
	traceUnloadDriver = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.unloadDriver", Source: sourceNative, Minor: true,
		Doc: "Wi-Fi is off or starting afresh, so the driver goes too.",
	}
	traceKillSupplicant = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.killSupplicant", Source: sourceNative, Minor: true,
		Doc: "Ends wpa_supplicant without asking it, which also works when it hangs.",
	}
	traceStartMonitoring = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiMonitor.startMonitoring", Source: sourceMonitor,
		Doc: "Connects to the new daemon, trying for five seconds, and starts the thread that waits for its events.",
	}
	traceConnect = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.connectToSupplicantNative", Source: sourceNative,
		Minor: true,
		Doc:   "One try to reach the daemon. A real one may be running and not have made its socket yet.",
	}
	traceStartSupplicant = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.startSupplicant", Source: sourceNative,
		Doc: "Asks for wpa_supplicant, the daemon that does the scanning and joining for the framework.",
	}
	traceScan = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.scan", Source: sourceNative,
		Doc: "The request becomes a line of text for wpa_supplicant. TYPE=ONLY means look, but join nothing.",
	}
	traceScanResults = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.scanResults", Source: sourceNative,
		Doc: "The event carried no networks, so the framework now fetches them, 4096 bytes at a time.",
	}
	traceScanElements = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.scanResult", Source: sourceNative,
		Doc: "A channel's width is only in the beacon's elements. Android 5.1 does not read them; Android 6 began to.",
	}
	traceSelectNetwork = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.enableNetwork", Source: sourceNative,
		Doc: "Tells wpa_supplicant which saved network to join, by enabling it and no other. " +
			"The outcome arrives later, as events.",
	}
	traceDisconnect = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.disconnect", Source: sourceNative,
		Doc: "Tells wpa_supplicant to leave the network and to stay off until asked again.",
	}
	traceRoam = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.doBooleanCommand", Source: sourceNative,
		Doc: "The ROAM command moves the link to a better access point of the same network.",
	}
	traceRunDHCP = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "NetworkUtils.runDhcp",
		Source: "frameworks/base: core/java/android/net/NetworkUtils.java",
		Doc:    "The link is up but has no IP address yet. This call blocks until DHCP has found one.",
	}
	traceBooleanCommand = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.doBooleanCommand", Source: sourceNative, Minor: true,
		Doc: "Sends a command for which only the reply OK means success.",
	}
	traceIntCommand = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.doIntCommand", Source: sourceNative, Minor: true,
		Doc: "Sends a command whose reply is a number, such as a new network's id.",
	}
	traceStringCommand = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNative.doStringCommand", Source: sourceNative, Minor: true,
		Doc: "Sends a command whose reply is text for the caller to parse.",
	}
	traceCommand = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "doCommand", Source: sourceJNI, Minor: true,
		Doc: "Every command passes from Java to C here, with IFNAME= in front to name the interface.",
	}
	traceDispatch = &trace.Point{
		Layer: trace.Native, Dir: trace.Up, Name: "WifiMonitor.dispatchEvent", Source: sourceMonitor,
		Doc: "The monitor thread turns the supplicant's line of text into a message for the state machine.",
	}
	traceDispatchRoutine = &trace.Point{
		Layer: trace.Native, Dir: trace.Up, Name: "WifiMonitor.handleEvent", Source: sourceMonitor, Minor: true,
		Doc: "A report of progress from the supplicant is passed on to the state machine.",
	}
)
