package dhcpcd

import "github.com/wifistack/wifistack/sim/trace"

var (
	tpSend = trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "send_message", Source: "dhcpcd: dhcpcd.c",
		Doc: "The link is up, but the phone has no IP address. DISCOVER asks any server for an offer; " +
			"REQUEST takes the offer, or later extends the lease.",
	}
	tpNak = trace.Point{
		Layer: trace.HAL, Dir: trace.Up, Name: "handle_dhcp", Source: "dhcpcd: dhcpcd.c",
		Doc: "The server has refused the address. The client starts again, and waits longer after each refusal.",
	}
	tpBound = trace.Point{
		Layer: trace.HAL, Dir: trace.Up, Name: "bind_interface", Source: "dhcpcd: bind.c",
		Doc: "The server has acknowledged the lease, so the address and the default route go on the interface.",
	}
)
