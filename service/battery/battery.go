// Package battery is BatteryService: it listens to healthd, and turns each
// change into broadcasts. The Wi-Fi service learns of the charger from those.
//
// It models BatteryService.java in frameworks/base of Android 5.1, without the
// LED and battery statistics. Unlike that, it registers again with a healthd
// that has restarted, and its first reading sends no POWER_DISCONNECTED.
package battery

import (
	"fmt"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/activity"
	aidl "github.com/wifistack/wifistack/binder/aidl/battery"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/service/permission"
)

const (
	lowLevel            = 15
	okayLevel           = 20
	shutdownTemperature = 680 // tenths of a degree

	retryInterval = time.Second
)

// Broadcaster is what the service needs of ActivityManagerService.
type Broadcaster interface {
	Send(intent activity.Intent, required permission.Name)
	SendSticky(intent activity.Intent)
}

// Config connects the service to the rest of system_server.
type Config struct {
	Broadcasts  Broadcaster
	Permissions *permission.Table
	// Shutdown, if set, is called when the battery is empty or dangerously hot.
	Shutdown func()
}

// state is what the broadcasts say.
type state struct {
	aidl.Properties
	invalidCharger int32
}

type service struct {
	ipc      *binder.Process
	config   Config
	listener *binder.Local

	reported aidl.Properties // by healthd, most recently
	current  state           // differs from that while updates are stopped
	stopped  bool
	sent     *state // nil before the first broadcast
	sentLow  bool
}

// Start registers with healthd and publishes the service in process ipc. It
// does not wait for a healthd that is not running yet.
func Start(ipc *binder.Process, config Config) error {
	s := &service{ipc: ipc, config: config}
	s.listener = aidl.NewListenerStub(ipc, s)
	ipc.Owner().Trace(traceStart, "")
	if err := s.register(servicemanager.CheckService); err != nil {
		s.registerLater()
	}
	contract := binder.Interface[binder.Dumper]{}
	if err := servicemanager.AddService(ipc, aidl.ServiceName, contract.NewStub(ipc, s)); err != nil {
		return fmt.Errorf("start BatteryService: %w", err)
	}
	return nil
}

func (s *service) register(find func(*binder.Process, string) (binder.Binder, error)) error {
	registrar, err := find(s.ipc, aidl.RegistrarName)
	if err != nil {
		return err
	}
	defer registrar.Release()
	if err := (aidl.RegistrarProxy{Binder: registrar}).RegisterListener(s.listener); err != nil {
		return err
	}
	_, err = registrar.LinkToDeath(s.registerLater)
	return err
}

func (s *service) registerLater() {
	p := s.ipc.Owner()
	p.Go("BatteryService", func() {
		for {
			err := s.register(servicemanager.GetService)
			if err == nil {
				return
			}
			p.Logger("BatteryService").Warn("Cannot reach healthd", zap.Error(err))
			p.Sleep(retryInterval)
		}
	})
}

// BatteryPropertiesChanged implements [aidl.Listener].
func (s *service) BatteryPropertiesChanged(props aidl.Properties) error {
	s.ipc.Owner().Trace(traceListener, "from uid %d", s.ipc.Caller().UID)
	restore := s.ipc.ClearCallingIdentity()
	defer restore()
	s.update(props)
	return nil
}

// update takes a reading, unless dumpsys has stopped the updates.
func (s *service) update(props aidl.Properties) {
	s.ipc.Owner().Trace(traceUpdate, "updates stopped: %t", s.stopped)
	s.reported = props
	if !s.stopped {
		s.current.Properties = props
		s.processValues()
	}
}

// processValues sends the broadcasts that the current state calls for.
func (s *service) processValues() {
	now, before := s.current, s.sent
	if before != nil && *before == now {
		return
	}
	s.sent = &now
	s.ipc.Owner().Trace(traceProcess, "%s", now.Properties)
	s.config.Broadcasts.SendSticky(now.Intent().WithInt(aidl.ExtraInvalidCharger, now.invalidCharger))

	switch {
	case before == nil, before.plugged() == now.plugged():
	case now.plugged():
		s.send(aidl.ActionPowerConnected)
	default:
		s.send(aidl.ActionPowerDisconnected)
	}
	switch {
	case now.low() && (before == nil || !before.low()):
		s.sentLow = true
		s.send(aidl.ActionBatteryLow)
	case s.sentLow && now.Level >= okayLevel:
		s.sentLow = false
		s.send(aidl.ActionBatteryOkay)
	}
	if now.fatal() && (before == nil || !before.fatal()) {
		s.ipc.Owner().Logger("BatteryService").Warn("Requesting shutdown",
			zap.Int32("level", now.Level), zap.Int32("temperature", now.Temperature))
		s.ipc.Owner().Trace(traceShutdown, "%s", now.Properties)
		if s.config.Shutdown != nil {
			s.config.Shutdown()
		}
	}
}

func (s *service) send(action string) { s.config.Broadcasts.Send(activity.Intent{Action: action}, "") }

func (s state) plugged() bool { return s.Plugged() != aidl.Unplugged }

// onBattery is false for an unknown status, which is what a device without a battery has.
func (s state) onBattery() bool { return !s.plugged() && s.Status != aidl.StatusUnknown }

func (s state) low() bool { return s.onBattery() && s.Level <= lowLevel }

func (s state) fatal() bool {
	return s.onBattery() && s.Level == 0 || s.Temperature > shutdownTemperature
}
