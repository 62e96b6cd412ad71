// Package eap is the Extensible Authentication Protocol (RFC 3748) for both of
// its ends: the [Peer] in a supplicant and the [Server] behind RADIUS. Its methods
// are EAP-TLS (RFC 5216), PEAP versions 0 and 1, and EAP-TTLS (RFC 5281).
//
// It does no I/O and has no timers. A call takes one packet and returns a [Step].
// Inside, a method is written top to bottom as if it could wait for the other end:
// it runs as a coroutine, because crypto/tls knows no other way to be driven.
//
// It models hostap's src/eap_peer and src/eap_server. It speaks only TLS 1.2, and the peer
// needs the extended master secret. It resumes no session, checks no revocation, derives no
// EMSK, and never asks for another password. PEAP always needs an inner method.
package eap

import (
	"encoding/binary"
	"fmt"
)

// Code is the kind of a packet.
type Code uint8

// The kinds of packet.
const (
	CodeRequest  Code = 1
	CodeResponse Code = 2
	CodeSuccess  Code = 3
	CodeFailure  Code = 4
)

func (c Code) String() string {
	if c < CodeRequest || c > CodeFailure {
		return fmt.Sprintf("code %d", uint8(c))
	}
	return [...]string{"Request", "Response", "Success", "Failure"}[c-1]
}

func (c Code) hasType() bool { return c == CodeRequest || c == CodeResponse }

// Type says what a request or a response is about. From 4 on it is a method.
type Type uint8

// The types that are spoken here.
const (
	TypeIdentity     Type = 1
	TypeNotification Type = 2
	TypeNak          Type = 3
	TypeGTC          Type = 6
	TypeTLS          Type = 13
	TypeTTLS         Type = 21
	TypePEAP         Type = 25
	TypeMSCHAPv2     Type = 26
	typeTLV          Type = 33
)

// String returns hostap's name for the type.
func (t Type) String() string {
	switch t {
	case TypeIdentity:
		return "Identity"
	case TypeNotification:
		return "Notification"
	case TypeNak:
		return "Nak"
	case TypeGTC:
		return "GTC"
	case TypeTLS:
		return "TLS"
	case TypeTTLS:
		return "TTLS"
	case TypePEAP:
		return "PEAP"
	case TypeMSCHAPv2:
		return "MSCHAPV2"
	case typeTLV:
		return "TLV"
	}
	return fmt.Sprintf("type %d", uint8(t))
}

const headerSize = 4

// Packet is one EAP packet.
type Packet struct {
	Code Code
	// ID ties a response to its request.
	ID uint8
	// Type and Data belong to requests and responses only.
	Type Type
	Data []byte
}

// Parse reads a packet, and ignores any padding after it. Data points into b.
func Parse(b []byte) (Packet, error) {
	if len(b) < headerSize {
		return Packet{}, fmt.Errorf("an EAP packet of %d bytes has no room for its header", len(b))
	}
	p, length := Packet{Code: Code(b[0]), ID: b[1]}, int(binary.BigEndian.Uint16(b[2:]))
	switch {
	case length < headerSize || length > len(b):
		return Packet{}, fmt.Errorf("an EAP packet of %d bytes claims to have %d", len(b), length)
	case p.Code == CodeSuccess || p.Code == CodeFailure:
		return p, nil
	case !p.Code.hasType():
		return Packet{}, fmt.Errorf("an EAP packet has the unknown %v", p.Code)
	case length == headerSize:
		return Packet{}, fmt.Errorf("an EAP-%v has no type", p.Code)
	}
	p.Type, p.Data = Type(b[headerSize]), b[headerSize+1:length]
	return p, nil
}

// Bytes returns the packet as it travels.
func (p Packet) Bytes() []byte {
	b := []byte{byte(p.Code), p.ID, 0, 0}
	if p.Code.hasType() {
		b = append(append(b, byte(p.Type)), p.Data...)
	}
	binary.BigEndian.PutUint16(b[2:], uint16(len(b)))
	return b
}

// String sums the packet up, without its data: "EAP-Request/PEAP id=2".
func (p Packet) String() string {
	if p.Code.hasType() {
		return fmt.Sprintf("EAP-%v/%v id=%d", p.Code, p.Type, p.ID)
	}
	return fmt.Sprintf("EAP-%v id=%d", p.Code, p.ID)
}
