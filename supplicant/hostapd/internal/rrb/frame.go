// Package rrb reads and writes the Ethernet frames in which the access points of an 802.11r mobility domain hand
// each other keys. The standard leaves this protocol open; the format is hostapd's.
//
// It models hostap 2.10: the remote request broker in src/ap/wpa_auth_ft.c, and eth_p_oui.c.
package rrb

import (
	"bytes"
	"crypto/aes"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
)

// Key is the secret that two key holders share, for AES-SIV.
type Key [32]byte

func (k Key) cipher() crypt.SIV {
	siv, _ := crypt.NewSIV(k[:]) // it fails only for a wrong length
	return siv
}

// Kind is what a frame is for.
type Kind uint8

// The kinds.
const (
	Pull             Kind = 1
	Response         Kind = 2
	Push             Kind = 3
	SequenceRequest  Kind = 4
	SequenceResponse Kind = 5
)

// Tag names a field.
type Tag uint16

// The fields. Numbers in them are little-endian.
const (
	tagPadding        Tag = 0
	TagSequence       Tag = 1
	TagNonce          Tag = 2
	TagR0KH           Tag = 4
	TagR1KH           Tag = 5
	TagStation        Tag = 6
	TagR0Name         Tag = 7
	TagR1Name         Tag = 9
	TagR1             Tag = 10
	TagPairwise       Tag = 11
	TagExpiresIn      Tag = 12
	TagIdentity       Tag = 15
	TagSessionTimeout Tag = 17
)

// NonceLen is the length of the field that ties an answer to its question.
const NonceLen = 16

const (
	// prefix follows the addresses: the EtherType for protocols that an OUI names, then that name up to the kind.
	prefix       = "\x88\xb7\x00\x13\x74\x00\x01"
	addressesLen = 12
	headerLen    = addressesLen + len(prefix) + 1
	fieldHeader  = 4
	// minPayload is padded to here, since Ethernet's own padding would spoil the signature.
	minPayload = 64
)

// Why a frame is dropped.
var (
	ErrOther     = errors.New("not a key holder's frame")
	ErrMalformed = errors.New("truncated message")
	ErrKey       = errors.New("failed to decrypt; the key holders have different keys")
)

var le = binary.LittleEndian

// Fields is a run of fields, each with its tag and length.
type Fields []byte

// With appends a field.
func (fs Fields) With(tag Tag, data []byte) Fields {
	return append(le.AppendUint16(le.AppendUint16(fs, uint16(tag)), uint16(len(data))), data...)
}

// Get returns the first field with the tag, or nil.
func (fs Fields) Get(tag Tag) []byte {
	for len(fs) >= fieldHeader {
		end := fieldHeader + int(le.Uint16(fs[2:]))
		if end > len(fs) {
			break
		}
		if Tag(le.Uint16(fs)) == tag {
			return fs[fieldHeader:end:end]
		}
		fs = fs[end:]
	}
	return nil
}

// Sized is [Fields.Get] for a field that has only one valid length.
func (fs Fields) Sized(tag Tag, length int) (data []byte, ok bool) {
	data = fs.Get(tag)
	return data, len(data) == length
}

// Frame is one message.
type Frame struct {
	To, From dot11.MAC
	Kind     Kind
	// Clear is signed, and tells the receiver which key to use. Secret is encrypted too.
	Clear, Secret Fields

	sealed []byte
}

// Seal returns the frame as it goes on the wire.
func (f *Frame) Seal(key Key) []byte {
	signed := f.Clear
	if short := minPayload - (2 + len(f.Clear) + aes.BlockSize + len(f.Secret)); short > 0 {
		signed = slices.Clone(signed).With(tagPadding, make([]byte, max(short-fieldHeader, 0)))
	}
	kind := []byte{byte(f.Kind)}
	return slices.Concat(f.To[:], f.From[:], []byte(prefix), kind, le.AppendUint16(nil, uint16(len(signed))),
		[]byte(signed), key.cipher().Seal(f.Secret, f.From[:], signed, kind))
}

// Parse reads an Ethernet frame. Nothing in it can be trusted before [Frame.Open].
func Parse(raw []byte) (*Frame, error) {
	if len(raw) < headerLen || !bytes.HasPrefix(raw[addressesLen:], []byte(prefix)) {
		return nil, ErrOther
	}
	body := bytes.Clone(raw[headerLen:])
	if len(body) < 2 || int(le.Uint16(body)) > len(body)-2 {
		return nil, ErrMalformed
	}
	end := 2 + int(le.Uint16(body))
	return &Frame{
		To: dot11.MAC(raw), From: dot11.MAC(raw[6:]), Kind: Kind(raw[headerLen-1]),
		Clear: body[2:end:end], sealed: body[end:],
	}, nil
}

// Open checks a parsed frame's signature, and fills in Secret.
func (f *Frame) Open(key Key) error {
	secret, ok := key.cipher().Open(f.sealed, f.From[:], f.Clear, []byte{byte(f.Kind)})
	if !ok {
		return ErrKey
	}
	f.Secret = secret
	return nil
}
