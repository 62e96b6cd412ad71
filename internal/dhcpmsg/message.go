// Package dhcpmsg is what the DHCP clients and the server share in building and reading messages (RFC 2131).
//
// insomniacslk/dhcp, against which it is tested, does not compile for WebAssembly.
package dhcpmsg

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"

	"github.com/wifistack/wifistack/dot11"
)

// The UDP ports.
const (
	ServerPort = 67
	ClientPort = 68
)

// Op tells a client's message from a server's.
type Op uint8

// The operations of BOOTP.
const (
	BootRequest Op = 1
	BootReply   Op = 2
)

// Kind is the value of the option [MessageType].
type Kind uint8

// The kinds of RFC 2132, 9.6. A message without the option has None.
const (
	None Kind = iota
	Discover
	Offer
	Request
	Decline
	Ack
	Nak
	Release
	Inform
)

func (k Kind) String() string {
	if k < Discover || k > Inform {
		return fmt.Sprintf("unknown (%d)", uint8(k))
	}
	return [...]string{"DISCOVER", "OFFER", "REQUEST", "DECLINE", "ACK", "NAK", "RELEASE", "INFORM"}[k-Discover]
}

// Ethernet is the hardware type, also on Wi-Fi.
const Ethernet = 1

// TransactionID ties replies to a request.
type TransactionID [4]byte

// Message is a DHCP message on Ethernet. There are no relays and no network boot, so it lacks their fields.
type Message struct {
	Op      Op
	ID      TransactionID
	Seconds uint16
	// Broadcast is the client's wish to be answered by broadcast.
	Broadcast bool
	// ClientAddr and YourAddr are sent as 0.0.0.0 if they are not set.
	ClientAddr, YourAddr netip.Addr
	Client               dot11.MAC
	Options              Options
}

// Where the fields are, from figure 1 of RFC 2131.
const (
	atOp, atHardwareType, atHardwareLen = 0, 1, 2
	atID, atSeconds, atFlags            = 4, 8, 10
	atClientAddr, atYourAddr, atClient  = 12, 16, 28
	atCookie, atOptions                 = 236, 240
)

const (
	magicCookie   = 0x63825363
	broadcastFlag = 0x80
	minLen        = 300 // of BOOTP, RFC 1542, 2.1
)

// Kind returns the message's type.
func (m *Message) Kind() Kind {
	if value := m.Options[MessageType]; len(value) == 1 {
		return Kind(value[0])
	}
	return None
}

// Bytes returns the message as it is sent.
func (m *Message) Bytes() []byte {
	b := make([]byte, atOptions, minLen)
	b[atOp], b[atHardwareType], b[atHardwareLen] = byte(m.Op), Ethernet, byte(len(m.Client))
	copy(b[atID:], m.ID[:])
	binary.BigEndian.PutUint16(b[atSeconds:], m.Seconds)
	if m.Broadcast {
		b[atFlags] = broadcastFlag
	}
	copy(b[atClientAddr:], m.ClientAddr.AsSlice())
	copy(b[atYourAddr:], m.YourAddr.AsSlice())
	copy(b[atClient:], m.Client[:])
	binary.BigEndian.PutUint32(b[atCookie:], magicCookie)
	b = m.Options.appendTo(b)
	return append(b, make([]byte, max(minLen-len(b), 0))...)
}

// Parse reads a message.
func Parse(b []byte) (*Message, error) {
	switch {
	case len(b) < atOptions || binary.BigEndian.Uint32(b[atCookie:]) != magicCookie:
		return nil, errors.New("not a DHCP message")
	case int(b[atHardwareLen]) != len(dot11.MAC{}):
		return nil, errors.New("the client's hardware address is no MAC address")
	}
	options, err := parseOptions(b[atOptions:])
	if err != nil {
		return nil, err
	}
	return &Message{
		Op:         Op(b[atOp]),
		ID:         TransactionID(b[atID:]),
		Seconds:    binary.BigEndian.Uint16(b[atSeconds:]),
		Broadcast:  b[atFlags]&broadcastFlag != 0,
		ClientAddr: netip.AddrFrom4([4]byte(b[atClientAddr:])),
		YourAddr:   netip.AddrFrom4([4]byte(b[atYourAddr:])),
		Client:     dot11.MAC(b[atClient:]),
		Options:    options,
	}, nil
}
