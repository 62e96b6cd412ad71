package crypt_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/testenv"
)

// The vectors are those of RFC 5297, appendix A.
func TestSIVMatchesTheRFC(t *testing.T) {
	for _, v := range []struct {
		key, text, sealed string
		associated        []string
	}{
		{
			key:        "fffefdfcfbfaf9f8f7f6f5f4f3f2f1f0f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff",
			associated: []string{"101112131415161718191a1b1c1d1e1f2021222324252627"},
			text:       "112233445566778899aabbccddee",
			sealed:     "85632d07c6e8f37f950acd320a2ecc9340c02b9690c4dc04daef7f6afe5c",
		},
		{
			key: "7f7e7d7c7b7a79787776757473727170404142434445464748494a4b4c4d4e4f",
			associated: []string{
				"00112233445566778899aabbccddeeffdeaddadadeaddadaffeeddccbbaa99887766554433221100",
				"102030405060708090a0", "09f911029d74e35bd84156c5635688c0",
			},
			text: "7468697320697320736f6d6520706c61696e7465787420746f20656e6372797074207573696e67205349562d414553",
			sealed: "7bdb6e3b432667eb06f4d14bff2fbd0fcb900f2fddbe404326601965c889bf17" +
				"dba77ceb094fa663b7a3f748ba8af829ea64ad544a272e9c485b62a3fd5c0d",
		},
	} {
		siv, err := crypt.NewSIV(testenv.Hex(v.key))
		require.NoError(t, err)
		var associated [][]byte
		for _, data := range v.associated {
			associated = append(associated, testenv.Hex(data))
		}
		sealed := siv.Seal(testenv.Hex(v.text), associated...)
		assert.Equal(t, testenv.Hex(v.sealed), sealed)
		text, genuine := siv.Open(sealed, associated...)
		assert.True(t, genuine)
		assert.Equal(t, testenv.Hex(v.text), text)
		_, genuine = siv.Open(sealed, associated[1:]...)
		assert.False(t, genuine)
	}
}
