package radiusmsg

import (
	"crypto/hmac"
	"crypto/md5"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"layeh.com/radius"
)

// MaxValue is the most that one attribute holds, such as a UserName.
const MaxValue = 253

// Encode returns the packet's bytes, signed with the secret that both ends share.
// It reads entropy only to encrypt an MSK. A retransmission must reuse the bytes.
func (m Message) Encode(secret string, entropy io.Reader) ([]byte, error) {
	if secret == "" {
		return nil, errors.New("the RADIUS shared secret is empty")
	}
	p := radius.Packet{
		Code: radius.Code(m.Code), Identifier: m.ID, Authenticator: m.Authenticator, Secret: []byte(secret),
	}
	// It goes first, so that nothing before it can be bent into an MD5 collision (CVE-2024-3596).
	p.Add(typeAuthenticator, make([]byte, md5.Size))
	m.addAttributes(&p.Attributes)
	err := addKeys(&p, m.MSK, entropy)
	if err != nil {
		return nil, err
	}
	for _, attribute := range p.Attributes {
		if size := len(attribute.Attribute); size > MaxValue {
			return nil, fmt.Errorf("RADIUS attribute %d has %d bytes, and only %d fit", attribute.Type, size, MaxValue)
		}
	}
	signature, err := sign(&p)
	if err != nil {
		return nil, err
	}
	p.Attributes[0].Attribute = signature
	return p.Encode()
}

// sign returns the Message-Authenticator of a packet in which that attribute is still zero.
func sign(p *radius.Packet) ([]byte, error) {
	unsigned, err := p.MarshalBinary()
	mac := hmac.New(md5.New, p.Secret)
	mac.Write(unsigned)
	return mac.Sum(nil), err
}

func (m Message) addAttributes(to *radius.Attributes) {
	for _, f := range m.texts() {
		if *f.value != "" {
			to.Add(f.typ, []byte(*f.value))
		}
	}
	if m.NASIP.Is4() {
		to.Add(typeNASIP, m.NASIP.AsSlice())
	}
	for _, f := range m.numbers() {
		if *f.value != 0 {
			to.Add(f.typ, radius.NewInteger(*f.value))
		}
	}
	if m.SessionTimeout > 0 {
		to.Add(typeSessionTimeout, radius.NewInteger(uint32(m.SessionTimeout/time.Second)))
	}
	for piece := range slices.Chunk(m.EAP, MaxValue) {
		to.Add(typeEAP, piece)
	}
	if len(m.State) > 0 {
		to.Add(typeState, m.State)
	}
	for _, state := range m.ProxyState {
		to.Add(typeProxyState, state)
	}
}
