package clientmode

import "github.com/wifistack/wifistack/sim/trace"

const source = "packages/modules/Wifi: service/java/com/android/server/wifi/ClientModeImpl.java"

func step(dir trace.Direction, method, doc string) *trace.Point {
	return &trace.Point{Layer: trace.StateMachine, Dir: dir, Name: "ClientModeImpl." + method, Source: source, Doc: doc}
}

var (
	traceSetupClientMode = step(trace.Down, "setupClientMode",
		"The supplicant has the interface. The machine hides the radio's own address, and makes sure that the "+
			"supplicant knows no network and will join none by itself.")
	traceStartConnect = step(trace.Down, "startConnectToNetwork",
		"The choice is made. The machine leaves any other network, and hands the supplicant this one alone.")
	traceRandomizedMAC = step(trace.Down, "configureRandomizedMacAddress",
		"Each network sees an address of its own, so that networks cannot tell that they have met the same phone.")
	traceFactoryMAC = step(trace.Down, "setCurrentMacToFactoryMac",
		"Randomisation is off for this network, so it sees the address that the radio was made with.")
	traceConnection = step(trace.Up, "handleNetworkConnectionEventInfo",
		"Layer 2 is up: the access point has accepted the phone, and the keys are in place.")
	traceStartIPClient = step(trace.Down, "startIpClient",
		"A link is of no use without an address. IpClient has 18 seconds to get one.")
	traceConnected  = step(trace.Up, "sendConnectedState", "The phone has a link and an address, and apps are told.")
	traceAttemptEnd = step(trace.Up, "reportConnectionAttemptEnd",
		"The service hears how the attempt went. It counts failures against the access point and the network, "+
			"and may try another at once.")
	traceStartRoam = step(trace.Down, "startRoamToNetwork",
		"Selection has found a better access point of the same network. The phone moves there, and keeps its address.")
	traceBSSTransition = step(trace.Up, "handleBssTransitionRequest",
		"The access point wants the phone elsewhere. If it is about to end the link, it is avoided for five minutes; "+
			"if the supplicant has found nowhere to go, the framework scans.")
	traceDisconnect = step(trace.Down, "disconnect",
		"The machine is asked to leave the network. Unless that is disabled too, selection may choose it again.")
	traceNetworkDisconnect = step(trace.Within, "handleNetworkDisconnect",
		"The link is gone, or the attempt at one. The address is given up, and apps are told.")
	traceIPLost = step(trace.Up, "handleIpConfigurationLost",
		"No address came in time, or the lease has run out. The phone leaves, and that counts as a DHCP failure.")
	traceGatewayLost = step(trace.Up, "handleIpReachabilityFailure",
		"The link is up, but the gateway no longer answers ARP.")
	traceRSSIChanged = step(trace.Up, "sendRssiChangeBroadcast",
		"The signal is read every three seconds while the screen is on. Apps hear the first reading, and then "+
			"each change in the number of bars.")
)
