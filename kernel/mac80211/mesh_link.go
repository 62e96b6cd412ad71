package mac80211

import (
	"math"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
)

// maxNeighbours bounds the stations that the kernel adds by itself, with a link or without.
const maxNeighbours = 256

// peerLink is what a mesh station knows of a neighbour, after struct mesh_sta.
type peerLink struct {
	*station
	mesh  *mesh
	state cfg80211.PlinkState

	// The kernel's peering. Each end picks a number for the link, so that a stale message can be told.
	localID, peerID uint16
	reason          dot11.Reason // why it was closed
	retries         uint8
	timeout         time.Duration
	timer           *sim.Timer

	described        bool // its abilities have been read from its own frames
	toGate, toServer bool
	clockOffset      *time.Duration
	failures         uint32 // the moving average of frames lost, out of allLost

	ownAID                           uint16 // this station's place in the peer's TIM
	localMode, peerMode, nonPeerMode cfg80211.MeshPowerMode
	held                             heldFrames
}

// established reports whether the link carries packets. l may be nil.
func (l *peerLink) established() bool { return l != nil && l.state == cfg80211.PlinkEstablished }

// eachLink yields the links, oldest first.
func (m *mesh) eachLink(yield func(*peerLink) bool) {
	for _, s := range m.stations.list {
		if link := m.links[s.addr]; s.vif == m.vif && link != nil && !yield(link) {
			return
		}
	}
}

func (m *mesh) countLinks(passes func(*peerLink) bool) (n int) {
	for link := range m.eachLink {
		if passes(link) {
			n++
		}
	}
	return n
}

func (m *mesh) hasRoom() bool { return m.countLinks((*peerLink).established) < int(m.tuning.MaxPeers) }

// accepting reports whether a new neighbour is welcome.
func (m *mesh) accepting() bool { return m.hasRoom() && len(m.links) < maxNeighbours }

func (m *mesh) newLink(s *station) *peerLink {
	link := &peerLink{station: s, mesh: m, nonPeerMode: cfg80211.MeshActive}
	link.timer = m.proc.NewTimer(link.timedOut)
	m.links[s.addr] = link
	return link
}

// addNeighbour adds a frame's sender to the stations of an open mesh.
func (m *mesh) addNeighbour(in *rxFrame) *peerLink {
	s := m.addStation(in.Addr2)
	s.flags = cfg80211.WME | cfg80211.Authenticated | cfg80211.Associated | cfg80211.Authorized
	s.counters.AssociatedAt = m.proc.Now()
	s.heard(&in.Frame, &in.rx, m.proc.Now())
	s.aid = 1
	for m.countLinks(func(other *peerLink) bool { return other.aid == s.aid }) > 0 {
		s.aid++
	}
	return m.newLink(s)
}

// learnAbilities reads a neighbour's elements. Once the link stands, nothing unprotected may change them.
func (l *peerLink) learnAbilities(elements frame.Elements) {
	if l.established() && l.described {
		return
	}
	l.described = true
	width := elements.Operation(l.mesh.channel.Freq).Width
	l.rates = rateControl{peer: abilitiesIn(elements), narrowed: &width}
	l.rates.smps = smpsOf(&l.rates.peer)
	l.refreshRates()
}

// withAssociation has the flag Authenticated stand for Associated too, for a mesh has no such step.
func withAssociation(params cfg80211.StationParams) *cfg80211.StationParams {
	if params.Mask&cfg80211.Authenticated != 0 {
		params.Mask |= cfg80211.Associated
	}
	if params.Set&cfg80211.Authenticated != 0 {
		params.Set |= cfg80211.Associated
	}
	return &params
}

func (m *mesh) AddPeer(params *cfg80211.StationParams) error {
	err := m.AddStation(withAssociation(*params))
	if err == nil {
		m.newLink(m.station(params.Addr)).obey(cfg80211.MeshLinkChange{Action: params.Mesh.Action})
	}
	return err
}

func (m *mesh) ChangePeer(params *cfg80211.StationParams) error {
	const changeable = cfg80211.Authenticated | cfg80211.Authorized | cfg80211.MFP
	link := m.links[params.Addr]
	switch {
	case link == nil:
		return linux.ENOENT
	case params.Mask&^changeable != 0, params.AID != 0, params.ListenInterval != 0, params.UAPSD != nil,
		params.VLAN != 0, describesStation(params):
		return linux.EINVAL
	case m.setup.UserPeering && params.Mesh.Action == cfg80211.PlinkOpen,
		!m.setup.UserPeering && params.Mesh.State != nil:
		return linux.EINVAL // only one of the two can run the peering
	}
	flags := cfg80211.StationParams{Mask: params.Mask, Set: params.Set}
	err := link.change(withAssociation(flags))
	if err == nil {
		link.obey(params.Mesh)
	}
	return err
}

func (l *peerLink) obey(change cfg80211.MeshLinkChange) {
	if change.State != nil {
		l.ownAID = change.PeerAID
		l.enter(*change.State)
	}
	switch change.Action {
	case cfg80211.PlinkOpen:
		l.open()
	case cfg80211.PlinkBlock:
		l.timer.Stop()
		l.enter(cfg80211.PlinkBlocked)
	}
	if change.PowerMode != 0 {
		l.setLocalMode(change.PowerMode)
	}
}

// enter changes the link's state, and with it whether paths can go over it.
func (l *peerLink) enter(state cfg80211.PlinkState) {
	m, was := l.mesh, l.established()
	l.state = state
	switch {
	case l.established() && !was:
		m.proc.Trace(traceEstablish, "with %s", l.addr)
		l.setLocalMode(m.tuning.PowerMode)
	case was && !l.established():
		m.proc.Trace(traceDeactivate, "with %s", l.addr)
		l.localMode, l.peerMode = 0, 0
		m.dropPathsOver(l)
	default:
		return
	}
	if !m.setup.UserPeering {
		m.suitOldestPeer()
	}
	l.releaseIfAwake()
}

// suitOldestPeer chooses the slot time and the protection that the least able peer needs.
func (m *mesh) suitOldestPeer() {
	const none, protect20MHz, protectNonHT = 0, 2, 3
	some := func(test func(*rateControl) bool) bool {
		return m.countLinks(func(l *peerLink) bool { return l.established() && test(&l.rates) }) > 0
	}
	m.network.ShortSlotTime = !some(func(r *rateControl) bool { return r.peer.legacy&phy.OFDM == 0 })
	switch {
	case !m.abilities().hasHT:
	case some(func(r *rateControl) bool { return !r.peer.hasHT }):
		m.tuning.HTProtection = protectNonHT
	case m.channel.Width > dot11.Width20 && some(func(r *rateControl) bool { return r.choice.Width == dot11.Width20 }):
		m.tuning.HTProtection = protect20MHz
	default:
		m.tuning.HTProtection = none
	}
}

func (m *mesh) stationRemoved(s *station) {
	link := m.links[s.addr]
	if link == nil { // user space's request to add it has failed
		return
	}
	link.timer.Stop()
	m.discard(&link.held)
	link.enter(cfg80211.PlinkBlocked)
	m.dropPathsOver(link) // a fixed one needs no established link
	delete(m.links, s.addr)
	if !m.setup.UserPeering {
		link.reason = frame.ReasonPeeringCanceled
		link.say(frame.PeeringClose)
	}
}

func (m *mesh) describeStation(s *station, info *cfg80211.StationInfo) {
	l := m.links[s.addr]
	if l == nil { // it is just coming or going
		return
	}
	info.Mesh = &cfg80211.MeshLink{
		State: l.state, LocalID: l.localID, PeerID: l.peerID, Metric: l.metric(),
		LocalMode: l.localMode, PeerMode: l.peerMode, NonPeerMode: l.nonPeerMode,
		ToGate: l.toGate, ToServer: l.toServer, ClockOffset: l.clockOffset,
	}
}

const (
	allLost = 1 << 16
	// A link is broken once this many frames are lost, which takes 23 in a row.
	brokenLink = allLost * 95 / 100
	noWay      = math.MaxUint32 // as a metric
)

// metric is the airtime link metric (IEEE 802.11-2020 14.9) in Linux's unit: the
// microseconds that it takes to get 1,024 bytes across, with the tries that fail.
func (l *peerLink) metric() uint32 {
	const testBits, overhead = 8192, 1
	if !l.established() || l.failures > brokenLink {
		return noWay
	}
	once := overhead + testBits*1000/max(l.rate().Kbps, 1000)
	return uint32(uint64(withRepeats(once, l.signal)) * allLost / uint64(allLost-l.failures))
}

// withRepeats guesses what a frame's airtime comes to at a level that no OFDM rate is sure to carry. Without it a
// link that barely works would cost as little as the slowest good one, and a path would take it to save a hop.
func withRepeats(airtime uint32, level dot11.DBm) uint32 {
	const weakest, doubledAt = -82, 4 // dBm, and dB below that
	short := uint32(max(weakest-int(level), 0))
	return airtime + airtime*short*short/(doubledAt*doubledAt)
}

// frameSent keeps the account of failures, like ieee80211s_update_metric.
func (m *mesh) frameSent(to *station, acked bool) {
	link := m.links[to.addr]
	if link == nil {
		return
	}
	link.failures -= link.failures / 8
	if !acked {
		link.failures += allLost / 8
	}
	if link.failures > brokenLink {
		m.linkBroken(link)
	}
}
