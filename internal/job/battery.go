package job

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	batteryaidl "github.com/wifistack/wifistack/binder/aidl/battery"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/manager/battery"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// Battery follows a charger being plugged in, and an app that then asks how much current flows.
func Battery(world worldfile.World) Job {
	firstPhone(&world).Charger = false
	var broadcasts *app.Watcher
	return Job{
		Title: "Plug in the charger", World: world,
		prepare: func(_ *emulator.World, phone *emulator.Phone) (err error) {
			ctx := phone.Wifi().Context()
			broadcasts, err = battery.New(ctx).Watch()
			if err == nil {
				_, err = ctx.Service(batteryaidl.RegistrarName) // finding a service is another job's story
			}
			return err
		},
		request: func(_ *emulator.World, phone *emulator.Phone) (Result, error) {
			var result charging
			phone.SetCharger(true)
			_, err := broadcasts.Until(limit, func(intent activity.Intent) bool {
				if intent.Action == batteryaidl.ActionBatteryChanged {
					result.told = batteryaidl.PropertiesOf(intent)
				}
				return intent.Action == batteryaidl.ActionPowerConnected
			})
			if err == nil {
				result.current, err = battery.New(phone.Wifi().Context()).Property(batteryaidl.CurrentNow)
			}
			return result, err
		},
	}
}

// Healthd follows healthd through a life in one of its modes. The phone boots on
// a charger and stays there past one wake alarm. Then the charger is pulled out.
func Healthd(world worldfile.World, mode healthd.Mode) Job {
	const onCharger, unplugged = 65 * time.Second, 15 * time.Second
	device := firstPhone(&world)
	device.Charger = true
	device.WiFiOff = true
	return Job{
		Title: "healthd in " + mode.String() + " mode", World: world, wifiOff: true,
		request: func(w *emulator.World, phone *emulator.Phone) (Result, error) {
			logged := len(phone.Host().Logs(0, sim.NoWait))
			if err := phone.Reboot(mode); err != nil {
				return nil, err
			}
			w.Scheduler().Sleep(onCharger)
			w.Scheduler().SetCause(0)
			phone.SetCharger(false)
			w.Scheduler().Sleep(unplugged)
			var lines kernelLog
			for _, entry := range phone.Host().Logs(0, sim.NoWait)[logged:] {
				if entry.Tag == "healthd" {
					lines = append(lines, entry.Message)
				}
			}
			return lines, nil
		},
		// The boot, the alarm and the unplugging have no cause in common, so all that the phone did is told.
		story: func(events []trace.Event, device string) []trace.Event {
			events = slices.DeleteFunc(events, func(e trace.Event) bool { return e.Device != device })
			return inDepth(events, trace.Healthd, trace.Service)
		},
	}
}
