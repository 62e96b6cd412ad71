package crypt

import (
	"crypto/aes"
	"testing"

	pion "github.com/pion/dtls/v3/pkg/crypto/ccm"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestCCMAgreesWithAnotherImplementation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, least, most int) []byte {
			size := rapid.IntRange(least, most).Draw(t, name+" size")
			return rapid.SliceOfN(rapid.Byte(), size, size).Draw(t, name)
		}
		micLen := rapid.SampledFrom([]int{8, 16}).Draw(t, "MIC size")
		key := must(aes.NewCipher(draw("key", 2*micLen, 2*micLen)))
		nonce, aad, body := draw("nonce", ccmNonceLen, ccmNonceLen), draw("aad", 22, 30), draw("body", 0, 1600)
		ours := newCCM(key, micLen)
		sealed := ours.Seal(nil, nonce, body, aad)
		require.Equal(t, must(pion.NewCCM(key, micLen, ccmNonceLen)).Seal(nil, nonce, body, aad), sealed)

		require.Equal(t, string(body), string(must(ours.Open(nil, nonce, sealed, aad))))
		sealed[rapid.IntRange(0, len(sealed)-1).Draw(t, "damage")] ^= 1
		_, err := ours.Open(nil, nonce, sealed, aad)
		require.ErrorIs(t, err, ErrMIC)
	})
}
