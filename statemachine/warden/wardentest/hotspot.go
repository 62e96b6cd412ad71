package wardentest

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/warden"
)

const (
	maxClients      = 16
	shutdownTimeout = 10 * time.Minute
)

var hotspotMAC = dot11.MAC{0x02, 0x1a, 0x11, 0, 0, 1}

type softAP struct {
	state     wifi.APState
	localOnly bool
	clients   []dot11.MAC
	idle      *sim.Timer
}

// StartSoftAP implements wifiservice.Warden. The fake has no 6 GHz channel.
func (f *Fake) StartSoftAP(hotspot warden.Hotspot) {
	f.loop.Post(func() {
		f.interrupted = nil
		f.stopHotspot()
		f.startHotspot(hotspot)
	})
}

// StopSoftAP implements wifiservice.Warden.
func (f *Fake) StopSoftAP() {
	f.loop.Post(func() {
		f.interrupted = nil
		f.stopHotspot()
	})
}

// UpdateSoftAPConfiguration implements wifiservice.Warden.
func (f *Fake) UpdateSoftAPConfiguration(config wifi.SoftAPConfiguration) {
	f.loop.Post(func() {
		hotspot := cmp.Or(f.State.Hotspot, f.interrupted)
		if hotspot == nil || hotspot.LocalOnly || needsRestart(hotspot.Config, config) {
			return
		}
		hotspot.Config = config
		if f.State.Hotspot != nil {
			clients := slices.DeleteFunc(f.softAP.clients, func(c dot11.MAC) bool { return !allows(config, c) })
			f.setClients(clients[max(len(clients)-room(config), 0):])
		}
	})
}

func needsRestart(old, config wifi.SoftAPConfiguration) bool {
	return config.APConfiguration != old.APConfiguration || config.BSSID != old.BSSID ||
		frequency(config) != frequency(old)
}

func allows(config wifi.SoftAPConfiguration, client dot11.MAC) bool {
	listed := !config.ClientControlByUser || slices.Contains(config.Allowed, client)
	return listed && !slices.Contains(config.Blocked, client)
}

func room(config wifi.SoftAPConfiguration) int {
	return min(cmp.Or(int(config.MaxClients), maxClients), maxClients)
}

// frequency is zero if no band has a channel.
func frequency(config wifi.SoftAPConfiguration) dot11.Freq {
	var inBand dot11.Freq
	switch {
	case config.Bands&wifi.Band5GHz != 0:
		inBand = 5180
	case config.Bands != wifi.Band6GHz:
		inBand = 2437
	}
	return cmp.Or(config.Frequency, config.Channel.Freq(dot11.Band2GHz), config.Channel.Freq(dot11.Band5GHz), inBand)
}

func (f *Fake) setAPState(change warden.SoftAPState) {
	change.Previous, change.LocalOnly = f.softAP.state, f.softAP.localOnly
	f.softAP.state = change.State
	f.listener.OnSoftAPStateChanged(change)
}

func (f *Fake) startHotspot(hotspot warden.Hotspot) {
	f.softAP.state, f.softAP.localOnly = wifi.APDisabled, hotspot.LocalOnly
	f.setAPState(warden.SoftAPState{State: wifi.APEnabling})
	if frequency(hotspot.Config) == 0 {
		cause := errors.New("the fake has no 6 GHz channel; choose another band")
		f.setAPState(warden.SoftAPState{State: wifi.APFailed, Failure: wifi.StartFailureNoChannel, Cause: cause})
		return
	}
	f.State.Hotspot = &hotspot
	f.setAPState(warden.SoftAPState{State: wifi.APEnabled})
	f.setClients(nil)
}

func (f *Fake) stopHotspot() {
	if f.State.Hotspot == nil {
		return
	}
	f.softAP.idle.Stop()
	f.State.Hotspot, f.softAP.clients = nil, nil
	f.setAPState(warden.SoftAPState{State: wifi.APDisabling})
	f.listener.OnSoftAPClientsOrInfoChanged(wifi.SoftAPInfo{}, nil)
	f.setAPState(warden.SoftAPState{State: wifi.APDisabled})
}

func (f *Fake) setClients(clients []dot11.MAC) {
	config := f.State.Hotspot.Config
	info := wifi.SoftAPInfo{
		BSSID: cmp.Or(config.BSSID, hotspotMAC), Frequency: frequency(config), Standard: wifi.Standard11N,
	}
	if !config.NoAutoShutdown {
		info.ShutdownTimeout = cmp.Or(config.ShutdownTimeout, shutdownTimeout)
	}
	f.softAP.clients = clients
	f.softAP.idle.Stop()
	if len(clients) == 0 && !config.NoAutoShutdown {
		f.softAP.idle.Reset(info.ShutdownTimeout)
	}
	f.listener.OnSoftAPClientsOrInfoChanged(info, slices.Clone(clients))
}

// ifOnAir has the Wi-Fi thread do something to the hotspot, if there is one by then.
func (f *Fake) ifOnAir(do func(wifi.SoftAPConfiguration)) {
	f.loop.Post(func() {
		if f.State.Hotspot != nil {
			do(f.State.Hotspot.Config)
		}
	})
}

// JoinHotspot implements [Surroundings].
func (f *Fake) JoinHotspot(client dot11.MAC) {
	f.ifOnAir(func(config wifi.SoftAPConfiguration) {
		switch {
		case slices.Contains(f.softAP.clients, client), slices.Contains(config.Blocked, client):
		case !allows(config, client):
			f.listener.OnBlockedClientConnecting(client, wifi.BlockedByUser)
		case len(f.softAP.clients) >= room(config):
			f.listener.OnBlockedClientConnecting(client, wifi.BlockedNoMoreStations)
		default:
			f.setClients(append(f.softAP.clients, client))
		}
	})
}

// LeaveHotspot implements [Surroundings].
func (f *Fake) LeaveHotspot(client dot11.MAC) {
	f.ifOnAir(func(wifi.SoftAPConfiguration) {
		if at := slices.Index(f.softAP.clients, client); at >= 0 {
			f.setClients(slices.Delete(f.softAP.clients, at, at+1))
		}
	})
}

// FailHotspot implements [Surroundings].
func (f *Fake) FailHotspot() {
	f.ifOnAir(func(wifi.SoftAPConfiguration) {
		cause := errors.New("hostapd lost the access point")
		f.setAPState(warden.SoftAPState{State: wifi.APFailed, Failure: wifi.StartFailureGeneral, Cause: cause})
		f.stopHotspot()
	})
}
