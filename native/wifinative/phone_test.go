package wifinative_test

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal/androidinit"
	"github.com/wifistack/wifistack/hal/wifihal"
	"github.com/wifistack/wifistack/native/wificond"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/native/wifinative/wifinativetest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

const binderTimeout = 10 * time.Second

var stationMAC = dot11.MAC{0, 0x1a, 0x11, 0, 0, 1}

// barePhone is WifiNative over the real daemons, kernel, drivers and air, with no framework above it.
type barePhone struct {
	*wifinative.Native
	t                *testing.T
	world            *emulator.World
	machine          *emulator.Machine
	binder           binder.Driver
	init             *androidinit.Init
	station, hotspot *driver.Module
	ipc              *binder.Process
	loop             *sim.Loop
	lost             []wifinative.Daemon
}

func newBarePhone(t *testing.T) *barePhone {
	guest := worldfile.Device{Name: "guest", MAC: dot11.MAC{2, 0, 0, 2, 0, 9}, WiFiOff: true}
	world, err := emulator.Boot(worldfile.World{Country: "US", Devices: []worldfile.Device{guest}}, emulator.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, world.Close()) })
	machine, err := world.AddMachine("phone")
	require.NoError(t, err)
	require.NoError(t, machine.Cfg80211().SetCountry("US"))
	p := &barePhone{t: t, world: world, machine: machine, init: androidinit.New(machine.Host().Spawn("init", 0))}
	radio := world.Air().NewRadio("phone", air.Position{})
	plug := func(radio *air.Radio, name string, addr dot11.MAC) *driver.Module {
		return driver.New(machine.Host().Kernel(), driver.Config{
			Core: machine.Cfg80211(), Radio: radio, Addr: addr, Interface: name, IgnoreHints: true,
		})
	}
	p.station, p.hotspot = plug(radio, "wlan0", stationMAC), plug(radio.Sibling(), "wlan1", dot11.MAC{2, 0x1a, 0x11})
	for _, service := range p.services() {
		require.NoError(t, p.init.Declare(service))
	}
	require.NoError(t, p.init.Boot())
	p.startSystemServer()
	return p
}

func (p *barePhone) services() []androidinit.Service {
	const wifiUID = 1010
	dial, interfaces := p.machine.Netlink().Dial, p.machine.Interfaces()
	return []androidinit.Service{
		{Name: "servicemanager", Start: func(proc *sim.Process) error { return servicemanager.Start(proc, &p.binder) }},
		{Name: "wifi_hal", UID: wifiUID, Start: func(proc *sim.Process) error {
			return wifihal.Start(proc, wifihal.Config{
				Binder: &p.binder, Dial: dial, Interfaces: interfaces, Station: p.station, Hotspot: p.hotspot,
			})
		}},
		{Name: "wificond", UID: wifiUID, Start: func(proc *sim.Process) error {
			return wificond.Start(proc, wificond.Config{Binder: &p.binder, Dial: dial})
		}},
		{Name: "wpa_supplicant", UID: wifiUID, Disabled: true, Oneshot: true, Start: func(proc *sim.Process) error {
			below := supplicant.NewNL80211(proc, dial, interfaces)
			return supplicant.Start(proc, below, supplicant.Options{Binder: &p.binder}).Wait()
		}},
		{Name: "hostapd", UID: wifiUID, Disabled: true, Oneshot: true, Start: func(proc *sim.Process) error {
			return hostapd.StartHAL(proc, hostapd.NewNL80211(proc, dial, interfaces), &p.binder)
		}},
	}
}

func (p *barePhone) startSystemServer() {
	proc := p.machine.Host().Spawn("system_server", 1000)
	p.ipc, p.loop = binder.Open(proc, &p.binder), proc.NewLoop()
	p.ipc.SetCallTimeout(binderTimeout)
	p.Native = wifinative.New(p.ipc, p.loop, wifinative.Config{Properties: p.init, Interfaces: p.machine.Interfaces()})
	p.SetStatusListener(p)
	proc.Go("WifiHandlerThread", p.loop.Run)
}

func (p *barePhone) OnDaemonDied(daemon wifinative.Daemon) { p.lost = append(p.lost, daemon) }
func (p *barePhone) OnSubsystemRestart()                   {}

func (p *barePhone) process(daemon wifinative.Daemon) *sim.Process {
	return p.machine.Host().Process(string(daemon))
}

func routerName(bssid dot11.MAC) string { return "router" + bssid.String()[15:] }

func (p *barePhone) SetAccessPoint(ap wifinativetest.AccessPoint) {
	_, err := p.world.AddAccessPoint(worldfile.AccessPoint{
		Name: routerName(ap.BSSID), SSID: ap.SSID, BSSID: ap.BSSID, Frequency: ap.Frequency, Signal: ap.Signal,
		Security: ap.Security, Passphrase: ap.Passphrase, Hidden: ap.Hidden,
	})
	require.NoError(p.t, err)
}

func (p *barePhone) RemoveAccessPoint(bssid dot11.MAC) {
	require.NoError(p.t, p.world.RemoveAccessPoint(routerName(bssid)))
}

func (p *barePhone) Kill(daemon wifinative.Daemon) {
	if proc := p.process(daemon); proc != nil {
		proc.Kill()
	}
}

func (p *barePhone) CrashFirmware() { require.NoError(p.t, p.station.Hang()) }

func (p *barePhone) SetInterfaceUp(iface wifinative.Iface, up bool) {
	require.NoError(p.t, p.machine.Interfaces().ByName(string(iface)).SetUp(up))
}

// JoinHotspot knows the suite's hotspot, and its guest.
func (p *barePhone) JoinHotspot(dot11.MAC) {
	guest := p.world.Phones()[0].Wifi()
	require.NoError(p.t, guest.SetWifiEnabled(true))
	p.world.Sleep(time.Second)
	id, err := guest.AddNetwork(wifi.Configuration{SSID: "Pocket", Security: dot11.WPA2, Passphrase: "battery staple"})
	require.NoError(p.t, errors.Join(err, guest.Connect(id)))
}

func (p *barePhone) LeaveHotspot(dot11.MAC) {
	require.NoError(p.t, p.world.Phones()[0].Wifi().SetWifiEnabled(false))
}

func TestNativeConforms(t *testing.T) {
	wifinativetest.TestNative(t, func(t *testing.T) wifinativetest.Subject {
		p := newBarePhone(t)
		return wifinativetest.Subject{Native: p.Native, Surroundings: p, Scheduler: p.world.Scheduler(), Loop: p.loop}
	})
}
