package eap

import (
	"encoding/binary"
	"slices"
)

// The first byte of each packet of TLS, PEAP and TTLS.
const (
	flagLength  = 0x80 // the length of the whole message follows
	flagMore    = 0x40 // more fragments follow
	flagStart   = 0x20
	versionMask = 0x07
)

const (
	// defaultFragment is hostap's fragment_size.
	defaultFragment = 1398
	maxMessage      = 64 << 10
	// maxRounds ends a conversation that goes nowhere.
	maxRounds = 100
)

// link carries messages of any size in EAP packets. The two ends take turns, so each
// fragment but the last is answered by an empty packet. Both ends work alike.
type link struct {
	swap    swap
	method  Type
	version byte
	// size is the most of a message that goes into one packet.
	size int
	// sending is set while the other end has had only a part of this end's message.
	sending bool
}

// turn sends a message, which may be empty, and returns the other end's next.
func (l *link) turn(message []byte) ([]byte, error) {
	flags, length := l.version, []byte(nil)
	if len(message) > l.size {
		flags, length = flags|flagLength, binary.BigEndian.AppendUint32(nil, uint32(len(message)))
	}
	for len(message) > l.size {
		l.sending = true
		ack, err := l.packet(slices.Concat([]byte{flags | flagMore}, length, message[:l.size]))
		if err != nil {
			return nil, err
		}
		if len(ack.data) > 0 {
			return nil, malformed("data came in place of a fragment's acknowledgement")
		}
		flags, length, message = l.version, nil, message[l.size:]
	}
	l.sending = false
	first, err := l.packet(append([]byte{flags}, message...))
	if err != nil {
		return nil, err
	}
	return l.reassemble(first)
}

// reassemble returns the message that begins with a fragment.
func (l *link) reassemble(f fragment) ([]byte, error) {
	if f.flags&(flagMore|flagLength) == flagMore {
		return nil, malformed("a first fragment does not give its message's length")
	}
	message, total := slices.Clone(f.data), f.total
	for f.flags&flagMore != 0 && len(message) < total {
		var err error
		f, err = l.packet([]byte{l.version})
		if err != nil {
			return nil, err
		}
		message = append(message, f.data...)
	}
	if len(message) != total || f.flags&flagMore != 0 {
		return nil, malformed("the fragments do not add up to their message's %d bytes", total)
	}
	return message, nil
}

func (l *link) packet(data []byte) (fragment, error) {
	in, err := l.swap(Packet{Type: l.method, Data: data})
	if err != nil {
		return fragment{}, err
	}
	if in.Type != l.method {
		return fragment{}, malformed("%v came in the middle of %v", in.Type, l.method)
	}
	return parseFragment(in.Data)
}

type fragment struct {
	flags byte
	// total is the length that it claims for its message, or else its own.
	total int
	data  []byte
}

func parseFragment(b []byte) (fragment, error) {
	switch {
	case len(b) == 0:
		return fragment{}, nil // some ends acknowledge without even the flags
	case b[0]&flagLength == 0:
		return fragment{flags: b[0], total: len(b) - 1, data: b[1:]}, nil
	case len(b) < 5:
		return fragment{}, malformed("a fragment is too short for its length field")
	}
	total := binary.BigEndian.Uint32(b[1:])
	if total > maxMessage {
		return fragment{}, malformed("a TLS message of %d bytes is over the limit of %d", total, maxMessage)
	}
	return fragment{flags: b[0], total: int(total), data: b[5:]}, nil
}
