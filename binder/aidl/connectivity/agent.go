package connectivity

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/sim"
)

// Registry is what a bearer of networks needs of the service. No method here or on an [Agent] waits, or calls back
// before it returns. What the bearer hears is posted to the loop that it names.
type Registry interface {
	// RegisterAgent announces a link that is coming up. Apps see it from [Agent.MarkConnected] on.
	RegisterAgent(loop *sim.Loop, config AgentConfig, listener AgentListener) Agent
	// RegisterProvider has provider told of the requests that carry a specifier. There is one provider.
	RegisterProvider(loop *sim.Loop, provider Provider)
	// DeclareUnfulfillable ends a request, whose app hears OnUnavailable, after OnLost if it had a network. It does
	// nothing if the request is over.
	DeclareUnfulfillable(id RequestID, failure wifi.RequestFailure, cause string)
}

// AgentConfig describes a new network: NetworkAgentConfig, with its first capabilities and link properties.
type AgentConfig struct {
	// Capabilities are the bearer's. Validated, CaptivePortal, PartialConnectivity and Foreground are the service's to
	// give. A network without Internet is not probed, counts as validated, and is never the default.
	Capabilities   NetworkCapabilities
	LinkProperties LinkProperties
	// ExplicitlySelected says that the user has just chosen the network, and so is asked if it has no internet.
	ExplicitlySelected bool
	// AcceptUnvalidated and AcceptPartialConnectivity are the user's saved answers.
	AcceptUnvalidated, AcceptPartialConnectivity bool
}

// Agent is the bearer's handle on one network: NetworkAgent. After Unregister its methods do nothing.
type Agent interface {
	Network() Network
	// Capabilities are the bearer's, with the service's findings mixed in.
	Capabilities() NetworkCapabilities
	// SendCapabilities and SendLinkProperties replace what was said before. The same again costs nothing.
	SendCapabilities(NetworkCapabilities)
	SendLinkProperties(LinkProperties)
	// MarkConnected says that the link has its address. Validation starts.
	MarkConnected()
	// Serve says that this is the network of a request that the provider was told of. It stands for Android's
	// WifiNetworkAgentSpecifier, and may come before or after MarkConnected.
	Serve(RequestID)
	// Unregister says that the link is gone. The listener hears no more, not even what was on its way.
	Unregister()
}

// AgentListener hears what the service makes of a network: INetworkAgent.
type AgentListener interface {
	// OnValidationStatus gives the outcome of each round of probes. redirectURL is the portal's, if there is one.
	OnValidationStatus(valid bool, redirectURL string)
	// OnNetworkUnwanted asks the bearer to leave the network. The service has already forgotten it.
	OnNetworkUnwanted()
	// OnSaveAcceptUnvalidated gives an answer of the user's that is to be kept with the saved network.
	OnSaveAcceptUnvalidated(accept bool)
	// OnAutomaticReconnectDisabled asks the bearer not to join the network again by itself: preventAutomaticReconnect.
	OnAutomaticReconnectDisabled()
}

// RequestID numbers the service's requests.
type RequestID int32

// Provider brings networks up for apps: NetworkProvider.
type Provider interface {
	// OnNetworkRequested tells of an app's request, whose specifier is valid. The answer is [Agent.Serve] or
	// [Registry.DeclareUnfulfillable].
	OnNetworkRequested(id RequestID, specifier wifi.NetworkSpecifier, uid sim.UID)
	// OnNetworkRequestWithdrawn follows every request once it is over, for whatever reason.
	OnNetworkRequestWithdrawn(id RequestID, why string)
}
