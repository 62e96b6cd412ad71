package radiotap_test

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/radiotap"
)

const body = "d4000000020000000100" // an ACK

var requests = []struct {
	name, header, trailer string
	want                  radiotap.Request
}{
	{"nothing", "0000080000000000", "", radiotap.Request{}},
	// The example of Linux's guide to injection: 54 Mbit/s, a power and an antenna.
	{"a rate", "00000b00040c00006c0c01", "", radiotap.Request{Rate: phy.Rate{Kbps: 54000}}},
	// What hostapd sends with use_monitor=1.
	{"hostapd's", "00000e0002c000000c0000000800", "", radiotap.Request{Encrypt: true, Fragment: true, NoAck: true}},
	{"an FCS", "000009000200000010", "01020304", radiotap.Request{}},
	{
		"a second word, so the clock is padded",
		"00001b0001800280" + "00000000" + "00000000" + "1111111111111111" + "100003",
		"", radiotap.Request{KeepSequence: true, Attempts: 4},
	},
	{
		"VHT", "0000140000002000" + "440004047200000000000000", "",
		radiotap.Request{Rate: phy.VHTRate(7, 2, dot11.Width80, true)},
	},
	{"an index that does not exist", "00000b0000000800" + "020050", "", radiotap.Request{}},
}

func decode(tb testing.TB, text string) []byte {
	bytes, err := hex.DecodeString(text)
	require.NoError(tb, err)
	return bytes
}

func TestParseRequest(t *testing.T) {
	for _, c := range requests {
		got, frame, err := radiotap.ParseRequest(decode(t, c.header+body+c.trailer))
		require.NoError(t, err, c.name)
		assert.Equal(t, c.want, got, c.name)
		assert.Equal(t, body, hex.EncodeToString(frame), c.name)
	}
	for _, bad := range []string{
		"", "0100080000000000", "0000070000000000", "0000090000000000", "0000080000000080", "0000080004000000",
		"000009000200000010d400",
	} {
		_, _, err := radiotap.ParseRequest(decode(t, bad))
		assert.ErrorIs(t, err, radiotap.ErrMalformed, bad)
	}
}

func TestACapturedFrameCanBeInjectedAtItsRate(t *testing.T) {
	for _, rate := range []phy.Rate{
		{Kbps: 5500}, phy.HTRate(15, dot11.Width40, true), phy.VHTRate(9, 2, dot11.Width160, false),
	} {
		for _, header := range []radiotap.Header{{Signal: -40}, {Sent: &radiotap.Outcome{Failed: true}}} {
			header.Freq, header.Rate = 2412, rate
			got, _, err := radiotap.ParseRequest(header.Append(nil))
			require.NoError(t, err)
			assert.Equal(t, rate, got.Rate)
		}
	}
}

func TestAHeaderIsReadBack(t *testing.T) {
	rates := []phy.Rate{{Kbps: 54000}, phy.HTRate(15, dot11.Width40, true), phy.VHTRate(9, 2, dot11.Width160, false)}
	for _, rate := range rates {
		header := radiotap.Header{Freq: 5180, Signal: -61, Rate: rate, Sent: &radiotap.Outcome{Retries: 2}}
		packet := append(header.Append([]byte("odd")), "frame"...)[len("odd"):]
		heard, err := radiotap.ParseReception(packet)
		assert.NoError(t, err)
		assert.Equal(t, radiotap.Reception{Frame: []byte("frame"), Freq: 5180, Signal: -61}, heard)
		request, _, err := radiotap.ParseRequest(packet)
		assert.NoError(t, err)
		assert.Equal(t, radiotap.Request{Rate: rate, Attempts: 3}, request)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range requests {
		f.Add(decode(f, c.header+body+c.trailer))
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		heard, damage := radiotap.ParseReception(packet)
		_, frame, err := radiotap.ParseRequest(packet)
		if err == nil {
			assert.NoError(t, damage)
			assert.LessOrEqual(t, len(frame), len(packet)-8)
			assert.Equal(t, frame, heard.Frame[:len(frame)])
			assert.Equal(t, heard.HasFCS, len(frame) != len(heard.Frame))
		}
	})
}
