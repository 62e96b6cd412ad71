package battery

import "github.com/wifistack/wifistack/sim/trace"

const source = "frameworks/base: services/core/java/com/android/server/BatteryService.java"

var (
	traceStart = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: "BatteryService.onStart", Source: source, Minor: true,
		Doc: "BatteryService finds healthd's registrar, gives it a listener, and publishes itself for dumpsys.",
	}
	traceListener = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "BatteryListener.batteryPropertiesChanged", Source: source,
		Minor: true,
		Doc: "The reading arrives on a Binder thread, which drops healthd's identity: what follows is the service's " +
			"doing.",
	}
	traceUpdate = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "BatteryService.update", Source: source, Minor: true,
		Doc: "The reading is kept. It is acted on too, unless dumpsys battery set has put made-up figures in its " +
			"place.",
	}
	traceProcess = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Name: "processValuesLocked", Source: source,
		Doc: "BatteryService sees that the reading differs from the last. " +
			"It sends the sticky BATTERY_CHANGED, then a broadcast of its own for a charger or a low battery.",
	}
	traceShutdown = &trace.Point{
		Layer: trace.Service, Dir: trace.Within, Name: "shutdownIfNoPowerLocked", Source: source,
		Doc: "The battery is empty or too hot, so BatteryService asks for an orderly shutdown.",
	}
)
