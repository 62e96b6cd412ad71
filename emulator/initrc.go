package emulator

import (
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"strconv"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/hal/androidinit"
	"github.com/wifistack/wifistack/hal/dhcpcd"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/internal/wpaconf"
	"github.com/wifistack/wifistack/native/netd"
	"github.com/wifistack/wifistack/native/wificond"
	"github.com/wifistack/wifistack/service"
	"github.com/wifistack/wifistack/service/activity"
	"github.com/wifistack/wifistack/service/battery"
	"github.com/wifistack/wifistack/service/netmgmt"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

const (
	initName         = "init"
	wifiUID  sim.UID = 1010
)

// services is the phone's init.rc.
func (p *Phone) services() []androidinit.Service {
	// A new servicemanager knows nobody, so all who had registered start again.
	registered := []string{"healthd", "system_server"}
	services := []androidinit.Service{
		{Name: "servicemanager", UID: permission.SystemUID, Start: func(proc *sim.Process) error { return servicemanager.Start(proc, &p.binder) }},
		{Name: "healthd", UID: permission.RootUID, Start: p.startHealthd},
		{Name: "netd", UID: permission.RootUID, Start: p.startNetd},
	}
	if p.desc.Android == worldfile.Android13 {
		registered = append(registered, "wificond")
		services = append(services, androidinit.Service{Name: "wificond", UID: wifiUID, Start: func(proc *sim.Process) error {
			return p.layers.Wificond(proc, wificond.Config{Binder: &p.binder, Dial: p.bus.Dial})
		}})
	}
	services[0].OnRestart = registered
	return append(services,
		// The framework decides when the supplicant runs, and restarts it too.
		androidinit.Service{Name: hal.SupplicantService, UID: wifiUID, Start: p.startSupplicant, Disabled: true, Oneshot: true},
		androidinit.Service{Name: "system_server", UID: permission.SystemUID, Start: p.startSystemServer})
}

func (p *Phone) boot() error {
	if err := p.world.folder.claim(p.Name()); err != nil {
		return err
	}
	if err := p.provision(); err != nil {
		return err
	}
	sdk := pick(p.desc.Android == worldfile.Android13, 33, 22)
	err := errors.Join(
		p.init.Set("ro.build.version.release", string(p.desc.Android)), p.init.Set("ro.build.version.sdk", strconv.Itoa(sdk)),
		p.init.Set("ro.product.model", "wifistack"), p.init.Set("wifi.interface", wlan0))
	for _, declared := range p.services() {
		err = errors.Join(err, p.init.Declare(declared))
	}
	if err != nil {
		return err
	}
	return p.init.Boot()
}

// provision checks the saved networks of an earlier run, and adds those of the description.
func (p *Phone) provision() error {
	path := p.host.Path(hal.ConfigFile)
	if len(p.desc.Networks) > 0 {
		if err := hal.EnsureConfigFile(p.host); err != nil {
			return err
		}
	}
	saved, err := config.Load(path)
	mistake, isMistake := errors.AsType[*config.LineError](err)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case isMistake:
		problem := mistake.Err.Error() + "; correct the file, which has not been changed"
		return &worldfile.Error{File: path, Line: mistake.Line, Problem: problem}
	case err != nil || len(p.desc.Networks) == 0:
		return err
	case wpaconf.ForbidsSaving(path):
		p.spareReadOnlyConfig()
		return nil
	}
	for _, network := range p.desc.Networks {
		if _, err := remember(saved, network); err != nil {
			return fmt.Errorf("save the network %s: %w", network.SSID, err)
		}
	}
	return saved.Save(path)
}

// remember adds a network of the description to a configuration, or updates the one that is there.
func remember(file *config.Config, network worldfile.Network) (*config.Network, error) {
	entry, err := file.Remember(network.SSID, network.Security, network.Passphrase, network.Hidden)
	if err == nil && network.Priority != 0 {
		err = entry.Set("priority", strconv.Itoa(network.Priority))
	}
	return entry, err
}

func (p *Phone) startHealthd(proc *sim.Process) error {
	return p.layers.Healthd(proc, healthd.Config{
		Mode: p.boots.mode, Kernel: p.supplies, Binder: &p.binder, PowerOff: p.powerOff,
		Property: p.init.Get, Awake: func() bool { return p.screenOn },
	})
}

func (p *Phone) startNetd(proc *sim.Process) error {
	return p.layers.Netd(proc, netd.Config{Interfaces: &p.ns, IP: p.ip, StartHostapd: func(child *sim.Process, configPath string) error {
		return p.layers.Hostapd(child, hostapd.NewNL80211(child, p.bus.Dial, &p.ns), configPath)
	}})
}

func (p *Phone) startSupplicant(proc *sim.Process) error {
	return p.layers.Supplicant(proc, supplicant.NewNL80211(proc, p.bus.Dial, &p.ns), supplicant.Options{
		Interface: wlan0, ConfigFile: hal.ConfigFile, ControlDir: hal.SocketDir, GlobalSocket: hal.GlobalSocket,
		HashPassphrase: p.world.psks.PSK,
		IPAddress: func(ifname string) netip.Addr {
			if i, err := p.ip.Interface(ifname); err == nil {
				return i.Addr().Addr()
			}
			return netip.Addr{}
		},
		BeforeCommand: func(command string) {
			if p.commandFault(command) {
				proc.Sleep(sim.Forever)
			}
		},
	})
}

// startSystemServer is SystemServer.run, for the services that Wi-Fi needs.
func (p *Phone) startSystemServer(proc *sim.Process) error {
	ipc := binder.Open(proc, &p.binder)
	broadcasts, err := activity.Start(ipc, &p.permissions)
	if err != nil {
		return err
	}
	broadcasts.SetScreenOn(p.screenOn)
	broadcasts.Listen(p.overhear)
	p.activity = broadcasts
	proc.OnExit(func() { p.activity = nil })
	if err := battery.Start(ipc, battery.Config{Broadcasts: broadcasts, Permissions: &p.permissions}); err != nil {
		return err
	}
	server := p.layers.Service(ipc, service.Config{
		Broadcasts: broadcasts, Permissions: &p.permissions, Settings: &p.settings,
		StartMachines: func(listener statemachine.Listener, settings statemachine.Settings) (service.StateMachine, service.Controller) {
			return p.layers.StateMachine(proc, p.machineConfig(ipc, listener), settings)
		},
	})
	return servicemanager.AddService(ipc, wifi.ServiceName, wifi.NewStub(ipc, server))
}

func (p *Phone) machineConfig(ipc *binder.Process, listener statemachine.Listener) statemachine.Config {
	proc := ipc.Owner()
	below := p.layers.HAL(proc, hal.Config{Module: p.module, Properties: p.init, DHCP: dhcpcd.New(proc, p.ip, wlan0)})
	config := statemachine.Config{
		Native: p.layers.Native(proc, below, wlan0), NetworkManagement: netmgmt.New(proc), Listener: listener, Country: p.settings.Country,
	}
	if p.desc.Android == worldfile.Android13 {
		config.Scanner = p.layers.Scanning(proc, wificond.NewManager(ipc, wlan0))
	}
	return config
}
