package emulator

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/kernel/nl80211"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/native/netd"
	"github.com/wifistack/wifistack/native/wificond"
	"github.com/wifistack/wifistack/service"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// Layers says how a phone's layers are made. Each field is handed the layer
// below, and makes its own. One that is nil stands for that of [StockLayers],
// which a layer of one's own can also wrap. A field is called again whenever its
// process restarts.
//
// WifiManager is not here, as it is the app's own: see [Phone.Install]. To
// change cfg80211, hand the stock NL80211 another core.
type Layers struct {
	Service      func(ipc *binder.Process, config service.Config) wifi.Manager
	StateMachine func(p *sim.Process, config statemachine.Config, settings statemachine.Settings) (service.StateMachine, service.Controller)
	// Scanning is WifiScanningService, which only a phone that scans through wificond has.
	Scanning func(p *sim.Process, below scanning.Wificond) statemachine.Scanner
	Native   func(p *sim.Process, below native.HAL, iface string) statemachine.Native
	HAL      func(p *sim.Process, config hal.Config) native.HAL
	NL80211  func(bus *netlink.Bus, core nl80211.Core) error
	Driver   func(kernel *sim.Process, config driver.Config) hal.Module

	// A daemon's field runs as the first task of its process, and returns once it is ready.
	Supplicant func(p *sim.Process, below supplicant.Driver, options supplicant.Options) error
	Wificond   func(p *sim.Process, config wificond.Config) error
	Netd       func(p *sim.Process, config netd.Config) error
	Hostapd    func(p *sim.Process, below hostapd.Driver, configPath string) error
	Healthd    func(p *sim.Process, config healthd.Config) error

	// Android15 takes the place of Service, StateMachine, Scanning, Native, HAL, Netd and Hostapd in that release.
	Android15 Android15Layers
}

// StockLayers returns wifistack's own layers.
func StockLayers() Layers {
	return Layers{
		Service: func(ipc *binder.Process, config service.Config) wifi.Manager { return service.New(ipc, config) },
		StateMachine: func(p *sim.Process, config statemachine.Config, settings statemachine.Settings) (service.StateMachine, service.Controller) {
			machine := statemachine.New(p, config)
			return machine, statemachine.NewController(machine, settings)
		},
		Scanning: func(p *sim.Process, below scanning.Wificond) statemachine.Scanner { return scanning.New(p, below) },
		Native: func(p *sim.Process, below native.HAL, iface string) statemachine.Native {
			return native.New(p, below, iface)
		},
		HAL:     func(p *sim.Process, config hal.Config) native.HAL { return hal.New(p, config) },
		NL80211: nl80211.Register,
		Driver:  func(kernel *sim.Process, config driver.Config) hal.Module { return driver.New(kernel, config) },
		Supplicant: func(p *sim.Process, below supplicant.Driver, options supplicant.Options) error {
			return supplicant.Start(p, below, options).Wait()
		},
		Wificond: wificond.Start,
		Netd:     netd.Start,
		Hostapd: func(p *sim.Process, below hostapd.Driver, configPath string) error {
			return hostapd.StartFile(p, below, configPath).Wait()
		},
		Healthd:   healthd.Start,
		Android15: stockAndroid15Layers(),
	}
}

// complete fills the gaps with the stock layers.
func (l Layers) complete() Layers {
	stock := StockLayers()
	return Layers{
		Service:      pick(l.Service != nil, l.Service, stock.Service),
		StateMachine: pick(l.StateMachine != nil, l.StateMachine, stock.StateMachine),
		Scanning:     pick(l.Scanning != nil, l.Scanning, stock.Scanning),
		Native:       pick(l.Native != nil, l.Native, stock.Native),
		HAL:          pick(l.HAL != nil, l.HAL, stock.HAL),
		NL80211:      pick(l.NL80211 != nil, l.NL80211, stock.NL80211),
		Driver:       pick(l.Driver != nil, l.Driver, stock.Driver),
		Supplicant:   pick(l.Supplicant != nil, l.Supplicant, stock.Supplicant),
		Wificond:     pick(l.Wificond != nil, l.Wificond, stock.Wificond),
		Netd:         pick(l.Netd != nil, l.Netd, stock.Netd),
		Hostapd:      pick(l.Hostapd != nil, l.Hostapd, stock.Hostapd),
		Healthd:      pick(l.Healthd != nil, l.Healthd, stock.Healthd),
		Android15:    l.Android15.complete(),
	}
}

func pick[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}
