package crypt

import (
	"crypto/rc4"
	"encoding/hex"
	"errors"
	"hash/crc32"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

const icvLen = 4

// wepKey is a key of WEP-40 or WEP-104 (12.3.2). Its IVs count up and wrap
// after 24 bits, and a receiver does not look at their order.
type wepKey struct{ base }

// WEPCipher returns the cipher that a key of WEP is for, going by its length.
func WEPCipher(key []byte) (suite dot11.Cipher, ok bool) {
	for _, s := range suites {
		if IsWEP(s.cipher) && s.keyLen == len(key) {
			return s.cipher, true
		}
	}
	return 0, false
}

// ParseWEPKey reads a key as people type it. WEP hashes nothing: the characters are the key.
func ParseWEPKey(text string) ([]byte, error) {
	if _, ok := WEPCipher([]byte(text)); ok {
		return []byte(text), nil
	}
	key, err := hex.DecodeString(text)
	if _, ok := WEPCipher(key); !ok || err != nil {
		return nil, errors.New("a WEP key has 5 or 13 bytes, or 10 or 26 hex digits")
	}
	return key, nil
}

func newWEP(b base, _ uint64) Key { return &wepKey{b} }

func (k *wepKey) Seal(dst []byte, f frame.Frame) ([]byte, error) {
	err := k.advance(&f)
	if err != nil {
		return nil, err
	}
	iv := []byte{byte(k.sent >> 16), byte(k.sent >> 8), byte(k.sent), k.id << 6}
	dst = append(appendHeader(dst, &f, ivLen+icvLen), iv...)
	return sealRC4(dst, k.seed(iv), f.Body), nil
}

func (k *wepKey) Number(frame.Frame) uint64 { return 0 }

func (k *wepKey) Open(f frame.Frame) (frame.Frame, error) {
	if !f.IsProtected() || len(f.Body) < ivLen+icvLen || f.Body[keyIDAt]>>6 != k.id {
		return frame.Frame{}, ErrUnprotected
	}
	body, ok := openRC4(k.seed(f.Body), f.Body[ivLen:])
	if !ok {
		return frame.Frame{}, ErrMIC
	}
	return decrypted(f, body), nil
}

// seed is a frame's RC4 key. That it starts with the public IV is what broke WEP.
func (k *wepKey) seed(iv []byte) []byte { return append(iv[:keyIDAt:keyIDAt], k.material...) }

// sealRC4 appends the body and its checksum, the ICV, both encrypted. TKIP does the same with a better seed.
func sealRC4(dst, seed, body []byte) []byte {
	start := len(dst)
	dst = le.AppendUint32(append(dst, body...), crc32.ChecksumIEEE(body))
	must(rc4.NewCipher(seed)).XORKeyStream(dst[start:], dst[start:])
	return dst
}

// openRC4 returns the body in new memory, and whether its ICV is right. sealed must hold at least an ICV.
func openRC4(seed, sealed []byte) ([]byte, bool) {
	plain := make([]byte, len(sealed))
	must(rc4.NewCipher(seed)).XORKeyStream(plain, sealed)
	body, icv := plain[:len(plain)-icvLen], plain[len(plain)-icvLen:]
	return body, crc32.ChecksumIEEE(body) == le.Uint32(icv)
}
