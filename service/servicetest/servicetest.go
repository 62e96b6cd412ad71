// Package servicetest stands for everything below WifiManager, so that an app
// can be tested without the stack, and holds the checks that both this and a
// whole phone pass.
//
// Its phone has the real Binder, broadcasts and permission checks, which are
// what an app can get wrong, over a [statemachinetest.Fake]. For Android 15 it
// has all of that release's service, over a [wardentest.Fake], and
// ConnectivityService over a [connectivitytest.Web].
package servicetest

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/service"
	"github.com/wifistack/wifistack/service/activity"
	"github.com/wifistack/wifistack/service/connectivity"
	"github.com/wifistack/wifistack/service/connectivity/connectivitytest"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine"
	"github.com/wifistack/wifistack/statemachine/statemachinetest"
	"github.com/wifistack/wifistack/statemachine/warden"
	"github.com/wifistack/wifistack/statemachine/warden/wardentest"
)

// Config describes a [Phone].
type Config struct {
	// InRange is what a scan finds.
	InRange []statemachinetest.AccessPoint
	// Android13 brings scan throttling and the location rules.
	Android13 bool
	// Android15 takes that release's service, with its own rules, whatever Android13 says.
	Android15 bool
	// Wrap, if set, changes what apps call: embed the service, and replace some methods.
	Wrap func(wifi.Manager) wifi.Manager
}

// Phone is a system_server with Wi-Fi on, and no radio.
type Phone struct {
	*bindertest.Host
	// Machine and Settings are for the releases before Android 15, and Warden and Web are for that one.
	Machine     *statemachinetest.Fake
	Warden      *wardentest.Fake
	Web         *connectivitytest.Web
	Broadcasts  *activity.Service
	Permissions permission.Table
	Settings    service.Settings
}

// New returns a phone on the virtual clock, which ends with the test.
func New(tb testing.TB, config Config) *Phone {
	tb.Helper()
	p := &Phone{Host: bindertest.NewHost(tb), Settings: service.Settings{WifiOn: true}}
	ipc := p.Open("system_server", permission.SystemUID)
	var err error
	p.Broadcasts, err = activity.Start(ipc, &p.Permissions)
	require.NoError(tb, err)
	start := p.start
	if config.Android15 {
		start = p.startAndroid15
	}
	server := start(ipc, config)
	if config.Wrap != nil {
		server = config.Wrap(server)
	}
	p.Add(ipc, wifi.ServiceName, wifi.NewStub(ipc, server))
	p.Scheduler().Sleep(time.Millisecond)
	return p
}

func (p *Phone) start(ipc *binder.Process, config Config) wifi.Manager {
	return service.New(ipc, service.Config{
		Broadcasts: p.Broadcasts, Permissions: &p.Permissions, Settings: &p.Settings,
		StartMachines: func(listener statemachine.Listener, settings statemachine.Settings) (service.StateMachine, service.Controller) {
			p.Machine = statemachinetest.New(ipc.Owner(), listener, settings, config.InRange...)
			p.Machine.Android13 = config.Android13
			return p.Machine, p.Machine
		},
	})
}

func (p *Phone) startAndroid15(ipc *binder.Process, config Config) wifi.Manager {
	var inRange []wardentest.AccessPoint
	for _, ap := range config.InRange {
		inRange = append(inRange, wardentest.AccessPoint{
			SSID: ap.SSID, BSSID: ap.BSSID, Frequency: ap.Frequency, Signal: ap.Level,
			Security: ap.Security(), Passphrase: ap.Passphrase,
		})
	}
	p.Web = connectivitytest.NewWeb(ipc.Owner())
	registry := connectivity.New(ipc, connectivity.Config{
		Broadcasts: p.Broadcasts, Permissions: &p.Permissions, Prober: p.Web,
	})
	p.Add(ipc, networks.ServiceName, networks.NewStub(ipc, registry))
	return wifiservice.New(ipc, wifiservice.Config{
		Broadcasts: p.Broadcasts, Permissions: &p.Permissions, Connectivity: registry,
		Settings: &wifiservice.Settings{WifiOn: true, Country: "US"},
		StartWarden: func(loop *sim.Loop, listener warden.Listener) wifiservice.Warden {
			p.Warden = wardentest.NewFake(ipc.Owner(), loop, listener, inRange...)
			return p.Warden
		},
	})
}

// Install installs an app with exactly these permissions, and starts a process of it.
func (p *Phone) Install(pkg string, granted ...permission.Name) *app.Context {
	return app.New(p.Spawn(pkg, p.Permissions.Install(pkg, granted...).UID()), p.Driver)
}
