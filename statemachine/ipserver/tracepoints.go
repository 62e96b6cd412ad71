package ipserver

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceServer      = "packages/modules/Connectivity: Tethering/src/android/net/ip/IpServer.java"
	sourceCoordinator = "packages/modules/Connectivity: " +
		"Tethering/src/com/android/networkstack/tethering/PrivateAddressCoordinator.java"
)

var (
	traceConfigure = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "IpServer.configureIPv4", Source: sourceServer,
		Doc: "The hotspot takes a random private subnet that the phone's other networks do not use, " +
			"and starts a DHCP server for its guests.",
	}
	traceStop = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "IpServer.stopIPv4", Source: sourceServer, Minor: true,
		Doc: "The hotspot's DHCP server stops, and its address comes off the interface.",
	}
	traceConflict = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "PrivateAddressCoordinator.handleMaybePrefixConflict",
		Source: sourceCoordinator,
		Doc:    "The phone has joined a network with the hotspot's own subnet, so the hotspot moves to another.",
	}
)
