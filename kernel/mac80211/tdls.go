package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/trace"
)

// With tunneled direct link setup (IEEE 802.11-2020 11.20), two stations of one access point send to each other
// directly, and stay associated. User space runs the handshake. A peer goes through three states here:
//
//	added        its packets are dropped, so that none by way of the access point can overtake a direct one
//	authorized   what it can do is known, and its key may be installed
//	enabled      its packets go directly

const (
	tdlsSetupWait = 15 * time.Second // for user space, before a peer that is not enabled is dropped
	// tdlsLossWait is how long a peer must have acknowledged nothing before user space hears of lost packets.
	tdlsLossWait = 10 * time.Second

	reasonTDLSUnreachable dot11.Reason = 25
	reasonTDLSUnspecified dot11.Reason = 26
)

var (
	traceTDLSEnable = point(trace.Down, "ieee80211_tdls_oper", mac+"tdls.c",
		"From now on this peer's packets go straight to it, under the link's own key, and cross the air only once.")
	traceTDLSExpire = point(trace.Within, "ieee80211_tdls_peer_del_work", mac+"tdls.c",
		"The setup of a direct link has not finished in 15 seconds. The peer's packets go by the access point again.")
)

// directLink is what a station has beside the usual if it is a TDLS peer.
type directLink struct {
	enabled   bool
	initiated bool     // by this end
	mayWiden  bool     // the peer can use a wider channel than the access point's
	widened   phy.Span // that channel, if it has been agreed on
}

// tdlsSetup is the one link that is being set up.
type tdlsSetup struct {
	peer    dot11.MAC
	timeout *delayed.Work
}

// isTDLS reports whether a station, which may be nil, is a TDLS peer.
func (s *station) isTDLS() bool { return s != nil && s.direct != nil }

func (l *local) AddTDLSPeer(iface *cfg80211.Interface, params *cfg80211.TDLSPeerParams) error {
	v := l.find(iface.ID())
	if v.station(params.Addr) != nil {
		return linux.EEXIST
	}
	s := v.addStation(params.Addr)
	s.direct = new(directLink)
	s.applyTDLS(*params)
	return nil
}

func (l *local) ChangeTDLSPeer(iface *cfg80211.Interface, params *cfg80211.TDLSPeerParams) error {
	switch s := l.find(iface.ID()).station(params.Addr); {
	case !s.isTDLS():
		return linux.ENOENT
	case s.authorized():
		return linux.EINVAL
	default:
		s.applyTDLS(*params)
		return nil
	}
}

func (s *station) applyTDLS(params cfg80211.TDLSPeerParams) {
	const states = cfg80211.Authenticated | cfg80211.Associated
	if params.Apply(0)&cfg80211.Authorized != 0 { // the handshake stands for the other two
		params.Mask, params.Set = params.Mask|states, params.Set|states
	}
	if frame.Elements(nil).WithExtendedCapabilities(params.ExtendedCapabilities).
		HasExtendedCapability(frame.ExtCapTDLSWider) {
		s.direct.mayWiden = true
	}
	s.apply(&params.StationParams)
}

func (l *local) EnableTDLSLink(iface *cfg80211.Interface, peer dot11.MAC) error {
	m := l.find(iface.ID()).managed()
	s := m.station(peer)
	switch {
	case m.switching != nil:
		return linux.EBUSY
	case !s.isTDLS():
		return linux.ENOLINK
	}
	m.proc.Trace(traceTDLSEnable, "%s", peer)
	s.direct.enabled = true
	s.refreshRates()
	m.endSetup(peer)
	return nil
}

func (l *local) DisableTDLSLink(iface *cfg80211.Interface, peer dot11.MAC) error {
	m := l.find(iface.ID()).managed()
	s := m.station(peer)
	if !s.isTDLS() {
		return linux.ENOENT
	}
	s.remove()
	m.endSetup(peer)
	return nil
}

// beginSetup gives user space a while to finish a link, however often it repeats a frame.
func (m *managed) beginSetup(peer dot11.MAC) {
	if m.link.setup != nil {
		return
	}
	timeout := m.newTimer(func() {
		m.endSetup(peer)
		if s := m.station(peer); s.isTDLS() {
			m.proc.Trace(traceTDLSExpire, "%s", peer)
			s.remove()
		}
	})
	m.link.setup = &tdlsSetup{peer: peer, timeout: timeout}
	m.detached(func() { timeout.Reset(tdlsSetupWait) })
}

func (m *managed) endSetup(peer dot11.MAC) {
	if setup := m.link.setup; setup != nil && setup.peer == peer {
		setup.stop()
		m.link.setup = nil
	}
}

// stop does nothing to nil.
func (t *tdlsSetup) stop() {
	if t != nil {
		t.timeout.Stop()
	}
}

// route returns the station that gets a packet next, or nil if it is to be dropped.
func (m *managed) route(packet frame.Ethernet) *station {
	peer := m.station(packet.Destination)
	switch _, aboutTheLink := packet.TDLSAction(); {
	case !peer.isTDLS(), packet.Source != m.addr:
		return m.link.ap
	case peer.direct.enabled:
		return peer
	case aboutTheLink:
		return m.link.ap
	}
	return nil
}

// acceptsDirect reports whether a frame from a TDLS peer belongs to the direct link.
func (m *managed) acceptsDirect(f *frame.Frame) bool {
	if f.Kind.IsData() {
		return f.IsDirect() && f.Addr3 == m.link.ap.addr && !f.Addr1.IsGroup()
	}
	return f.Kind != frame.KindBeacon
}

// peerManagementReceived takes a TDLS peer's management frame, which has no say in the association.
func (m *managed) peerManagementReceived(in *rxFrame) {
	if in.Kind == frame.KindDeauth || in.Kind == frame.KindDisassoc {
		m.iface.RequestTDLSTeardown(in.Addr2, reasonTDLSUnreachable)
	}
}

// endDirectLinks is for a change of channel, which the peers may not follow, or not at the agreed width.
func (m *managed) endDirectLinks() {
	for _, s := range m.ownStations() {
		if s.isTDLS() && s.authorized() {
			m.iface.RequestTDLSTeardown(s.addr, reasonTDLSUnspecified)
		}
	}
}

// asksForOffChannel picks the frames that move a direct link off the access point's channel. They
// are for the firmware of radios that can do that, which ours, like mac80211_hwsim's, cannot.
func asksForOffChannel(packet frame.Ethernet) bool {
	action, ok := packet.TDLSAction()
	return ok && (action == frame.TDLSSwitchRequest || action == frame.TDLSSwitchResponse)
}

// directAbilities returns what the station offers its peers. That does not depend on what the access point can do.
func (m *managed) directAbilities() abilities {
	own := abilitiesOf(m.band(m.channel.Freq))
	own.override(&m.link.request.JoinOptions)
	own.hasHE = false
	return own
}

// directChannel returns the channel of the link to a TDLS peer.
func (s *station) directChannel() cfg80211.ChannelDef {
	span := s.vif.channel.Span()
	if wider := s.direct.widened; wider.Holds(span) {
		span = wider
	}
	return channelOf(span, true)
}

// widen agrees on up to 80 MHz around the access point's channel, if both ends have VHT and the law allows it.
func (s *station) widen() {
	v := s.vif
	wide, exists := phy.Around(v.channel.Freq, dot11.Width80)
	if !exists || !s.direct.mayWiden || !s.rates.peer.hasVHT {
		return
	}
	allowed := func(span phy.Span) bool { return v.wiphy.MayBeaconAsPeer(channelOf(span, true), false) }
	s.direct.widened = wide.Fit(allowed)
	s.refreshRates()
}
