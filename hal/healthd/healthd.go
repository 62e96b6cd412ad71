// Package healthd is the daemon that watches the battery. One thread waits for
// a uevent, the wake alarm or a Binder call; then it reads the kernel's files,
// logs a line and tells its listeners.
//
// It models healthd.cpp, BatteryMonitor.cpp, BatteryPropertiesRegistrar.cpp and
// the modes in system/core/healthd of Android 5.1. Charger mode draws no
// animation and has no power key, and there are no board hooks.
package healthd

import (
	"fmt"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/battery"
	"github.com/wifistack/wifistack/sim"
)

// Kernel is what healthd needs from the layer below.
type Kernel interface {
	// ReadDir and ReadFile read sysfs, by absolute path. They never wait.
	ReadDir(path string) ([]string, error)
	ReadFile(path string) (string, error)
	// OpenUevents returns a socket of p that receives one datagram for each uevent.
	OpenUevents(p *sim.Process) (*sim.Socket, error)
}

// Mode is why the phone is running.
type Mode uint8

// The modes. All of them write the kernel's log.
const (
	// Android is an ordinary boot: healthd publishes its registrar.
	Android Mode = iota
	// Charger is a phone that is off and plugged in (healthd -c). It powers off once unplugged.
	Charger
	// Recovery is the recovery image (healthd -r), which has no Binder.
	Recovery
)

func (m Mode) String() string {
	switch m {
	case Android:
		return "android"
	case Charger:
		return "charger"
	case Recovery:
		return "recovery"
	}
	return fmt.Sprintf("Mode(%d)", m)
}

// Config is what the daemon needs from its host.
type Config struct {
	Mode   Mode
	Kernel Kernel
	// Binder is needed in Android mode.
	Binder *binder.Driver
	// PowerOff is needed in Charger mode.
	PowerOff func()
	// Awake, if set, reports false while the phone is suspended. Then only the
	// wake alarm and uevents cause updates.
	Awake func() bool
	// Property, if set, reads a system property. ro.boot.fake_battery fixes the level and temperature.
	Property func(name string) string
}

type daemon struct {
	proc    *sim.Process
	klog    *zap.Logger
	loop    *sim.Loop
	monitor *monitor
	mode    modeOps

	alarm, awakePoll *sim.Timer
	interval         time.Duration // of the alarm
}

// Start makes p healthd. In Android mode it returns once the registrar is published.
func Start(p *sim.Process, config Config) error {
	d := &daemon{proc: p, klog: p.Host().Kernel().Logger("healthd"), loop: p.NewLoop()}
	if err := d.init(config); err != nil {
		return fmt.Errorf("start healthd: %w", err)
	}
	p.Go("healthd", d.mainLoop)
	return nil
}

// init is healthd_init: it gives the loop its three sources of events, and finds the kernel's files.
func (d *daemon) init(config Config) (err error) {
	d.proc.Trace(traceInit, "%s mode", config.Mode)
	d.mode, err = newMode(d, config)
	if err != nil {
		return err
	}
	if err := d.mode.init(); err != nil {
		return err
	}
	d.wakealarmInit(config.Awake)
	if err := d.ueventInit(config.Kernel); err != nil {
		return err
	}
	d.monitor = newMonitor(config, d.klog)
	d.proc.Trace(traceMonitorInit, "chargers: %d, battery files: %d", len(d.monitor.chargers), len(d.monitor.paths))
	if !d.monitor.hasBattery {
		d.alarm.Stop() // there is nothing to watch
	}
	return nil
}

func (d *daemon) mainLoop() {
	d.proc.Trace(traceMainLoop, "the alarm comes every %s", d.interval)
	d.loop.Serve()
}

// batteryUpdate is healthd_battery_update: it takes a reading, and sets the pace by what that shows.
func (d *daemon) batteryUpdate() {
	d.proc.Trace(traceBatteryUpdate, "the alarm comes every %s", d.interval)
	charging := d.update()
	if charging {
		d.setInterval(fastInterval)
	} else {
		d.setInterval(slowInterval)
	}
}

// update is BatteryMonitor::update. It reports whether a charger is online.
func (d *daemon) update() bool {
	props := d.monitor.read()
	line := d.monitor.logLine(props)
	d.proc.Trace(traceUpdate, "%s", line)
	d.klog.Warn(line)
	d.mode.batteryUpdate(props)
	return props.Plugged() != battery.Unplugged
}

// getProperty is healthd_get_property, and BatteryMonitor::getProperty behind it.
func (d *daemon) getProperty(id battery.Property) (int64, error) {
	d.proc.Trace(traceGetProperty, "%s", id)
	return d.monitor.property(id)
}
