package netd

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceSoftap = "system/netd: server/SoftapController.cpp"
	sourceClient = "system/core: libsysutils/src/SocketClient.cpp"
	docReply     = "netd answers with a code, the request's sequence number and a line of text. " +
		"Codes from 400 up are failures."
)

var (
	traceDispatch = &trace.Point{
		Layer: trace.Netd, Dir: trace.Down, Name: "FrameworkListener::dispatchCommand", Minor: true,
		Source: "system/core: libsysutils/src/FrameworkListener.cpp",
		Doc:    "netd splits the request into words, and picks a handler by the first.",
	}
	traceSetSoftap = &trace.Point{
		Layer: trace.Netd, Dir: trace.Down, Name: "SoftapController::setSoftap", Source: sourceSoftap,
		Doc: "Nobody sends hostapd the hotspot's settings. netd writes them to a file that hostapd reads when it " +
			"starts.",
	}
	traceStartSoftap = &trace.Point{
		Layer: trace.Netd, Dir: trace.Down, Name: "SoftapController::startSoftap", Source: sourceSoftap,
		Doc: "Starts hostapd, the same program that runs in a home router.",
	}
	traceStopSoftap = &trace.Point{
		Layer: trace.Netd, Dir: trace.Down, Name: "SoftapController::stopSoftap", Source: sourceSoftap,
		Doc: "Asks hostapd to exit. It first sends its stations away.",
	}
	traceSetAddress = &trace.Point{
		Layer: trace.Netd, Dir: trace.Down, Name: "InterfaceCmd::runCommand",
		Source: "system/netd: server/CommandListener.cpp",
		Doc:    "The phone is the hotspot's router, so its interface gets a fixed address.",
	}
	traceStartTethering = &trace.Point{
		Layer: trace.Netd, Dir: trace.Down, Name: "TetherController::startTethering",
		Source: "system/netd: server/TetherController.cpp",
		Doc:    "Starts dnsmasq, the DHCP server that gives addresses to whoever joins the hotspot.",
	}
	traceReply = &trace.Point{
		Layer: trace.Netd, Dir: trace.Up, Name: "SocketClient::sendMsg", Source: sourceClient, Doc: docReply,
	}
	traceRoutineReply = &trace.Point{
		Layer: trace.Netd, Dir: trace.Up, Name: "SocketClient::sendMsg", Source: sourceClient, Doc: docReply,
		Minor: true,
	}
	traceEvent = &trace.Point{
		Layer: trace.Netd, Dir: trace.Up, Name: "SocketListener::sendBroadcast",
		Source: "system/core: libsysutils/src/SocketListener.cpp",
		Doc:    "A code from 600 up is an event that nobody asked for. Every client gets it.",
	}
)
