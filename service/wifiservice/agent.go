package wifiservice

import (
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

// networkAgent is WifiNetworkAgent with its callback: the link as ConnectivityService knows it, from the handshake
// until the link or its address is lost. A roam keeps it, and with it the network that apps know.
type networkAgent struct {
	aidl.Agent
	s       *Service
	network wifi.NetworkID
	// capabilities are settled when the link comes up.
	capabilities aidl.Capability
	connected    bool
	// verdict is the last that was acted on: the probes repeat theirs.
	verdict verdict
	// validatedOnce is set by the first good verdict.
	validatedOnce bool
}

type verdict uint8

const (
	noVerdict verdict = iota
	valid
	notValid
)

// registerAgent tells ConnectivityService of a link that has no address yet.
func (s *Service) registerAgent(status clientmode.Status) {
	s.unregisterAgent()
	config := s.networks.ConfiguredNetwork(status.NetworkID)
	if config == nil {
		return // it has just been removed, and the link is about to end
	}
	a := &networkAgent{s: s, network: config.ID, capabilities: s.capabilitiesOf(config)}
	// An app that picks a network is not the user, who would be puzzled by a question about it.
	explicit := s.connectivity.IsRecentlySelectedByTheUser(config) &&
		s.permissions.Check(config.LastConnectUID, permission.NetworkSettings)
	s.proc.Trace(traceAgent, "\"%s\": %s, explicitly selected: %t", config.SSID, a.capabilities, explicit)
	a.Agent = s.registry.RegisterAgent(s.loop, aidl.AgentConfig{
		Capabilities: a.describe(status), LinkProperties: linkProperties(status), ExplicitlySelected: explicit,
		AcceptUnvalidated:         explicit && config.NoInternetAccessExpected,
		AcceptPartialConnectivity: config.NoInternetAccessExpected,
	}, a)
	s.agent = a
	s.provider.ServeOn(a)
}

func (s *Service) unregisterAgent() {
	if s.agent != nil {
		s.agent.Unregister()
		s.agent = nil
		s.provider.ServeOn(nil)
	}
}

// capabilitiesOf follows getCapabilities. A network that an app has asked for is not meant for the internet.
func (s *Service) capabilitiesOf(config *network.Config) aidl.Capability {
	capabilities := aidl.NotRestricted | aidl.NotVPN | aidl.NotRoaming | aidl.NotCongested | aidl.NotSuspended
	if config.Trusted {
		capabilities |= aidl.Trusted
	}
	if !config.Metered {
		capabilities |= aidl.NotMetered
	}
	if !s.factory.Holds(config.ID) {
		capabilities |= aidl.Internet
	}
	return capabilities
}

func (a *networkAgent) describe(status clientmode.Status) aidl.NetworkCapabilities {
	return aidl.NetworkCapabilities{Transports: aidl.TransportWifi, Capabilities: a.capabilities, Wifi: status.Info}
}

func linkProperties(status clientmode.Status) aidl.LinkProperties {
	link := status.Link
	return aidl.LinkProperties{
		Interface: string(status.Iface), Address: link.Address, Gateway: link.Gateway, DNS: link.DNS,
		DHCPServer: link.Server, CaptivePortalAPI: link.CaptivePortalAPI,
	}
}

// updateAgent passes on a new access point, signal, lease or setting.
func (s *Service) updateAgent(status clientmode.Status) {
	if a := s.agent; a != nil {
		a.SendLinkProperties(linkProperties(status))
		a.SendCapabilities(a.describe(status))
	}
}

// markAgentConnected has validation start. After a roam there is nothing to do.
func (s *Service) markAgentConnected() {
	if a := s.agent; a != nil && !a.connected {
		a.connected = true
		a.MarkConnected()
	}
}

func (a *networkAgent) OnValidationStatus(isValid bool, redirectURL string) {
	s, status := a.s, a.s.warden.Status()
	next := notValid
	if isValid {
		next = valid
	}
	// Probes that a roam has cut off say nothing about the network, and are soon repeated.
	if next == a.verdict || next == notValid && status.Target != wifi.NoNetwork {
		return
	}
	a.verdict = next
	if isValid {
		s.connectivity.OnInternetValidated(status.Info, !a.validatedOnce)
		a.validatedOnce = true
	} else {
		s.connectivity.OnValidationFailed(status.Info, redirectURL)
	}
}

func (a *networkAgent) OnNetworkUnwanted() {
	a.s.proc.Trace(traceUnwanted, "network %s", a.Network())
	a.s.warn("leave the network", a.s.warden.Disconnect(a.network, "ConnectivityService no longer wants the network"))
}

func (a *networkAgent) OnSaveAcceptUnvalidated(accept bool) {
	a.s.networks.SetNetworkNoInternetAccessExpected(a.network, accept)
}

func (a *networkAgent) OnAutomaticReconnectDisabled() {
	a.s.connectivity.OnAutomaticReconnectDisabled(a.s.warden.Status().Info)
}
