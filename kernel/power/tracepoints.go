package power

import "github.com/wifistack/wifistack/sim/trace"

var (
	traceChanged = &trace.Point{
		Layer: trace.Driver, Dir: trace.Up, Name: "power_supply_changed",
		Source: "linux: drivers/power/supply/power_supply_core.c",
		Doc: "The driver of the charging chip has noticed a change. " +
			"The files under /sys/class/power_supply already show it.",
	}
	traceUevent = &trace.Point{
		Layer: trace.Driver, Dir: trace.Up, Name: "kobject_uevent_env", Source: "linux: lib/kobject_uevent.c",
		Doc: "The kernel tells user space with a uevent: a datagram of KEY=value strings, sent to whoever listens.",
	}
)
