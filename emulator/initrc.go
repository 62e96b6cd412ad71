package emulator

import (
	"errors"
	"net/netip"
	"slices"
	"strconv"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/hal/androidinit"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/native/wificond"
	"github.com/wifistack/wifistack/service/activity"
	"github.com/wifistack/wifistack/service/battery"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant"
)

const (
	initName         = "init"
	netdName         = "netd"
	wifiUID  sim.UID = 1010
)

// release is what differs from one Android to the next: all between WifiManager and the daemons' cores.
type release interface {
	sdk() permission.SDK
	// provision checks the saved networks of an earlier run, and adds those of the description.
	provision() error
	// daemons returns the release's own services of init. One that is not disabled registers with servicemanager,
	// unless it is netd.
	daemons() []androidinit.Service
	// startWifi makes the Wi-Fi service in system_server.
	startWifi(ipc *binder.Process, broadcasts *activity.Service) wifi.Manager
	// shutDown is for a phone that is about to reboot, or whose world ends.
	shutDown()
}

func newRelease(p *Phone) release {
	switch p.desc.Android {
	case worldfile.Android15:
		return newAndroid15(p)
	case worldfile.Android13:
		return android13{newAndroid5(p)}
	default:
		return newAndroid5(p)
	}
}

// services is the phone's init.rc.
func (p *Phone) services() []androidinit.Service {
	daemons := p.release.daemons()
	// A new servicemanager knows nobody, so all who had registered start again.
	registered := []string{"healthd", "system_server"}
	for _, daemon := range daemons {
		if !daemon.Disabled && daemon.Name != netdName {
			registered = append(registered, daemon.Name)
		}
	}
	startServiceManager := func(proc *sim.Process) error { return servicemanager.Start(proc, &p.binder) }
	return slices.Concat([]androidinit.Service{
		{Name: "servicemanager", UID: permission.SystemUID, Start: startServiceManager, OnRestart: registered},
		{Name: "healthd", UID: permission.RootUID, Start: p.startHealthd},
	}, daemons, []androidinit.Service{
		{Name: "system_server", UID: permission.SystemUID, Start: p.startSystemServer},
	})
}

func (p *Phone) wificond() androidinit.Service {
	return androidinit.Service{Name: "wificond", UID: wifiUID, Start: func(proc *sim.Process) error {
		return p.layers.Wificond(proc, wificond.Config{Binder: &p.binder, Dial: p.bus.Dial})
	}}
}

func (p *Phone) boot() error {
	err := p.world.folder.claim(p.host)
	if err != nil {
		return err
	}
	err = p.trustWorldCA()
	if err != nil {
		return err
	}
	err = p.release.provision()
	if err != nil {
		return err
	}
	err = errors.Join(
		p.init.Set("ro.build.version.release", string(p.desc.Android)),
		p.init.Set("ro.build.version.sdk", strconv.Itoa(int(p.release.sdk()))),
		p.init.Set("ro.product.model", "wifistack"), p.init.Set("wifi.interface", wlan0))
	for _, declared := range p.services() {
		err = errors.Join(err, p.init.Declare(declared))
	}
	if err != nil {
		return err
	}
	return p.init.Boot()
}

func (p *Phone) startHealthd(proc *sim.Process) error {
	return p.layers.Healthd(proc, healthd.Config{
		Mode: p.boots.mode, Kernel: p.supplies, Binder: &p.binder, PowerOff: p.powerOff,
		Property: p.init.Get, Awake: func() bool { return p.screenOn },
	})
}

// supplicant is a service that the framework starts when it needs it, and restarts too.
func (p *Phone) supplicant(options supplicant.Options) androidinit.Service {
	options.ControlDir, options.GlobalSocket = hal.SocketDir, hal.GlobalSocket
	options.HashPassphrase, options.IPAddress = p.world.psks.PSK, p.address
	start := func(proc *sim.Process) error {
		options.BeforeCommand = func(command string) {
			if p.commandFault(command) {
				proc.Sleep(sim.Forever)
			}
		}
		return p.layers.Supplicant(proc, supplicant.NewNL80211(proc, p.bus.Dial, &p.ns), options)
	}
	return androidinit.Service{Name: hal.SupplicantService, UID: wifiUID, Start: start, Disabled: true, Oneshot: true}
}

// address returns an interface's IP address, which is not valid if it has none.
func (p *Phone) address(ifname string) netip.Addr {
	i, err := p.ip.Interface(ifname)
	if err != nil {
		return netip.Addr{}
	}
	return i.Addr().Addr()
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
	if release, has := p.release.(*android15); has {
		err = release.startConnectivity(ipc, broadcasts)
	}
	if err != nil {
		return err
	}
	p.wifiService = p.release.startWifi(ipc, broadcasts)
	proc.OnExit(func() { p.wifiService = nil })
	return servicemanager.AddService(ipc, wifi.ServiceName, wifi.NewStub(ipc, p.wifiService))
}
