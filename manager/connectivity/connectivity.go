// Package connectivity is ConnectivityManager: the API through which an app learns which networks there are and
// whether they reach the internet, and asks for one of its own.
//
// It models android.net.ConnectivityManager in packages/modules/Connectivity of Android 15. An older phone has no such
// service, and every call there fails with [ErrUnsupported]. A [Registration] can also be waited on, and lives on when
// system_server dies only to tell of its end. The types that cross Binder are in binder/aidl/connectivity.
package connectivity

import (
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/manager/app"
)

// ErrUnsupported is the answer of a phone without ConnectivityService. It is also a [wifi.Unsupported].
var ErrUnsupported = wifi.Errorf(wifi.Unsupported, "only Android 15 has ConnectivityService here; use android 15")

// Manager is one app's ConnectivityManager. Its questions need ACCESS_NETWORK_STATE, and a missing permission is a
// binder.SecurityException.
type Manager struct {
	ctx     *app.Context
	present bool // the phone is known to have the service
}

// New returns the manager of an app: getSystemService(CONNECTIVITY_SERVICE).
func New(ctx *app.Context) *Manager { return &Manager{ctx: ctx} }

// Context returns the app's context, for registering receivers.
func (m *Manager) Context() *app.Context { return m.ctx }

// service is asked for each call, so that it reaches the new one after system_server has restarted.
func (m *Manager) service() (aidl.Proxy, error) {
	if !m.present {
		err := m.discover()
		if err != nil {
			return aidl.Proxy{}, err
		}
	}
	service, err := m.ctx.Service(aidl.ServiceName)
	return aidl.Proxy{Binder: service}, err
}

// discover tells a service that is still starting from one that will never come: it is published before Wi-Fi's.
func (m *Manager) discover() error {
	_, err := m.ctx.Service(wifi.ServiceName)
	if err != nil {
		return err
	}
	service, err := servicemanager.CheckService(m.ctx.Binder(), aidl.ServiceName)
	switch {
	case errors.Is(err, binder.ErrNameNotFound):
		return ErrUnsupported
	case err != nil:
		return err
	}
	service.Release()
	m.present = true
	return nil
}

func ask[R any](m *Manager, call func(aidl.Proxy) (R, error)) (none R, _ error) {
	service, err := m.service()
	if err != nil {
		return none, err
	}
	return call(service)
}

func (m *Manager) tell(call func(aidl.Proxy) error) error {
	service, err := m.service()
	if err != nil {
		return err
	}
	return call(service)
}

// ErrNoNetwork is the answer about a network that is not connected.
var ErrNoNetwork = errors.New("no such network is connected")

func about[R any](m *Manager, n aidl.Network, call func(aidl.Proxy, aidl.Network) (*R, error)) (none R, _ error) {
	answer, err := ask(m, func(s aidl.Proxy) (*R, error) { return call(s, n) })
	switch {
	case err != nil:
		return none, err
	case answer == nil:
		return none, fmt.Errorf("network %s: %w", n, ErrNoNetwork)
	}
	return *answer, nil
}

// ActiveNetwork returns the network that apps' traffic takes, or [aidl.NoNetwork].
func (m *Manager) ActiveNetwork() (aidl.Network, error) { return ask(m, aidl.Proxy.ActiveNetwork) }

// AllNetworks returns the connected networks.
func (m *Manager) AllNetworks() ([]aidl.Network, error) { return ask(m, aidl.Proxy.AllNetworks) }

// NetworkCapabilities says what a network is good for. As in Android, its SSID and BSSID are hidden even from an app
// that may know them: see [NetworkCallback.IncludeLocationInfo].
func (m *Manager) NetworkCapabilities(n aidl.Network) (aidl.NetworkCapabilities, error) {
	return about(m, n, aidl.Proxy.NetworkCapabilities)
}

// LinkProperties says how a network is addressed.
func (m *Manager) LinkProperties(n aidl.Network) (aidl.LinkProperties, error) {
	return about(m, n, aidl.Proxy.LinkProperties)
}

// IsActiveNetworkMetered reports whether traffic may cost money. Without a network it may.
func (m *Manager) IsActiveNetworkMetered() (bool, error) {
	return ask(m, aidl.Proxy.IsActiveNetworkMetered)
}

// ReportNetworkConnectivity says whether a network has just worked for the app. If that is news, the phone checks the
// network again. [aidl.NoNetwork] is the active one. It also needs INTERNET.
func (m *Manager) ReportNetworkConnectivity(n aidl.Network, hasConnectivity bool) error {
	m.ctx.Process().Trace(traceReport, "%s, %t", n, hasConnectivity)
	return m.tell(func(s aidl.Proxy) error { return s.ReportNetworkConnectivity(n, hasConnectivity) })
}

// SetAcceptUnvalidated is the user's answer to "This network has no internet access. Stay connected?". A no leaves the
// network, and always keeps the answer. It needs NETWORK_SETTINGS, like the two calls below.
func (m *Manager) SetAcceptUnvalidated(n aidl.Network, accept, always bool) error {
	return m.tell(func(s aidl.Proxy) error { return s.SetAcceptUnvalidated(n, accept, always) })
}

// SetAcceptPartialConnectivity is the same for a network with limited connectivity. A yes has it count as validated.
func (m *Manager) SetAcceptPartialConnectivity(n aidl.Network, accept, always bool) error {
	return m.tell(func(s aidl.Proxy) error { return s.SetAcceptPartialConnectivity(n, accept, always) })
}

// StartCaptivePortalApp is the user's tap on "Sign in to Wi-Fi network". It does nothing if there is no portal.
func (m *Manager) StartCaptivePortalApp(n aidl.Network) error {
	m.ctx.Process().Trace(traceStartPortalApp, "%s", n)
	return m.tell(func(s aidl.Proxy) error { return s.StartCaptivePortalApp(n) })
}

// CaptivePortal is the sign-in app's line to the service. Its calls need NETWORK_STACK.
type CaptivePortal struct {
	m       *Manager
	network aidl.Network
}

// CaptivePortal returns the line for a network. In Android it comes with the intent that starts the app.
func (m *Manager) CaptivePortal(n aidl.Network) CaptivePortal { return CaptivePortal{m, n} }

// ReevaluateNetwork has the network checked again, as the user may have signed in.
func (c CaptivePortal) ReevaluateNetwork() error {
	c.m.ctx.Process().Trace(traceReevaluate, "%s", c.network)
	return c.m.tell(func(s aidl.Proxy) error { return s.ReevaluateNetwork(c.network) })
}

// Respond says how the user has left the app.
func (c CaptivePortal) Respond(response aidl.AppResponse) error {
	return c.m.tell(func(s aidl.Proxy) error { return s.CaptivePortalAppResponse(c.network, response) })
}
