package crypt

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"

	"github.com/wifistack/wifistack/internal/frame"
)

// aeadKey is a key of CCMP (12.5.3) or GCMP (12.5.5). They frame a body alike, and differ in the mode of AES.
type aeadKey struct {
	base
	mode     cipher.AEAD
	received counters

	// Kept here because they would escape to the heap on every frame.
	nonce [ccmNonceLen]byte
	aad   [30]byte
}

// newCCMP gives the key a MIC of half its length.
func newCCMP(b base, rsc uint64) Key {
	mode := newCCM(must(aes.NewCipher(b.material)), len(b.material)/2)
	return &aeadKey{base: b, mode: mode, received: countersAt(rsc)}
}

func newGCMP(b base, rsc uint64) Key {
	return &aeadKey{base: b, mode: newGCM(b.material), received: countersAt(rsc)}
}

func newGCM(key []byte) cipher.AEAD { return must(cipher.NewGCM(must(aes.NewCipher(key)))) }

func (k *aeadKey) Seal(dst []byte, f frame.Frame) ([]byte, error) {
	err := k.advance(&f)
	if err != nil {
		return nil, err
	}
	dst = appendHeader(dst, &f, extIVLen+k.mode.Overhead())
	dst = append(dst, byte(k.sent), byte(k.sent>>8), 0, k.id<<6|extIV)
	dst = le.AppendUint32(dst, uint32(k.sent>>16))
	return k.mode.Seal(dst, k.nonceFor(&f.Header, k.sent), f.Body, k.aadFor(&f.Header)), nil
}

func (k *aeadKey) Number(f frame.Frame) uint64 {
	if !hasExtIV(&f) {
		return 0
	}
	return uint64(le.Uint32(f.Body[ivLen:]))<<16 | uint64(le.Uint16(f.Body))
}

func (k *aeadKey) Open(f frame.Frame) (frame.Frame, error) { return k.openInto(nil, f) }

// OpenInto is [Key.Open] that may put the body in buffer, which must not overlap f.Body. The ciphers that carry
// heavy traffic do.
func OpenInto(buffer []byte, key Key, f frame.Frame) (frame.Frame, error) {
	if k, ok := key.(*aeadKey); ok {
		return k.openInto(buffer, f)
	}
	return key.Open(f)
}

func (k *aeadKey) openInto(buffer []byte, f frame.Frame) (frame.Frame, error) {
	if !k.owns(&f, k.mode.Overhead()) {
		return frame.Frame{}, ErrUnprotected
	}
	pn, counter := k.Number(f), k.received.of(&f.Header)
	if pn <= *counter {
		return frame.Frame{}, ErrReplay
	}
	nonce, sealed, aad := k.nonceFor(&f.Header, pn), f.Body[extIVLen:], k.aadFor(&f.Header)
	var body []byte
	var err error
	if f.Addr1.IsGroup() {
		body, err = k.openShared(buffer[:0], nonce, sealed, aad, pn)
	} else {
		body, err = k.mode.Open(buffer[:0], nonce, sealed, aad)
	}
	if err != nil {
		return frame.Frame{}, ErrMIC
	}
	*counter = pn
	return decrypted(f, body), nil
}

// nonceFor follows 12.5.3.3.4. GCMP's nonce is the same without the first byte.
func (k *aeadKey) nonceFor(h *frame.Header, pn uint64) []byte {
	binary.BigEndian.PutUint64(k.nonce[5:], pn) // its two zero bytes go under the address
	copy(k.nonce[1:], h.Addr2[:])
	k.nonce[0] = h.TID()
	if h.Kind.IsManagement() {
		k.nonce[0] = 0x10
	}
	return k.nonce[len(k.nonce)-k.mode.NonceSize():]
}

// aadFor returns the header without the fields that a retransmission may change (12.5.3.3.3).
func (k *aeadKey) aadFor(h *frame.Header) []byte {
	masked := *h
	if h.Kind.IsData() {
		masked.Kind &^= 0x70
	}
	if h.Kind.IsQoS() {
		masked.Flags &^= frame.Order
	}
	aad := append(appendBaseAAD(k.aad[:0], &masked), h.Fragment&0x0f, 0)
	if h.HasAddr4() {
		aad = append(aad, h.Addr4[:]...)
	}
	if h.Kind.IsQoS() {
		aad = append(aad, h.TID(), 0)
	}
	return aad
}

func appendBaseAAD(b []byte, h *frame.Header) []byte {
	b = append(b, byte(h.Kind), byte(h.Flags&^(frame.Retry|frame.PowerSave|frame.MoreData)))
	return append(append(append(b, h.Addr1[:]...), h.Addr2[:]...), h.Addr3[:]...)
}
