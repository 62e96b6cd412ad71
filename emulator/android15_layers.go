package emulator

import (
	"github.com/wifistack/wifistack/binder"
	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/hal/wifihal"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/service/connectivity"
	"github.com/wifistack/wifistack/service/wifiservice"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/ipclient"
	"github.com/wifistack/wifistack/statemachine/warden"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// Android15Service is all that a phone asks of Android 15's Wi-Fi service. A wrapper that embeds it, and overrides
// a few methods, keeps the rest.
type Android15Service interface {
	wifi.Manager
	wifi.PolicyManager
	wifi.LockManager
	wifi.SuggestionManager
	wifi.RequestManager
	wifi.SoftAPManager
	binder.Dumper
	// Shutdown comes before a reboot.
	Shutdown()
}

// ConnectivityService is all that a phone asks of Android 15's service of that name.
type ConnectivityService interface {
	networks.Manager
	networks.Registry
	binder.Dumper
	// OnDNSEvent tells of each lookup on the phone, and whether it timed out. It must not wait.
	OnDNSEvent(timedOut bool)
}

// Android15Layers is the part of [Layers] that only Android 15 has. Each loop is the Wi-Fi thread. That release's
// supplicant is [Layers.Supplicant], whose options then name a Binder driver.
type Android15Layers struct {
	Service    func(ipc *binder.Process, config wifiservice.Config) Android15Service
	Warden     func(p *sim.Process, loop *sim.Loop, config warden.Config) wifiservice.Warden
	ClientMode func(p *sim.Process, loop *sim.Loop, config clientmode.Config) warden.ClientMode
	IPClient   func(p *sim.Process, stack *inet.Stack, iface string, callbacks ipclient.Callbacks) clientmode.IPClient
	Native     func(ipc *binder.Process, loop *sim.Loop, config wifinative.Config) warden.Native

	// Connectivity starts before Service, which registers its links there.
	Connectivity func(ipc *binder.Process, config connectivity.Config) ConnectivityService

	// These are daemons.
	VendorHAL func(p *sim.Process, config wifihal.Config) error
	Hostapd   func(p *sim.Process, below hostapd.Driver, ipc *binder.Driver) error
}

func stockAndroid15Layers() Android15Layers {
	return Android15Layers{
		Service: func(ipc *binder.Process, config wifiservice.Config) Android15Service {
			return wifiservice.New(ipc, config)
		},
		Warden: func(p *sim.Process, loop *sim.Loop, config warden.Config) wifiservice.Warden {
			return warden.New(p, loop, config)
		},
		ClientMode: func(p *sim.Process, loop *sim.Loop, config clientmode.Config) warden.ClientMode {
			return clientmode.New(p, loop, config)
		},
		IPClient: func(p *sim.Process, stack *inet.Stack, iface string, to ipclient.Callbacks) clientmode.IPClient {
			return ipclient.New(p, stack, iface, to)
		},
		Native: func(ipc *binder.Process, loop *sim.Loop, config wifinative.Config) warden.Native {
			return wifinative.New(ipc, loop, config)
		},
		Connectivity: func(ipc *binder.Process, config connectivity.Config) ConnectivityService {
			return connectivity.New(ipc, config)
		},
		VendorHAL: wifihal.Start,
		Hostapd:   hostapd.StartHAL,
	}
}

// complete fills the gaps with the stock layers.
func (l Android15Layers) complete() Android15Layers {
	stock := stockAndroid15Layers()
	return Android15Layers{
		Service:      pick(l.Service != nil, l.Service, stock.Service),
		Warden:       pick(l.Warden != nil, l.Warden, stock.Warden),
		ClientMode:   pick(l.ClientMode != nil, l.ClientMode, stock.ClientMode),
		IPClient:     pick(l.IPClient != nil, l.IPClient, stock.IPClient),
		Native:       pick(l.Native != nil, l.Native, stock.Native),
		Connectivity: pick(l.Connectivity != nil, l.Connectivity, stock.Connectivity),
		VendorHAL:    pick(l.VendorHAL != nil, l.VendorHAL, stock.VendorHAL),
		Hostapd:      pick(l.Hostapd != nil, l.Hostapd, stock.Hostapd),
	}
}
