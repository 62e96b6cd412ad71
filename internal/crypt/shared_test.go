package crypt

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

func TestABroadcastThatOneStationOpenedVouchesForNoOther(t *testing.T) {
	plain := packet(frame.Header{Kind: frame.KindData, Flags: frame.FromDS, Addr1: dot11.Broadcast()})
	for suite, twin := range map[dot11.Cipher]dot11.Cipher{
		dot11.CipherCCMP256: dot11.CipherGCMP256, dot11.CipherGCMP256: dot11.CipherCCMP256,
	} {
		sealed := protect(keyOf(suite, 1, 0), plain)
		for range 3 {
			station := keyOf(suite, 1, 0)
			opened, err := station.Open(sealed)
			require.NoError(t, err)
			assert.Equal(t, plain.Body, opened.Body)
			clear(opened.Body) // each has a copy of its own
			_, err = station.Open(sealed)
			assert.ErrorIs(t, err, ErrReplay)
		}

		otherBody, otherSource, otherSender := sealed, sealed, sealed
		otherBody.Body = slices.Clone(sealed.Body)
		otherBody.Body[extIVLen] ^= 1
		otherSource.Addr3[5] ^= 1
		otherSender.Addr2[5] ^= 1
		for _, forged := range []frame.Frame{otherBody, otherSource, otherSender} {
			_, err := keyOf(suite, 1, 0).Open(forged)
			assert.ErrorIs(t, err, ErrMIC)
		}
		for _, stranger := range []Key{keyOf(suite, 2, 0), keyOf(twin, 1, 0)} {
			_, err := stranger.Open(sealed)
			assert.ErrorIs(t, err, ErrMIC)
		}
	}
}
