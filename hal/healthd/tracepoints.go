package healthd

import "github.com/wifistack/wifistack/sim/trace"

const source = "system/core: healthd/"

var (
	traceUevent = &trace.Point{
		Layer: trace.Healthd, Dir: trace.Up, Name: "uevent_event", Source: source + "healthd.cpp",
		Doc: "The uevent wakes healthd's loop. healthd checks only that it is about a power supply, and ignores the " +
			"figures in it.",
	}
	traceAlarm = &trace.Point{
		Layer: trace.Healthd, Dir: trace.Within, Name: "wakealarm_event", Source: source + "healthd.cpp", Minor: true,
		Doc: "An alarm that wakes even a sleeping phone: every minute on a charger, to catch overheating, and every " +
			"ten on battery.",
	}
	traceChores = &trace.Point{
		Layer: trace.Healthd, Dir: trace.Within, Name: "periodic_chores", Source: source + "healthd.cpp", Minor: true,
		Doc: "The alarm has fired, or nothing has happened for a minute while the phone is awake anyway.",
	}
	traceUpdate = &trace.Point{
		Layer: trace.Healthd, Dir: trace.Up, Name: "BatteryMonitor::update", Source: source + "BatteryMonitor.cpp",
		Doc: "healthd reads the files under /sys/class/power_supply, and writes this line to the kernel's log: " +
			"level, voltage, temperature, health, status, current and chargers.",
	}
	traceNotify = &trace.Point{
		Layer: trace.Healthd, Dir: trace.Up, Name: "notifyListeners", Source: source + "BatteryPropertiesRegistrar.cpp",
		Doc: "Every reading goes to every registered listener, changed or not. " +
			"Normally the only one is BatteryService.",
	}
	traceGetProperty = &trace.Point{
		Layer: trace.Healthd, Dir: trace.Down, Name: "BatteryMonitor::getProperty",
		Source: source + "BatteryMonitor.cpp",
		Doc:    "Figures that change all the time are not broadcast. healthd reads the one file when it is asked.",
	}
)

// detail is a step that only a close reader needs.
func detail(dir trace.Direction, name, file, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Healthd, Dir: dir, Name: name, Source: source + file, Doc: doc, Minor: true}
}

// The start.
var (
	traceInit = detail(trace.Within, "healthd_init", "healthd.cpp",
		"One program has three modes, which its arguments choose. The mode starts first, then what all of them share.")
	traceAlarmInit = detail(trace.Within, "wakealarm_init", "healthd.cpp",
		"healthd makes a timer that can wake a sleeping phone, and adds it to its loop.")
	traceUeventInit = detail(trace.Within, "uevent_init", "healthd.cpp",
		"healthd opens the socket on which the kernel announces changes of its devices, and adds it to its loop.")
	traceMonitorInit = detail(trace.Within, "BatteryMonitor::init", "BatteryMonitor.cpp",
		"healthd reads the type of each folder under /sys/class/power_supply, and notes which files it has.")
	traceMainLoop = detail(trace.Within, "healthd_mainloop", "healthd.cpp",
		"From here on one thread sleeps until the alarm, a uevent or a Binder call wakes it.")
)

// A reading.
var (
	traceBatteryUpdate = detail(trace.Up, "healthd_battery_update", "healthd.cpp",
		"Whatever woke healthd, it comes here: take a reading, then set the alarm by whether a charger is online.")
	traceSetInterval = detail(trace.Within, "wakealarm_set_interval", "healthd.cpp",
		"On a charger the alarm comes every minute, to catch overheating. On battery every ten are enough.")
)

// Android mode.
var (
	traceAndroidInit = detail(trace.Within, "healthd_mode_android_init", "healthd_mode_android.cpp",
		"healthd opens Binder, but starts no thread pool: its loop watches Binder's descriptor too.")
	tracePublish = detail(trace.Within, "BatteryPropertiesRegistrar::publish", "BatteryPropertiesRegistrar.cpp",
		"healthd gives servicemanager the object with which BatteryService will register.")
	traceRegister = detail(trace.Down, "BatteryPropertiesRegistrar::registerListener", "BatteryPropertiesRegistrar.cpp",
		"healthd keeps the listener until its process dies, and takes a reading for it at once.")
	traceAndroidUpdate = detail(trace.Up, "healthd_mode_android_battery_update", "healthd_mode_android.cpp",
		"The reading goes to the mode. In an ordinary boot that hands it to the registrar.")
	traceRegistrarProperty = detail(trace.Down, "BatteryPropertiesRegistrar::getProperty",
		"BatteryPropertiesRegistrar.cpp",
		"An app's question arrives without passing BatteryService. healthd_get_property takes it to the monitor.")
)

// Charger mode.
var (
	traceChargerInit = detail(trace.Within, "healthd_mode_charger_init", "healthd_mode_charger.cpp",
		"The phone is off, but a charger has started its kernel. There is no Binder and no framework.")
	traceChargerUpdate = detail(trace.Up, "healthd_mode_charger_battery_update", "healthd_mode_charger.cpp",
		"All that matters in this mode is whether the charger is still there.")
	traceChargerOff = detail(trace.Within, "handle_power_supply_state", "healthd_mode_charger.cpp",
		"The charger has been gone for ten seconds, so the phone switches off altogether.")
)
