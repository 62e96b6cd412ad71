package shell

import "github.com/wifistack/wifistack/sim/trace"

var traceCommand = trace.Point{
	Layer: trace.Supplicant, Dir: trace.Down, Name: "wpa_ctrl_command", Source: "hostap: wpa_supplicant/wpa_cli.c",
	Doc: "wpa_cli sends a command straight to the supplicant's control socket, past the framework.",
}

var traceEchoRequest = trace.Point{
	Layer: trace.Inet, Dir: trace.Down, Name: "ping4_send_probe", Source: "iputils: ping/ping.c",
	Doc: "ping hands the kernel an ICMP echo request. Android's framework has no part in carrying it.",
}

var traceEchoReply = trace.Point{
	Layer: trace.Inet, Dir: trace.Up, Name: "ping4_parse_reply", Source: "iputils: ping/ping.c",
	Doc: "The echo reply is back, and ping works out how long the round trip took.",
}
