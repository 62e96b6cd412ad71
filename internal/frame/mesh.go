package frame

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// The elements of an 802.11s mesh, beside [IDMeshID].
const (
	IDMeshConfig       ElementID = 113
	IDMeshPeering      ElementID = 117
	IDMeshSwitch       ElementID = 118
	IDMeshAwakeWindow  ElementID = 119
	IDRootAnnouncement ElementID = 126
	IDPathRequest      ElementID = 130
	IDPathReply        ElementID = 131
	IDPathError        ElementID = 132
)

// The categories of a mesh's own Action frames.
const (
	CategoryMesh     Category = 13
	CategoryMultihop Category = 14
)

// Why a mesh station ends a link or a path, or moves (IEEE 802.11-2020 table 9-49).
const (
	ReasonPeeringCanceled  dot11.Reason = 52
	ReasonMeshPolicy       dot11.Reason = 54
	ReasonCloseReceived    dot11.Reason = 55
	ReasonMaxRetries       dot11.Reason = 56
	ReasonConfirmTimeout   dot11.Reason = 57
	ReasonNoForwarding     dot11.Reason = 62
	ReasonUnreachable      dot11.Reason = 63
	ReasonRegulatorySwitch dot11.Reason = 65
	ReasonMeshSwitch       dot11.Reason = 66
)

// IsGroupPrivate reports a mesh's Action frame to a group. Unlike others it is
// encrypted with the group key, and not just signed (IEEE 802.11-2020 table 9-51).
func (f Frame) IsGroupPrivate() bool {
	return f.Kind == KindAction && f.Addr1.IsGroup() && !f.IsProtected() && len(f.Body) > 0 &&
		(Category(f.Body[0]) == CategoryMesh || Category(f.Body[0]) == CategoryMultihop)
}

// MeshProfile names the protocols that all the stations of a mesh must agree on.
type MeshProfile struct {
	PathSelection, Metric, Congestion, Synchronization, Authentication uint8
}

// Values in a [MeshProfile].
const (
	MeshStandard = 1 // HWMP, the airtime metric, or neighbour offset synchronization
	MeshVendor   = 255
)

// MeshConfig is the Mesh Configuration element (IEEE 802.11-2020 9.4.2.97).
type MeshConfig struct {
	MeshProfile
	Peers uint8 // up to 63
	// ToGate and ToServer say that the station has a path out of the mesh, and to an authentication server.
	ToGate, ToServer bool
	Accepting        bool // it has room for another peer
	Forwarding       bool
	DeepSleep        bool // on at least one link
}

// Bits of the element's Mesh Formation Info and Mesh Capability fields.
const (
	meshToGate, meshToServer                     = 0x01, 0x80
	meshAccepting, meshForwarding, meshDeepSleep = 0x01, 0x08, 0x40

	maxCountedPeers = 63
)

// meshFlag returns a flag's bit if it is set.
func meshFlag(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// WithMeshConfig appends a Mesh Configuration element.
func (es Elements) WithMeshConfig(c MeshConfig) Elements {
	formation := meshFlag(c.ToGate, meshToGate) | min(c.Peers, maxCountedPeers)<<1 | meshFlag(c.ToServer, meshToServer)
	capability := meshFlag(c.Accepting, meshAccepting) | meshFlag(c.Forwarding, meshForwarding) |
		meshFlag(c.DeepSleep, meshDeepSleep)
	return es.With(IDMeshConfig,
		c.PathSelection, c.Metric, c.Congestion, c.Synchronization, c.Authentication, formation, capability)
}

// MeshConfig returns the Mesh Configuration element.
func (es Elements) MeshConfig() (MeshConfig, bool) {
	data := es.Get(IDMeshConfig).Data()
	if len(data) < 7 {
		return MeshConfig{}, false
	}
	formation, capability := data[5], data[6]
	return MeshConfig{
		MeshProfile: MeshProfile{data[0], data[1], data[2], data[3], data[4]},
		Peers:       formation >> 1 & maxCountedPeers,
		ToGate:      formation&meshToGate != 0, ToServer: formation&meshToServer != 0,
		Accepting: capability&meshAccepting != 0, Forwarding: capability&meshForwarding != 0,
		DeepSleep: capability&meshDeepSleep != 0,
	}, true
}

// WithAwakeWindow appends the time units for which a sleeping mesh station listens after its beacon.
func (es Elements) WithAwakeWindow(units uint16) Elements {
	return es.With(IDMeshAwakeWindow, appendFields(nil, units)...)
}

// AwakeWindow returns those time units, or 0.
func (es Elements) AwakeWindow() uint16 {
	if data := es.Get(IDMeshAwakeWindow).Data(); len(data) >= 2 {
		return le.Uint16(data)
	}
	return 0
}

// WithMeshHTOperation is WithHTOperation with the field that says how older stations are protected.
func (es Elements) WithMeshHTOperation(span phy.Span, protection uint16) Elements {
	const protectionAt = 4
	start := len(es)
	es = es.WithHTOperation(span)
	le.PutUint16(es[start+protectionAt:], protection)
	return es
}

// MeshSwitch is the Mesh Channel Switch Parameters element (IEEE 802.11-2020
// 9.4.2.102), with which an announcement spreads from hop to hop.
type MeshSwitch struct {
	TTL              uint8
	Quiet, Initiator bool
	Reason           dot11.Reason
	HasReason        bool
	// Precedence settles which of two announcements counts: the higher.
	Precedence uint16
}

const switchQuiet, switchInitiator, switchHasReason = 0x01, 0x02, 0x04

// WithMeshSwitch appends a Mesh Channel Switch Parameters element.
func (es Elements) WithMeshSwitch(s MeshSwitch) Elements {
	flags := meshFlag(s.Quiet, switchQuiet) | meshFlag(s.Initiator, switchInitiator) |
		meshFlag(s.HasReason, switchHasReason)
	return es.With(IDMeshSwitch, appendFields([]byte{s.TTL, flags}, uint16(s.Reason), s.Precedence)...)
}

// MeshSwitch returns the Mesh Channel Switch Parameters element.
func (es Elements) MeshSwitch() (MeshSwitch, bool) {
	data := es.Get(IDMeshSwitch).Data()
	if len(data) < 6 {
		return MeshSwitch{}, false
	}
	return MeshSwitch{
		TTL: data[0], Quiet: data[1]&switchQuiet != 0, Initiator: data[1]&switchInitiator != 0,
		Reason: dot11.Reason(le.Uint16(data[2:])), HasReason: data[1]&switchHasReason != 0,
		Precedence: le.Uint16(data[4:]),
	}, true
}
