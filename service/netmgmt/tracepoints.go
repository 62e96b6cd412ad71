package netmgmt

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceService   = "frameworks/base: services/core/java/com/android/server/NetworkManagementService.java"
	sourceConnector = "frameworks/base: services/core/java/com/android/server/NativeDaemonConnector.java"
	docExecute      = "A numbered line of text goes to netd, which runs as root. " +
		"The caller waits up to a minute for the reply with that number."
)

var (
	traceStartAccessPoint = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: "NetworkManagementService.startAccessPoint", Source: sourceService,
		Doc: "A hotspot does not go through wpa_supplicant. It takes three commands to netd: fwreload, set and " +
			"startap.",
	}
	traceFirmwareReload = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: "NetworkManagementService.wifiFirmwareReload",
		Source: sourceService,
		Minor:  true,
		Doc:    "Before the radio changes its role, netd is asked to give the driver the firmware for the new one.",
	}
	traceExecute = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: "NativeDaemonConnector.execute", Source: sourceConnector,
		Doc: docExecute,
	}
	traceExecuteRoutine = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: "NativeDaemonConnector.execute", Source: sourceConnector,
		Doc: docExecute, Minor: true,
	}
	traceEvent = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "NetdCallbackReceiver.onEvent", Source: sourceService,
		Doc: "The hotspot has ended without being asked to, and the state machine is told.",
	}
)
