package crypt

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/subtle"
	"errors"
	"slices"
)

// SIV is AES-SIV (RFC 5297), with which FILS encrypts association frames. It needs no nonce.
type SIV struct{ mac, ctr cipher.Block }

// NewSIV takes two AES keys in one.
func NewSIV(key []byte) (SIV, error) {
	mac, macErr := aes.NewCipher(key[:len(key)/2])
	ctr, ctrErr := aes.NewCipher(key[len(key)/2:])
	return SIV{mac, ctr}, errors.Join(macErr, ctrErr)
}

// Seal returns the check value, which covers the associated data too, and then the encrypted text.
func (s SIV) Seal(text []byte, associated ...[]byte) []byte {
	v := s.s2v(text, associated)
	return append(v[:], s.apply(v, text)...)
}

// Open undoes Seal, and reports whether the text is genuine.
func (s SIV) Open(sealed []byte, associated ...[]byte) ([]byte, bool) {
	if len(sealed) < aes.BlockSize {
		return nil, false
	}
	v := [aes.BlockSize]byte(sealed)
	text := s.apply(v, sealed[aes.BlockSize:])
	if want := s.s2v(text, associated); subtle.ConstantTimeCompare(want[:], v[:]) != 1 {
		return nil, false
	}
	return text, true
}

// apply encrypts or decrypts, counting from the check value.
func (s SIV) apply(counter [aes.BlockSize]byte, data []byte) []byte {
	counter[8] &= 0x7f
	counter[12] &= 0x7f
	out := make([]byte, len(data))
	cipher.NewCTR(s.ctr, counter[:]).XORKeyStream(out, data)
	return out
}

// s2v folds several strings into one MAC (section 2.4).
func (s SIV) s2v(text []byte, associated [][]byte) [aes.BlockSize]byte {
	sum := CMAC(s.mac, make([]byte, aes.BlockSize))
	for _, data := range associated {
		double(&sum)
		next := CMAC(s.mac, data)
		subtle.XORBytes(sum[:], sum[:], next[:])
	}
	last := slices.Clone(text)
	if len(last) < aes.BlockSize {
		double(&sum)
		last = append(append(last, 0x80), make([]byte, aes.BlockSize-1-len(text))...)
	}
	end := last[len(last)-aes.BlockSize:]
	subtle.XORBytes(end, end, sum[:])
	return CMAC(s.mac, last)
}
