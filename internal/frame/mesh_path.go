package frame

import "github.com/wifistack/wifistack/dot11"

// These are the elements of HWMP, the hybrid wireless mesh protocol, in the forms
// that Linux speaks: with one target, and without the address of a host behind it.

// MeshActionPathSelection is the second byte of the Mesh Action frames that carry them.
const MeshActionPathSelection = 1

// PathSelection returns the start of such a frame's body.
func PathSelection() Elements { return Elements{byte(CategoryMesh), MeshActionPathSelection} }

// Trail is what an element tells each station that it passes about the way back to where it began.
type Trail struct {
	Start    dot11.MAC
	Sequence uint32 // Start's count, by which newer news is told from older
	Hops     uint8
	TTL      uint8
	Metric   uint32 // the cost of the hops so far
	Lifetime uint32 // time units; in a root announcement, those until the next
}

// PathRequest is a PREQ element (IEEE 802.11-2020 9.4.2.112). With the
// broadcast address for a target, it is a root's offer of a path to itself.
type PathRequest struct {
	Trail
	ID             uint32
	Target         dot11.MAC
	TargetSequence uint32
	// TargetOnly keeps the stations on the way from answering. UnknownSequence voids TargetSequence.
	TargetOnly, UnknownSequence bool
	// Gate says that a root leads out of the mesh, and WantsReplies that it wants paths back too.
	Gate, WantsReplies bool
}

// PathReply is a PREP element (9.4.2.113). Its trail starts at the request's target.
type PathReply struct {
	Trail
	Asker         dot11.MAC
	AskerSequence uint32
}

// PathError is a PERR element (9.4.2.114).
type PathError struct {
	TTL      uint8
	Target   dot11.MAC
	Sequence uint32 // 0 if unknown
	Reason   dot11.Reason
}

// RootAnnouncement is a RANN element (9.4.2.111).
type RootAnnouncement struct {
	Trail
	Gate bool
}

// Bits of the elements' flags, and of those for a target.
const (
	pathGate, pathWantsReplies = 0x01, 0x04
	targetOnly, targetUnknown  = 0x01, 0x04
	// PathHasHost announces the address of a host outside the mesh.
	PathHasHost = 0x40
)

// TrailLayout is how a request, a reply and an announcement begin. Only a request has the id. The station where the
// trail starts comes before the lifetime.
var TrailLayout = struct {
	Flags                           FlagField
	Hops, TTL, ID, Lifetime, Metric Field
}{
	Flags: FlagField{Field{"Flags", 0, 1}, []Bit{
		{pathGate, "Gate"}, {1 << 1, "Individually Addressed"}, {pathWantsReplies, "Wants Replies"},
		{PathHasHost, "Address Extension"},
	}},
	Hops:     Field{"Hop count", 1, 1},
	TTL:      Field{"TTL", 2, 1},
	ID:       Field{"Path discovery ID", 3, 4},
	Lifetime: Field{"Lifetime", 0, 4},
	Metric:   Field{"Metric", 4, 4},
}

// PathStationLayout is that of a station in any of the elements. The names follow that of its role.
var PathStationLayout = struct {
	Address, Sequence, Host Field
}{
	Address:  Field{"", 0, 6},
	Sequence: Field{"sequence number", 6, 4},
	Host:     Field{"external address", 10, 6},
}

// PathTargetsLayout is how a request goes on. Each target has flags, and then a station. A reply ends with a station.
var PathTargetsLayout = struct {
	Count Field
	Flags FlagField
}{
	Count: Field{"Target count", 0, 1},
	Flags: FlagField{Field{"Target flags", 0, 1}, []Bit{
		{targetOnly, "Target Only"}, {targetUnknown, "Unknown Sequence Number"},
	}},
}

// PathErrorLayout is the element's. Each destination has flags, a station and a reason.
var PathErrorLayout = struct {
	TTL, Count Field
	Flags      FlagField
	Reason     Field
}{
	TTL:    Field{"TTL", 0, 1},
	Count:  Field{"Destination count", 1, 1},
	Flags:  FlagField{Field{"Flags", 0, 1}, []Bit{{PathHasHost, "Address Extension"}}},
	Reason: Field{"Reason", 0, 2},
}

func stationLen() int { return PathStationLayout.Sequence.End() }

func parseStation(data []byte) (addr dot11.MAC, sequence uint32, rest []byte) {
	l := &PathStationLayout
	return l.Address.mac(data), l.Sequence.u32(data), l.Sequence.after(data)
}

func putStation(data []byte, addr dot11.MAC, sequence uint32) (rest []byte) {
	l := &PathStationLayout
	copy(l.Address.of(data), addr[:])
	l.Sequence.put(data, uint64(sequence))
	return l.Sequence.after(data)
}

// trailLen, parseTrail and put are told which field the station follows.
func trailLen(last Field) int { return last.End() + stationLen() + TrailLayout.Metric.End() }

func parseTrail(data []byte, last Field) (t Trail, rest []byte) {
	l := &TrailLayout
	t.Hops, t.TTL = l.Hops.u8(data), l.TTL.u8(data)
	t.Start, t.Sequence, rest = parseStation(last.after(data))
	t.Lifetime, t.Metric = l.Lifetime.u32(rest), l.Metric.u32(rest)
	return t, l.Metric.after(rest)
}

func (t Trail) put(data []byte, last Field) (rest []byte) {
	l := &TrailLayout
	l.Hops.put(data, uint64(t.Hops))
	l.TTL.put(data, uint64(t.TTL))
	rest = putStation(last.after(data), t.Start, t.Sequence)
	l.Lifetime.put(rest, uint64(t.Lifetime))
	l.Metric.put(rest, uint64(t.Metric))
	return l.Metric.after(rest)
}

func pathRequestLen() int {
	return trailLen(TrailLayout.ID) + PathTargetsLayout.Count.Len + PathTargetsLayout.Flags.Len + stationLen()
}

// WithPathRequest appends a PREQ element.
func (es Elements) WithPathRequest(r PathRequest) Elements {
	l, targets := &TrailLayout, &PathTargetsLayout
	es, data := es.withRoom(IDPathRequest, pathRequestLen())
	l.Flags.put(data, bitIf(r.Gate, pathGate)|bitIf(r.WantsReplies, pathWantsReplies))
	l.ID.put(data, uint64(r.ID))
	rest := r.put(data, l.ID)
	targets.Count.put(rest, 1)
	target := targets.Count.after(rest)
	targets.Flags.put(target, bitIf(r.TargetOnly, targetOnly)|bitIf(r.UnknownSequence, targetUnknown))
	putStation(targets.Flags.after(target), r.Target, r.TargetSequence)
	return es
}

// PathRequest returns the PREQ element.
func (es Elements) PathRequest() (PathRequest, bool) {
	l, targets := &TrailLayout, &PathTargetsLayout
	data := es.Get(IDPathRequest).Data()
	if len(data) != pathRequestLen() {
		return PathRequest{}, false
	}
	trail, rest := parseTrail(data, l.ID)
	target := targets.Count.after(rest)
	flags, targetFlags := l.Flags.u8(data), targets.Flags.u8(target)
	r := PathRequest{
		Trail: trail, ID: l.ID.u32(data), Gate: flags&pathGate != 0, WantsReplies: flags&pathWantsReplies != 0,
		TargetOnly: targetFlags&targetOnly != 0, UnknownSequence: targetFlags&targetUnknown != 0,
	}
	r.Target, r.TargetSequence, _ = parseStation(targets.Flags.after(target))
	return r, true
}

func pathReplyLen() int { return trailLen(TrailLayout.TTL) + stationLen() }

// WithPathReply appends a PREP element.
func (es Elements) WithPathReply(r PathReply) Elements {
	es, data := es.withRoom(IDPathReply, pathReplyLen())
	rest := r.put(data, TrailLayout.TTL)
	putStation(rest, r.Asker, r.AskerSequence)
	return es
}

// PathReply returns the PREP element.
func (es Elements) PathReply() (PathReply, bool) {
	data := es.Get(IDPathReply).Data()
	if len(data) != pathReplyLen() {
		return PathReply{}, false
	}
	trail, rest := parseTrail(data, TrailLayout.TTL)
	asker, sequence, _ := parseStation(rest)
	return PathReply{Trail: trail, Asker: asker, AskerSequence: sequence}, true
}

func pathErrorLen() int {
	l := &PathErrorLayout
	return l.Count.End() + l.Flags.Len + stationLen() + l.Reason.Len
}

// WithPathError appends a PERR element.
func (es Elements) WithPathError(e PathError) Elements {
	l := &PathErrorLayout
	es, data := es.withRoom(IDPathError, pathErrorLen())
	l.TTL.put(data, uint64(e.TTL))
	l.Count.put(data, 1)
	rest := putStation(l.Flags.after(l.Count.after(data)), e.Target, e.Sequence)
	l.Reason.put(rest, uint64(e.Reason))
	return es
}

// PathError returns the PERR element.
func (es Elements) PathError() (PathError, bool) {
	l, data := &PathErrorLayout, es.Get(IDPathError).Data()
	if len(data) != pathErrorLen() {
		return PathError{}, false
	}
	target, sequence, rest := parseStation(l.Flags.after(l.Count.after(data)))
	return PathError{l.TTL.u8(data), target, sequence, dot11.Reason(l.Reason.u16(rest))}, true
}

// WithRootAnnouncement appends a RANN element.
func (es Elements) WithRootAnnouncement(a RootAnnouncement) Elements {
	l := &TrailLayout
	es, data := es.withRoom(IDRootAnnouncement, trailLen(l.TTL))
	l.Flags.put(data, bitIf(a.Gate, pathGate))
	a.put(data, l.TTL)
	return es
}

// RootAnnouncement returns the RANN element.
func (es Elements) RootAnnouncement() (RootAnnouncement, bool) {
	l, data := &TrailLayout, es.Get(IDRootAnnouncement).Data()
	if len(data) < trailLen(l.TTL) {
		return RootAnnouncement{}, false
	}
	trail, _ := parseTrail(data, l.TTL)
	return RootAnnouncement{Trail: trail, Gate: l.Flags.u8(data)&pathGate != 0}, true
}
