package frame

import "github.com/wifistack/wifistack/dot11"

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

// MeshConfigLayout is the element's.
var MeshConfigLayout = struct {
	PathSelection, Metric, Congestion, Synchronization, Authentication Field
	Formation, Capability                                              FlagField
}{
	PathSelection:   Field{"Path selection", 0, 1},
	Metric:          Field{"Metric", 1, 1},
	Congestion:      Field{"Congestion control", 2, 1},
	Synchronization: Field{"Synchronization", 3, 1},
	Authentication:  Field{"Authentication", 4, 1},
	Formation: FlagField{Field{"Formation", 5, 1}, []Bit{
		{meshToGate, "connected to a gate"}, {meshToServer, "connected to a server"},
	}},
	Capability: FlagField{Field{"Capability", 6, 1}, []Bit{
		{meshAccepting, "Accepting Peers"}, {meshForwarding, "Forwarding"}, {meshDeepSleep, "Deep Sleep"},
	}},
}

// MeshPeers returns the count between the two bits of the formation.
func MeshPeers(formation uint8) uint8 { return formation >> 1 & maxCountedPeers }

// WithMeshConfig appends a Mesh Configuration element.
func (es Elements) WithMeshConfig(c MeshConfig) Elements {
	l := &MeshConfigLayout
	es, data := es.withRoom(IDMeshConfig, l.Capability.End())
	l.PathSelection.put(data, uint64(c.PathSelection))
	l.Metric.put(data, uint64(c.Metric))
	l.Congestion.put(data, uint64(c.Congestion))
	l.Synchronization.put(data, uint64(c.Synchronization))
	l.Authentication.put(data, uint64(c.Authentication))
	peers := uint64(min(c.Peers, maxCountedPeers))
	l.Formation.put(data, bitIf(c.ToGate, meshToGate)|peers<<1|bitIf(c.ToServer, meshToServer))
	l.Capability.put(data,
		bitIf(c.Accepting, meshAccepting)|bitIf(c.Forwarding, meshForwarding)|bitIf(c.DeepSleep, meshDeepSleep))
	return es
}

// MeshConfig returns the Mesh Configuration element.
func (es Elements) MeshConfig() (MeshConfig, bool) {
	l, data := &MeshConfigLayout, es.Get(IDMeshConfig).Data()
	if !l.Capability.isIn(data) {
		return MeshConfig{}, false
	}
	formation, capability := l.Formation.u8(data), l.Capability.u8(data)
	return MeshConfig{
		MeshProfile: MeshProfile{
			PathSelection: l.PathSelection.u8(data), Metric: l.Metric.u8(data), Congestion: l.Congestion.u8(data),
			Synchronization: l.Synchronization.u8(data), Authentication: l.Authentication.u8(data),
		},
		Peers:  MeshPeers(formation),
		ToGate: formation&meshToGate != 0, ToServer: formation&meshToServer != 0,
		Accepting: capability&meshAccepting != 0, Forwarding: capability&meshForwarding != 0,
		DeepSleep: capability&meshDeepSleep != 0,
	}, true
}

// AwakeWindowField is the one field of a Mesh Awake Window element.
var AwakeWindowField = Field{"Window", 0, 2}

// WithAwakeWindow appends the time units for which a sleeping mesh station listens after its beacon.
func (es Elements) WithAwakeWindow(units uint16) Elements {
	return es.withNumber(IDMeshAwakeWindow, AwakeWindowField, uint64(units))
}

// AwakeWindow returns those time units, or 0.
func (es Elements) AwakeWindow() uint16 {
	if data := es.Get(IDMeshAwakeWindow).Data(); AwakeWindowField.isIn(data) {
		return AwakeWindowField.u16(data)
	}
	return 0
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

// MeshSwitchLayout is the element's.
var MeshSwitchLayout = struct {
	TTL                Field
	Flags              FlagField
	Reason, Precedence Field
}{
	TTL: Field{"TTL", 0, 1},
	Flags: FlagField{Field{"Flags", 1, 1}, []Bit{
		{switchQuiet, "Transmit Restrict"}, {switchInitiator, "Initiator"}, {switchHasReason, "Reason"},
	}},
	Reason:     Field{"Reason", 2, 2},
	Precedence: Field{"Precedence", 4, 2},
}

// WithMeshSwitch appends a Mesh Channel Switch Parameters element.
func (es Elements) WithMeshSwitch(s MeshSwitch) Elements {
	l := &MeshSwitchLayout
	es, data := es.withRoom(IDMeshSwitch, l.Precedence.End())
	l.TTL.put(data, uint64(s.TTL))
	l.Flags.put(data,
		bitIf(s.Quiet, switchQuiet)|bitIf(s.Initiator, switchInitiator)|bitIf(s.HasReason, switchHasReason))
	l.Reason.put(data, uint64(s.Reason))
	l.Precedence.put(data, uint64(s.Precedence))
	return es
}

// MeshSwitch returns the Mesh Channel Switch Parameters element.
func (es Elements) MeshSwitch() (MeshSwitch, bool) {
	l, data := &MeshSwitchLayout, es.Get(IDMeshSwitch).Data()
	if !l.Precedence.isIn(data) {
		return MeshSwitch{}, false
	}
	flags := l.Flags.u8(data)
	return MeshSwitch{
		TTL: l.TTL.u8(data), Quiet: flags&switchQuiet != 0, Initiator: flags&switchInitiator != 0,
		Reason: dot11.Reason(l.Reason.u16(data)), HasReason: flags&switchHasReason != 0,
		Precedence: l.Precedence.u16(data),
	}, true
}
