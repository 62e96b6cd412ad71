package rsn

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"testing"

	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/testenv"
)

// induction returns the frames of Wireshark's sample capture, by their numbers.
func induction(t *testing.T) []frame.Frame {
	file, err := os.Open(testenv.Shared(t, "samples/captures/wpa-Induction.pcap"))
	require.NoError(t, err)
	defer file.Close()
	packets, err := pcapgo.NewReader(file)
	require.NoError(t, err)
	frames := []frame.Frame{{}}
	for {
		packet, _, err := packets.ReadPacketData()
		if errors.Is(err, io.EOF) {
			return frames
		}
		require.NoError(t, err)
		const fcsLen = 4
		f, _ := frame.Parse(packet[binary.LittleEndian.Uint16(packet[2:]) : len(packet)-fcsLen]) // some are damaged
		frames = append(frames, f)
	}
}

func TestRealHandshakeGivesThePublishedKeys(t *testing.T) {
	frames := induction(t)
	var messages []KeyFrame
	for i, number := range []int{87, 89, 92, 94} {
		packet := must(frames[number].Ethernet())
		require.Equal(t, frame.EtherTypeEAPOL, packet.Type)
		f := must(ParseKeyFrame(packet.Payload))
		require.Equal(t, []Message{Message1, Message2, Message3, Message4}[i], f.Message())
		require.Equal(t, packet.Payload, f.Bytes())
		messages = append(messages, f)
	}
	ap, station := frames[87].Source(), frames[87].Destination()
	pmk := PSK("Induction", "Coherer")
	assert.Equal(t, unhex("a288fcf0caaacda9a9f58633ff35e8992a01d9c10ba5e02efdf8cb5d730ce7bc"), pmk[:])
	ptk := DerivePTK(dot11.AKMPSK, dot11.CipherCCMP, pmk, ap, station, messages[0].Nonce, messages[1].Nonce)
	require.Equal(t, PTK{
		KCK: unhex("b1cd792716762903f723424cd7d16511"),
		KEK: unhex("82a644133bfa4e0b75d96d2308358433"),
		TK:  unhex("15798d511beae0028313c8ab32f12c7e"),
	}, ptk)
	for _, f := range messages[1:] {
		assert.True(t, sha1HMAC.verify(&f, ptk.KCK), f.Message())
		assert.False(t, sha1HMAC.verify(&f, ptk.KEK), f.Message())
	}
	data := must(rsnDialect{}.get(&messages[2], aesWrapper{}, ptk.KEK))
	assert.Equal(t, must(frame.ParseBeacon(frames[1].Body)).Elements.Get(frame.IDRSN), data.RSNE)
	assert.Len(t, data.GTK.Key, 32, "the group cipher is TKIP")

	decrypted, protocols := 0, map[frame.EtherType]bool{}
	for _, f := range frames {
		// A new key for each frame, since the capture has retransmissions.
		if plain, err := must(crypt.NewKey(dot11.CipherCCMP, ptk.TK, 0, 0)).Open(f); err == nil {
			decrypted++
			protocols[must(plain.Ethernet()).Type] = true
		}
	}
	assert.Equal(t, 203, decrypted, "as many as tshark decrypts")
	assert.True(t, protocols[frame.EtherTypeIPv4] && protocols[frame.EtherTypeARP])

	broadcasts := 0
	for _, f := range frames {
		gtk := must(crypt.NewKey(dot11.CipherTKIP, forStation(dot11.CipherTKIP, data.GTK.Key), data.GTK.ID, 0))
		if plain, err := gtk.Open(f); err == nil {
			broadcasts++
			_, err = gtk.(crypt.MSDUKey).Verify(plain)
			assert.NoError(t, err)
		}
	}
	assert.Greater(t, broadcasts, 50)
}
