package configstore

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// reader takes typed values from the sections of one file. It holds its first error for one check at the end.
// A value that is absent or null gives its default.
type reader struct {
	// host has the keystore. Only the judging of a network needs it.
	host     *sim.Host
	path     string
	err      error
	warnings []string
}

func (r *reader) fail(n *node, format string, args ...any) {
	if r.err == nil {
		r.err = &LineError{r.path, n.line, fmt.Sprintf(format, args...)}
	}
}

func (r *reader) warn(n *node, format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf("%s:%d: %s", r.path, n.line, fmt.Sprintf(format, args...)))
}

func (r *reader) value(in *node, name, tag string) *node {
	n := in.child(name)
	if n == nil || n.tag == "null" {
		return nil
	}
	if n.tag != tag {
		r.fail(n, "%s must be <%s>, not <%s>", name, tag, n.tag)
		return nil
	}
	return n
}

func (r *reader) text(in *node, name string) string {
	if n := r.value(in, name, "string"); n != nil {
		return n.text
	}
	return ""
}

func (r *reader) boolean(in *node, name string, absent bool) bool {
	n := r.value(in, name, "boolean")
	if n == nil {
		return absent
	}
	value := strings.ToLower(n.value())
	if value != "true" && value != "false" {
		r.fail(n, "%s must be true or false, not %q", name, n.value())
	}
	return value == "true"
}

func (r *reader) integer(in *node, name string, absent int32) int32 {
	return int32(r.number(r.value(in, name, "int"), 32, int64(absent)))
}

// long also takes an int, as older releases wrote one.
func (r *reader) long(in *node, name string) int64 {
	if n := in.child(name); n != nil && n.tag == "int" {
		return r.number(n, 32, 0)
	}
	return r.number(r.value(in, name, "long"), 64, 0)
}

func (r *reader) number(n *node, bits int, absent int64) int64 {
	if n == nil {
		return absent
	}
	value, err := strconv.ParseInt(n.value(), 10, bits)
	if err != nil {
		r.fail(n, "%s must be a whole number of %d bits, not %q", n.name, bits, n.value())
	}
	return value
}

func (r *reader) bytes(in *node, name string) []byte {
	n := r.value(in, name, "byte-array")
	if n == nil {
		return nil
	}
	value, err := hex.DecodeString(strings.TrimSpace(n.text))
	if err != nil {
		r.fail(n, "%s must be pairs of hex digits", name)
	}
	return value
}

func (r *reader) strings(in *node, name string) (values []string) {
	for _, item := range r.value(in, name, "string-array").all("item") {
		values = append(values, item.value())
	}
	return values
}

func (r *reader) mac(in *node, name string) dot11.MAC {
	value := r.text(in, name)
	if value == "" || value == "any" {
		return dot11.MAC{}
	}
	mac, err := dot11.ParseMAC(value)
	if err != nil {
		r.fail(in.child(name), "%s must be an address such as 02:00:00:00:00:01, not %q", name, value)
	}
	return mac
}

func (r *reader) ip(n *node, value string) netip.Addr {
	address, err := netip.ParseAddr(value)
	if err != nil && value != "" {
		r.fail(n, "%s must hold an address such as 192.168.1.1, not %q", n.name, value)
	}
	return address
}

// ssid reads text in quotes, or hex digits.
func (r *reader) ssid(in *node, name string) dot11.SSID {
	value := r.text(in, name)
	if plain, ok := unquote(value); ok {
		return dot11.SSID(plain)
	}
	raw, err := hex.DecodeString(value)
	if err != nil {
		r.fail(in.child(name), "%s must be in quotes, as in &quot;HomeNet&quot;, or be hex digits", name)
	}
	return dot11.SSID(raw)
}

// secret reads a passphrase. It is empty if it is encrypted, which makes it a section.
func (r *reader) secret(in *node, name string) string {
	if isEncrypted(in, name) {
		return ""
	}
	return r.text(in, name)
}

func isEncrypted(in *node, name string) bool {
	return in.child(name) != nil && in.child(name).name == ""
}

func unquote(s string) (string, bool) {
	if len(s) < 2 || s[0] != '"' || s[len(s)-1] != '"' {
		return s, false
	}
	return s[1 : len(s)-1], true
}
