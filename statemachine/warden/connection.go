package warden

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

// connection is what a ClientModeManager does with a request about the connection.
type connection interface {
	status() clientmode.Status
	// do passes a request to the connection's machine, or says why there is none.
	do(request func(ClientMode)) error
}

// noConnection is DefaultClientModeManager and ScanOnlyModeImpl.
type noConnection struct{}

func (noConnection) status() clientmode.Status { return clientmode.Idle() }

func (noConnection) do(func(ClientMode)) error {
	return wifi.Errorf(wifi.Busy, "Wi-Fi is off; switch it on first")
}

type liveConnection struct{ mode ClientMode }

func (c liveConnection) status() clientmode.Status { return c.mode.Status() }

func (c liveConnection) do(request func(ClientMode)) error {
	request(c.mode)
	return nil
}

// primary follows getPrimaryClientModeManager.
func (w *Warden) primary() connection {
	if w.client == nil {
		return noConnection{}
	}
	return w.client.mode
}

// Status returns the state of the connection, or [clientmode.Idle] while Wi-Fi is off. Any task may call it.
func (w *Warden) Status() clientmode.Status { return w.primary().status() }

// StartConnectToNetwork leaves any network for this one. Like the next three, it fails while Wi-Fi is off.
func (w *Warden) StartConnectToNetwork(target clientmode.Target) error {
	w.proc.Trace(tracePrimary, "%s", w.role())
	return w.primary().do(func(mode ClientMode) {
		w.proc.Trace(traceForwardConnect, "netId=%d on %s", target.ID, w.client.iface)
		mode.StartConnectToNetwork(target)
	})
}

// StartRoamToNetwork moves to another access point of the current network.
func (w *Warden) StartRoamToNetwork(id wifi.NetworkID, bssid dot11.MAC) error {
	return w.primary().do(func(mode ClientMode) { mode.StartRoamToNetwork(id, bssid) })
}

// Disconnect leaves a network, or gives up joining it. [wifi.NoNetwork] stands for whichever that is.
func (w *Warden) Disconnect(id wifi.NetworkID, why string) error {
	return w.primary().do(func(mode ClientMode) { mode.Disconnect(id, why) })
}

// Reassociate joins the current network again.
func (w *Warden) Reassociate() error { return w.primary().do(ClientMode.Reassociate) }

// SetPowerSave lets the radio doze, or keeps it awake, until Wi-Fi goes off.
func (w *Warden) SetPowerSave(allowed bool) error {
	err := w.primary().do(func(mode ClientMode) { mode.SetPowerSave(allowed) })
	if allowed {
		return nil // a lock ends after Wi-Fi has gone off, and the next connection may doze anyway
	}
	return err
}

// SetScreenOn tells the warden whether anybody is looking.
func (w *Warden) SetScreenOn(on bool) {
	w.radio.screenOn = on
	_ = w.primary().do(func(mode ClientMode) { mode.SetScreenOn(on) }) // the next one is told as it starts
}

// RemoveNetworkCachedData forgets the master keys kept for a network.
func (w *Warden) RemoveNetworkCachedData(id wifi.NetworkID) { w.Native.RemoveNetworkCachedData(id) }

func (w *Warden) role() Role {
	if w.client == nil {
		return RoleNone
	}
	return w.client.role
}
