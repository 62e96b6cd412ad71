package dnsmasq

import "github.com/wifistack/wifistack/sim/trace"

var (
	tpReply = trace.Point{
		Layer: trace.Netd, Dir: trace.Down, Name: "dhcp_reply", Source: "dnsmasq: src/rfc2131.c",
		Doc: "The access point's DHCP server answers: OFFER proposes an address, ACK grants it and NAK refuses it.",
	}
	tpNoReply = trace.Point{
		Layer: trace.Netd, Dir: trace.Within, Name: "log_packet", Source: "dnsmasq: src/rfc2131.c",
		Doc: "The DHCP server sends nothing: it has no address to offer, or the client has declined one as in use.",
	}
	tpForward = trace.Point{
		Layer: trace.Netd, Dir: trace.Up, Name: "forward_query", Source: "dnsmasq: src/forward.c", Minor: true,
		Doc: "The access point knows no names itself, and passes the question on to the DNS server of its uplink.",
	}
	tpAnswer = trace.Point{
		Layer: trace.Netd, Dir: trace.Down, Name: "reply_query", Source: "dnsmasq: src/forward.c", Minor: true,
		Doc: "The uplink's DNS server has answered, and the access point passes that on to its client.",
	}
	tpRefuse = trace.Point{
		Layer: trace.Netd, Dir: trace.Down, Name: "make_local_answer", Source: "dnsmasq: src/domain-match.c",
		Doc: "The access point has nobody to pass the question on to, so it refuses it.",
	}
)
