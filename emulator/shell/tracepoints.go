package shell

import "github.com/wifistack/wifistack/sim/trace"

var traceCommand = trace.Point{
	Layer: trace.Supplicant, Dir: trace.Down, Name: "wpa_ctrl_command", Source: "hostap: wpa_supplicant/wpa_cli.c",
	Doc: "wpa_cli sends a command straight to the supplicant's control socket, past the framework.",
}
