// Package wifihaltest has a fake of the vendor HAL's service, which needs no kernel or driver, and the suite that
// the fake and the real one both pass.
package wifihaltest

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// HAL is a fake vendor HAL. Its station never has a link. Its fields hold what it was told last.
type HAL struct {
	Country    dot11.Country
	Latency    wifihal.LatencyMode
	MaxTxPower dot11.DBm
	Address    dot11.MAC

	ipc       *binder.Process
	chip      *chip // nil while stopped
	callbacks []wifihal.EventCallbackProxy
}

// Start publishes a fake in p.
func Start(p *sim.Process, driver *binder.Driver) (*HAL, error) {
	h := &HAL{ipc: binder.Open(p, driver)}
	return h, servicemanager.AddService(h.ipc, wifihal.ServiceName, wifihal.NewStub(h.ipc, service{h}))
}

// CrashFirmware reports a subsystem restart.
func (h *HAL) CrashFirmware() {
	h.tell(func(c wifihal.EventCallbackProxy) error { return c.OnSubsystemRestart(wifihal.ErrorUnknown) })
}

func (h *HAL) tell(call func(wifihal.EventCallbackProxy) error) {
	for _, callback := range h.callbacks {
		_ = call(callback) // the dead need no news
	}
}

type service struct{ *HAL }

func (s service) admit() error {
	const firstAppUID = 10000
	if s.ipc.Caller().UID >= firstAppUID {
		return binder.SecurityException.Errorf("an app may not call the vendor HAL")
	}
	return nil
}

func (s service) IsStarted() (bool, error) { return s.chip != nil, s.admit() }

func (s service) GetChipIDs() ([]int32, error) {
	if s.chip == nil {
		return nil, s.admit()
	}
	return []int32{0}, s.admit()
}

func (s service) GetChip(id int32) (binder.Binder, error) {
	if err := s.admit(); err != nil {
		return nil, err
	}
	if s.chip == nil || id != 0 {
		return nil, wifihal.ErrorInvalidArgs.Errorf("there is no chip %d", id)
	}
	return wifihal.NewChipStub(s.ipc, s.chip), nil
}

func (s service) RegisterEventCallback(callback binder.Binder) error {
	if err := s.admit(); err != nil {
		return err
	}
	if callback == nil {
		return wifihal.ErrorInvalidArgs.Errorf("the callback is null")
	}
	callback.Acquire()
	s.callbacks = append(s.callbacks, wifihal.EventCallbackProxy{Binder: callback})
	return nil
}

func (s service) Start() error {
	if err := s.admit(); err != nil || s.chip != nil {
		return err
	}
	s.chip = &chip{hal: s.HAL, ifaces: map[string]*iface{}}
	s.tell(wifihal.EventCallbackProxy.OnStart)
	return nil
}

func (s service) Stop() error {
	if err := s.admit(); err != nil || s.chip == nil {
		return err
	}
	clear(s.chip.ifaces)
	s.chip = nil
	s.tell(wifihal.EventCallbackProxy.OnStop)
	for _, callback := range s.callbacks {
		callback.Release()
	}
	s.callbacks = nil
	return nil
}
