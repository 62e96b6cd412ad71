package netlink

import (
	"cmp"

	"github.com/wifistack/wifistack/sim/trace"
)

var (
	pointRegister = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Within, Name: "genl_register_family", Minor: true,
		Source: "linux: net/netlink/genetlink.c",
		Doc: "The family gets its number and its multicast groups. From now on its table of operations answers " +
			"requests. Older kernels call this genl_register_family_with_ops.",
	}
	pointRequest = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Down, Name: "genl_rcv_msg", Source: "linux: net/netlink/genetlink.c",
		Minor: true,
		Doc: "Generic netlink looks the command up in its family's table of operations, and checks the attributes " +
			"against the family's policy.",
	}
	pointGetFamily = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Down, Name: "ctrl_getfamily", Source: "linux: net/netlink/genetlink.c",
		Minor: true,
		Doc: "nl80211 has no fixed number, so a program first asks the controller for its id and for those of its " +
			"multicast groups.",
	}
	pointReply = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Up, Name: "genlmsg_reply", Source: "linux: include/net/genetlink.h",
		Minor: true,
		Doc:   "The answer goes to the socket that asked, with the request's sequence number.",
	}
	pointAck = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Up, Name: "netlink_ack", Source: "linux: net/netlink/af_netlink.c",
		Minor: true,
		Doc: "An NLMSG_ERROR message ends the request. With error 0 it is an acknowledgement: the work was " +
			"accepted, but need not be finished.",
	}
	pointRefusal = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Up, Name: "netlink_ack", Source: "linux: net/netlink/af_netlink.c",
		Doc: "The kernel refuses the request, with a negative errno in an NLMSG_ERROR message.",
	}
	pointDump = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Up, Name: "netlink_dump", Source: "linux: net/netlink/af_netlink.c",
		Minor: true,
		Doc: "A dump is many messages flagged NLM_F_MULTI, sent as fast as the reader takes them and ended by " +
			"NLMSG_DONE.",
	}
	pointEvent = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Up, Name: "genlmsg_multicast_netns", Source: "linux: include/net/genetlink.h",
		Minor: true,
		Doc:   "An event goes to every socket that has joined its group. A socket whose buffer is full loses it.",
	}
)

// record traces a datagram at the family's own point, or at fallback if it has none.
func (b *Bus) record(point, fallback *trace.Point, datagram []byte, secrets []trace.Span, detail string) {
	b.proc.TraceWire(cmp.Or(point, fallback), trace.Wire{
		Protocol: trace.Netlink, Bytes: datagram, Secrets: secrets,
	}, "%s", detail)
}
