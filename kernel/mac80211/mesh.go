package mac80211

import (
	"errors"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
)

// An 802.11s mesh (IEEE 802.11-2020 clause 14) has no access point. Each station
// beacons, makes a link with each neighbour, and forwards for the others.
//
//	mesh_beacon.go     how neighbours find each other
//	mesh_link.go       what a station knows of one, and mesh_peering.go how a link is made
//	mesh_data.go       how a packet crosses the mesh
//	mesh_path.go       the table that it goes by
//	mesh_discovery.go  how a station asks for a path, and mesh_hwmp.go how the others answer
//	mesh_power.go      sleeping neighbours
//	mesh_switch.go     how the whole mesh changes its channel

// meshPoint is an interface that has joined no mesh. It keeps the counts that
// must go on from one time to the next, for the other stations remember them.
type meshPoint struct {
	basicMode
	packetCount  uint32
	pathSequence uint32
	requestCount uint32
	precedence   uint16 // of the last channel switch
}

// mesh takes its place once it has joined, after struct ieee80211_if_mesh. It implements [cfg80211.Mesh].
type mesh struct {
	*meshPoint
	setup  cfg80211.MeshSetup
	tuning cfg80211.MeshConfig

	links   map[dot11.MAC]*peerLink // one for each station
	paths   map[dot11.MAC]*meshPath
	proxies map[dot11.MAC]meshProxy // by host
	flooded floodMemory
	hwmp    hwmpPace

	dtimCount    uint8
	heldForGroup heldFrames
	move         frame.MeshSwitch // what it announces while switching

	beacons, housekeeping, rootTimer *sim.Timer
}

func (l *local) JoinMesh(
	iface *cfg80211.Interface, setup cfg80211.MeshSetup, config cfg80211.MeshConfig,
) (cfg80211.Mesh, error) {
	const housekeepingInterval = time.Minute
	v := l.find(iface.ID())
	if err := v.mayUse(setup.Channel); err != nil {
		return nil, err
	}
	m := &mesh{
		meshPoint: v.mode.(*meshPoint), setup: setup, tuning: config,
		links: map[dot11.MAC]*peerLink{}, paths: map[dot11.MAC]*meshPath{}, proxies: map[dot11.MAC]meshProxy{},
	}
	m.beacons = l.proc.NewTimer(m.sendBeacon)
	m.housekeeping = l.proc.NewTimer(m.forgetTheSilent)
	m.rootTimer = l.proc.NewTimer(m.announceRoot)
	m.hwmp.pause = l.proc.NewTimer(m.sendQueuedRequest)

	interval := time.Duration(setup.BeaconInterval) * frame.TimeUnit
	l.proc.Trace(traceStartMesh, "%s, a beacon every %s", setup.Channel.Span(), interval)
	v.mode, v.privacy = m, setup.Secure
	v.basic = legacySet(setup.BasicRates)
	v.network = cfg80211.StationBSS{BeaconInterval: setup.BeaconInterval, DTIMPeriod: setup.DTIMPeriod}
	v.useChannel(setup.Channel)
	m.beacons.Repeat(0, interval)
	m.housekeeping.Repeat(housekeepingInterval, housekeepingInterval)
	m.planAnnouncements()
	iface.SetCarrier(true)
	return m, nil
}

func (m *mesh) Setup() cfg80211.MeshSetup   { return m.setup }
func (m *mesh) Config() cfg80211.MeshConfig { return m.tuning }

func (m *mesh) SetConfig(config cfg80211.MeshConfig) error {
	before := m.tuning
	m.tuning = config
	if config.RootMode != before.RootMode || rootInterval(&config) != rootInterval(&before) {
		m.planAnnouncements()
	}
	return nil
}

func (m *mesh) Leave() {
	m.proc.Trace(traceStopMesh, "%d neighbours, %d paths", len(m.links), len(m.paths))
	m.dropNetwork()
}

func (m *mesh) clear() {
	m.removeStations() // while there is still a mesh to say goodbye in
	m.FlushPaths()
	m.discard(&m.heldForGroup)
	for _, timer := range [...]*sim.Timer{m.beacons, m.housekeeping, m.rootTimer, m.hwmp.pause} {
		timer.Stop()
	}
	m.mode = m.meshPoint
}

// forgetTheSilent is ieee80211_mesh_housekeeping. Nothing else notices that a neighbour has gone for good.
func (m *mesh) forgetTheSilent() {
	for _, s := range m.ownStations() {
		if limit := m.tuning.PeerTimeout; limit != 0 && m.proc.Now()-s.lastActive > limit {
			m.proc.Trace(traceExpirePeer, "%s", s.addr)
			s.remove()
		}
	}
	m.forgetOldPaths()
}

func (m *mesh) needs(config *Config) {
	m.basicMode.needs(config)
	config.Requests, config.Beacons, config.Groups = true, true, true
	config.Radar = config.Radar || m.wiphy.NeedsRadarWatch(m.channel)
}

// abilities has no newer generation on a channel without HT.
func (m *mesh) abilities() abilities {
	own := m.basicMode.abilities()
	if !m.channel.HT {
		return abilities{legacy: own.legacy}
	}
	return own
}

// accepts takes from a stranger only what can lead to a link, like ieee80211_rx_mesh_check.
func (m *mesh) accepts(f *frame.Frame) bool {
	switch {
	case f.Addr2 == m.addr:
		return false
	case f.Kind.IsData():
		addressed := f.Flags&frame.FromDS != 0 && (f.Flags&frame.ToDS == 0) == f.Addr1.IsGroup()
		return addressed && f.Source() != m.addr && m.links[f.Addr2].established()
	case m.links[f.Addr2].established():
		return true
	case f.Kind == frame.KindAction:
		return isSelfProtected(f) || len(f.Body) > 0 && frame.Category(f.Body[0]) == frame.CategoryMesh
	}
	return f.Kind == frame.KindBeacon || f.Kind == frame.KindProbeRequest || f.Kind == frame.KindProbeResponse ||
		f.Kind == frame.KindAuth
}

func (m *mesh) managementReceived(in *rxFrame) {
	switch in.Kind {
	case frame.KindBeacon, frame.KindProbeResponse:
		m.neighbourHeard(in)
	case frame.KindProbeRequest:
		m.answerProbe(in)
	default:
	}
}

func (m *mesh) actionReceived(in *rxFrame) bool {
	category, action, elements := frame.Category(in.Body[0]), in.Body[1], frame.Elements(in.Body[2:])
	switch link := m.links[in.Addr2]; {
	case category == frame.CategoryMesh && action == frame.MeshActionPathSelection && !m.setup.VendorPaths:
		if link.established() {
			m.pathSelectionReceived(link, elements)
		}
	case category == frame.CategorySpectrum && action == actionChannelSwitch:
		following := m.followSwitch(elements)
		if following {
			m.broadcastSwitch()
		}
	default:
		return false
	}
	return true
}

// action returns an Action frame. In a mesh, each station is its own BSSID.
func (m *mesh) action(to dot11.MAC, body []byte) *txFrame {
	header := frame.Management(frame.KindAction, to, m.addr, m.addr)
	return m.managementFrame(frame.Frame{Header: header, Body: body}, nil)
}

var errNotPrivate = errors.New("only a mesh's own Action frames are encrypted for a group")

// claimsGroupPrivacy reports an Action frame to a mesh's group that is encrypted, or should be.
func (in *rxFrame) claimsGroupPrivacy() bool {
	return in.vif.iface.Type() == cfg80211.MeshPoint && in.Kind == frame.KindAction && in.Addr1.IsGroup() &&
		(in.IsProtected() || in.IsGroupPrivate())
}

// openGroupAction checks such a frame with its sender's group key.
func (in *rxFrame) openGroupAction() error {
	switch {
	case !in.IsProtected() && in.from.usesMFP():
		return crypt.ErrUnprotected
	case !in.IsProtected():
		return nil
	}
	err := in.open()
	if err == nil && !in.IsGroupPrivate() {
		return errNotPrivate
	}
	return err
}
