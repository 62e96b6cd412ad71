package battery

import "github.com/wifistack/wifistack/sim/trace"

var traceQuery = &trace.Point{
	Layer: trace.Manager, Dir: trace.Down, Name: "BatteryManager.queryProperty", Source: "frameworks/base: " +
		"core/java/android/os/BatteryManager.java",
	Doc: "The app asks healthd itself for a figure. BatteryService plays no part.",
}
