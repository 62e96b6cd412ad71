package radiusmsg

import (
	"crypto/hmac"
	"crypto/md5"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"layeh.com/radius"
)

// ErrNotAuthentic is wrapped by the error for a packet that the shared secret does not vouch for.
var ErrNotAuthentic = errors.New("the shared secret is incorrect")

// ID returns a packet's identifier, by which a client finds the request that it answers.
func ID(data []byte) (uint8, bool) {
	if len(data) < headerSize {
		return 0, false
	}
	return data[1], true
}

const headerSize = 20

// ParseRequest reads an Access-Request. One that gives an error must be dropped without an answer.
func ParseRequest(data []byte, secret string) (Message, error) {
	p, err := radius.Parse(data, []byte(secret))
	if err != nil {
		return Message{}, err
	}
	if Code(p.Code) != AccessRequest {
		return Message{}, fmt.Errorf("%v is not an Access-Request", p.Code)
	}
	if err := verify(p); err != nil {
		return Message{}, err
	}
	return decode(p)
}

// ParseReply reads the answer to a request. One that gives an error must be dropped, as if it had not come.
func ParseReply(data []byte, secret string, request Message) (Message, error) {
	p, err := radius.Parse(data, []byte(secret))
	if err != nil {
		return Message{}, err
	}
	code := Code(p.Code)
	if !slices.Contains([]Code{AccessAccept, AccessReject, AccessChallenge}, code) || p.Identifier != request.ID {
		return Message{}, fmt.Errorf("%v id=%d does not answer %v", code, p.Identifier, request)
	}
	// Both of a reply's checksums are taken with the request's authenticator in the header.
	received := p.Authenticator
	p.Authenticator = request.Authenticator
	expected, err := p.Encode()
	if err != nil {
		return Message{}, err
	}
	if !hmac.Equal(received[:], expected[4:headerSize]) {
		return Message{}, fmt.Errorf("invalid Response Authenticator: %w", ErrNotAuthentic)
	}
	_, signed := p.Lookup(typeAuthenticator)
	_, hasEAP := p.Lookup(typeEAP)
	if signed || hasEAP || code != AccessReject {
		if err := verify(p); err != nil {
			return Message{}, err
		}
	}
	m, err := decode(p)
	if err != nil || code != AccessAccept {
		return m, err
	}
	m.MSK, err = readKeys(p)
	return m, err
}

// verify checks the Message-Authenticator, and leaves it zeroed.
func verify(p *radius.Packet) error {
	var received [][]byte
	for _, attribute := range p.Attributes {
		if attribute.Type == typeAuthenticator {
			received = append(received, attribute.Attribute)
			attribute.Attribute = make([]byte, md5.Size)
		}
	}
	if len(received) != 1 {
		return fmt.Errorf("the packet has %d Message-Authenticator attributes, and needs one", len(received))
	}
	expected, err := sign(p)
	if err != nil || !hmac.Equal(received[0], expected) {
		return fmt.Errorf("invalid Message-Authenticator: %w", ErrNotAuthentic)
	}
	return nil
}

func decode(p *radius.Packet) (Message, error) {
	m := Message{Code: Code(p.Code), ID: p.Identifier, Authenticator: p.Authenticator, State: p.Get(typeState)}
	for _, f := range m.texts() {
		*f.value = string(p.Get(f.typ))
	}
	var seconds uint32
	for _, f := range append(m.numbers(), field[uint32]{typeSessionTimeout, &seconds}) {
		value, present := p.Lookup(f.typ)
		number, err := radius.Integer(value)
		if present && err != nil {
			return Message{}, fmt.Errorf("RADIUS attribute %d has %d bytes, and needs 4", f.typ, len(value))
		}
		*f.value = number
	}
	m.SessionTimeout = time.Duration(seconds) * time.Second
	if value := p.Get(typeNASIP); len(value) == 4 {
		m.NASIP = netip.AddrFrom4([4]byte(value))
	}
	for _, attribute := range p.Attributes {
		switch attribute.Type {
		case typeEAP:
			m.EAP = append(m.EAP, attribute.Attribute...)
		case typeProxyState:
			m.ProxyState = append(m.ProxyState, attribute.Attribute)
		default:
		}
	}
	return m, nil
}
