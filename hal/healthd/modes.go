package healthd

import (
	"errors"
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/battery"
	"github.com/wifistack/wifistack/sim"
)

// modeOps is healthd_mode_ops: what differs between the modes.
type modeOps interface {
	init() error
	batteryUpdate(battery.Properties)
}

func newMode(d *daemon, config Config) (modeOps, error) {
	switch {
	case config.Mode == Android && config.Binder != nil:
		return &androidMode{daemon: d, driver: config.Binder}, nil
	case config.Mode == Charger && config.PowerOff != nil:
		return &chargerMode{daemon: d, powerOff: config.PowerOff}, nil
	case config.Mode == Recovery:
		return recoveryMode{}, nil
	}
	return nil, errors.New("choose Android mode with Binder set, Charger mode with PowerOff set, or Recovery mode")
}

// androidMode passes each reading to the framework.
type androidMode struct {
	daemon    *daemon
	driver    *binder.Driver
	registrar *registrar
}

// init has the daemon's own loop serve Binder, so that healthd needs only one thread.
func (m *androidMode) init() error {
	d := m.daemon
	d.proc.Trace(traceAndroidInit, "no Binder threads")
	ipc := binder.Open(d.proc, m.driver)
	ipc.ServeOn(d.loop)
	m.registrar = &registrar{daemon: d}
	return m.registrar.publish(ipc)
}

func (m *androidMode) batteryUpdate(props battery.Properties) {
	m.daemon.proc.Trace(traceAndroidUpdate, "%s", props)
	m.registrar.notifyListeners(props)
}

// unpluggedGrace is how long charger mode waits for the charger to come back.
const unpluggedGrace = 10 * time.Second

// chargerMode keeps a phone that is off running for as long as it charges.
type chargerMode struct {
	daemon   *daemon
	powerOff func()
	deadline *sim.Timer
}

func (m *chargerMode) init() error {
	d := m.daemon
	d.proc.Trace(traceChargerInit, "")
	m.deadline = d.loop.NewTimer(m.shutDown)
	d.loop.Post(d.batteryUpdate) // nobody else will ask for a first reading
	return nil
}

func (m *chargerMode) batteryUpdate(props battery.Properties) {
	d := m.daemon
	switch {
	case props.Plugged() != battery.Unplugged:
		d.proc.Trace(traceChargerUpdate, "charging at %d%%", props.Level)
		m.deadline.Stop()
	case !m.deadline.Pending():
		d.proc.Trace(traceChargerUpdate, "unplugged: off in %s", unpluggedGrace)
		d.klog.Warn("charger: device unplugged: shutting down in " + unpluggedGrace.String())
		m.deadline.Reset(unpluggedGrace)
	}
}

func (m *chargerMode) shutDown() {
	m.daemon.proc.Trace(traceChargerOff, "still unplugged: power off")
	m.daemon.klog.Warn("charger: shutting down")
	m.powerOff()
}

// recoveryMode has nobody to tell. The kernel's log is the only record of a reading.
type recoveryMode struct{}

func (recoveryMode) init() error                      { return nil }
func (recoveryMode) batteryUpdate(battery.Properties) {}
