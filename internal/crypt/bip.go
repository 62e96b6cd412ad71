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
	shortMIC = 8 // BIP-CMAC-128's
	longMIC  = 16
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

func (k *bipKey) Seal(dst []byte, f frame.Frame) ([]byte, error) {
	err := k.advance(&f)
	if err != nil {
		return nil, err
	}
	e := frame.MME{KeyID: uint16(k.id), IPN: k.sent, MIC: k.mic(f, k.sent)}
	return e.Append(append(f.Append(dst), f.Body...)), nil
}

func (k *bipKey) Number(f frame.Frame) uint64 {
	_, e, _ := frame.CutMME(f.Body, k.micLen)
	return e.IPN
}

func (k *bipKey) Open(f frame.Frame) (frame.Frame, error) {
	signed, e, ok := frame.CutMME(f.Body, k.micLen)
	if !ok || e.KeyID != uint16(k.id) {
		return frame.Frame{}, ErrUnprotected
	}
	if e.IPN <= k.received {
		return frame.Frame{}, ErrReplay
	}
	f.Body = signed
	if subtle.ConstantTimeCompare(k.mic(f, e.IPN), e.MIC) != 1 {
		return frame.Frame{}, ErrMIC
	}
	k.received = e.IPN
	return f, nil
}

// mic covers the addresses, the body, and the element with zeros for its MIC.
func (k *bipKey) mic(f frame.Frame, ipn uint64) []byte {
	message := append(appendBaseAAD(nil, &f.Header), f.Body...)
	if f.Kind == frame.KindBeacon {
		// The hardware writes the timestamp after the frame is signed.
		body := message[len(message)-len(f.Body):]
		clear(body[:min(frame.BeaconLayout.Timestamp.Len, len(body))])
	}
	message = frame.MME{KeyID: uint16(k.id), IPN: ipn, MIC: zeroBlock[:k.micLen]}.Append(message)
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
