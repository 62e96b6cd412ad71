package wifinative

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifihal"
)

var errNoChip = errors.New("the vendor HAL has no chip with room for a station and a hotspot")

// vendorHal is WifiVendorHal and HalDeviceManager: the framework's side of the vendor HAL.
type vendorHal struct {
	*daemon
	ipc  *binder.Process
	door frontDoor
	// These hold from start to release.
	chip       wifihal.ChipProxy
	events     *halEvents
	lowLatency bool
}

func (h *vendorHal) wifi() wifihal.Proxy { return wifihal.Proxy{Binder: h.door.Binder} }

// connect finds the HAL, and stops it if it had been started.
func (h *vendorHal) connect() (wasStarted bool, err error) {
	h.release()
	h.door, err = h.open(h.ipc, wifihal.ServiceName)
	if err != nil {
		return false, err
	}
	wasStarted, err = h.wifi().IsStarted()
	if wasStarted {
		err = h.wifi().Stop()
	}
	return wasStarted, h.check(err)
}

// startChip does nothing if that has been done. After a failure, call stop.
func (h *vendorHal) startChip() error {
	if h.inUse {
		return nil
	}
	h.native.proc.Trace(traceHalStart, "%s", wifihal.ServiceName)
	_, err := h.connect()
	if err != nil {
		return err
	}
	h.events = &halEvents{hal: h}
	err = h.wifi().RegisterEventCallback(wifihal.NewEventCallbackStub(h.ipc, h.events))
	if err == nil {
		err = h.wifi().Start()
	}
	if err == nil {
		err = h.configureChip()
	}
	return h.check(err)
}

// configureChip chooses a mode once, where Android would change it for each interface that does not fit.
func (h *vendorHal) configureChip() error {
	ids, err := h.wifi().GetChipIDs()
	if err != nil {
		return err
	}
	if len(ids) == 0 {
		return errNoChip
	}
	h.chip.Binder, err = h.wifi().GetChip(ids[0])
	if err != nil {
		return err
	}
	modes, err := h.chip.GetAvailableModes()
	if err != nil {
		return err
	}
	for _, mode := range modes {
		if slices.ContainsFunc(mode.Combinations, fitsBoth) {
			h.native.proc.Trace(traceChipMode, "mode %d has room for a station and a hotspot", mode.ID)
			return h.chip.ConfigureChip(mode.ID)
		}
	}
	return errNoChip
}

// fitsBoth reports whether a station and a hotspot can each have a place under the limits.
func fitsBoth(limits []wifihal.Limit) bool {
	takes := func(l wifihal.Limit, t wifihal.IfaceType) bool { return l.MaxIfaces > 0 && slices.Contains(l.Types, t) }
	for i, forSta := range limits {
		for j, forAP := range limits {
			if takes(forSta, wifihal.IfaceSta) && takes(forAP, wifihal.IfaceAP) && (i != j || forAP.MaxIfaces > 1) {
				return true
			}
		}
	}
	return false
}

// stopChip has the HAL unload the driver, unless it is lost. Its successor then does that.
func (h *vendorHal) stopChip() error {
	defer h.release()
	if !h.inUse {
		return nil
	}
	h.native.proc.Trace(traceHalStop, "no interface is left")
	return h.check(h.wifi().Stop())
}

func (h *vendorHal) release() {
	if h.chip.Binder != nil {
		h.chip.Release()
	}
	h.door.close()
	h.inUse, h.chip, h.events, h.lowLatency = false, wifihal.ChipProxy{}, nil, false
}

// call makes a call that needs the chip.
func (h *vendorHal) call(do func(wifihal.ChipProxy) error) error {
	if !h.inUse {
		return fmt.Errorf("the chip is off, or %s has died: set an interface up", h.name)
	}
	return h.check(do(h.chip))
}

// halEvents is the callback of one start of the HAL. It runs on Binder threads.
type halEvents struct{ hal *vendorHal }

// A start or stop is known from its call's result, and a stranger's from the loss of the interfaces.
func (*halEvents) OnStart() error                 { return nil }
func (*halEvents) OnStop() error                  { return nil }
func (*halEvents) OnFailure(wifihal.Status) error { return nil }

func (e *halEvents) OnSubsystemRestart(status wifihal.Status) error {
	if n := e.hal.native; e.hal.events == e {
		n.proc.Trace(traceSubsystemRestart, "status %d", status)
		n.log.Error("The chip's firmware crashed and was restarted")
		n.tell(StatusListener.OnSubsystemRestart)
	}
	return nil
}
