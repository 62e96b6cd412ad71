package inet

import (
	"net/netip"
	"slices"

	"github.com/soypat/lneto/tcp"
)

const (
	tcpHeaderLen = 20
	// rfc9293Flags leaves out those of congestion notification, which is never agreed on, and the urgent pointer's.
	rfc9293Flags = tcp.FlagFIN | tcp.FlagSYN | tcp.FlagRST | tcp.FlagPSH | tcp.FlagACK
)

// segment is a received TCP segment.
type segment struct {
	endpoints
	tcp.Segment
	options, data []byte
}

func parseSegment(packet ipv4) (segment, bool) {
	frame, err := tcp.NewFrame(packet.payload)
	if err != nil || frame.HeaderLength() < tcpHeaderLen || frame.HeaderLength() > len(packet.payload) {
		return segment{}, false
	}
	in := segment{Segment: frame.Segment(len(frame.Payload())), options: frame.Options(), data: frame.Payload()}
	in.Flags &= rfc9293Flags
	in.remote, in.local = packet.ends()
	return in, packet.intact() && in.remote.Port() != 0 && in.local.Port() != 0
}

// marshal returns the segment as lneto's handler takes it.
func (s segment) marshal() []byte {
	return encodeSegment(s.remote, s.local, s.Segment, s.options, s.data)
}

func encodeSegment(from, to netip.AddrPort, header tcp.Segment, options, data []byte) []byte {
	bytes := slices.Concat(make([]byte, tcpHeaderLen), options, data)
	frame, _ := tcp.NewFrame(bytes) // it is long enough
	frame.SetSourcePort(from.Port())
	frame.SetDestinationPort(to.Port())
	frame.SetSegment(header, uint8((tcpHeaderLen+len(options))/4))
	return bytes
}

// fit cuts a segment down to what lneto's handler accepts, given the sequence number that it expects next. It
// reports false if nothing in the segment is new.
func (s *segment) fit(next tcp.Value) bool {
	switch {
	case s.SEQ.LessThan(next) && tcp.Add(s.SEQ, s.LEN()).LessThanEq(next):
		return false
	case s.SEQ.LessThan(next): // Linux joins segments when it sends them again
		s.data = s.data[tcp.Sizeof(s.SEQ, next):]
		s.SEQ, s.DATALEN = next, tcp.Size(len(s.data))
	case s.LEN() == 0 && s.SEQ.InWindow(next, receiveBuffer+2): // an acknowledgement counts also beyond a gap
		s.SEQ = next
	}
	return true
}
