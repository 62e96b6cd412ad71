package statemachine

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceDir      = "frameworks/opt/net/wifi: service/java/com/android/server/wifi/"
	sourceMachine  = sourceDir + "WifiStateMachine.java"
	sourceStore    = sourceDir + "WifiConfigStore.java"
	sourceAutoJoin = sourceDir + "WifiAutoJoinController.java"
)

var (
	traceSetMode = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "WifiStateMachine.setOperationalMode", Source: sourceMachine,
		Doc: "WifiController has weighed the switches, the screen and the charger, and says what the radio is for now.",
	}
	traceStartScan = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "WifiStateMachine.startScan", Source: sourceMachine,
		Doc: "The call becomes a message. From here on the machine's own thread does the work, one message at a time.",
	}
	traceScanRequest = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "WifiStateMachine.handleScanRequest", Source: sourceMachine,
		Doc: "The driver is started and the radio is free, so the scan can begin.",
	}
	traceScanNative = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "WifiStateMachine.startScanNative", Source: sourceMachine,
		Minor: true,
		Doc: "The machine asks the supplicant and, if that agrees, notes that a scan is under way. " +
			"Later requests wait.",
	}
	traceScanResults = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Up, Name: "WifiStateMachine.setScanResults", Source: sourceMachine,
		Doc: "The results are kept for getScanResults. Apps are told only that there are new ones.",
	}
	traceSetPNO = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "WifiStateMachine.enableBackgroundScan",
		Source: sourceMachine,
		Doc:    "With the screen off, the driver looks for saved networks by itself, so that the processor can sleep.",
	}
	traceConnect = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "WifiConfigStore.selectNetwork", Source: sourceStore,
		Doc: "The network that the user picked gets the highest priority, and the list is saved before joining begins.",
	}
	traceDisableNetwork = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "WifiConfigStore.disableNetwork", Source: sourceStore,
		Doc: "The network has failed too often, so auto-join leaves it alone for a while.",
	}
	traceAutoJoin = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "WifiAutoJoinController.attemptAutoJoin",
		Source: sourceAutoJoin,
		Doc:    "A scan has heard a saved network. The framework, not the supplicant, picks which one to join.",
	}
	traceSignalFell = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "WifiStateMachine.fetchRssiLinkSpeedAndFrequencyNative",
		Source: sourceMachine,
		Doc: "The signal is polled every three seconds. It has fallen a long way, so the phone scans for a better " +
			"access point before it loses this one.",
	}
	traceSignalWeak = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "WifiStateMachine.fetchRssiLinkSpeedAndFrequencyNative",
		Source: sourceMachine,
		Doc: "The signal is weak, so the phone scans for a better access point: at once, and then less and less " +
			"often.",
	}
	traceStay = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "WifiAutoJoinController.attemptRoam",
		Source: sourceAutoJoin,
		Minor:  true,
		Doc:    "Another access point of this network is in reach, but not so much stronger that a move would pay.",
	}
	traceAutoRoam = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "WifiAutoJoinController.attemptRoam", Source: sourceAutoJoin,
		Doc: "Another access point of this network is clearly stronger. The phone moves to it and keeps its address.",
	}
	traceStartSoftAP = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "WifiStateMachine.startSoftApWithConfig",
		Source: sourceMachine,
		Doc:    "The supplicant is gone and the radio is free. The hotspot is netd's job, so the request goes there.",
	}
	traceRestart = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "WifiStateMachine.handleSupplicantConnectionLoss",
		Source: sourceMachine,
		Doc: "Something below is dead or stuck. The supplicant and the driver are ended, and started afresh five " +
			"seconds later.",
	}
)
