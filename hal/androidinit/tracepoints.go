package androidinit

import "github.com/wifistack/wifistack/sim/trace"

var (
	traceServiceStart = &trace.Point{
		Layer: trace.HAL, Dir: trace.Within, Name: "service_start", Source: "system/core: init/init.c",
		Doc: "init, the first process, starts a daemon. Others ask for that by writing its name to the property " +
			"ctl.start.",
	}
	traceServiceDied = &trace.Point{
		Layer: trace.HAL, Dir: trace.Within, Name: "wait_for_one_process", Source: "system/core: init/signal_handler.c",
		Doc: "A daemon died. init will start it again, but no more often than every five seconds.",
	}
)
