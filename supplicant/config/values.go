package config

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// kind is the syntax of a setting's value.
type kind uint8

const (
	bare   kind = iota // the rest of the line
	quoted             // "text", P"escaped text" or hex
	number
	numberList
	wordSet
	wordList // a set whose order matters
	address
	addressList
	hexDigits
	preSharedKey
	wepKey
	eapPassword
	country
	uuid
)

// canonical checks a value and returns the form in which it is written, which
// is "" for one that clears the setting. No error repeats the value, which may
// be a secret.
func (f field) canonical(value string) (string, error) {
	switch f.kind {
	case bare:
		return value, f.checkLength(value)
	case quoted, wepKey, eapPassword:
		return f.canonicalString(value)
	case number:
		return f.canonicalNumber(value)
	case numberList:
		return canonicalNumbers(value), nil
	case wordSet, wordList:
		return f.canonicalWords(value)
	case address:
		return canonicalAddress(value)
	case addressList:
		return canonicalAddresses(value)
	case hexDigits:
		if _, err := hex.DecodeString(value); err != nil {
			return "", errors.New("expected pairs of hex digits")
		}
	case preSharedKey:
		return canonicalPSK(value)
	case country:
		if len(value) < 2 || strings.Trim(strings.ToUpper(value[:2]), "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != "" {
			return "", errors.New("expected two letters, such as US")
		}
		return value[:2], nil
	case uuid:
		if _, err := hex.DecodeString(strings.ReplaceAll(value, "-", "")); err != nil || len(value) != 36 {
			return "", errors.New("expected a UUID, such as 12345678-9abc-def0-1234-56789abcdef0")
		}
	}
	return value, nil
}

func (f field) checkLength(text string) error {
	if f.high != 0 && len(text) > f.high {
		return fmt.Errorf("%d bytes long, but the most is %d", len(text), f.high)
	}
	return nil
}

func (f field) canonicalString(value string) (string, error) {
	if value == "NULL" && f.kind != wepKey {
		return "", nil
	}
	if f.kind == eapPassword && (strings.HasPrefix(value, "hash:") || strings.HasPrefix(value, "ext:")) && survives(value) {
		return value, nil
	}
	text, err := unquote(value)
	if err != nil {
		return "", err
	}
	if f.kind == wepKey {
		f.high = 16
		if text == "" {
			return "", nil
		}
	}
	return quoteBytes(text), f.checkLength(text)
}

// quoteBytes returns arbitrary bytes, such as an SSID, as the value of a setting: in
// double quotes where that is safe, otherwise in hex.
func quoteBytes(text string) string {
	if value := `"` + text + `"`; survives(value) && !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return value
	}
	return hex.EncodeToString([]byte(text))
}

func unquote(value string) (string, error) {
	escaped := strings.HasPrefix(value, `P"`)
	if escaped {
		value = value[1:]
	}
	inner, isQuoted := strings.CutPrefix(value, `"`)
	if !isQuoted {
		raw, err := hex.DecodeString(value)
		switch {
		case err == nil:
			return string(raw), nil
		case strings.ContainsAny(value, "“”„‘’"):
			return "", errors.New(`typographic quotes: use plain ones (")`)
		}
		return "", errors.New("expected text in double quotes, or pairs of hex digits")
	}
	inner, closed := strings.CutSuffix(inner, `"`)
	if !closed {
		return "", errors.New("expected a double quote at the end")
	}
	if escaped {
		inner = ctrl.Unescape(inner)
	}
	return inner, nil
}

func canonicalPSK(value string) (string, error) {
	passphrase, isQuoted := strings.CutPrefix(value, `"`)
	if !isQuoted {
		if strings.HasPrefix(value, "ext:") && survives(value) {
			return value, nil
		}
		if key, err := hex.DecodeString(value); err != nil || len(key) != keyLength {
			return "", errors.New("expected a passphrase in double quotes, or 64 hex digits")
		}
		return strings.ToLower(value), nil
	}
	// The real daemon ignores whatever follows the last quote.
	if end := strings.LastIndexByte(passphrase, '"'); end >= 0 {
		passphrase = passphrase[:end]
	}
	if len(passphrase) == 2*keyLength {
		return "", errors.New("a passphrase has 8 to 63 bytes, not 64: write a key in hex without quotes")
	}
	if err := rsn.CheckPassphrase(passphrase); err != nil {
		return "", err
	}
	return `"` + passphrase + `"`, nil
}

// canonicalNumber reads as C's strtol does: in decimal, octal or hex, with
// nothing at all counting as 0, and the result cut to 32 bits.
func (f field) canonicalNumber(value string) (string, error) {
	var wide int64
	if value != "" {
		var err error
		wide, err = strconv.ParseInt(strings.TrimLeft(value, " \t"), 0, 64)
		digits := strings.ToLower(strings.TrimLeft(value, " \t+-"))
		goOnly := strings.ContainsAny(digits, "_o") || strings.HasPrefix(digits, "0b")
		if goOnly || errors.Is(err, strconv.ErrSyntax) {
			return "", errors.New("expected a number")
		}
	}
	n := int(int32(wide))
	text := strconv.Itoa(n)
	if text != f.initial && (f.low != 0 && n < f.low || f.high != 0 && n > f.high) {
		return "", fmt.Errorf("expected a number from %d to %d", f.low, f.high)
	}
	return text, nil
}

// canonicalNumbers keeps the numbers up to the first word that is none, or is 0.
func canonicalNumbers(value string) string {
	var numbers []string
	for word := range strings.FieldsSeq(value) {
		n, err := strconv.ParseInt(strings.TrimSuffix(word, strings.TrimLeft(word, "0123456789")), 10, 32)
		if err != nil || n == 0 {
			break
		}
		numbers = append(numbers, strconv.FormatInt(n, 10))
	}
	return strings.Join(numbers, " ")
}

func (f field) canonicalWords(value string) (string, error) {
	known := strings.Fields(f.words)
	var words []string
	for word := range strings.FieldsFuncSeq(value, func(r rune) bool { return r == ' ' || r == '\t' }) {
		if word == "WPA2" {
			word = "RSN"
		}
		if !slices.Contains(known, word) {
			return "", errors.New("expected some of " + f.words)
		}
		if !slices.Contains(words, word) {
			words = append(words, word)
		}
	}
	if f.kind == wordList {
		return strings.Join(words, " "), nil
	}
	// WEP is accepted as a group cipher and then dropped, as in the real daemon.
	words = slices.DeleteFunc(known, func(w string) bool { return !slices.Contains(words, w) || strings.HasPrefix(w, "WEP") })
	if len(words) == 0 {
		return "", errors.New("expected at least one of " + f.words)
	}
	return strings.Join(words, " "), nil
}

const macLength = len("00:00:00:00:00:00")

func canonicalAddress(value string) (string, error) {
	if value == "" || value == `""` || value == "any" {
		return "", nil
	}
	mac, err := dot11.ParseMAC(value[:min(len(value), macLength)])
	if err != nil {
		return "", errors.New("expected an address such as 02:00:00:00:01:00, or any")
	}
	return mac.String(), nil
}

func canonicalAddresses(value string) (string, error) {
	words := strings.Fields(value)
	for _, word := range words {
		if _, err := parseAddressMask(word); err != nil {
			return "", errors.New("expected addresses such as 02:00:00:00:01:00, each with an optional /mask")
		}
	}
	return strings.ToLower(strings.Join(words, " ")), nil
}

type addressMask struct{ addr, mask dot11.MAC }

func parseAddressMask(word string) (m addressMask, err error) {
	addr, mask, masked := strings.Cut(word, "/")
	m.mask = dot11.Broadcast()
	m.addr, err = dot11.ParseMAC(addr)
	if err == nil && masked {
		m.mask, err = dot11.ParseMAC(mask)
	}
	return m, err
}

func (m addressMask) matches(mac dot11.MAC) bool {
	for i := range mac {
		if (mac[i]^m.addr[i])&m.mask[i] != 0 {
			return false
		}
	}
	return true
}
