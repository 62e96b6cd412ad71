package nl80211

import (
	"cmp"
	"math"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
)

var meshOps = []op{
	{command: linux.NL80211_CMD_JOIN_MESH, do: joinMesh, flags: adminUp, point: pointJoinMesh},
	{command: linux.NL80211_CMD_LEAVE_MESH, do: leaveMesh, flags: adminUp, point: pointLeaveMesh},
	{command: linux.NL80211_CMD_GET_MESH_CONFIG, do: getMeshConfig, flags: needNetdev | needUp},
	{command: linux.NL80211_CMD_SET_MESH_CONFIG, do: setMeshConfig, flags: adminUp, point: pointSetMeshConfig},
	{command: linux.NL80211_CMD_GET_MPATH, do: getPath, dump: dumpPaths, flags: admin | needNetdev},
	{command: linux.NL80211_CMD_GET_MPP, do: getProxy, dump: dumpProxies, flags: admin | needNetdev},
	{command: linux.NL80211_CMD_NEW_MPATH, do: newPath, flags: adminUp},
	{command: linux.NL80211_CMD_SET_MPATH, do: setPath, flags: adminUp},
	{command: linux.NL80211_CMD_DEL_MPATH, do: delPath, flags: adminUp},
	{command: linux.NL80211_CMD_PROBE_MESH_LINK, do: probeMeshLink, flags: adminUp},
}

var meshPolicy = netlink.Policy{
	linux.NL80211_ATTR_MESH_ID:               ssid,
	linux.NL80211_ATTR_MESH_SETUP:            nested(meshSetupPolicy),
	linux.NL80211_ATTR_MESH_CONFIG:           nested(meshConfigPolicy),
	linux.NL80211_ATTR_MPATH_NEXT_HOP:        mac,
	linux.NL80211_ATTR_STA_PLINK_ACTION:      between(u8, 0, uint32(cfg80211.PlinkBlock)),
	linux.NL80211_ATTR_STA_PLINK_STATE:       between(u8, 0, uint32(cfg80211.PlinkBlocked)),
	linux.NL80211_ATTR_MESH_PEER_AID:         between(u16, 1, 2007),
	linux.NL80211_ATTR_LOCAL_MESH_POWER_MODE: between(u32, linux.NL80211_MESH_POWER_ACTIVE, linux.NL80211_MESH_POWER_MAX),
}

var meshSetupPolicy = netlink.Policy{
	linux.NL80211_MESH_SETUP_ENABLE_VENDOR_PATH_SEL: u8,
	linux.NL80211_MESH_SETUP_ENABLE_VENDOR_METRIC:   u8,
	linux.NL80211_MESH_SETUP_ENABLE_VENDOR_SYNC:     u8,
	linux.NL80211_MESH_SETUP_IE:                     elements,
	linux.NL80211_MESH_SETUP_USERSPACE_AUTH:         bareFlag,
	linux.NL80211_MESH_SETUP_USERSPACE_AMPE:         bareFlag,
	linux.NL80211_MESH_SETUP_USERSPACE_MPM:          bareFlag,
	linux.NL80211_MESH_SETUP_AUTH_PROTOCOL:          u8,
}

// meshControl is the further methods of a control that are for a mesh point.
type meshControl interface {
	JoinMesh(setup cfg80211.MeshSetup, config cfg80211.MeshConfig, port cfg80211.Port) error
	LeaveMesh() error
	SetMeshID(id dot11.SSID) error
	Mesh() (cfg80211.MeshControl, error)
}

func (r *request) withMesh(do func(cfg80211.MeshControl) error) error {
	return with(r.control, func(c meshControl) error {
		mesh, err := c.Mesh()
		if err != nil {
			return err
		}
		return do(mesh)
	})
}

func joinMesh(r *request) error {
	config, configErr := r.meshConfig(cfg80211.DefaultMeshConfig())
	setup, setupErr := r.meshSetup()
	port := cfg80211.Port{Owner: r.owner(), OverNL80211: r.Has(linux.NL80211_ATTR_CONTROL_PORT_OVER_NL80211)}
	switch err := cmp.Or(configErr, setupErr); {
	case err != nil:
		return err
	case port.OverNL80211 && port.Owner == 0:
		return invalid("SOCKET_OWNER not set")
	}
	port.Preauth = port.OverNL80211
	return with(r.control, func(c meshControl) error { return c.JoinMesh(setup, config, port) })
}

func (r *request) meshSetup() (cfg80211.MeshSetup, error) {
	s := cfg80211.DefaultMeshSetup(dot11.SSID(r.Bytes(linux.NL80211_ATTR_MESH_ID)))
	interval, period := uint32(s.BeaconInterval), uint32(s.DTIMPeriod)
	if r.Has(linux.NL80211_ATTR_BEACON_INTERVAL) {
		interval = r.U32(linux.NL80211_ATTR_BEACON_INTERVAL)
	}
	if r.Has(linux.NL80211_ATTR_DTIM_PERIOD) {
		period = r.U32(linux.NL80211_ATTR_DTIM_PERIOD)
	}
	s.BeaconInterval, s.DTIMPeriod = uint16(interval), uint8(period)
	s.HandlesDFS = r.Has(linux.NL80211_ATTR_HANDLE_DFS)

	options := r.Nested(linux.NL80211_ATTR_MESH_SETUP)
	s.VendorPaths = options.U8(linux.NL80211_MESH_SETUP_ENABLE_VENDOR_PATH_SEL) != 0
	s.VendorMetric = options.U8(linux.NL80211_MESH_SETUP_ENABLE_VENDOR_METRIC) != 0
	s.VendorSync = options.U8(linux.NL80211_MESH_SETUP_ENABLE_VENDOR_SYNC) != 0
	s.IEs = options.Bytes(linux.NL80211_MESH_SETUP_IE)
	s.UserAuth = options.Bytes(linux.NL80211_MESH_SETUP_USERSPACE_AUTH) != nil
	s.Secure = options.Bytes(linux.NL80211_MESH_SETUP_USERSPACE_AMPE) != nil
	s.UserPeering = s.Secure || options.Bytes(linux.NL80211_MESH_SETUP_USERSPACE_MPM) != nil
	s.AuthProtocol = options.U8(linux.NL80211_MESH_SETUP_AUTH_PROTOCOL)
	if s.ID == "" || interval > math.MaxUint16 || period == 0 || period > 100 ||
		options.Has(linux.NL80211_MESH_SETUP_AUTH_PROTOCOL) && !s.UserPeering {
		return s, linux.EINVAL
	}
	err := r.meshChannel(&s)
	return s, err
}

// meshChannel reads the channel, and the rates that are used on it.
func (r *request) meshChannel(s *cfg80211.MeshSetup) (err error) {
	s.BasicRates = rates(r.Bytes(linux.NL80211_ATTR_BSS_BASIC_RATES))
	s.MulticastRate, err = r.multicastRate()
	switch {
	case err != nil:
		return err
	case !r.Has(linux.NL80211_ATTR_WIPHY_FREQ):
		return invalidIf(s.BasicRates != nil, r.Has(linux.NL80211_ATTR_TX_RATES))
	}
	s.Channel, err = r.channelOrNarrow()
	if err == nil && r.Has(linux.NL80211_ATTR_TX_RATES) {
		s.BeaconRate, err = r.beaconRate(s.Channel.Freq)
	}
	if err != nil {
		return err
	}
	band := r.wiphy.Band(s.Channel.Freq.Band())
	unknown := func(rate cfg80211.Rate) bool { return !slices.Contains(band.Rates, rate) }
	return invalidIf(s.BasicRates != nil && len(s.BasicRates) == 0, slices.ContainsFunc(s.BasicRates, unknown),
		s.BeaconRate != 0 && unknown(s.BeaconRate))
}

func leaveMesh(r *request) error { return with(r.control, meshControl.LeaveMesh) }

// setMeshID carries out that part of a request about an interface, if it has one.
func (r *request) setMeshID(control cfg80211.Control, kind cfg80211.IfType) error {
	switch id := r.Bytes(linux.NL80211_ATTR_MESH_ID); {
	case id == nil:
		return nil
	case kind != cfg80211.MeshPoint:
		return invalid("the interface is no mesh point")
	default:
		return with(control, func(c meshControl) error { return c.SetMeshID(dot11.SSID(id)) })
	}
}

func (r *request) meshLinkChange() cfg80211.MeshLinkChange {
	change := cfg80211.MeshLinkChange{
		Action:    cfg80211.PlinkAction(r.U8(linux.NL80211_ATTR_STA_PLINK_ACTION)),
		PowerMode: cfg80211.MeshPowerMode(r.U32(linux.NL80211_ATTR_LOCAL_MESH_POWER_MODE)),
	}
	if r.Has(linux.NL80211_ATTR_STA_PLINK_STATE) {
		change.State = new(cfg80211.PlinkState(r.U8(linux.NL80211_ATTR_STA_PLINK_STATE)))
		change.PeerAID = r.U16(linux.NL80211_ATTR_MESH_PEER_AID)
	}
	return change
}

// putMeshLink adds to a station's statistics, if it is a mesh neighbour.
func putMeshLink(b *nlattr.Builder, link *cfg80211.MeshLink) {
	if link == nil {
		return
	}
	b.U16(linux.NL80211_STA_INFO_LLID, link.LocalID).U16(linux.NL80211_STA_INFO_PLID, link.PeerID).
		U8(linux.NL80211_STA_INFO_PLINK_STATE, uint8(link.State)).
		U32(linux.NL80211_STA_INFO_AIRTIME_LINK_METRIC, link.Metric).
		U32(linux.NL80211_STA_INFO_LOCAL_PM, uint32(link.LocalMode)).
		U32(linux.NL80211_STA_INFO_PEER_PM, uint32(link.PeerMode)).
		U32(linux.NL80211_STA_INFO_NONPEER_PM, uint32(link.NonPeerMode)).
		U8(linux.NL80211_STA_INFO_CONNECTED_TO_GATE, oneIf(link.ToGate)).
		U8(linux.NL80211_STA_INFO_CONNECTED_TO_AS, oneIf(link.ToServer))
	if link.ClockOffset != nil {
		b.U64(linux.NL80211_STA_INFO_T_OFFSET, uint64(link.ClockOffset.Microseconds()))
	}
}

func putMeshCandidate(b *nlattr.Builder, e cfg80211.MeshCandidate) {
	b.MAC(linux.NL80211_ATTR_MAC, e.Peer).Optional(linux.NL80211_ATTR_IE, e.IEs).
		U32(linux.NL80211_ATTR_RX_SIGNAL_DBM, uint32(e.Signal))
}

var (
	pointJoinMesh = down("nl80211_join_mesh",
		"A program names a mesh, and says whether it or the kernel is to make the links with the neighbours.")
	pointLeaveMesh     = down("nl80211_leave_mesh", "A program takes the interface out of its mesh.")
	pointSetMeshConfig = down("nl80211_update_mesh_config", "A program changes the mesh's timers, limits or roles.")
	pointMeshCandidate = up("cfg80211_notify_new_peer_candidate",
		"The mlme group learns of a neighbour in the same mesh. Whether to make a link is for user space to decide.")
)
