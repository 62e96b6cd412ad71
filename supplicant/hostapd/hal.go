package hostapd

import (
	"fmt"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/hostapd"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
)

const firstAppUID = 10000

// halService is the AIDL front end. Calls arrive on the daemon's loop.
type halService struct {
	proc      *sim.Process
	loop      *sim.Loop
	ipc       *binder.Process
	driver    Driver
	callbacks []aidl.CallbackProxy
	ap        *Daemon // nil while there is no network
}

// StartHAL runs hostapd in p as Android's HAL service, with no network yet, and returns once the service is
// published. If that fails, p exits. Apps may not call it.
//
// It models hostapd/aidl/hostapd.cpp in external/wpa_supplicant_8, which writes a configuration file and reads its
// own event text where this uses the core's types. It serves one network at a time, and reports the generation that
// the network offers, not the hardware's best. Each network has a control socket in /data/misc/wifi/hostapd, as in
// Android 5.1, so that hostapd_cli finds it in the same place on every phone.
func StartHAL(p *sim.Process, driver Driver, ipc *binder.Driver) error {
	h := &halService{proc: p, loop: p.NewLoop(), ipc: binder.Open(p, ipc), driver: driver}
	h.ipc.ServeOn(h.loop)
	p.OnTerminate(func() { h.loop.Post(h.quit) })
	p.Go("main", func() {
		h.loop.Run()
		if h.ap != nil {
			h.ap.control.Close()
		}
		p.Kill()
	})
	err := servicemanager.AddService(h.ipc, aidl.ServiceName, aidl.NewStub(h.ipc, h))
	if err != nil {
		p.Kill()
		return fmt.Errorf("start hostapd: %w", err)
	}
	return nil
}

// checkCaller stands for the SELinux policy that keeps apps away from HALs.
func (h *halService) checkCaller() error {
	if uid := h.ipc.Caller().UID; uid >= firstAppUID {
		return binder.SecurityException.Errorf("uid %d is an app, and may not call hostapd; use WifiManager", uid)
	}
	return nil
}

// network returns the network that a caller names.
func (h *halService) network(iface string) *Daemon {
	if h.ap == nil || h.ap.config.Interface != iface {
		return nil
	}
	return h.ap
}

// AddAccessPoint implements [aidl.Hostapd].
func (h *halService) AddAccessPoint(iface aidl.IfaceParams, network aidl.NetworkParams) error {
	err := h.checkCaller()
	switch {
	case err != nil:
		return err
	case h.network(iface.Name) != nil:
		return aidl.FailureIfaceExists.Errorf("%s has an access point already; remove it first", iface.Name)
	case h.ap != nil:
		return aidl.FailureUnknown.Errorf("only one access point can run; remove %s first", h.ap.config.Interface)
	}
	config, err := halConfig(iface, network)
	if err != nil {
		return aidl.FailureArgsInvalid.Errorf("%v", err)
	}
	h.proc.Trace(pointHALAdd, "%s on %s", config.SSID, config.Interface)
	h.ap = newDaemon(h.proc, h.loop, h.driver, h.notify)
	err = h.ap.setUp(config)
	if err != nil {
		h.ap.log.Error("Unable to set up interface: " + err.Error())
		h.ap.control.Close()
		h.ap = nil
		return aidl.FailureUnknown.Errorf("%v", err)
	}
	return nil
}

// RemoveAccessPoint implements [aidl.Hostapd].
func (h *halService) RemoveAccessPoint(iface string) error {
	err := h.checkCaller()
	if err != nil {
		return err
	}
	ap := h.network(iface)
	if ap == nil {
		// The real service has FAILURE_IFACE_UNKNOWN, but does not use it here.
		return aidl.FailureUnknown.Errorf("%q has no access point", iface)
	}
	h.proc.Trace(pointHALRemove, "%s", iface)
	h.ap, ap.observe = nil, func(event) {}
	ap.disable(true)
	ap.control.Close()
	return nil
}

// ForceClientDisconnect implements [aidl.Hostapd].
func (h *halService) ForceClientDisconnect(iface string, client dot11.MAC, reason dot11.Reason) error {
	err := h.checkCaller()
	ap := h.network(iface)
	switch {
	case err != nil:
		return err
	case ap == nil:
		return aidl.FailureIfaceUnknown.Errorf("%q has no access point", iface)
	case ap.bss == nil || ap.bss.stations.get(client) == nil:
		return aidl.FailureClientUnknown.Errorf("%s is not a client of %s", client, iface)
	}
	ap.bss.expel(client, deauthentication, reason)
	return nil
}

// RegisterCallback implements [aidl.Hostapd].
func (h *halService) RegisterCallback(callback binder.Binder) error {
	err := h.checkCaller()
	if err != nil {
		return err
	}
	if callback == nil {
		return binder.NullPointerException.Errorf("the callback must not be null")
	}
	// A hotspot must not outlive the framework that would switch it off.
	_, err = callback.LinkToDeath(func() { h.loop.Post(h.quit) })
	if err != nil {
		return aidl.FailureUnknown.Errorf("cannot watch the callback's process: %v", err)
	}
	h.callbacks = append(h.callbacks, aidl.CallbackProxy{Binder: callback})
	callback.Acquire()
	return nil
}

// Terminate implements [aidl.Hostapd].
func (h *halService) Terminate() error {
	err := h.checkCaller()
	if err == nil {
		h.callbacks = nil
		h.quit()
	}
	return err
}

func (h *halService) quit() {
	if h.ap != nil {
		h.ap.terminate()
	}
	h.loop.Quit()
}

// notify passes on those of the core's events that the framework cares about.
func (h *halService) notify(e event) {
	name := h.ap.config.Interface
	switch e := e.(type) {
	case apEnabled, csaFinished:
		info := h.ap.halInfo()
		h.tell(func(c aidl.CallbackProxy) error { return c.OnApInstanceInfoChanged(info) })
	case apDisabled:
		h.tell(func(c aidl.CallbackProxy) error { return c.OnFailure(name, name) })
	case stationConnected:
		h.tellOfClient(aidl.ClientInfo{Iface: name, Instance: name, Client: e.addr, Connected: true})
	case stationDisconnected:
		h.tellOfClient(aidl.ClientInfo{Iface: name, Instance: name, Client: e.addr})
	}
}

func (h *halService) tellOfClient(info aidl.ClientInfo) {
	h.tell(func(c aidl.CallbackProxy) error { return c.OnConnectedClientsChanged(info) })
}

func (h *halService) tell(call func(aidl.CallbackProxy) error) {
	for _, callback := range h.callbacks {
		causal.Aside(h.proc, func() { h.ap.succeeded("call the framework back", call(callback)) })
	}
}
