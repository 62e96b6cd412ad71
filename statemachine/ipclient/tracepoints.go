package ipclient

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceClient  = "packages/modules/NetworkStack: src/android/net/ip/IpClient.java"
	sourceMonitor = "packages/modules/NetworkStack: src/android/net/ip/IpReachabilityMonitor.java"
	sourceDHCP    = "packages/modules/NetworkStack: src/android/net/dhcp/DhcpClient.java"
)

func point(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.StateMachine, Dir: dir, Name: name, Source: source, Doc: doc}
}

func minor(p *trace.Point) *trace.Point {
	p.Minor = true
	return p
}

var (
	traceStart = point(trace.Down, "IpClient.startProvisioning", sourceClient,
		"The link is up, but the phone has no IP address. IpClient has 18 seconds to get one.")
	traceStop = minor(point(trace.Down, "IpClient.stop", sourceClient,
		"The link has ended, so DHCP stops and the address comes off the interface."))
	traceResults = minor(point(trace.Up, "IpClient.handleIPv4Success", sourceClient,
		"There is a lease, or a static configuration, to put on the interface."))
	traceSuccess = point(trace.Up, "IpClient.dispatchCallback", sourceClient,
		"The kernel has the address and the default route, so the link can carry traffic.")
	traceFailure = point(trace.Up, "IpClient.handleProvisioningFailure", sourceClient,
		"No address came in time, or it was lost. Without one the link is of no use.")
	traceRoamed = point(trace.Down, "IpClient.handleUpdateL2Information", sourceClient,
		"The phone has moved to another access point. It tells the network's bridges with an ARP announcement, "+
			"and checks that its address is still good here.")

	traceProbe = point(trace.Down, "IpReachabilityMonitor.probeAll", sourceMonitor,
		"The kernel is told to ask the gateway, by ARP, whether it is still there: five times directly, "+
			"then three times by broadcast.")
	traceReachable = minor(point(trace.Up, "IpReachabilityMonitor.handleNeighborReachable", sourceMonitor,
		"The gateway has answered."))
	traceUnreachable = point(trace.Up, "IpReachabilityMonitor.handleNeighborLost", sourceMonitor,
		"The radio link is up, but the network that gave the address is no longer behind it.")

	traceDiscover = point(trace.Down, "DhcpClient.sendDiscoverPacket", sourceDHCP,
		"DISCOVER asks any server to offer an address. It is repeated after a second, and then ever more slowly.")
	traceRequest = point(trace.Down, "DhcpClient.sendRequestPacket", sourceDHCP,
		"REQUEST takes an offer, asks for the address that this access point gave last time, or extends the lease.")
	traceReceive = minor(point(trace.Up, "DhcpClient.isValidPacket", sourceDHCP,
		"A server's reply has the phone's transaction id and hardware address, so it goes to the state machine."))
	traceRefused = point(trace.Up, "DhcpRequestingState.receivePacket", sourceDHCP,
		"The server has answered with a NAK, so the client looks for an offer again.")
	traceARPProbe = point(trace.Down, "IpAddressConflictDetectingState.sendArpProbe", sourceDHCP,
		"Before it uses the address, the phone asks by ARP whether another host has it.")
	traceConflict = point(trace.Up, "DhcpClient.hasIpAddressConflict", sourceDHCP,
		"Another host has the address. The phone declines two such addresses, and then takes the third anyway.")
	traceDecline = point(trace.Down, "DhcpClient.sendDeclinePacket", sourceDHCP,
		"DECLINE tells the server that the address is in use. A second later the phone asks for another.")
	traceLeaseTimers = minor(point(trace.Within, "DhcpClient.scheduleLeaseTimers", sourceDHCP,
		"The phone will ask its server for more time halfway through the lease, and any server at seven eighths."))
)
