package supplicant_test

import (
	"crypto/subtle"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant"
)

// garbler damages one of the frames and handshake messages that the daemon receives.
type garbler struct {
	supplicant.Listener
	skip, length int
	mask         []byte
}

func (g *garbler) garble(message []byte) []byte {
	if g.skip--; g.skip != -1 {
		return message
	}
	damaged := slices.Concat(message, make([]byte, 256))[:max(len(message)+g.length, 0)]
	subtle.XORBytes(damaged, damaged, g.mask)
	return slices.Clip(damaged)
}

func (g *garbler) AuthAnswered(frame []byte)  { g.Listener.AuthAnswered(g.garble(frame)) }
func (g *garbler) AssocAnswered(frame []byte) { g.Listener.AssocAnswered(g.garble(frame)) }

func (g *garbler) EAPOLReceived(from dot11.MAC, packet []byte) {
	g.Listener.EAPOLReceived(from, g.garble(packet))
}

func FuzzFramesAndEAPOL(f *testing.F) {
	for i := range byte(20) {
		f.Add(i/5, i%5, -int8(i%3), append(make([]byte, 24+i), 0xff))
	}
	kinds := []struct {
		security dot11.Security
		settings string
	}{
		{dot11.Open, open}, {dot11.WPA2, "psk=" + rawKey}, {dot11.WPA3, wpa3},
		{dot11.OWE, "key_mgmt=OWE\nieee80211w=2"},
	}
	f.Fuzz(func(t *testing.T, kind, skip byte, length int8, mask []byte) {
		chosen := kinds[int(kind)%len(kinds)]
		ap := accessPoint(1, chosen.security)
		if chosen.security == dot11.WPA2 {
			ap.Passphrase = rawKey
		}
		r := start(t, network(chosen.settings), ap)
		r.driver.Listener = &garbler{Listener: r.driver.Listener, skip: int(skip % 5), length: int(length), mask: mask}
		r.during(time.Minute, "")
		r.driver.Post(func(l supplicant.Listener) { l.FrameReceived(mask) })
		r.during(time.Minute, "")
		assert.Equal(t, "COMPLETED", r.status("wpa_state"), "one bad message costs at most one attempt")
	})
}
