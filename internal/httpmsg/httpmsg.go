// Package httpmsg shows HTTP messages in a trace, for the client and for the emulated web.
package httpmsg

import (
	"bytes"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/sim/trace"
)

// longestURL is how much of a URL a step's detail shows.
const longestURL = 120

// Wire returns the head of a message, with its credentials marked as secret.
func Wire(message []byte) trace.Wire {
	const blank = "\r\n\r\n"
	if end := bytes.Index(message, []byte(blank)); end >= 0 {
		message = message[:end+len(blank)]
	}
	wire := trace.Wire{Protocol: trace.HTTP, Bytes: message}
	at := 0
	for line := range bytes.Lines(message) {
		name, value, hasValue := bytes.Cut(bytes.TrimRight(line, "\r\n"), []byte(": "))
		if hasValue && isCredential(string(name)) {
			wire.Secrets = append(wire.Secrets, trace.Span{Offset: at + len(name) + len(": "), Length: len(value)})
		}
		at += len(line)
	}
	return wire
}

func isCredential(header string) bool {
	switch strings.ToLower(header) {
	case "authorization", "proxy-authorization", "cookie", "set-cookie":
		return true
	}
	return false
}

// Outcome describes a response: its status, and where it redirects to.
func Outcome(response *http.Response) string {
	text := response.Status
	if location, err := url.Parse(response.Header.Get("Location")); err == nil && location.String() != "" {
		text += " to " + URL(location)
	}
	return printable.String(text)
}

// URL returns the start of a URL, without any password.
func URL(u *url.URL) string { return printable.String(fmt.Sprintf("%.*s", longestURL, u.Redacted())) }
