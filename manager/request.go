package manager

import (
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/sim"
)

// ErrNetworkLost means that a requested network is gone, or was released.
var ErrNetworkLost = errors.New("the requested network is gone; request it again")

// NetworkRequest is an app's request for a network of its own. It lasts until the network is unavailable or lost,
// it is released, or the app dies.
type NetworkRequest struct {
	session session
	info    wifi.Info
}

// RequestNetwork asks for a network that fits the specifier. The phone scans, the user picks one of the matches, and
// the phone leaves its own network for that one. It needs CHANGE_NETWORK_STATE, an app in the foreground and
// Android 15, where it is ConnectivityManager.requestNetwork.
func (m *Manager) RequestNetwork(specifier wifi.NetworkSpecifier) (*NetworkRequest, error) {
	m.ctx.Process().Trace(traceRequestNetwork, "%s", specifier)
	r := &NetworkRequest{session: session{m: m}}
	r.session.stub = wifi.NewNetworkCallbackStub(m.ctx.Binder(), networkCallback{r})
	err := r.session.open(func(s wifi.Proxy) error { return s.RequestNetwork(specifier, r.session.stub) })
	if err != nil {
		return nil, err
	}
	return r, nil
}

// AwaitAvailable waits until the phone has joined the network and has an address. If it is unavailable, the error
// wraps a [wifi.RequestFailure]. After a timeout the request still stands. An app that may not know where the phone
// is does not learn the network's name.
func (r *NetworkRequest) AwaitAvailable(timeout time.Duration) (wifi.Info, error) {
	err := r.session.awaitStart("the requested network", timeout)
	if err != nil {
		return wifi.Info{}, err
	}
	return r.info, nil
}

// AwaitLost waits until the request is over, for whatever reason.
func (r *NetworkRequest) AwaitLost(timeout time.Duration) error {
	return r.session.awaitEnd("the requested network to be lost", timeout)
}

// Release takes the request back. The phone leaves the network, and joins its own again.
func (r *NetworkRequest) Release() error {
	r.session.m.ctx.Process().Trace(traceReleaseNetwork, "")
	return r.session.close(ErrNetworkLost, wifi.Proxy.ReleaseNetworkRequest)
}

type networkCallback struct{ *NetworkRequest }

func (c networkCallback) OnAvailable(info wifi.Info) error {
	c.session.m.ctx.Process().Trace(traceAvailable, "%s", info.QuotedSSID())
	c.info = info
	c.session.start()
	return nil
}

func (c networkCallback) OnUnavailable(failure wifi.RequestFailure, cause string) error {
	c.session.m.ctx.Process().Trace(traceUnavailable, "%s", cause)
	c.session.end(fmt.Errorf("the network is unavailable: %s (%w)", cause, failure))
	return nil
}

func (c networkCallback) OnLost() error {
	c.session.m.ctx.Process().Trace(traceLost, "")
	c.session.end(ErrNetworkLost)
	return nil
}

// PendingNetworkRequest returns the request that waits for the user, or nil. Like the user's answers, it needs
// NETWORK_SETTINGS.
func (m *Manager) PendingNetworkRequest() (*wifi.PendingRequest, error) {
	return ask(m, wifi.Proxy.PendingNetworkRequest)
}

// AwaitNetworkRequest waits until a request has a match for the user to pick.
func (m *Manager) AwaitNetworkRequest(timeout time.Duration) (wifi.PendingRequest, error) {
	var watcher *app.Watcher
	var err error
	m.aside(func() { watcher, err = m.ctx.Watch(wifi.ActionNetworkRequest) })
	if err != nil {
		return wifi.PendingRequest{}, err
	}
	defer m.aside(watcher.Close)

	var pending *wifi.PendingRequest
	var refusal error
	look := func(activity.Intent) (settled bool) {
		pending, refusal = m.PendingNetworkRequest()
		return refusal != nil || pending != nil && len(pending.Matches) > 0
	}
	settled := look(activity.Intent{})
	if !settled {
		_, err = watcher.Until(timeout, look)
	}
	switch {
	case errors.Is(err, sim.ErrTimeout):
		return wifi.PendingRequest{}, timeoutError{"a network request with a match", timeout}
	case err != nil || refusal != nil:
		return wifi.PendingRequest{}, errors.Join(err, refusal)
	}
	return *pending, nil
}

// SelectRequestedNetwork is the user's pick among a request's matches. The phone remembers it, and does not ask again
// when the app names that network.
func (m *Manager) SelectRequestedNetwork(id wifi.RequestID, ssid dot11.SSID) error {
	m.ctx.Process().Trace(traceSelect, "\"%s\"", ssid)
	return m.tell(func(s wifi.Proxy) error { return s.SelectRequestedNetwork(id, ssid) })
}

// RejectNetworkRequest is the user's no.
func (m *Manager) RejectNetworkRequest(id wifi.RequestID) error {
	m.ctx.Process().Trace(traceReject, "")
	return m.tell(func(s wifi.Proxy) error { return s.RejectNetworkRequest(id) })
}
