package frame

import "github.com/wifistack/wifistack/dot11"

// Bits of the QoS Control field in a mesh (IEEE 802.11-2020 table 9-10).
const (
	QoSEndOfService = 0x0010 // the last frame that a sleeping peer has to stay awake for
	QoSMeshControl  = 0x0100 // the body begins with a Mesh Control field
	QoSDeepSleep    = 0x0200
	QoSStartService = 0x0400 // asks for the frames that the receiver holds
)

// MeshPacket is a packet on its way through a mesh. It has up to six addresses: those of this hop,
// of the two mesh stations at its ends, and of the hosts behind them (IEEE 802.11-2020 9.3.5).
type MeshPacket struct {
	Ethernet
	// Entry is the mesh station where it came in. Exit is the one where it is to leave, or its group.
	Entry, Exit dot11.MAC
	TTL         uint8  // the hops that are left
	Sequence    uint32 // counted by Entry
}

// MeshControlLayout is that of the field which begins a mesh's data frame (9.2.4.7.3). The extension says which of
// the addresses are there.
var MeshControlLayout = struct {
	Extension, TTL, Sequence, Destination, Source Field
}{
	Extension:   Field{"Address extension", 0, 1},
	TTL:         Field{"TTL", 1, 1},
	Sequence:    Field{"Mesh sequence number", 2, 4},
	Destination: Field{"Final destination", 0, 6},
	Source:      Field{"Original source", 0, 6},
}

// Values of the extension, which are also how many addresses follow.
const (
	ExtendsNone   = 0
	ExtendsSource = 1
	ExtendsBoth   = 2
	ExtendsMask   = 3
)

// Header returns the header for one hop. A group's packet needs no receiver.
func (p MeshPacket) Header(to, from dot11.MAC) Header {
	h := Header{Kind: KindQoSData, Flags: FromDS, Addr1: p.Exit, Addr2: from, Addr3: p.Entry, QoS: QoSMeshControl}
	if !p.Exit.IsGroup() {
		h.Flags, h.Addr1, h.Addr3, h.Addr4 = ToDS|FromDS, to, p.Exit, p.Entry
	}
	return h
}

// AppendControl appends the Mesh Control field, which goes before [Ethernet.AppendBody].
func (p MeshPacket) AppendControl(b []byte) []byte {
	fixed := func(extension uint64) []byte {
		l := &MeshControlLayout
		b, control := extend(b, l.Sequence.End())
		l.Extension.put(control, extension)
		l.TTL.put(control, uint64(p.TTL))
		l.Sequence.put(control, uint64(p.Sequence))
		return b
	}
	switch {
	case p.Source == p.Entry && p.Destination == p.Exit:
		return fixed(ExtendsNone)
	case p.Exit.IsGroup():
		return append(fixed(ExtendsSource), p.Source[:]...)
	}
	return append(append(fixed(ExtendsBoth), p.Destination[:]...), p.Source[:]...)
}

// MeshPacket returns the packet in a mesh's data frame that is not, or no longer, encrypted.
func (f Frame) MeshPacket() (MeshPacket, error) {
	if f.Kind != KindQoSData || f.IsProtected() || f.QoS&QoSAggregate != 0 {
		return MeshPacket{}, ErrMalformed
	}
	l := &MeshControlLayout
	if !l.Sequence.isIn(f.Body) {
		return MeshPacket{}, ErrTruncated
	}
	p := MeshPacket{Entry: f.Source(), Exit: f.Destination(), TTL: l.TTL.u8(f.Body), Sequence: l.Sequence.u32(f.Body)}
	to, from := p.Exit, p.Entry
	extension, rest := int(l.Extension.u8(f.Body)&ExtendsMask), l.Sequence.after(f.Body)
	switch {
	case len(rest) < extension*len(to):
		return MeshPacket{}, ErrTruncated
	case extension == ExtendsSource && p.Exit.IsGroup():
		from = dot11.MAC(rest)
	case extension == ExtendsBoth && !p.Exit.IsGroup():
		to, from = dot11.MAC(rest), dot11.MAC(rest[len(to):])
	case extension != ExtendsNone:
		return MeshPacket{}, ErrMalformed
	}
	var err error
	p.Ethernet, err = parsePacket(to, from, rest[extension*len(to):])
	return p, err
}
