package inet

import "github.com/wifistack/wifistack/sim/trace"

var (
	traceICMPSend = trace.Point{
		Layer: trace.Inet, Dir: trace.Up, Name: "icmp_send", Source: "linux: include/net/icmp.h",
		Doc: "A packet can go no further, and the kernel tells its sender why, so that it need not wait for a timeout.",
	}
	traceARPFailed = trace.Point{
		Layer: trace.Inet, Dir: trace.Up, Name: "neigh_invalidate", Source: "linux: net/core/neighbour.c",
		Doc: "A neighbour has not answered ARP. Without its hardware address, nothing can be sent to it or through it.",
	}
	traceARPIgnored = trace.Point{
		Layer: trace.Inet, Dir: trace.Within, Name: "arp_ignore", Source: "linux: net/ipv4/arp.c",
		Doc: "The host leaves an ARP request for its own address unanswered, so the asker cannot send to it.",
	}
	traceConnect = trace.Point{
		Layer: trace.Inet, Dir: trace.Down, Name: "tcp_connect", Source: "linux: net/ipv4/tcp_output.c", Minor: true,
		Doc: "The kernel opens a TCP connection with a SYN.",
	}
	traceEstablished = trace.Point{
		Layer: trace.Inet, Dir: trace.Up, Name: "tcp_finish_connect", Source: "linux: net/ipv4/tcp_input.c",
		Minor: true,
		Doc:   "The server has answered the SYN, so the connection is open.",
	}
	traceRetransmit = trace.Point{
		Layer: trace.Inet, Dir: trace.Down, Name: "tcp_retransmit_timer", Source: "linux: net/ipv4/tcp_timer.c",
		Doc: "No acknowledgement came in time, so TCP sends again, and will wait twice as long.",
	}
	traceSendReset = trace.Point{
		Layer: trace.Inet, Dir: trace.Up, Name: "tcp_v4_send_reset", Source: "linux: net/ipv4/tcp_ipv4.c",
		Doc: "Nothing listens on the port, or a firewall forbids it, so the kernel refuses with a reset.",
	}
	traceFailed = trace.Point{
		Layer: trace.Inet, Dir: trace.Up, Name: "tcp_done", Source: "linux: net/ipv4/tcp.c",
		Doc: "A TCP connection has failed. The program that waits on it gets this error.",
	}
	traceMasquerade = trace.Point{
		Layer: trace.Inet, Dir: trace.Down, Name: "nf_nat_masquerade_ipv4",
		Source: "linux: net/netfilter/nf_nat_masquerade.c",
		Doc:    "A hotspot gives its client's packets the phone's own address, and remembers whom the answers are for.",
	}
)
