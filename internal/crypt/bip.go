package crypt

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/subtle"
	"encoding/binary"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// Lengths in bytes.
const (
	shortMIC     = 8 // BIP-CMAC-128's
	longMIC      = 16
	mmeHeadLen   = 10 // element id, length, key id and packet number
	timestampLen = 8
)

// bipKey is an IGTK or a BIGTK (12.5.4): it proves that a group management
// frame came from a holder of the network's keys. The frame stays readable.
type bipKey struct {
	base
	micLen   int
	sum      func(message []byte, from dot11.MAC, ipn uint64) block
	received uint64
}

func newBIPCMAC(b base, ipn uint64) Key {
	key := must(aes.NewCipher(b.material))
	sum := func(message []byte, _ dot11.MAC, _ uint64) block { return CMAC(key, message) }
	return &bipKey{base: b, micLen: len(b.material) / 2, sum: sum, received: ipn}
}

// newBIPGMAC uses GCM with nothing to encrypt.
func newBIPGMAC(b base, ipn uint64) Key {
	gcm := newGCM(b.material)
	sum := func(message []byte, from dot11.MAC, ipn uint64) block {
		nonce := slices.Concat(from[:], binary.BigEndian.AppendUint64(nil, ipn)[2:])
		return block(gcm.Seal(nil, nonce, nil, message))
	}
	return &bipKey{base: b, micLen: longMIC, sum: sum, received: ipn}
}

// mme is the Management MIC element that ends a signed frame (9.4.2.54).
type mme struct {
	keyID uint16
	ipn   uint64
	mic   []byte
}

func trailingMME(body []byte, micLen int) (mme, bool) {
	length := mmeHeadLen + micLen
	if len(body) < length {
		return mme{}, false
	}
	e := body[len(body)-length:]
	if frame.ElementID(e[0]) != frame.IDMME || int(e[1]) != length-2 {
		return mme{}, false
	}
	return mme{keyID: le.Uint16(e[2:]), ipn: le.Uint64(e[2:]) >> 16, mic: e[mmeHeadLen:]}, true
}

func (e mme) append(b []byte) []byte {
	b = append(b, byte(frame.IDMME), byte(mmeHeadLen-2+len(e.mic)))
	return append(le.AppendUint64(b, e.ipn<<16|uint64(e.keyID)), e.mic...)
}

func (k *bipKey) Seal(dst []byte, f frame.Frame) ([]byte, error) {
	err := k.advance(&f)
	if err != nil {
		return nil, err
	}
	e := mme{keyID: uint16(k.id), ipn: k.sent, mic: k.mic(f, k.sent)}
	return e.append(append(f.Append(dst), f.Body...)), nil
}

func (k *bipKey) Number(f frame.Frame) uint64 {
	e, _ := trailingMME(f.Body, k.micLen)
	return e.ipn
}

func (k *bipKey) Open(f frame.Frame) (frame.Frame, error) {
	e, ok := trailingMME(f.Body, k.micLen)
	if !ok || e.keyID != uint16(k.id) {
		return frame.Frame{}, ErrUnprotected
	}
	if e.ipn <= k.received {
		return frame.Frame{}, ErrReplay
	}
	f.Body = f.Body[:len(f.Body)-mmeHeadLen-k.micLen]
	if subtle.ConstantTimeCompare(k.mic(f, e.ipn), e.mic) != 1 {
		return frame.Frame{}, ErrMIC
	}
	k.received = e.ipn
	return f, nil
}

// mic covers the addresses, the body, and the element with zeros for its MIC.
func (k *bipKey) mic(f frame.Frame, ipn uint64) []byte {
	message := append(appendBaseAAD(nil, &f.Header), f.Body...)
	if f.Kind == frame.KindBeacon {
		// The hardware writes the timestamp after the frame is signed.
		body := message[len(message)-len(f.Body):]
		clear(body[:min(timestampLen, len(body))])
	}
	message = mme{keyID: uint16(k.id), ipn: ipn, mic: zeroBlock[:k.micLen]}.append(message)
	sum := k.sum(message, f.Addr2, ipn)
	return sum[:k.micLen]
}

// CMAC returns the AES-CMAC of a message (RFC 4493).
func CMAC(key cipher.Block, message []byte) [aes.BlockSize]byte {
	var sum, subkey block
	for ; len(message) > aes.BlockSize; message = message[aes.BlockSize:] {
		subtle.XORBytes(sum[:], sum[:], message)
		key.Encrypt(sum[:], sum[:])
	}
	subtle.XORBytes(sum[:], sum[:], message)
	key.Encrypt(subkey[:], subkey[:])
	double(&subkey)
	if len(message) < aes.BlockSize {
		sum[len(message)] ^= 0x80
		double(&subkey)
	}
	subtle.XORBytes(sum[:], sum[:], subkey[:])
	key.Encrypt(sum[:], sum[:])
	return sum
}

// double multiplies by x in GF(2^128).
func double(b *block) {
	var carry byte
	for i := len(b) - 1; i >= 0; i-- {
		b[i], carry = b[i]<<1|carry, b[i]>>7
	}
	b[len(b)-1] ^= 0x87 * carry
}
