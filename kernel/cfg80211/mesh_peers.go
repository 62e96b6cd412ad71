package cfg80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

// PlinkState is how far the link with a mesh neighbour has come. The values are those of enum nl80211_plink_state.
type PlinkState uint8

// The states (IEEE 802.11-2020 14.4.7). Each end opens, and confirms the other's Open.
const (
	PlinkListen PlinkState = iota
	PlinkOpenSent
	PlinkOpenReceived
	PlinkConfirmReceived
	PlinkEstablished
	PlinkHolding // closed, and waiting for the peer to hear of it
	PlinkBlocked // by user space
)

// PlinkAction is what user space can ask of a link. The values are those of enum nl80211_plink_action.
type PlinkAction uint8

// The actions. Zero is none.
const (
	PlinkOpen PlinkAction = iota + 1
	PlinkBlock
)

// MeshLinkChange is the part of [StationParams] that is for a mesh neighbour. Zero fields stay as they are.
type MeshLinkChange struct {
	// State is for a mesh with [MeshSetup.UserPeering]. With it comes this station's place in the peer's TIM.
	State     *PlinkState
	PeerAID   uint16
	Action    PlinkAction
	PowerMode MeshPowerMode
}

// MeshLink is the part of [StationInfo] that describes a mesh neighbour.
type MeshLink struct {
	State           PlinkState
	LocalID, PeerID uint16
	// Metric is what the link adds to the cost of a path.
	Metric uint32
	// How this station sleeps on the link, how the peer does, and how the peer does towards strangers.
	LocalMode, PeerMode, NonPeerMode MeshPowerMode
	ToGate, ToServer                 bool // as the peer's beacons say
	// ClockOffset is how far the peer's clock is ahead, or nil if that is not known.
	ClockOffset *time.Duration
}

// MeshCandidate reports a neighbour of the same mesh, with which user space may make a link.
type MeshCandidate struct {
	Peer   dot11.MAC
	Signal dot11.DBm
	IEs    []byte
}

func (MeshCandidate) event() {}

// MeshCandidateHeard reports such a neighbour's beacon or probe response.
func (i *Interface) MeshCandidateHeard(candidate MeshCandidate) { i.emit(candidate) }

func (i *Interface) addMeshPeer(params StationParams) error {
	switch {
	case !i.dev.IsUp():
		return linux.ENETDOWN
	case i.mesh == nil, params.Mask&Associated != 0, params.Addr.IsGroup(), params.Addr == i.dev.Addr(),
		params.AID == 0, params.AID > maxAID:
		return linux.EINVAL
	}
	params.VLAN, params.UAPSD = 0, nil // Linux passes over these
	i.proc.Trace(pointAddStation, "%s", params.Addr)
	return i.mesh.AddPeer(&params)
}

func (i *Interface) changeMeshPeer(params StationParams) error {
	if i.mesh == nil {
		return linux.ENOENT
	}
	return i.mesh.ChangePeer(&params)
}
