// Package ctrl is both ends of the text protocol that wpa_supplicant and hostapd
// speak on Unix datagram sockets. A command is one datagram and gets one reply.
// A client that has sent ATTACH is a monitor, and also gets events, each
// starting with its level in angle brackets.
//
// [Client] models src/common/wpa_ctrl.c in hostap. [Server] models
// wpa_supplicant/ctrl_iface_unix.c and src/common/ctrl_iface_common.c.
//
// It departs from them where they lose things. A reply that comes after its
// timeout is never taken for the next one. An over-long command gets FAIL, not
// silence. A client that stops reading is set aside, where the real daemon
// reopens its socket and so drops everyone.
package ctrl

import (
	"strings"
	"time"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// The protocol's limits.
const (
	// MaxCommand is the longest command that a server accepts, in bytes.
	MaxCommand = 8192
	// MaxReply is the size of the daemon's reply buffer. It also holds a
	// terminating NUL, so a reply is shorter than this.
	MaxReply = 4096
	// RequestTimeout is how long a client waits for a reply.
	RequestTimeout = 10 * time.Second
)

// The replies that many commands share.
const (
	OK      = "OK\n"
	Fail    = "FAIL\n"
	Unknown = "UNKNOWN COMMAND\n"
)

// Level is an event's importance. A monitor gets those at or above its own level.
type Level int

// The levels, after MSG_EXCESSIVE to MSG_ERROR. A new monitor starts at Info.
const (
	Excessive Level = iota
	MsgDump
	Debug
	Info
	Warning
	Error
)

// PointFunc chooses the trace point for a command, or for its reply, so that
// routine commands can be minor ones. A nil function or result traces nothing.
type PointFunc func(command string) *trace.Point

// CutInterface splits "IFNAME=wlan0 SCAN" into its interface and the rest. A
// message without the prefix has the interface "".
func CutInterface(message string) (ifname, rest string) {
	if tail, ok := strings.CutPrefix(message, "IFNAME="); ok {
		ifname, rest, ok = strings.Cut(tail, " ")
		if ok {
			return ifname, rest
		}
	}
	return "", message
}

// SecretSpan returns the part of a command that is a passphrase or a key.
func SecretSpan(command string) (span trace.Span, found bool) {
	_, rest := CutInterface(command)
	verb, value, _ := strings.Cut(rest, " ")
	switch verb {
	case "SET_NETWORK", "SET_CRED":
		_, value, _ = strings.Cut(value, " ")
		fallthrough
	case "SET":
		var name string
		name, value, _ = strings.Cut(value, " ")
		if !IsSecret(name) {
			return trace.Span{}, false
		}
	case "PMKSA_ADD", "WPS_PIN", "WPS_REG":
	default:
		if !strings.HasPrefix(verb, "CTRL-RSP-") {
			return trace.Span{}, false
		}
		_, value, _ = strings.Cut(rest, ":")
	}
	return trace.Span{Offset: len(command) - len(value), Length: len(value)}, value != ""
}

// IsSecret reports whether a setting of either daemon holds a passphrase or a key.
func IsSecret(setting string) bool {
	switch setting {
	case "psk", "sae_password", "wpa_passphrase", "wpa_psk", "wep_key0", "wep_key1", "wep_key2", "wep_key3",
		"password", "machine_password", "private_key_passwd", "private_key2_passwd", "machine_private_key_passwd",
		"pin", "pin2", "machine_pin", "milenage", "mka_cak", "dpp_netaccesskey", "pcsc_pin", "blob":
		return true
	}
	return false
}

// detailLength is how much of a message a trace's one-line detail shows.
const detailLength = 160

// traceMessage records a message that is about to be sent.
func traceMessage(p *sim.Process, point *trace.Point, message string) {
	if point == nil || !p.Tracing() {
		return
	}
	wire := trace.Wire{Protocol: trace.Control, Bytes: []byte(message)}
	if span, found := SecretSpan(message); found {
		wire.Secrets = []trace.Span{span}
		p.TraceWire(point, wire, "%s%s", message[:span.Offset], trace.Secret(message[span.Offset:]))
		return
	}
	line, rest, _ := strings.Cut(message, "\n")
	switch {
	case rest != "":
		p.TraceWire(point, wire, "%.32s … (%d bytes)", line, len(message))
	case len(line) > detailLength:
		_, line = CutInterface(line)
		if len(line) > detailLength {
			line = strings.ToValidUTF8(line[:detailLength-1], "") + "…"
		}
		fallthrough
	default:
		p.TraceWire(point, wire, "%s", line)
	}
}
