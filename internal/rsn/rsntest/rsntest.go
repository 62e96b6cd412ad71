// Package rsntest holds what stock hostapd and wpa_supplicant 2.10 said to each other under each of the
// suites of 802.1X and 802.11r, so that tests can hold our code to it. testdata/record made the files.
package rsntest

import (
	"embed"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/testenv"
)

// The network in every recording.
const (
	SSID       = "Lab"
	Passphrase = "correct-horse"
)

//go:embed testdata/*.txt
var files embed.FS

// Recording is one station's stay in a network of two access points.
type Recording struct {
	// Keys are those in the station's log, in order, by their names there: MSK, PMK (of SAE) and TK.
	Keys map[string][][]byte
	// Frames are one beacon of each access point and the unicast frames, decrypted.
	Frames []frame.Frame
}

// Load returns the recording for a value of key_mgmt.
func Load(tb testing.TB, suite string) Recording {
	text, err := files.ReadFile("testdata/" + suite + ".txt")
	require.NoError(tb, err)
	r := Recording{Keys: map[string][][]byte{}}
	for line := range strings.Lines(string(text)) {
		name, digits, _ := strings.Cut(line, " ")
		if name != "frame" {
			r.Keys[name] = append(r.Keys[name], testenv.Hex(digits))
			continue
		}
		f, err := frame.Parse(testenv.Hex(digits))
		require.NoError(tb, err)
		r.Frames = append(r.Frames, r.decrypt(tb, f))
	}
	return r
}

func (r Recording) decrypt(tb testing.TB, f frame.Frame) frame.Frame {
	if !f.IsProtected() {
		return f
	}
	for _, tk := range r.Keys["TK"] {
		key, err := crypt.NewKey(dot11.CipherCCMP, tk, 0, 0)
		require.NoError(tb, err)
		if plain, err := key.Open(f); err == nil {
			return plain
		}
	}
	require.FailNow(tb, "none of the station's keys opens a frame")
	return f
}

// Of returns the frames of one kind.
func (r Recording) Of(kind frame.Kind) (frames []frame.Frame) {
	for _, f := range r.Frames {
		if f.Kind == kind {
			frames = append(frames, f)
		}
	}
	return frames
}

// EAPOL returns the packets of EAP and of the handshakes.
func (r Recording) EAPOL() (packets [][]byte) {
	for _, f := range r.Frames {
		if packet, err := f.Ethernet(); err == nil && packet.Type == frame.EtherTypeEAPOL {
			packets = append(packets, packet.Payload)
		}
	}
	return packets
}
