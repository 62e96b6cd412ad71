package eap

import (
	"crypto/sha1"
	"crypto/subtle"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strings"

	"layeh.com/radius/rfc2759"
	"layeh.com/radius/rfc3079"
)

// The sizes of MSCHAPv2's fields (RFC 2759).
const (
	challengeSize = 16
	// A response is the peer's challenge, 8 zeros and the NT-Response.
	ntResponseAt = challengeSize + 8
	responseSize = ntResponseAt + 24
)

// mschapFailure is the server's word for a wrong password: error 691, and no retry.
const mschapFailure = "E=691 R=0 C=00000000000000000000000000000000 V=3 M=Authentication failed"

// mschap is what each end of MSCHAPv2 works out from the password and the two challenges.
type mschap struct {
	// response proves that the peer knows the password.
	response []byte
	// proof does the same for the server.
	proof [sha1.Size]byte
	// key is what PEAP's cryptobinding mixes in (RFC 3079).
	key []byte
}

func newMSCHAP(password Password, name string, serverChallenge, peerChallenge []byte) mschap {
	if _, user, hasDomain := strings.Cut(name, `\`); hasDomain {
		name = user
	}
	challenge := rfc2759.ChallengeHash(peerChallenge, serverChallenge, []byte(name))
	nt := rfc2759.ChallengeResponse(challenge, password.hash)
	hashHash := rfc2759.NTPasswordHash(password.hash)
	digest := sha1.Sum(slices.Concat(hashHash, nt, []byte("Magic server to client signing constant")))
	master := rfc3079.GetMasterKey(hashHash, nt)
	// These fail only for a master key of another size.
	toServer, _ := rfc3079.GetAsymmetricStartKey(master, rfc3079.KeyLength128Bit, false)
	toPeer, _ := rfc3079.GetAsymmetricStartKey(master, rfc3079.KeyLength128Bit, true)
	return mschap{
		response: slices.Concat(peerChallenge, make([]byte, ntResponseAt-challengeSize), nt),
		proof:    sha1.Sum(slices.Concat(digest[:], challenge, []byte("Pad to make it do more than one iteration"))),
		key:      slices.Concat(toServer, toPeer),
	}
}

// matches reports whether the peer's response is the one that was worked out.
func (m mschap) matches(response []byte) bool {
	return subtle.ConstantTimeCompare(response[ntResponseAt:responseSize], m.response[ntResponseAt:]) == 1
}

func (m mschap) successText() string { return fmt.Sprintf("S=%X", m.proof) }

// provenBy reports whether the server's text of success begins with the proof.
func (m mschap) provenBy(text []byte) bool {
	digits, marked := strings.CutPrefix(string(text), "S=")
	proof, err := hex.DecodeString(digits[:min(len(digits), 2*sha1.Size)])
	return marked && err == nil && subtle.ConstantTimeCompare(proof, m.proof[:]) == 1
}

// The operations of EAP-MSCHAPv2.
const (
	opChallenge = 1
	opResponse  = 2
	opSuccess   = 3
	opFailure   = 4
)

// mschapPacket is the data of an EAP-MSCHAPv2 packet. The peer's last word is only the op.
type mschapPacket struct {
	op, id byte
	body   []byte
}

func (p mschapPacket) bytes() []byte {
	return append(binary.BigEndian.AppendUint16([]byte{p.op, p.id}, uint16(4+len(p.body))), p.body...)
}

// parseMSCHAP overlooks the length field, which some servers get wrong.
func parseMSCHAP(data []byte) (mschapPacket, error) {
	if len(data) < 4 {
		return mschapPacket{}, malformed("an EAP-MSCHAPv2 packet has only %d bytes", len(data))
	}
	return mschapPacket{op: data[0], id: data[1], body: data[4:]}, nil
}

// value splits the body of a challenge or a response, whose value has the given size, from its sender's name.
func (p mschapPacket) value(size int) (value []byte, name string, err error) {
	if len(p.body) < 1+size || int(p.body[0]) != size {
		return nil, "", malformed("an EAP-MSCHAPv2 packet lacks its value of %d bytes", size)
	}
	return p.body[1 : 1+size], string(p.body[1+size:]), nil
}

func random(entropy io.Reader, size int) []byte {
	b := make([]byte, size)
	_, _ = io.ReadFull(entropy, b) // a world's stream does not end
	return b
}
