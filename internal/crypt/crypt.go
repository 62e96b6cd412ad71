// Package crypt holds the ciphers of IEEE 802.11-2020 clause 12: WEP, TKIP,
// CCMP and GCMP, which encrypt frames, and BIP, which signs group management
// frames. A key carries its own packet numbers, so that no nonce is used twice
// and no frame is accepted twice. WEP promises neither.
package crypt

import (
	"cmp"
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// Why a frame is refused.
var (
	ErrUnprotected = errors.New("the frame is not protected with this key")
	ErrReplay      = errors.New("the frame's packet number was already seen")
	ErrMIC         = errors.New("the frame fails its integrity check")
	ErrMichael     = errors.New("the packet fails TKIP's Michael check")
	ErrExhausted   = errors.New("the key has used all its packet numbers")
	ErrTooLong     = errors.New("the frame is too long to encrypt")
)

// Key is an installed key of any cipher.
type Key interface {
	Cipher() dot11.Cipher
	// Is reports whether this is the given key. Installing a key again must
	// keep the old Key, or its packet numbers would start over.
	Is(material []byte) bool
	// PN returns the packet number of the last frame sealed.
	PN() uint64
	// Seal appends to dst the protected frame, header included. dst must not overlap f.Body.
	Seal(dst []byte, f frame.Frame) ([]byte, error)
	// Open returns f as it was before it was sealed. f is not changed, and
	// only a genuine frame advances a replay counter.
	Open(f frame.Frame) (frame.Frame, error)
	// Number returns the packet number that a frame carries before it is opened, or 0 if it has none.
	Number(f frame.Frame) uint64
}

// MSDUKey is a key that also protects a whole packet, before it is fragmented: TKIP's Michael.
type MSDUKey interface {
	Key
	// Sign appends the MIC to f.Body, in place if that has room.
	Sign(f frame.Frame) frame.Frame
	// Verify checks and removes the MIC of a packet whose last fragment was
	// just opened. Only this advances the replay counter.
	Verify(f frame.Frame) (frame.Frame, error)
}

// suite describes a cipher.
type suite struct {
	cipher    dot11.Cipher
	name      string // as hostap prints it
	keyLen    int
	integrity bool
	newKey    func(b base, rsc uint64) Key
}

// suites is in the order of mac80211's list.
var suites = []suite{
	{cipher: dot11.CipherWEP40, name: "WEP-40", keyLen: 5, newKey: newWEP},
	{cipher: dot11.CipherWEP104, name: "WEP-104", keyLen: 13, newKey: newWEP},
	{cipher: dot11.CipherTKIP, name: "TKIP", keyLen: 32, newKey: newTKIP},
	{cipher: dot11.CipherCCMP, name: "CCMP", keyLen: 16, newKey: newCCMP},
	{cipher: dot11.CipherCCMP256, name: "CCMP-256", keyLen: 32, newKey: newCCMP},
	{cipher: dot11.CipherGCMP, name: "GCMP", keyLen: 16, newKey: newGCMP},
	{cipher: dot11.CipherGCMP256, name: "GCMP-256", keyLen: 32, newKey: newGCMP},
	{cipher: dot11.CipherBIP, name: "BIP", keyLen: 16, integrity: true, newKey: newBIPCMAC},
	{cipher: dot11.CipherBIPCMAC256, name: "BIP-CMAC-256", keyLen: 32, integrity: true, newKey: newBIPCMAC},
	{cipher: dot11.CipherBIPGMAC128, name: "BIP-GMAC-128", keyLen: 16, integrity: true, newKey: newBIPGMAC},
	{cipher: dot11.CipherBIPGMAC256, name: "BIP-GMAC-256", keyLen: 32, integrity: true, newKey: newBIPGMAC},
}

// find returns the zero suite for an unknown cipher.
func find(cipher dot11.Cipher) suite {
	for _, s := range suites {
		if s.cipher == cipher {
			return s
		}
	}
	return suite{}
}

// Suites returns every cipher, in the order in which `iw phy` lists mac80211's.
func Suites() []dot11.Cipher {
	ciphers := make([]dot11.Cipher, len(suites))
	for i, s := range suites {
		ciphers[i] = s.cipher
	}
	return ciphers
}

// Name returns a cipher's name as hostap prints it, which is NONE for any unknown one.
func Name(suite dot11.Cipher) string { return cmp.Or(find(suite).name, "NONE") }

// KeyLen returns the length of a cipher's keys, or 0 if it is unknown.
func KeyLen(suite dot11.Cipher) int { return find(suite).keyLen }

// IsWEP reports whether a cipher is WEP, of either length.
func IsWEP(suite dot11.Cipher) bool { return suite == dot11.CipherWEP40 || suite == dot11.CipherWEP104 }

// IsIntegrity reports whether a cipher is of the BIP family.
func IsIntegrity(suite dot11.Cipher) bool { return find(suite).integrity }

// NewKey returns a key that accepts only packet numbers above rsc, which is 0
// for a key that has not been used. Its id is 0 to 3, or for BIP 4 to 7. TKIP's
// material is nl80211's: the key, then Michael's keys for sending and receiving.
func NewKey(suite dot11.Cipher, material []byte, id uint8, rsc uint64) (Key, error) {
	s := find(suite)
	firstID := uint8(0)
	if s.integrity {
		firstID = 4
	}
	switch {
	case s.keyLen == 0:
		return nil, fmt.Errorf("cipher suite %08x is unknown", uint32(suite))
	case len(material) != s.keyLen:
		return nil, fmt.Errorf("a %s key has %d bytes, not %d", s.name, s.keyLen, len(material))
	case id < firstID || id > firstID+3:
		return nil, fmt.Errorf("a %s key's id is %d to %d, not %d", s.name, firstID, firstID+3, id)
	}
	return s.newKey(base{cipher: suite, material: slices.Clone(material), id: id}, rsc), nil
}

// KeyID returns the id of the key that protects f: from the IV of an encrypted
// frame, or else from the Management MIC element at its end.
func KeyID(f frame.Frame) (id uint8, ok bool) {
	if f.IsProtected() {
		if len(f.Body) < ivLen {
			return 0, false
		}
		return f.Body[keyIDAt] >> 6, true
	}
	for _, micLen := range []int{shortMIC, longMIC} {
		if _, e, ok := frame.CutMME(f.Body, micLen); ok {
			return uint8(e.KeyID), e.KeyID <= 0xff
		}
	}
	return 0, false
}

// base is what the keys of all ciphers have.
type base struct {
	cipher   dot11.Cipher
	material []byte
	id       uint8
	sent     uint64
	failures Failures
}

func (b *base) Cipher() dot11.Cipher { return b.cipher }

func (b *base) Is(material []byte) bool { return subtle.ConstantTimeCompare(b.material, material) == 1 }

func (b *base) PN() uint64 { return b.sent }

// must is for errors that the table of suites rules out: a key of the wrong length.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
