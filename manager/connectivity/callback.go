package connectivity

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/sim"
)

// Why a registration ends, or cannot begin.
var (
	// ErrUnavailable comes with the cause. For a specifier, the error also wraps a [wifi.RequestFailure].
	ErrUnavailable     = errors.New("the network is unavailable")
	ErrUnregistered    = errors.New("the callback was unregistered")
	ErrTooManyRequests = fmt.Errorf("an app may have %d network callbacks; unregister some", aidl.MaxRequests)
)

// NetworkCallback hears of networks on the app's main thread, and may wait there. Any function may be nil. OnAvailable
// is always followed at once by OnCapabilitiesChanged and OnLinkPropertiesChanged.
type NetworkCallback struct {
	OnAvailable             func(aidl.Network)
	OnCapabilitiesChanged   func(aidl.Network, aidl.NetworkCapabilities)
	OnLinkPropertiesChanged func(aidl.Network, aidl.LinkProperties)
	OnLost                  func(aidl.Network)
	// OnUnavailable ends a request that has timed out, or that Wi-Fi has given up.
	OnUnavailable func(error)

	// IncludeLocationInfo asks for the SSID and the BSSID among the capabilities: FLAG_INCLUDE_LOCATION_INFO. The app
	// also needs ACCESS_FINE_LOCATION, with location on.
	IncludeLocationInfo bool
}

// Available is a network that a registration has, as it was last described.
type Available struct {
	Network      aidl.Network
	Capabilities aidl.NetworkCapabilities
	Link         aidl.LinkProperties
}

// Registration is a callback that the service knows of, until it is unregistered or unavailable, or the app dies.
type Registration struct {
	m        *Manager
	callback NetworkCallback
	single   bool // it follows one network, and a better one takes its place without OnLost
	service  aidl.Proxy
	stub     binder.Binder
	link     *binder.DeathLink

	networks []Available
	losses   int
	ended    error // why, once it has
	changed  sim.Cond
}

// RegisterNetworkCallback tells of every network that fits, now and later. It brings none up.
func (m *Manager) RegisterNetworkCallback(r aidl.NetworkRequest, callback NetworkCallback) (*Registration, error) {
	m.ctx.Process().Trace(traceRegister, "%s", r)
	return m.file(aidl.Filing{Type: aidl.Listen, Request: r}, callback)
}

// RegisterDefaultNetworkCallback tells of the network that apps' traffic takes, whichever that is.
func (m *Manager) RegisterDefaultNetworkCallback(callback NetworkCallback) (*Registration, error) {
	m.ctx.Process().Trace(traceRegisterDefault, "")
	return m.file(aidl.Filing{Type: aidl.TrackDefault}, callback)
}

// RequestNetwork asks for the best network that fits, and needs CHANGE_NETWORK_STATE. Unless timeout is zero, the
// request ends if there is none by then.
//
// With a specifier the phone scans, the user picks one of the matches, and the phone leaves its own network for that
// one. The app must be in the foreground.
func (m *Manager) RequestNetwork(
	r aidl.NetworkRequest, callback NetworkCallback, timeout time.Duration,
) (*Registration, error) {
	m.ctx.Process().Trace(traceRequest, "%s", r)
	return m.file(aidl.Filing{Type: aidl.Request, Request: r, Timeout: timeout}, callback)
}

func (m *Manager) file(filing aidl.Filing, callback NetworkCallback) (*Registration, error) {
	service, err := m.service()
	if err != nil {
		return nil, err
	}
	r := &Registration{m: m, callback: callback, single: filing.Type != aidl.Listen, service: service}
	r.stub = aidl.NewMessengerStub(m.ctx.Binder(), messenger{r})
	r.link, err = service.LinkToDeath(func() { m.ctx.Post(r.serviceDied) })
	if err != nil {
		return nil, err
	}
	filing.IncludeLocationInfo = callback.IncludeLocationInfo
	err = service.RequestNetwork(filing, r.stub)
	if refusal, ok := errors.AsType[*binder.ServiceSpecificError](err); ok && refusal.Code == aidl.TooManyRequests {
		err = ErrTooManyRequests
	}
	if err != nil {
		r.end(err)
		return nil, err
	}
	return r, nil
}

// Unregister is unregisterNetworkCallback. The callback hears no more, not even what was on its way. A network that was
// up only for this request is left.
func (r *Registration) Unregister() error {
	if r.ended != nil {
		return nil
	}
	r.m.ctx.Process().Trace(traceUnregister, "")
	r.end(ErrUnregistered)
	err := r.service.ReleaseNetworkRequest(r.stub)
	if errors.Is(err, binder.ErrDeadObject) {
		return nil
	}
	return err
}

func (r *Registration) end(why error) {
	r.ended, r.networks = why, nil
	r.link.Unlink()
	r.changed.Broadcast()
}

// Await waits until the registration has a network with all the wanted capabilities, which may be none. If it has
// ended, the error says why. After a timeout it still stands.
func (r *Registration) Await(wanted aidl.Capability, timeout time.Duration) (Available, error) {
	find := func() int {
		return slices.IndexFunc(r.networks, func(a Available) bool { return a.Capabilities.Has(wanted) })
	}
	what := "a network"
	if wanted != 0 {
		what += " with " + wanted.String()
	}
	err := r.wait(what, timeout, func() bool { return r.ended != nil || find() >= 0 })
	if err != nil || r.ended != nil {
		return Available{}, errors.Join(err, r.ended)
	}
	return r.networks[find()], nil
}

// AwaitLost waits until the registration has had a network and now has none, or has ended.
func (r *Registration) AwaitLost(timeout time.Duration) error {
	return r.wait("the network to be lost", timeout, func() bool {
		return r.ended != nil || r.losses > 0 && len(r.networks) == 0
	})
}

func (r *Registration) wait(what string, timeout time.Duration, done func() bool) error {
	inTime := r.m.ctx.Process().Scheduler().WaitUntil(&r.changed, what, timeout, done)
	if !inTime {
		return fmt.Errorf("waited %v for %s: %w", timeout, what, sim.ErrTimeout)
	}
	return nil
}

// messenger is ConnectivityManager.CallbackHandler.
type messenger struct{ r *Registration }

func (h messenger) Send(message aidl.Message) error {
	h.r.m.ctx.Post(func() { h.r.handle(message) })
	return nil
}

func (r *Registration) handle(m aidl.Message) {
	if r.ended != nil {
		return
	}
	switch m.What {
	case aidl.CallbackAvailable:
		r.available(Available{m.Network, *m.Capabilities, *m.Link})
	case aidl.CallbackCapabilitiesChanged:
		r.capabilitiesChanged(m.Network, *m.Capabilities)
	case aidl.CallbackLinkChanged:
		r.linkChanged(m.Network, *m.Link)
	case aidl.CallbackLost:
		r.lost(m.Network)
	case aidl.CallbackUnavailable:
		r.unavailable(unavailableError{m.Failure, m.Cause})
	}
	r.changed.Broadcast()
}

func (r *Registration) index(n aidl.Network) int {
	return slices.IndexFunc(r.networks, func(a Available) bool { return a.Network == n })
}

func (r *Registration) available(a Available) {
	if r.single {
		r.networks = nil
	}
	r.networks = append(r.networks, a)
	r.m.ctx.Process().Trace(traceAvailable, "%s", a.Network)
	if r.callback.OnAvailable != nil {
		r.callback.OnAvailable(a.Network)
	}
	r.capabilitiesChanged(a.Network, a.Capabilities)
	r.linkChanged(a.Network, a.Link)
}

func (r *Registration) capabilitiesChanged(n aidl.Network, c aidl.NetworkCapabilities) {
	at := r.index(n)
	if at < 0 {
		return
	}
	r.networks[at].Capabilities = c
	r.m.ctx.Process().Trace(traceCapabilities, "%s: %s", n, c.Capabilities)
	if r.callback.OnCapabilitiesChanged != nil {
		r.callback.OnCapabilitiesChanged(n, c)
	}
}

func (r *Registration) linkChanged(n aidl.Network, link aidl.LinkProperties) {
	at := r.index(n)
	if at < 0 {
		return
	}
	r.networks[at].Link = link
	r.m.ctx.Process().Trace(traceLink, "%s: %s", n, link.Address)
	if r.callback.OnLinkPropertiesChanged != nil {
		r.callback.OnLinkPropertiesChanged(n, link)
	}
}

func (r *Registration) lost(n aidl.Network) {
	r.networks = slices.DeleteFunc(r.networks, func(a Available) bool { return a.Network == n })
	r.losses++
	r.m.ctx.Process().Trace(traceLost, "%s", n)
	if r.callback.OnLost != nil {
		r.callback.OnLost(n)
	}
}

func (r *Registration) unavailable(why error) {
	r.m.ctx.Process().Trace(traceUnavailable, "%v", why)
	r.end(why)
	if r.callback.OnUnavailable != nil {
		r.callback.OnUnavailable(why)
	}
}

// serviceDied ends the registration, as the next system_server knows nothing of it.
func (r *Registration) serviceDied() {
	for len(r.networks) > 0 {
		r.lost(r.networks[0].Network)
	}
	if r.ended == nil {
		r.unavailable(fmt.Errorf("%w: system_server died (%w); register again", ErrUnavailable, binder.ErrDeadObject))
	}
}

type unavailableError struct {
	failure wifi.RequestFailure
	cause   string
}

func (e unavailableError) Error() string {
	if e.failure == wifi.RequestFailedUnknown {
		return fmt.Sprintf("%v: %s", ErrUnavailable, e.cause)
	}
	return fmt.Sprintf("%v: %s (%v)", ErrUnavailable, e.cause, e.failure)
}

func (e unavailableError) Unwrap() []error { return []error{ErrUnavailable, e.failure} }
