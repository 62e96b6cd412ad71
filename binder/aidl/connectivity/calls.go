package connectivity

import "github.com/wifistack/wifistack/binder"

var contract = &binder.Interface[Manager]{
	Descriptor: "android.net.IConnectivityManager",
	Source:     "packages/modules/Connectivity: framework/src/android/net/IConnectivityManager.aidl",
	Doc:        "The app's call crosses into system_server, which knows what each network is good for.",
}

var (
	network  = binder.Int[Network]("network")
	callback = binder.Object("messenger")
	accept   = binder.Bool("accept")
	always   = binder.Bool("always")

	getActiveNetwork = binder.Func0(contract.Method(1, "getActiveNetwork"), Manager.ActiveNetwork, network)
	getAllNetworks   = binder.Func0(contract.Method(9, "getAllNetworks"),
		Manager.AllNetworks, binder.List("networks", network))
	getLinkProperties = binder.Func1(contract.Method(14, "getLinkProperties"),
		Manager.LinkProperties, network, linkProperties)
	getNetworkCapabilities = binder.Func1(contract.Method(16, "getNetworkCapabilities"),
		Manager.NetworkCapabilities, network, networkCapabilities)
	isActiveNetworkMetered = binder.Func0(contract.Method(20, "isActiveNetworkMetered"),
		Manager.IsActiveNetworkMetered, binder.Bool("metered"))
	reportNetworkConnectivity = binder.Proc2(contract.Method(29, "reportNetworkConnectivity"),
		Manager.ReportNetworkConnectivity, network, binder.Bool("hasConnectivity"))
	requestNetwork = binder.Proc2(contract.Method(42, "requestNetwork"),
		Manager.RequestNetwork, binder.Value[Filing]("request"), callback)
	releaseNetworkRequest = binder.Proc1(contract.Method(47, "releaseNetworkRequest"),
		Manager.ReleaseNetworkRequest, callback)
	setAcceptUnvalidated = binder.Proc3(contract.Method(48, "setAcceptUnvalidated"),
		Manager.SetAcceptUnvalidated, network, accept, always)
	setAcceptPartialConnectivity = binder.Proc3(contract.Method(49, "setAcceptPartialConnectivity"),
		Manager.SetAcceptPartialConnectivity, network, accept, always)
	startCaptivePortalApp = binder.Proc1(contract.Method(51, "startCaptivePortalApp"),
		Manager.StartCaptivePortalApp, network)
	appRequest  = binder.Proc1(contract.Method(200, "appRequest"), Manager.ReevaluateNetwork, network)
	appResponse = binder.Proc2(contract.Method(201, "appResponse"),
		Manager.CaptivePortalAppResponse, network, binder.Int[AppResponse]("response"))
)

// NewStub returns an object of p whose calls go to server.
func NewStub(p *binder.Process, server Manager) *binder.Local { return contract.NewStub(p, server) }

// Proxy is the client's side of [Manager].
type Proxy struct{ binder.Binder }

var _ Manager = Proxy{}

// ActiveNetwork implements [Manager].
func (p Proxy) ActiveNetwork() (Network, error) { return getActiveNetwork(p.Binder) }

// AllNetworks implements [Manager].
func (p Proxy) AllNetworks() ([]Network, error) { return getAllNetworks(p.Binder) }

// NetworkCapabilities implements [Manager].
func (p Proxy) NetworkCapabilities(n Network) (*NetworkCapabilities, error) {
	return getNetworkCapabilities(p.Binder, n)
}

// LinkProperties implements [Manager].
func (p Proxy) LinkProperties(n Network) (*LinkProperties, error) {
	return getLinkProperties(p.Binder, n)
}

// IsActiveNetworkMetered implements [Manager].
func (p Proxy) IsActiveNetworkMetered() (bool, error) { return isActiveNetworkMetered(p.Binder) }

// RequestNetwork implements [Manager].
func (p Proxy) RequestNetwork(filing Filing, callback binder.Binder) error {
	return requestNetwork(p.Binder, filing, callback)
}

// ReleaseNetworkRequest implements [Manager].
func (p Proxy) ReleaseNetworkRequest(callback binder.Binder) error {
	return releaseNetworkRequest(p.Binder, callback)
}

// ReportNetworkConnectivity implements [Manager].
func (p Proxy) ReportNetworkConnectivity(n Network, hasConnectivity bool) error {
	return reportNetworkConnectivity(p.Binder, n, hasConnectivity)
}

// SetAcceptUnvalidated implements [Manager].
func (p Proxy) SetAcceptUnvalidated(n Network, accept, always bool) error {
	return setAcceptUnvalidated(p.Binder, n, accept, always)
}

// SetAcceptPartialConnectivity implements [Manager].
func (p Proxy) SetAcceptPartialConnectivity(n Network, accept, always bool) error {
	return setAcceptPartialConnectivity(p.Binder, n, accept, always)
}

// StartCaptivePortalApp implements [Manager].
func (p Proxy) StartCaptivePortalApp(n Network) error { return startCaptivePortalApp(p.Binder, n) }

// ReevaluateNetwork implements [Manager].
func (p Proxy) ReevaluateNetwork(n Network) error { return appRequest(p.Binder, n) }

// CaptivePortalAppResponse implements [Manager].
func (p Proxy) CaptivePortalAppResponse(n Network, response AppResponse) error {
	return appResponse(p.Binder, n, response)
}
