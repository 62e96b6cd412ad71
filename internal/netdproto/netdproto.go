// Package netdproto is the text that netd and system_server exchange: requests
// "SEQ WORD...", replies "CODE SEQ TEXT" and events "CODE TEXT", each ended by NUL.
//
// It follows FrameworkListener.cpp in libsysutils, and adds one escape, \xNN, so
// that an SSID can hold any byte.
package netdproto

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"
)

const (
	// Socket is where netd listens.
	Socket = "/dev/socket/netd"
	// MaxMessage is the size of the receiver's buffer, which also holds the NUL.
	MaxMessage = 1024
	maxWords   = 26
)

// Code classifies a reply as in FTP: 1xx more follows, 2xx done, 4xx failed,
// 5xx bad request, 6xx an event.
type Code int

// The codes, from netd's ResponseCode.h.
const (
	InterfaceListResult   Code = 110
	CommandOkay           Code = 200
	TetherStatusResult    Code = 210
	InterfaceGetCfgResult Code = 213
	SoftapStatusResult    Code = 214
	OperationFailed       Code = 400
	CommandSyntaxError    Code = 500
	CommandParameterError Code = 501
	// SoftapDied is not in Android, whose netd never learns that hostapd is gone.
	SoftapDied Code = 680
)

// Framer cuts a stream into messages. The zero value is ready to use.
type Framer struct {
	partial  []byte
	overflow bool
}

// Feed yields each message that data completes, and whether it fitted
// [MaxMessage]. Of one that did not, only the beginning is kept.
func (f *Framer) Feed(data []byte) iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		for {
			piece, rest, ended := bytes.Cut(data, []byte{0})
			if room := MaxMessage - 1 - len(f.partial); len(piece) > room {
				piece, f.overflow = piece[:room], true
			}
			f.partial = append(f.partial, piece...)
			if !ended {
				return
			}
			message, fits := string(f.partial), !f.overflow
			f.partial, f.overflow, data = f.partial[:0], false, rest
			if !yield(message, fits) {
				return
			}
		}
	}
}

// Quote spells any bytes as one word.
func Quote(word string) string {
	var text []byte
	for _, b := range []byte(word) {
		switch {
		case b == '"' || b == '\\':
			text = append(text, '\\', b)
		case b < ' ':
			text = fmt.Appendf(text, `\x%02x`, b)
		default:
			text = append(text, b)
		}
	}
	if word == "" || strings.Contains(word, " ") {
		return `"` + string(text) + `"`
	}
	return string(text)
}

// The faults of a request, in netd's words.
//
//nolint:staticcheck // the capitals are part of the protocol
var (
	errEscape   = errors.New("Unsupported escape sequence")
	errQuotes   = errors.New("Unclosed quotes error")
	errTooLong  = errors.New("Command too long")
	errSequence = errors.New("Invalid sequence number")
)

// ParseRequest returns a request's words, of which there is at least one. seq is
// valid even with an error, so that the reply can name it.
func ParseRequest(message string) (seq int, words []string, err error) {
	number, rest, _ := strings.Cut(message, " ")
	seq, err = strconv.Atoi(number)
	if err != nil {
		return 0, nil, errSequence
	}
	var word []byte
	quoted := false
	for i := 0; i < len(rest); i++ {
		switch b := rest[i]; {
		case b == '\\':
			value, size := unescape(rest[i+1:])
			if size == 0 {
				return seq, nil, errEscape
			}
			word, i = append(word, value), i+size
		case b == '"':
			quoted = !quoted
		case b == ' ' && !quoted:
			words, word = append(words, string(word)), word[:0]
		default:
			word = append(word, b)
		}
	}
	switch {
	case quoted:
		return seq, nil, errQuotes
	case len(words) >= maxWords:
		return seq, nil, errTooLong
	}
	return seq, append(words, string(word)), nil
}

// unescape reads what follows a backslash. A size of 0 means that it is no escape.
func unescape(text string) (value byte, size int) {
	if text != "" && (text[0] == '"' || text[0] == '\\') {
		return text[0], 1
	}
	if len(text) >= 3 && text[0] == 'x' {
		if raw, err := hex.DecodeString(text[1:3]); err == nil {
			return raw[0], 3
		}
	}
	return 0, 0
}

// Reply is a message from netd.
type Reply struct {
	Code Code
	Seq  int // of the request; an event has none
	Text string
}

// IsEvent reports whether nobody asked for r.
func (r Reply) IsEvent() bool { return r.Code >= 600 }

// IsFinal reports whether r is the last reply to its request.
func (r Reply) IsFinal() bool { return r.Code >= CommandOkay }

// Failed reports whether the request was refused.
func (r Reply) Failed() bool { return r.Code >= OperationFailed }

// Encode returns the message with its NUL, cut to fit [MaxMessage].
func (r Reply) Encode() []byte {
	message := fmt.Appendf(nil, "%d ", r.Code)
	if !r.IsEvent() {
		message = fmt.Appendf(message, "%d ", r.Seq)
	}
	message = append(message, strings.ReplaceAll(r.Text, "\x00", `\x00`)...)
	return append(message[:min(len(message), MaxMessage-1)], 0)
}

// ParseReply reads a message from netd.
func ParseReply(message string) (Reply, error) {
	number, text, _ := strings.Cut(message, " ")
	code, err := strconv.Atoi(number)
	reply := Reply{Code: Code(code), Text: text}
	if err == nil && !reply.IsEvent() {
		number, reply.Text, _ = strings.Cut(text, " ")
		reply.Seq, err = strconv.Atoi(number)
	}
	if err != nil {
		return Reply{}, fmt.Errorf("malformed message from netd: %.60q", message)
	}
	return reply, nil
}
