package manager

import (
	"errors"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/sim"
)

// PendingNetworkRequest returns the request that an app has made through ConnectivityManager and that waits for the
// user, or nil. Like the user's answers, it needs NETWORK_SETTINGS.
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
