package wifinative

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceFolder        = "packages/modules/Wifi: service/java/com/android/server/wifi/"
	sourceNative        = sourceFolder + "WifiNative.java"
	sourceMonitor       = sourceFolder + "WifiMonitor.java"
	sourceVendorHal     = sourceFolder + "WifiVendorHal.java"
	sourceDeviceManager = sourceFolder + "HalDeviceManager.java"
)

func point(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Native, Dir: dir, Name: name, Source: source, Doc: doc}
}

func minor(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Native, Dir: dir, Name: name, Source: source, Doc: doc, Minor: true}
}

// Interfaces and daemons.
var (
	traceInitialize = minor(trace.Down, "WifiNative.initialize", sourceNative,
		"The daemons outlive system_server, so a new one first stops whatever the last one had them do.")
	traceSetupClient = point(trace.Down, "WifiNative.setupInterfaceForClientInScanMode", sourceNative,
		"Every client interface starts out only able to scan: the vendor HAL makes it, and wificond takes it up.")
	traceToConnectivity = point(trace.Down, "WifiNative.switchClientInterfaceToConnectivityMode", sourceNative,
		"To join networks the interface needs the supplicant, which init is now told to start.")
	traceToScan = point(trace.Down, "WifiNative.switchClientInterfaceToScanMode", sourceNative,
		"The interface stays up for scans, but the supplicant is no longer needed.")
	traceSetupHotspot = point(trace.Down, "WifiNative.setupInterfaceForSoftApMode", sourceNative,
		"init is told to start hostapd, and the vendor HAL makes a second interface.")
	traceTeardown = point(trace.Down, "WifiNative.teardownInterface", sourceNative,
		"The interface is taken from each daemon that still lives, and those that only it needed are stopped.")
	traceIfaceState = point(trace.Up, "WifiNative.onInterfaceStateChanged", sourceNative,
		"Somebody else has taken the interface down, or brought it up.")
	traceDestroyed = point(trace.Up, "WifiNative.onInterfaceDestroyed", sourceNative,
		"The interface is gone, though the framework did not ask for that.")
	traceDaemonDeath = point(trace.Up, "WifiNative.onNativeDaemonDeath", sourceNative,
		"A daemon that Wi-Fi stands on is lost. WifiNative repairs nothing itself: it tells its listener.")

	traceHalStart = point(trace.Down, "WifiVendorHal.startVendorHal", sourceVendorHal,
		"For the first interface, the framework finds the vendor HAL and has it switch the chip on.")
	traceHalStop = point(trace.Down, "WifiVendorHal.stopVendorHal", sourceVendorHal,
		"After the last interface, the framework has the vendor HAL switch the chip off.")
	traceChipMode = minor(trace.Down, "HalDeviceManager.executeChipReconfiguration", sourceDeviceManager,
		"The chip lists the interfaces that it can have together. The framework picks a mode that fits its needs.")
	traceCreateSta = point(trace.Down, "HalDeviceManager.createStaIface", sourceDeviceManager,
		"The chip's mode has room, so the framework asks it for a station's interface.")
	traceCreateAP = point(trace.Down, "HalDeviceManager.createApIface", sourceDeviceManager,
		"The chip's mode has room, so the hotspot gets an interface and the station keeps its own.")
	traceRemoveIface = minor(trace.Down, "HalDeviceManager.removeIface", sourceDeviceManager,
		"The interface is given back to the chip.")
	traceSubsystemRestart = point(trace.Up, "HalDeviceManager.onSubsystemRestart", sourceDeviceManager,
		"The chip's firmware crashed and has forgotten all that it was told, so Wi-Fi must be started again.")
)

// Requests.
var (
	traceScan = point(trace.Down, "WifiNative.scan", sourceNative,
		"A scan goes to wificond, not to the supplicant, so it also works while Wi-Fi is only scanning.")
	traceStartPNO = point(trace.Down, "WifiNative.startPnoScan", sourceNative,
		"wificond is to have the driver look for saved networks by itself.")
	traceConnect = point(trace.Down, "WifiNative.connectToNetwork", sourceNative,
		"Any scan under way is aborted, to free the radio, and the network goes to the supplicant.")
	traceRoam = point(trace.Down, "WifiNative.roamToNetwork", sourceNative,
		"Any scan under way is aborted, and the supplicant is sent to another access point of the network.")
	traceDisconnect = point(trace.Down, "WifiNative.disconnect", sourceNative,
		"The framework wants the link ended.")
	traceSetStaMAC = point(trace.Down, "WifiNative.setStaMacAddress", sourceNative,
		"The phone shows each network another address. The supplicant is disconnected, and the vendor HAL sets it.")
	traceSetAPMAC = point(trace.Down, "WifiNative.setApMacAddress", sourceNative,
		"The vendor HAL sets the address that will be the hotspot's BSSID.")
	traceStartSoftAP = point(trace.Down, "WifiNative.startSoftAp", sourceNative,
		"The hotspot's settings go to hostapd.")
	traceLinkStats = minor(trace.Down, "WifiNative.getWifiLinkLayerStats", sourceNative,
		"The vendor HAL is asked for the link's packet counts, which show how busy and how lossy it is.")
	traceCapabilities = minor(trace.Down, "WifiNative.getDeviceWiphyCapabilities", sourceNative,
		"wificond is asked for the radio's standards, widths and streams, on which each estimate of speed rests.")
	traceChannels = minor(trace.Down, "WifiNative.getUsableChannels", sourceNative,
		"The vendor HAL is asked where the country lets a hotspot start.")
	traceStaCountry = minor(trace.Down, "WifiNative.setStaCountryCode", sourceNative,
		"While the supplicant runs, the country goes to the kernel through it.")
	traceChipCountry = minor(trace.Down, "WifiNative.setChipCountryCode", sourceNative,
		"Without the supplicant, the country goes to the kernel through the vendor HAL.")
	traceLowLatency = point(trace.Down, "WifiNative.setLowLatencyMode", sourceNative,
		"The vendor HAL is told whether an app needs the radio awake.")
)

// Events.
var (
	traceStateChange = minor(trace.Up, "WifiMonitor.broadcastSupplicantStateChangeEvent", sourceMonitor,
		"The supplicant's new state becomes a message for the interface's state machine.")
	traceTargetBSSID = minor(trace.Up, "WifiMonitor.broadcastTargetBssidEvent", sourceMonitor,
		"The state machine learns which access point the supplicant is trying.")
	traceAssociatedBSSID = minor(trace.Up, "WifiMonitor.broadcastAssociatedBssidEvent", sourceMonitor,
		"The state machine learns which access point has accepted the phone.")
	traceConnection = point(trace.Up, "WifiMonitor.broadcastNetworkConnectionEvent", sourceMonitor,
		"The link is ready for data, and the state machine is told.")
	traceDisconnection = point(trace.Up, "WifiMonitor.broadcastNetworkDisconnectionEvent", sourceMonitor,
		"The link, or the attempt at one, has ended, and the state machine is told.")
	traceRejection = point(trace.Up, "WifiMonitor.broadcastAssociationRejectionEvent", sourceMonitor,
		"The state machine is told that the access point refused the phone, or did not answer.")
	traceNotFound = point(trace.Up, "WifiMonitor.broadcastNetworkNotFoundEvent", sourceMonitor,
		"The state machine is told that the supplicant cannot find the network.")
	traceFrequency = point(trace.Up, "WifiMonitor.broadcastBssFrequencyChanged", sourceMonitor,
		"The state machine is told that the access point has moved to another channel.")
	traceScanResults = point(trace.Up, "WifiMonitor.broadcastScanResultEvent", sourceMonitor,
		"The scanning service is told that results wait in wificond.")
	traceScanFailed = point(trace.Up, "WifiMonitor.broadcastScanFailedEvent", sourceMonitor,
		"The scanning service is told that the scan ended without results.")
	tracePNOResults = point(trace.Up, "WifiMonitor.broadcastPnoScanResultEvent", sourceMonitor,
		"The scanning service is told that the driver has found a saved network.")
)
