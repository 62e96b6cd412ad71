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
)

func appendNumbered(b []byte, addr dot11.MAC, sequence uint32) []byte {
	return le.AppendUint32(append(b, addr[:]...), sequence)
}

// appendTo appends the fields that come together in each element.
func (t Trail) appendTo(b []byte) []byte {
	return le.AppendUint32(le.AppendUint32(appendNumbered(b, t.Start, t.Sequence), t.Lifetime), t.Metric)
}

// parseTrail reads an element's data, in which those fields begin at an offset.
func parseTrail(data []byte, at int) Trail {
	fields := data[at:]
	return Trail{
		Hops: data[1], TTL: data[2], Start: dot11.MAC(fields), Sequence: le.Uint32(fields[6:]),
		Lifetime: le.Uint32(fields[10:]), Metric: le.Uint32(fields[14:]),
	}
}

// WithPathRequest appends a PREQ element.
func (es Elements) WithPathRequest(r PathRequest) Elements {
	const oneTarget = 1
	flags := meshFlag(r.Gate, pathGate) | meshFlag(r.WantsReplies, pathWantsReplies)
	data := r.appendTo(le.AppendUint32([]byte{flags, r.Hops, r.TTL}, r.ID))
	data = append(data, oneTarget, meshFlag(r.TargetOnly, targetOnly)|meshFlag(r.UnknownSequence, targetUnknown))
	return es.With(IDPathRequest, appendNumbered(data, r.Target, r.TargetSequence)...)
}

// PathRequest returns the PREQ element.
func (es Elements) PathRequest() (PathRequest, bool) {
	data := es.Get(IDPathRequest).Data()
	if len(data) != 37 {
		return PathRequest{}, false
	}
	return PathRequest{
		Trail: parseTrail(data, 7), ID: le.Uint32(data[3:]),
		Target: dot11.MAC(data[27:]), TargetSequence: le.Uint32(data[33:]),
		TargetOnly: data[26]&targetOnly != 0, UnknownSequence: data[26]&targetUnknown != 0,
		Gate: data[0]&pathGate != 0, WantsReplies: data[0]&pathWantsReplies != 0,
	}, true
}

// WithPathReply appends a PREP element.
func (es Elements) WithPathReply(r PathReply) Elements {
	return es.With(IDPathReply, appendNumbered(r.appendTo([]byte{0, r.Hops, r.TTL}), r.Asker, r.AskerSequence)...)
}

// PathReply returns the PREP element.
func (es Elements) PathReply() (PathReply, bool) {
	data := es.Get(IDPathReply).Data()
	if len(data) != 31 {
		return PathReply{}, false
	}
	return PathReply{Trail: parseTrail(data, 3), Asker: dot11.MAC(data[21:]), AskerSequence: le.Uint32(data[27:])}, true
}

// WithPathError appends a PERR element.
func (es Elements) WithPathError(e PathError) Elements {
	const oneTarget, noFlags = 1, 0
	data := appendNumbered([]byte{e.TTL, oneTarget, noFlags}, e.Target, e.Sequence)
	return es.With(IDPathError, appendFields(data, uint16(e.Reason))...)
}

// PathError returns the PERR element.
func (es Elements) PathError() (PathError, bool) {
	data := es.Get(IDPathError).Data()
	if len(data) != 15 {
		return PathError{}, false
	}
	return PathError{data[0], dot11.MAC(data[3:]), le.Uint32(data[9:]), dot11.Reason(le.Uint16(data[13:]))}, true
}

// WithRootAnnouncement appends a RANN element.
func (es Elements) WithRootAnnouncement(a RootAnnouncement) Elements {
	return es.With(IDRootAnnouncement, a.appendTo([]byte{meshFlag(a.Gate, pathGate), a.Hops, a.TTL})...)
}

// RootAnnouncement returns the RANN element.
func (es Elements) RootAnnouncement() (RootAnnouncement, bool) {
	data := es.Get(IDRootAnnouncement).Data()
	if len(data) < 21 {
		return RootAnnouncement{}, false
	}
	return RootAnnouncement{Trail: parseTrail(data, 3), Gate: data[0]&pathGate != 0}, true
}
