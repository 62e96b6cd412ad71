package emulator

import "github.com/wifistack/wifistack/sim/trace"

var traceSquatter = trace.Point{
	Layer: trace.Inet, Dir: trace.Down, Name: "arp_send", Source: "linux: net/ipv4/arp.c",
	Doc: "Another host on the wire has the address that DHCP gave out, and says so. Whoever believes it sends " +
		"that address's packets to the wrong host.",
}
