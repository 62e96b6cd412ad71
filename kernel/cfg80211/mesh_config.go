package cfg80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// MeshSetup is what stays the same for as long as an interface is in a mesh, after struct mesh_setup.
type MeshSetup struct {
	ID      dot11.SSID
	Channel ChannelDef // if zero, that of SetChannel, or else the first that is open
	// BasicRates must be the same in the whole mesh. If nil, they are the band's usual ones.
	BasicRates []Rate
	// BeaconRate and MulticastRate are 0 for the lowest basic rate.
	BeaconRate, MulticastRate Rate
	BeaconInterval            uint16 // in time units of 1024 µs
	DTIMPeriod                uint8
	// IEs has an RSN element and vendors' elements, to go into beacons and peering frames.
	IEs []byte

	// UserPeering leaves it to user space to make and end links, and UserAuth to admit neighbours.
	// With either, the driver only reports a [MeshCandidate].
	UserPeering, UserAuth bool
	// Secure says that user space agrees on keys as it makes a link.
	Secure       bool
	AuthProtocol uint8 // 0 for none, 1 for SAE
	// Each of these announces a vendor's own protocol, and leaves that part to user space.
	VendorPaths, VendorMetric, VendorSync bool
	// HandlesDFS says that user space will move the mesh if there is radar. Such channels need it.
	HandlesDFS bool
}

// DefaultMeshSetup returns Linux's setup for a mesh with that id.
func DefaultMeshSetup(id dot11.SSID) MeshSetup {
	return MeshSetup{ID: id, BeaconInterval: 1000, DTIMPeriod: 2}
}

// MeshRootMode says whether a station keeps up paths to itself before anybody needs them, and how.
type MeshRootMode uint8

// The values of dot11MeshHWMPRootMode. Those below these send nothing.
const (
	RootRequests            MeshRootMode = iota + 2 // it floods path requests
	RootRequestsWithReplies                         // and has everybody answer, for paths in both directions
	RootAnnouncements                               // it floods announcements, and everybody asks for a path
)

// MeshPowerMode is how a station sleeps on a link. The values are those of enum nl80211_mesh_power_mode.
type MeshPowerMode uint8

// The modes. Zero is "unknown".
const (
	MeshActive     MeshPowerMode = iota + 1
	MeshLightSleep               // it wakes for the peer's beacons
	MeshDeepSleep                // it wakes only for its own
)

// MeshConfig is what can change while an interface is in a mesh, after struct mesh_config.
type MeshConfig struct {
	// Making a link: how long to wait for an answer, for the peer's own Open, and after a Close.
	RetryTimeout, ConfirmTimeout, HoldingTimeout time.Duration
	MaxRetries                                   uint8
	MaxPeers                                     uint16
	AutoOpen                                     bool      // with each neighbour that fits
	MinSignal                                    dot11.DBm // a neighbour must be louder, unless this is 0
	// PeerTimeout is how long a neighbour may be silent, or 0 for ever.
	PeerTimeout time.Duration

	// TTL limits the hops of a packet, and ElementTTL those of a path's messages.
	TTL, ElementTTL uint8
	Forwarding      bool
	NoLearn         bool // send straight to a peer, without looking for a better path

	// Finding a path. The first wait is DiscoveryTimeout, and each retry doubles it.
	DiscoveryTimeout time.Duration
	MaxPathRetries   uint8
	// A path lasts for PathTimeout. One that is in use is renewed PathRefresh before its end.
	PathTimeout, PathRefresh time.Duration
	// The least time between two path requests, and between two path errors.
	RequestInterval, ErrorInterval time.Duration
	// TraversalTime is how long a message takes to cross the mesh.
	TraversalTime time.Duration

	RootMode MeshRootMode
	// A root sends requests, for paths that last RootPathTimeout, or announcements, at these intervals.
	RootInterval, RootPathTimeout, AnnouncementInterval time.Duration
	// ConfirmationInterval is the least time between two requests to a root that announces itself.
	ConfirmationInterval time.Duration
	// Gate has a root offer to take the packets for which nobody finds a path.
	Gate bool
	// ToGate and ToServer have beacons claim a path to a gate, and to an authentication server.
	ToGate, ToServer bool

	PowerMode   MeshPowerMode // for new links
	AwakeWindow uint16        // time units after its beacon in which a sleeping station listens
	// HTProtection is that field of the HT Operation element.
	HTProtection uint16
	// SyncNeighbors has no effect. Linux keeps it too, and follows every neighbour's clock whatever it says.
	SyncNeighbors uint32
}

// DefaultMeshConfig returns Linux's defaults.
func DefaultMeshConfig() MeshConfig {
	const ms, unit, protectNonHT = time.Millisecond, frame.TimeUnit, 3
	return MeshConfig{
		RetryTimeout: 100 * ms, ConfirmTimeout: 100 * ms, HoldingTimeout: 100 * ms,
		MaxRetries: 3, MaxPeers: 32, AutoOpen: true, PeerTimeout: 30 * time.Minute,
		TTL: 31, ElementTTL: 31, Forwarding: true,
		DiscoveryTimeout: 100 * ms, MaxPathRetries: 4, PathTimeout: 5000 * ms, PathRefresh: 1000 * ms,
		RequestInterval: 10 * ms, ErrorInterval: 100 * unit, TraversalTime: 50 * ms,
		RootInterval: 5000 * unit, RootPathTimeout: 6000 * unit, AnnouncementInterval: 5000 * unit,
		ConfirmationInterval: 2000 * ms,
		PowerMode:            MeshActive, AwakeWindow: 10, HTProtection: protectNonHT, SyncNeighbors: 50,
	}
}
