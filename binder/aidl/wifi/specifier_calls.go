package wifi

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim/trace"
)

// RequestManager is the part of IWifiManager for network requests. Its calls are our own: in Android an app asks
// through IConnectivityManager, and Settings answers through INetworkRequestUserSelectionCallback.
type RequestManager interface {
	// RequestNetwork needs CHANGE_NETWORK_STATE. callback is a [NetworkCallback], and stands for the request, which
	// lasts until it is unavailable, lost or released, or the app dies.
	RequestNetwork(specifier NetworkSpecifier, callback binder.Binder) error
	// ReleaseNetworkRequest does nothing if the request is over.
	ReleaseNetworkRequest(callback binder.Binder) error

	// PendingNetworkRequest returns the request that waits for the user, or nil. [ActionNetworkRequest] tells of a
	// change. It and the user's two answers need NETWORK_SETTINGS.
	PendingNetworkRequest() (*PendingRequest, error)
	// SelectRequestedNetwork joins the strongest of the request's matches that has this name.
	SelectRequestedNetwork(id RequestID, ssid dot11.SSID) error
	RejectNetworkRequest(id RequestID) error
}

var (
	requestID = binder.Int[RequestID]("requestId")

	requestNetwork = newOrder2(contract.Method(52, "requestNetwork"),
		RequestManager.RequestNetwork, binder.Value[NetworkSpecifier]("specifier"), callback)
	releaseNetworkRequest = newOrder(contract.Method(53, "releaseNetworkRequest"),
		RequestManager.ReleaseNetworkRequest, callback)
	getPendingNetworkRequest = newQuery(contract.Method(54, "getPendingNetworkRequest").Minor(),
		RequestManager.PendingNetworkRequest, binder.Nullable[PendingRequest]("request"))
	selectRequestedNetwork = newOrder2(contract.Method(55, "selectRequestedNetwork"),
		RequestManager.SelectRequestedNetwork, requestID, networkName)
	rejectNetworkRequest = newOrder(contract.Method(56, "rejectNetworkRequest"),
		RequestManager.RejectNetworkRequest, requestID)
)

var _ RequestManager = Proxy{}

// RequestNetwork implements [RequestManager].
func (p Proxy) RequestNetwork(specifier NetworkSpecifier, callback binder.Binder) error {
	return requestNetwork(p.Binder, specifier, callback)
}

// ReleaseNetworkRequest implements [RequestManager].
func (p Proxy) ReleaseNetworkRequest(callback binder.Binder) error {
	return releaseNetworkRequest(p.Binder, callback)
}

// PendingNetworkRequest implements [RequestManager].
func (p Proxy) PendingNetworkRequest() (*PendingRequest, error) {
	return getPendingNetworkRequest(p.Binder)
}

// SelectRequestedNetwork implements [RequestManager].
func (p Proxy) SelectRequestedNetwork(id RequestID, ssid dot11.SSID) error {
	return selectRequestedNetwork(p.Binder, id, ssid)
}

// RejectNetworkRequest implements [RequestManager].
func (p Proxy) RejectNetworkRequest(id RequestID) error { return rejectNetworkRequest(p.Binder, id) }

// NetworkCallback hears what becomes of a request: OnUnavailable, or OnAvailable and perhaps OnLost. Its calls are
// one-way. In Android they are messages to ConnectivityManager's Messenger, and a failure comes to a second listener.
type NetworkCallback interface {
	OnAvailable(info Info) error
	OnUnavailable(failure RequestFailure, cause string) error
	OnLost() error
}

var networkCallback = &binder.Interface[NetworkCallback]{
	Descriptor: "android.net.wifi.INetworkCallback", Dir: trace.Up,
	Source: "packages/modules/Connectivity: framework/src/android/net/ConnectivityManager.java",
	Doc:    "system_server tells the app what became of its network request, and does not wait for it.",
}

var (
	onAvailable = binder.Proc1(networkCallback.Method(1, "onAvailable").OneWay(),
		NetworkCallback.OnAvailable, binder.Value[Info]("info"))
	onUnavailable = binder.Proc2(networkCallback.Method(2, "onUnavailable").OneWay(),
		NetworkCallback.OnUnavailable, binder.Int[RequestFailure]("failureReason"), binder.String[string]("message"))
	onLost = binder.Proc0(networkCallback.Method(3, "onLost").OneWay(), NetworkCallback.OnLost)
)

// NewNetworkCallbackStub returns an object of p whose calls go to server.
func NewNetworkCallbackStub(p *binder.Process, server NetworkCallback) *binder.Local {
	return networkCallback.NewStub(p, server)
}

// NetworkCallbackProxy is the service's side of [NetworkCallback].
type NetworkCallbackProxy struct{ binder.Binder }

// OnAvailable implements [NetworkCallback].
func (p NetworkCallbackProxy) OnAvailable(info Info) error { return onAvailable(p.Binder, info) }

// OnUnavailable implements [NetworkCallback].
func (p NetworkCallbackProxy) OnUnavailable(failure RequestFailure, cause string) error {
	return onUnavailable(p.Binder, failure, cause)
}

// OnLost implements [NetworkCallback].
func (p NetworkCallbackProxy) OnLost() error { return onLost(p.Binder) }
