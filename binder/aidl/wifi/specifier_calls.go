package wifi

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// RequestManager is the part of IWifiManager by which the user answers a request that an app has made through
// IConnectivityManager. Its calls are our own: in Android, Settings has INetworkRequestUserSelectionCallback.
type RequestManager interface {
	// PendingNetworkRequest returns the request that waits for the user, or nil. [ActionNetworkRequest] tells of a
	// change. It and the user's two answers need NETWORK_SETTINGS.
	PendingNetworkRequest() (*PendingRequest, error)
	// SelectRequestedNetwork joins the strongest of the request's matches that has this name.
	SelectRequestedNetwork(id RequestID, ssid dot11.SSID) error
	RejectNetworkRequest(id RequestID) error
}

var (
	requestID = binder.Int[RequestID]("requestId")

	getPendingNetworkRequest = newQuery(contract.Method(54, "getPendingNetworkRequest").Minor(),
		RequestManager.PendingNetworkRequest, binder.Nullable[PendingRequest]("request"))
	selectRequestedNetwork = newOrder2(contract.Method(55, "selectRequestedNetwork"),
		RequestManager.SelectRequestedNetwork, requestID, networkName)
	rejectNetworkRequest = newOrder(contract.Method(56, "rejectNetworkRequest"),
		RequestManager.RejectNetworkRequest, requestID)
)

var _ RequestManager = Proxy{}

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
