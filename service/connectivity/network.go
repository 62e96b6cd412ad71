package connectivity

import (
	"slices"
	"time"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/service/connectivity/internal/monitor"
	"github.com/wifistack/wifistack/sim"
)

const (
	// nascentTime is how long a new network is kept before anybody wants it.
	nascentTime = 5 * time.Second
	// ours are the capabilities that no bearer can claim.
	ours = aidl.Validated | aidl.CaptivePortal | aidl.PartialConnectivity | aidl.Foreground
)

// network is NetworkAgentInfo, and the bearer's [aidl.Agent].
type network struct {
	s        *Service
	id       aidl.Network
	config   aidl.AgentConfig // as the bearer and the user last said
	loop     *sim.Loop
	listener aidl.AgentListener
	serves   []aidl.RequestID
	// gone is set once the service has forgotten it, and unregistered once the bearer has.
	gone, unregistered bool

	// What apps see.
	capabilities aidl.NetworkCapabilities
	link         aidl.LinkProperties

	// These are set once it is connected.
	monitor         *monitor.Monitor
	connectedAt     time.Duration
	nascent, prompt *sim.Timer

	result                    monitor.Result
	portalData                *aidl.CaptivePortalData
	everValidated, everPortal bool
	notification              notification
}

// RegisterAgent implements [aidl.Registry].
func (s *Service) RegisterAgent(loop *sim.Loop, config aidl.AgentConfig, listener aidl.AgentListener) aidl.Agent {
	s.lastNetwork++
	if s.lastNetwork > lastNetwork {
		s.lastNetwork = firstNetwork
	}
	n := &network{s: s, id: s.lastNetwork, config: config, loop: loop, listener: listener}
	s.networks = append(s.networks, n)
	n.refresh()
	causal.Aside(s.proc, func() { s.note(traceRegisterAgent, "registerNetworkAgent %s", n) })
	return n
}

// String is toShortString.
func (n *network) String() string {
	return "[" + n.id.String() + " " + n.capabilities.Transports.String() + "]"
}

func (n *network) connected() bool { return n.monitor != nil && !n.gone }

func (n *network) Network() aidl.Network { return n.id }

func (n *network) Capabilities() aidl.NetworkCapabilities { return n.capabilities }

func (n *network) SendCapabilities(c aidl.NetworkCapabilities) {
	n.config.Capabilities = c
	causal.Aside(n.s.proc, n.refresh)
}

func (n *network) SendLinkProperties(link aidl.LinkProperties) {
	link.DNS, link.CaptivePortalData = slices.Clone(link.DNS), nil
	if link.Equal(n.config.LinkProperties) {
		return
	}
	n.config.LinkProperties = link
	causal.Aside(n.s.proc, func() {
		if n.connected() {
			n.monitor.SetLinkProperties(link)
		}
		n.refresh()
	})
}

func (n *network) MarkConnected() {
	if n.gone || n.connected() {
		return
	}
	s := n.s
	causal.Aside(s.proc, func() {
		s.note(traceConnected, "%s EVENT_NETWORK_INFO_CHANGED, going from CONNECTING to CONNECTED", n)
		n.connectedAt = s.proc.Now()
		n.nascent = s.thread().NewTimer(s.rematch)
		n.prompt = s.thread().AfterFunc(promptDelay, n.promptIfUnvalidated)
		config := monitor.Config{Network: n.id, Prober: s.config.Prober, Callbacks: verdicts{n}, Log: s.newLog(n)}
		n.monitor = monitor.Start(s.proc, s.thread(), config, n.config)
		s.rematch()
	})
}

func (n *network) Serve(id aidl.RequestID) {
	if !n.gone && !slices.Contains(n.serves, id) {
		n.serves = append(n.serves, id)
		causal.Aside(n.s.proc, n.s.rematch)
	}
}

func (n *network) Unregister() {
	n.unregistered = true
	causal.Aside(n.s.proc, n.destroy)
}

// destroy is disconnectAndDestroyNetwork.
func (n *network) destroy() {
	if n.gone {
		return
	}
	s := n.s
	s.note(traceDisconnected, "%s disconnected", n)
	if n.connected() {
		n.notify(noNotification)
		n.nascent.Stop()
		n.prompt.Stop()
		n.monitor.Disconnected()
	}
	n.gone = true
	s.networks = slices.DeleteFunc(slices.Clone(s.networks), func(other *network) bool { return other == n })
	s.rematch()
}

// tearDown drops a network that the bearer still has.
func (n *network) tearDown(why string) {
	n.s.note(traceTearDown, "%s is unwanted: %s", n, why)
	n.tell(aidl.AgentListener.OnNetworkUnwanted)
	n.destroy()
}

// tell has the bearer hear something on its own thread.
func (n *network) tell(news func(aidl.AgentListener)) {
	n.loop.Post(func() {
		if !n.unregistered {
			news(n.listener)
		}
	})
}

// refresh mixes the service's findings into what the bearer has said, and tells the apps of any change.
func (n *network) refresh() {
	c, link := n.config.Capabilities, n.config.LinkProperties
	c.Capabilities = c.Capabilities&^ours | aidl.Foreground
	if n.result.Valid {
		c.Capabilities |= aidl.Validated
	}
	if n.result.RedirectURL != "" {
		c.Capabilities |= aidl.CaptivePortal
	}
	if n.result.Partial {
		c.Capabilities |= aidl.PartialConnectivity
	}
	link.CaptivePortalData = n.portalData
	before, linkBefore := n.capabilities, n.link
	n.capabilities, n.link = c, link
	if !n.connected() {
		return
	}
	if !link.Equal(linkBefore) {
		n.s.announce(n, aidl.CallbackLinkChanged)
	}
	if c.Capabilities != before.Capabilities {
		n.s.proc.Trace(traceCapabilities, "%s %s", n, difference(before.Capabilities, c.Capabilities))
		n.monitor.SetCapabilities(c.Capabilities)
	}
	if c != before {
		n.s.announce(n, aidl.CallbackCapabilitiesChanged)
		n.s.rematch()
	}
}

// difference has the form of describeCapsDifferencesFrom.
func difference(before, after aidl.Capability) (text string) {
	if lost := before &^ after; lost != 0 {
		text += "-" + lost.String()
	}
	if gained := after &^ before; gained != 0 {
		text += "+" + gained.String()
	}
	return text
}
