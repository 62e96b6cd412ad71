package connectivity

import (
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/internal/causal"
)

// typeWifi is ConnectivityManager.TYPE_WIFI.
const typeWifi = 1

// rematch is rematchAllNetworksAndRequests: it gives each request its networks, and drops those that nobody needs.
func (s *Service) rematch() {
	s.makeDefault(best(s.fitting(&request{Filing: aidl.Filing{Request: defaultRequest()}}), s.active))
	for r := range causal.Each(s.proc, s.requests) {
		s.assign(r, s.networksFor(r))
	}
	for _, n := range s.networks {
		young := n.connectedAt + nascentTime - s.proc.Now()
		switch {
		case !n.connected() || s.needed(n):
		case young > 0:
			n.nascent.Reset(young)
		default:
			n.tearDown("it satisfies no request")
		}
	}
}

// defaultRequest is the system's own, which never ends.
func defaultRequest() aidl.NetworkRequest { return aidl.NetworkRequest{Capabilities: aidl.Internet} }

func (s *Service) fitting(r *request) (found []*network) {
	for _, n := range s.networks {
		specified := r.Request.Specifier == nil || slices.Contains(n.serves, r.id)
		if n.connected() && specified && r.Request.FitsCapabilities(n.capabilities) {
			found = append(found, n)
		}
	}
	return found
}

func (s *Service) networksFor(r *request) []*network {
	var chosen *network
	switch {
	case r.Type == aidl.Listen:
		return s.fitting(r)
	case r.Type == aidl.TrackDefault:
		chosen = s.active
	case len(r.networks) > 0:
		chosen = best(s.fitting(r), r.networks[0])
	default:
		chosen = best(s.fitting(r), nil)
	}
	if chosen == nil {
		return nil
	}
	return []*network{chosen}
}

// best is NetworkRanker.getBestNetwork: a validated network wins, and then the one in use. It may return nil.
func best(candidates []*network, current *network) (winner *network) {
	for _, n := range candidates {
		if winner == nil || n.usable() && !winner.usable() || n.usable() == winner.usable() && n == current {
			winner = n
		}
	}
	return winner
}

func (n *network) usable() bool {
	return n.result.Valid || n.config.ExplicitlySelected && n.config.AcceptUnvalidated
}

// needed reports whether a network serves a request, or would be the default if it were validated.
func (s *Service) needed(n *network) bool {
	if n == s.active || defaultRequest().FitsCapabilities(n.capabilities) && !s.active.usable() {
		return true
	}
	return slices.ContainsFunc(s.requests, func(r *request) bool {
		return r.Type == aidl.Request && slices.Contains(r.networks, n)
	})
}

func (s *Service) makeDefault(n *network) {
	if n == s.active {
		return
	}
	s.active = n
	intent := activity.Intent{Action: aidl.ActionConnectivity}.WithInt(aidl.ExtraNetworkType, typeWifi)
	causal.Aside(s.proc, func() {
		if n == nil {
			s.note(traceDefault, "There is no default network")
			intent = intent.WithBool(aidl.ExtraNoConnectivity, true)
		} else {
			s.note(traceDefault, "Switching to new default network: %s", n)
		}
		s.config.Broadcasts.SendSticky(intent)
	})
}

// assign tells the app which networks have gone and come. One that a better one has replaced is not lost.
func (s *Service) assign(r *request, networks []*network) {
	before := r.networks
	r.networks = networks
	for _, n := range before {
		replaced := r.Type != aidl.Listen && len(networks) > 0 && !n.gone
		if !slices.Contains(networks, n) && !replaced {
			s.send(r, aidl.Message{What: aidl.CallbackLost, Network: n.id})
		}
	}
	for _, n := range networks {
		if !slices.Contains(before, n) {
			r.timeout.Stop()
			s.describe(r, n, aidl.CallbackAvailable)
		}
	}
}

// announce tells of a change to the apps that have the network, unless the change is about to take it from them.
func (s *Service) announce(n *network, what aidl.Callback) {
	for r := range causal.Each(s.proc, s.requests) {
		if slices.Contains(r.networks, n) && r.Request.FitsCapabilities(n.capabilities) {
			s.describe(r, n, what)
		}
	}
}

func (s *Service) describe(r *request, n *network, what aidl.Callback) {
	message := aidl.Message{What: what, Network: n.id}
	if what != aidl.CallbackLinkChanged {
		message.Capabilities = s.capabilitiesFor(r.uid, n, r.IncludeLocationInfo)
	}
	if what != aidl.CallbackCapabilitiesChanged {
		message.Link = s.linkFor(r.uid, n)
	}
	s.send(r, message)
}

func (s *Service) send(r *request, message aidl.Message) {
	causal.Aside(s.proc, func() {
		s.proc.Trace(traceCallback, "%s to uid %d", message.What, r.uid)
		err := r.callback.Send(message)
		if err != nil && r.callback.Alive() { // of a death, the notice follows
			s.log.Warn("RemoteException caught trying to send a callback msg for "+r.String(), zap.Error(err))
		}
	})
}
