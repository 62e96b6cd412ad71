// Package wifihal is the vendor HAL: the daemon that owns the Wi-Fi chip for Android 15. It loads and unloads the
// driver, makes the interfaces, sets their addresses and reads the link's counters.
//
// It models hardware/interfaces/wifi/aidl/default and, below that, a chip maker's library. The chip has two radios,
// as dual-band-simultaneous chips do, so that a hotspot can run beside the station on any channel.
//
// Departures: each radio is a kernel module of its own, and the hotspot's is loaded only while its interface
// exists. Standard nl80211 commands stand in for the maker's vendor commands, so low latency is power save
// switched off, and counters are always collected. A check of the caller's uid stands in for SELinux.
package wifihal

import (
	"errors"
	"fmt"
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

const (
	firstAppUID = 10000
	chipID      = 0
)

// Config is what the daemon needs from its host.
type Config struct {
	Binder *binder.Driver
	// Dial opens a generic netlink socket for a process.
	Dial       func(*sim.Process) (*sim.Socket, error)
	Interfaces *netdev.Namespace
	// Station is the driver that makes wlan0, and Hotspot the one that makes wlan1. The framework hears of a
	// chip's restart if they also have the method WatchRestarts(func()) (cancel func()), as the stock driver does.
	Station, Hotspot hal.Module
}

// restartWatcher is a module that tells when its watchdog has restarted the chip.
type restartWatcher interface {
	WatchRestarts(func()) (cancel func())
}

// server is IWifi. It and everything under it run on one thread.
type server struct {
	proc             *sim.Process
	ipc              *binder.Process
	log              *zap.Logger
	config           Config
	station, hotspot *radio
	chip             *chip // nil while stopped
	callbacks        []registration
}

// registration is an event callback. The link holds the reference to it.
type registration struct {
	callback binder.Binder
	link     *binder.DeathLink
}

// Start makes p the vendor HAL. It returns once the service is published.
func Start(p *sim.Process, config Config) error {
	s := &server{proc: p, ipc: binder.Open(p, config.Binder), log: p.Logger("android.hardware.wifi"), config: config}
	s.station = &radio{server: s, module: config.Station, name: "wlan0"}
	s.hotspot = &radio{server: s, module: config.Hotspot, name: "wlan1"}
	// A HAL that died has left its interfaces up, with addresses that are not the factory's.
	err := s.unload()
	if err != nil {
		return fmt.Errorf("start the vendor HAL: %w", err)
	}
	loop := p.NewLoop()
	s.ipc.ServeOn(loop)
	for _, r := range []*radio{s.station, s.hotspot} {
		if watcher, ok := r.module.(restartWatcher); ok {
			p.OnExit(watcher.WatchRestarts(func() { loop.Post(r.restarted) }))
		}
	}
	p.Go("wifi_hal", loop.Serve)
	return servicemanager.AddService(s.ipc, aidl.ServiceName, aidl.NewStub(s.ipc, s))
}

func (s *server) unload() error { return errors.Join(s.hotspot.unload(), s.station.unload()) }

// enforceSystem guards the front door, behind which all other objects are handed out.
func (s *server) enforceSystem() error {
	if uid := s.ipc.Caller().UID; uid >= firstAppUID {
		return binder.SecurityException.Errorf("uid %d may not call the vendor HAL: use WifiManager", uid)
	}
	return nil
}

// failed logs a failure below, and gives it the HAL's code for those.
func (s *server) failed(what string, err error) error {
	if err == nil {
		return nil
	}
	s.log.Error("Failed to "+what, zap.Error(err))
	return aidl.ErrorUnknown.Errorf("%s: %v", what, err)
}

func (s *server) IsStarted() (bool, error) { return s.chip != nil, s.enforceSystem() }

func (s *server) GetChipIDs() ([]int32, error) {
	if err := s.enforceSystem(); err != nil || s.chip == nil {
		return nil, err
	}
	return []int32{chipID}, nil
}

func (s *server) GetChip(id int32) (binder.Binder, error) {
	if err := s.enforceSystem(); err != nil {
		return nil, err
	}
	if s.chip == nil || id != chipID {
		return nil, aidl.ErrorInvalidArgs.Errorf("there is no chip %d: start the HAL and ask for its ids", id)
	}
	return s.chip.stub, nil
}

func (s *server) RegisterEventCallback(callback binder.Binder) error {
	switch err := s.enforceSystem(); {
	case err != nil:
		return err
	case callback == nil:
		return aidl.ErrorInvalidArgs.Errorf("the callback is null")
	}
	same := func(r registration) bool { return r.callback == callback }
	if slices.ContainsFunc(s.callbacks, same) {
		return nil
	}
	// No stop follows a framework that dies before it has started the HAL.
	link, err := callback.LinkToDeath(func() { s.callbacks = slices.DeleteFunc(slices.Clone(s.callbacks), same) })
	if err == nil {
		s.callbacks = append(s.callbacks, registration{callback, link})
	}
	return err
}

// tell calls every callback.
func (s *server) tell(call func(aidl.EventCallbackProxy) error) {
	for r := range causal.Each(s.proc, s.callbacks) {
		err := call(aidl.EventCallbackProxy{Binder: r.callback})
		if err != nil && !errors.Is(err, binder.ErrDeadObject) {
			s.log.Warn("Failed to call the framework back", zap.Error(err))
		}
	}
}

func onFailure(callback aidl.EventCallbackProxy) error { return callback.OnFailure(aidl.ErrorUnknown) }

func (s *server) forgetCallbacks() {
	for _, r := range s.callbacks {
		r.link.Unlink()
	}
	s.callbacks = nil
}

func (s *server) Start() error {
	if err := s.enforceSystem(); err != nil || s.chip != nil {
		return err
	}
	s.proc.Trace(traceStart, "loads the driver")
	err := s.start()
	if err != nil {
		s.tell(onFailure)
		s.forgetCallbacks()
		return s.failed("start", err)
	}
	s.log.Info("Wifi HAL started")
	s.tell(aidl.EventCallbackProxy.OnStart)
	return nil
}

func (s *server) start() error {
	client, err := nlclient.Open(s.proc, s.config.Dial)
	if err != nil {
		return err
	}
	err = s.station.load(client)
	if err != nil {
		client.Close()
		return err
	}
	s.chip = newChip(s, client)
	return nil
}

func (s *server) Stop() error {
	if err := s.enforceSystem(); err != nil || s.chip == nil {
		return err
	}
	s.proc.Trace(traceStop, "unloads the driver")
	s.chip.netlink.Close()
	s.chip = nil
	defer s.forgetCallbacks()
	err := s.unload()
	if err != nil {
		s.tell(onFailure)
		return s.failed("stop", err)
	}
	s.log.Info("Wifi HAL stopped")
	s.tell(aidl.EventCallbackProxy.OnStop)
	return nil
}
