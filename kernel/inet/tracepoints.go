package inet

import "github.com/wifistack/wifistack/sim/trace"

var (
	traceICMPSend = trace.Point{
		Layer: trace.Inet, Dir: trace.Down, Name: "icmp_send", Source: "linux: include/net/icmp.h",
		Doc: "A packet can go no further, and the kernel tells its sender why, so that it need not wait for a timeout.",
	}
)
