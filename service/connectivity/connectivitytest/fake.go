// Package connectivitytest has fakes for both sides of ConnectivityService: [Fake] stands for it before a bearer such
// as the Wi-Fi service, and [Web] for the network behind its probes. [Conformance] is the suite that the service and
// the fake both pass.
package connectivitytest

import (
	"slices"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/sim"
)

// Fake is an [aidl.Registry] that probes nothing and has no apps. A test plays their parts.
type Fake struct {
	// Uplink is what a network is found to have when it connects.
	Uplink Uplink
	// Agents are the networks that are registered and wanted, oldest first.
	Agents []*Agent
	// Unfulfilled says why the provider gave each request up.
	Unfulfilled map[aidl.RequestID]wifi.RequestFailure

	networks aidl.Network
	last     aidl.RequestID
	open     []aidl.RequestID
	provider aidl.Provider
	loop     *sim.Loop
}

// NewFake returns a registry whose networks are all validated.
func NewFake() *Fake { return &Fake{Unfulfilled: map[aidl.RequestID]wifi.RequestFailure{}} }

// RegisterAgent implements [aidl.Registry].
func (f *Fake) RegisterAgent(loop *sim.Loop, config aidl.AgentConfig, listener aidl.AgentListener) aidl.Agent {
	const first = 100
	a := &Agent{Config: config, fake: f, id: first + f.networks, loop: loop, listener: listener}
	f.networks++
	f.Agents = append(f.Agents, a)
	return a
}

// RegisterProvider implements [aidl.Registry].
func (f *Fake) RegisterProvider(loop *sim.Loop, provider aidl.Provider) {
	f.loop, f.provider = loop, provider
}

// Request files an app's request with the provider, which must have registered.
func (f *Fake) Request(specifier wifi.NetworkSpecifier, uid sim.UID) aidl.RequestID {
	f.last++
	id := f.last
	f.open = append(f.open, id)
	f.loop.Post(func() { f.provider.OnNetworkRequested(id, specifier, uid) })
	return id
}

// Release ends a request, unless it is over.
func (f *Fake) Release(id aidl.RequestID, why string) {
	if at := slices.Index(f.open, id); at >= 0 {
		f.open = slices.Delete(f.open, at, at+1)
		f.loop.Post(func() { f.provider.OnNetworkRequestWithdrawn(id, why) })
	}
}

// DeclareUnfulfillable implements [aidl.Registry].
func (f *Fake) DeclareUnfulfillable(id aidl.RequestID, failure wifi.RequestFailure, cause string) {
	if slices.Contains(f.open, id) {
		f.Unfulfilled[id] = failure
		f.Release(id, cause)
	}
}

// Agent is a network of a [Fake]. Its fields are what the bearer has said.
type Agent struct {
	Config    aidl.AgentConfig
	Connected bool
	Serves    []aidl.RequestID

	fake         *Fake
	id           aidl.Network
	loop         *sim.Loop
	listener     aidl.AgentListener
	found        aidl.Capability
	unregistered bool
}

// Network implements [aidl.Agent].
func (a *Agent) Network() aidl.Network { return a.id }

// Capabilities implements [aidl.Agent].
func (a *Agent) Capabilities() aidl.NetworkCapabilities {
	c := a.Config.Capabilities
	c.Capabilities = c.Capabilities&^(aidl.Validated|aidl.CaptivePortal|aidl.PartialConnectivity) | a.found
	return c
}

// SendCapabilities implements [aidl.Agent].
func (a *Agent) SendCapabilities(c aidl.NetworkCapabilities) { a.Config.Capabilities = c }

// SendLinkProperties implements [aidl.Agent].
func (a *Agent) SendLinkProperties(link aidl.LinkProperties) { a.Config.LinkProperties = link }

// Serve implements [aidl.Agent].
func (a *Agent) Serve(id aidl.RequestID) { a.Serves = append(a.Serves, id) }

// MarkConnected implements [aidl.Agent].
func (a *Agent) MarkConnected() {
	if a.Connected {
		return
	}
	a.Connected = true
	if a.Config.Capabilities.Has(aidl.Internet) {
		a.Find(a.fake.Uplink)
	} else {
		a.Find(Online)
	}
}

// Unregister implements [aidl.Agent].
func (a *Agent) Unregister() {
	a.unregistered = true
	a.forget()
}

func (a *Agent) forget() {
	a.fake.Agents = slices.DeleteFunc(a.fake.Agents, func(other *Agent) bool { return other == a })
}

// Tell has the bearer hear something on its thread, as in Tell(aidl.AgentListener.OnAutomaticReconnectDisabled).
func (a *Agent) Tell(news func(aidl.AgentListener)) {
	a.loop.Post(func() {
		if !a.unregistered {
			news(a.listener)
		}
	})
}

// Find gives the verdict of a round of probes over that uplink.
func (a *Agent) Find(uplink Uplink) {
	redirect := ""
	switch uplink {
	case Online:
		a.found = aidl.Validated
	case Portal:
		a.found, redirect = aidl.CaptivePortal, PortalURL
	case HTTPOnly:
		a.found = aidl.PartialConnectivity
	case NoRoute, Silent:
		a.found = 0
	}
	a.Tell(func(bearer aidl.AgentListener) { bearer.OnValidationStatus(uplink == Online, redirect) })
}
