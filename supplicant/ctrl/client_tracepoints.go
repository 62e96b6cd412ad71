package ctrl

import "github.com/wifistack/wifistack/sim/trace"

// clientStep is a step of libwpa_client, which runs inside the HAL's process.
func clientStep(dir trace.Direction, name, doc string) *trace.Point {
	return &trace.Point{
		Layer: trace.HAL, Dir: dir, Name: name, Source: "hostap: src/common/wpa_ctrl.c", Doc: doc, Minor: true,
	}
}

var (
	pointOpen = clientStep(trace.Down, "wpa_ctrl_open",
		"The client makes a Unix datagram socket with an address of its own, and connects it to the daemon's.")
	pointRequest = clientStep(trace.Down, "wpa_ctrl_request",
		"The command goes out as one datagram, and the thread waits for the one that answers it.")
	pointAttach = clientStep(trace.Down, "wpa_ctrl_attach",
		"This connection asks to be a monitor: from now on the daemon sends it every event.")
	pointDetach = clientStep(trace.Down, "wpa_ctrl_detach",
		"This connection asks for no more events.")
	pointRecv = clientStep(trace.Up, "wpa_ctrl_recv",
		"The monitor's socket has a datagram that answers no command: an event.")
	pointClose = clientStep(trace.Down, "wpa_ctrl_close",
		"The client closes its socket. The daemon notices only when it next sends an event there.")
)
