package eap

import (
	"crypto/subtle"
	"encoding/binary"
	"unicode/utf16"

	"layeh.com/radius/rfc2759"
)

// Password is a user's password, or only its NT hash. The zero value is none.
type Password struct {
	text string
	hash []byte
}

// PasswordText returns a password that serves every method. An empty one is none.
func PasswordText(text string) Password {
	if text == "" {
		return Password{}
	}
	var wide []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = binary.LittleEndian.AppendUint16(wide, unit)
	}
	return Password{text: text, hash: rfc2759.NTPasswordHash(wide)}
}

// PasswordHash returns a password of which only the NT hash is known. It serves only MSCHAPv2.
func PasswordHash(hash [16]byte) Password { return Password{hash: hash[:]} }

// IsZero reports whether there is no password.
func (p Password) IsZero() bool { return p.hash == nil }

// String keeps the password out of anything that prints it.
func (Password) String() string { return "***" }

// is reports whether text, which came in the clear, is the password.
func (p Password) is(text []byte) bool {
	if p.text != "" {
		return subtle.ConstantTimeCompare(text, []byte(p.text)) == 1
	}
	return !p.IsZero() && subtle.ConstantTimeCompare(PasswordText(string(text)).hash, p.hash) == 1
}
