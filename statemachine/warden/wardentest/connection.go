package wardentest

import (
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

var errWifiOff = wifi.Errorf(wifi.Busy, "Wi-Fi is off; switch it on first")

// ifOn makes a request of the connection, if there can be one.
func (f *Fake) ifOn(request func()) error {
	if f.mode == nil {
		return errWifiOff
	}
	request()
	return nil
}

// Status implements wifiservice.Warden.
func (f *Fake) Status() clientmode.Status {
	if f.mode == nil {
		return clientmode.Idle()
	}
	return f.mode.Status()
}

// StartConnectToNetwork implements wifiservice.Warden.
func (f *Fake) StartConnectToNetwork(target clientmode.Target) error {
	return f.ifOn(func() {
		f.State.Targets = append(f.State.Targets, target)
		f.mode.StartConnectToNetwork(target)
	})
}

// StartRoamToNetwork implements wifiservice.Warden.
func (f *Fake) StartRoamToNetwork(id wifi.NetworkID, bssid dot11.MAC) error {
	return f.ifOn(func() { f.mode.StartRoamToNetwork(id, bssid) })
}

// Disconnect implements wifiservice.Warden.
func (f *Fake) Disconnect(id wifi.NetworkID, why string) error {
	return f.ifOn(func() { f.mode.Disconnect(id, why) })
}

// Reassociate implements wifiservice.Warden.
func (f *Fake) Reassociate() error { return f.ifOn(func() { f.mode.Reassociate() }) }

// SetPowerSave implements wifiservice.Warden.
func (f *Fake) SetPowerSave(allowed bool) error {
	if !allowed && f.mode == nil {
		return errWifiOff
	}
	f.State.PowerSave = allowed
	return nil
}

// RemoveNetworkCachedData implements wifiservice.Warden. The fake keeps no keys.
func (*Fake) RemoveNetworkCachedData(wifi.NetworkID) {}

// SetAccessPoint implements [Surroundings].
func (f *Fake) SetAccessPoint(ap AccessPoint) {
	f.inRange = append(f.others(ap.BSSID), ap)
	f.radio.SetAccessPoint(ap)
	if f.mode != nil {
		f.mode.SetAccessPoint(ap)
	}
}

// RemoveAccessPoint implements [Surroundings].
func (f *Fake) RemoveAccessPoint(bssid dot11.MAC) {
	f.inRange = f.others(bssid)
	f.radio.RemoveAccessPoint(bssid)
	if f.mode != nil {
		f.mode.RemoveAccessPoint(bssid)
	}
}

func (f *Fake) others(bssid dot11.MAC) []AccessPoint {
	return slices.DeleteFunc(f.inRange, func(ap AccessPoint) bool { return ap.BSSID == bssid })
}

// SetDHCP implements [Surroundings].
func (f *Fake) SetDHCP(running bool) {
	f.deadDHCP = !running
	if f.mode != nil {
		f.mode.SetDHCP(running)
	}
}
