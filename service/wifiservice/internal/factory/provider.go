package factory

import (
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/sim"
)

// Provider is the factory as ConnectivityService sees it: a NetworkProvider. It belongs to the Wi-Fi thread.
type Provider struct {
	factory  *Factory
	registry connectivity.Registry
	requests []*provided
	// agent is that of the link of the moment, or nil.
	agent connectivity.Agent
}

// provided is one of ConnectivityService's requests, and its listener.
type provided struct {
	Request
	provider  *Provider
	id        connectivity.RequestID
	available bool
}

// NewProvider has the registry's requests brought to f.
func NewProvider(f *Factory, registry connectivity.Registry) *Provider {
	p := &Provider{factory: f, registry: registry}
	registry.RegisterProvider(f.loop, p)
	return p
}

// ServeOn names the agent of the link of the moment, or none. A link gets a new agent with each new lease, and the
// requests that share the link go with it.
func (p *Provider) ServeOn(agent connectivity.Agent) {
	p.agent = agent
	for _, r := range p.requests {
		if r.available && agent != nil {
			agent.Serve(r.id)
		}
	}
}

// OnNetworkRequested implements [connectivity.Provider].
func (p *Provider) OnNetworkRequested(id connectivity.RequestID, specifier wifi.NetworkSpecifier, uid sim.UID) {
	r := &provided{provider: p, id: id}
	r.Request = Request{Specifier: specifier, UID: uid, Listener: r}
	p.requests = append(p.requests, r)
	p.factory.NeedNetworkFor(&r.Request)
}

// OnNetworkRequestWithdrawn implements [connectivity.Provider].
func (p *Provider) OnNetworkRequestWithdrawn(id connectivity.RequestID, why string) {
	if at := slices.IndexFunc(p.requests, func(r *provided) bool { return r.id == id }); at >= 0 {
		r := p.requests[at]
		p.requests = slices.Delete(p.requests, at, at+1)
		p.factory.ReleaseNetworkFor(&r.Request, why)
	}
}

func (r *provided) OnAvailable(wifi.Info) {
	r.available = true
	if agent := r.provider.agent; agent != nil {
		agent.Serve(r.id)
	}
}

func (r *provided) OnUnavailable(failure wifi.RequestFailure, cause string) {
	r.available = false
	r.provider.registry.DeclareUnfulfillable(r.id, failure, cause)
}

func (r *provided) OnLost() {
	r.OnUnavailable(wifi.RequestFailedUnknown, "the phone has left the network")
}
