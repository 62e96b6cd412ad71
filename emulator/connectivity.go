package emulator

import (
	"errors"

	"github.com/wifistack/wifistack/binder"
	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/emulator/worldfile"
	manager "github.com/wifistack/wifistack/manager/connectivity"
	"github.com/wifistack/wifistack/service/activity"
	"github.com/wifistack/wifistack/service/connectivity"
	"github.com/wifistack/wifistack/sim"
)

// Connectivity returns the ConnectivityManager of the Settings app. For any other app's, pass [Phone.Install] to
// [manager.New]. Before Android 15 its calls fail with [manager.ErrUnsupported].
func (p *Phone) Connectivity() *manager.Manager { return manager.New(p.Wifi().Context()) }

func (p *android15) startConnectivity(ipc *binder.Process, broadcasts *activity.Service) error {
	p.connectivity = p.layers.Android15.Connectivity(ipc, connectivity.Config{
		Broadcasts: broadcasts, Permissions: &p.permissions, Prober: prober{p.Phone, ipc.Owner()},
	})
	ipc.Owner().OnExit(func() { p.connectivity = nil })
	return servicemanager.AddService(ipc, networks.ServiceName, networks.NewStub(ipc, p.connectivity))
}

// dnsEvent is the resolver's report of a lookup, which in Android reaches system_server through netd's listener.
func (p *Phone) dnsEvent(failure error) {
	if release, has := p.release.(*android15); has && release.connectivity != nil {
		release.connectivity.OnDNSEvent(errors.Is(failure, sim.ErrTimeout))
	}
}

// Internet returns what the phone believes to be behind its default network. It sends nothing and never waits. Before
// Android 15 a phone holds no such belief, and the result is empty: see [Phone.TryInternet].
func (p *Phone) Internet() worldfile.Internet {
	release, has := p.release.(*android15)
	switch {
	case !has:
		return ""
	case release.connectivity == nil:
		return worldfile.InternetNone
	}
	active, _ := release.connectivity.ActiveNetwork() // system_server has every permission
	found, _ := release.connectivity.NetworkCapabilities(active)
	switch {
	case found != nil && found.Has(networks.Validated):
		return worldfile.InternetValidated
	case found != nil && found.Has(networks.CaptivePortal):
		return worldfile.InternetPortal
	}
	return worldfile.InternetNone
}
