// Package rsn is the key management of WPA, WPA2 and WPA3 (IEEE 802.11-2020 12.7):
// one descriptor for each [Suite], the key hierarchy, EAPOL packets, both sides of
// the 4-way and group handshakes and of 802.11r's fast transition (clause 13), OWE's
// key exchange and the cache of master keys. It models hostap's src/rsn_supp and
// src/ap/wpa_auth*.c.
//
// Nothing here does I/O or reads a clock: a call returns a [Step] that says what
// to send and install. Management frames are protected only with BIP-CMAC-128.
// A fast transition goes over the air, and reserves no resources.
package rsn

import (
	"bytes"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// PMK is a pairwise master key: what authentication leaves both sides knowing.
type PMK [32]byte

// Nonce is one side's random contribution to a handshake.
type Nonce [32]byte

// PTK is a pairwise transient key, in its three parts.
type PTK struct {
	KCK []byte // signs handshake messages
	KEK []byte // encrypts the group keys in them
	TK  []byte // encrypts frames; as long as the cipher needs
}

// CheckPassphrase tells why a text cannot be a WPA2 passphrase, or returns nil.
func CheckPassphrase(passphrase string) error {
	if len(passphrase) < 8 || len(passphrase) > 63 {
		return fmt.Errorf("a passphrase has 8 to 63 bytes, not %d", len(passphrase))
	}
	if slices.ContainsFunc([]byte(passphrase), func(c byte) bool { return c < ' ' || c == 0x7f }) {
		return errors.New("a passphrase cannot hold control characters")
	}
	return nil
}

// PSK hashes a passphrase into the PMK of a WPA2-Personal network (J.4.1).
// It is slow by design, over a millisecond: keep the result, as [PSKCache] does.
func PSK(passphrase string, ssid dot11.SSID) PMK {
	return PMK(must(pbkdf2.Key(sha1.New, passphrase, []byte(ssid), 4096, len(PMK{}))))
}

// must is for standard-library calls that fail only on lengths that are constant here.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// PRF is the SHA-1 key derivation function of WPA2 (12.7.1.2). length is in bytes.
func PRF(key []byte, label string, context []byte, length int) []byte {
	mac, input := hmac.New(sha1.New, key), slices.Concat([]byte(label), []byte{0}, context, []byte{0})
	out := make([]byte, 0, length+sha1.Size)
	for ; len(out) < length; input[len(input)-1]++ {
		mac.Reset()
		mac.Write(input)
		out = mac.Sum(out)
	}
	return out[:length]
}

// KDF is the SHA-256 key derivation function (12.7.1.6.2). length is in bytes.
func KDF(key []byte, label string, context []byte, length int) []byte {
	mac, input := hmac.New(sha256.New, key), slices.Concat([]byte{0, 0}, []byte(label), context)
	input = binary.LittleEndian.AppendUint16(input, uint16(8*length))
	out := make([]byte, 0, length+sha256.Size)
	for i := uint16(1); len(out) < length; i++ {
		binary.LittleEndian.PutUint16(input, i)
		mac.Reset()
		mac.Write(input)
		out = mac.Sum(out)
	}
	return out[:length]
}

// DerivePTK mixes both addresses and both nonces into the keys of one association (12.7.1.3).
func DerivePTK(akm dot11.AKM, pairwise dot11.Cipher, pmk PMK, ap, station dot11.MAC, anonce, snonce Nonce) PTK {
	context := append(ascending(ap[:], station[:]), ascending(anonce[:], snonce[:])...)
	return suiteOf(akm, pairwise).expand(pmk, "Pairwise key expansion", context, pairwise)
}

func ascending(a, b []byte) []byte {
	if bytes.Compare(a, b) > 0 {
		a, b = b, a
	}
	return slices.Concat(a, b)
}
