package hostapd_test

import (
	"encoding/hex"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/hostapd"
	"github.com/wifistack/wifistack/supplicant/hostapd/internal/rrb"
)

func TestStockKeyHoldersFrames(t *testing.T) {
	config, err := hostapd.ParseConfig(baseConfig + "r0kh=ff:ff:ff:ff:ff:ff * 000102030405060708090a0b0c0d0e0f")
	require.NoError(t, err)
	key := rrb.Key(config.FT.R0KeyHolders[0].Key)
	text, err := os.ReadFile("testdata/key-holders.txt")
	require.NoError(t, err)

	var last *rrb.Frame
	for _, digits := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		raw, err := hex.DecodeString(digits)
		require.NoError(t, err)
		last, err = rrb.Parse(raw)
		require.NoError(t, err)
		require.NoError(t, last.Open(key))

		again := rrb.Frame{To: last.To, From: last.From, Kind: last.Kind, Secret: last.Secret}
		for _, tag := range []rrb.Tag{rrb.TagNonce, rrb.TagSequence, rrb.TagR0KH, rrb.TagR1KH} {
			if field := last.Clear.Get(tag); field != nil {
				again.Clear = again.Clear.With(tag, field)
			}
		}
		assert.Equal(t, digits, hex.EncodeToString(again.Seal(key)))
	}
	assert.Equal(t, rrb.Response, last.Kind)
	assert.Equal(t, dot11.MAC{2}, dot11.MAC(last.Secret.Get(rrb.TagStation)))
	assert.Len(t, last.Secret.Get(rrb.TagR1), 32)
	assert.Len(t, last.Secret.Get(rrb.TagR1Name), 16)
	assert.Equal(t, []byte{16, 0}, last.Secret.Get(rrb.TagPairwise), "CCMP")
}
