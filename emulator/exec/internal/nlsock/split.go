//go:build linux && !portable

package nlsock

import (
	"encoding/binary"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/nlattr"
)

// Message is one of a datagram's. [Join] sets its length.
type Message struct {
	unix.NlMsghdr
	Payload []byte
}

// Split returns a datagram's messages, which share its bytes. Like Linux, it
// stops without a word at the first whose length is impossible.
func Split(datagram []byte) (messages []Message) {
	for {
		var m Message
		_, err := binary.Decode(datagram, order, &m.NlMsghdr)
		if err != nil || m.Len < unix.NLMSG_HDRLEN || int(m.Len) > len(datagram) {
			return messages
		}
		m.Payload = datagram[unix.NLMSG_HDRLEN:m.Len:m.Len]
		messages = append(messages, m)
		datagram = datagram[min(nlattr.Align(int(m.Len)), len(datagram)):]
	}
}

// Join makes a datagram.
func Join(messages ...Message) (datagram []byte) {
	for _, m := range messages {
		m.Len = uint32(unix.NLMSG_HDRLEN + len(m.Payload))
		datagram, _ = binary.Append(datagram, order, m.NlMsghdr) // it has a fixed size
		datagram = append(datagram, m.Payload...)
		datagram = append(datagram, make([]byte, nlattr.Align(len(m.Payload))-len(m.Payload))...)
	}
	return datagram
}

// Ack is the payload of NLMSG_ERROR, as far as the header of the request that it answers.
type Ack struct {
	// Code is 0 or an errno, negated.
	Code    int32
	Request unix.NlMsghdr
}

// ChangeAck lets change alter an acknowledgement in place. It does nothing to any other message.
func (m Message) ChangeAck(change func(*Ack)) {
	var ack Ack
	if _, err := binary.Decode(m.Payload, order, &ack); err != nil || m.Type != unix.NLMSG_ERROR {
		return
	}
	change(&ack)
	_, _ = binary.Encode(m.Payload, order, ack) // it came from there
}

// EditAttrs returns a list in which edit has replaced the payload of each attribute, or dropped it by returning nil.
func EditAttrs(list nlattr.List, edit func(nlattr.Attr) []byte) nlattr.List {
	b := nlattr.NewSized(len(list))
	for attr := range list.All() {
		if payload := edit(attr); payload != nil {
			withFlags := order.Uint16(list[attr.Offset+2:])
			b.Bytes(withFlags, payload)
		}
	}
	return b.List()
}
