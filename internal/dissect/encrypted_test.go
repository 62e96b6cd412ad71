package dissect_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/dissect"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestTheIVTellsTheCipher(t *testing.T) {
	for suite, want := range map[dot11.Cipher]string{
		dot11.CipherWEP104: "WEP header: key 2, IV 000102\nEncrypted data: 5 bytes\nICV: ",
		dot11.CipherTKIP:   "TKIP header: key 2, packet number 258\nEncrypted data: 5 bytes\nICV: ",
		dot11.CipherCCMP:   "CCMP header: key 2, packet number 258\nEncrypted data: 5 bytes\nMIC: ",
	} {
		key, err := crypt.NewKey(suite, make([]byte, crypt.KeyLen(suite)), 2, 0)
		require.NoError(t, err)
		var sealed []byte
		for range 258 {
			sealed, err = key.Seal(nil, frame.Frame{Header: frame.Header{Kind: frame.KindData}, Body: []byte("hello")})
			require.NoError(t, err)
		}
		assert.Contains(t, lines(dissect.Wire(trace.Wire{Protocol: trace.Dot11, Bytes: sealed})), want)
		for length := range sealed {
			checkFields(t, dissect.Wire(trace.Wire{Protocol: trace.Dot11, Bytes: sealed[:length]}), 0, length)
		}
	}
}

func TestSharedKeyAuthentication(t *testing.T) {
	challenge := frame.Elements{}.With(frame.IDChallenge, make([]byte, 128)...)
	auth := frame.Auth{Algorithm: dot11.AuthSharedKey, Transaction: 2, Data: challenge}
	assert.Contains(t, body(t, frame.KindAuth, auth.Append(nil)).Value, "Shared Key challenge")
}

func TestWPAEncryptsItsGroupKeyWithoutSayingSo(t *testing.T) {
	group := rsn.KeyFrame{Protocol: rsn.WPA, Info: 0x03a1, Data: make([]byte, 32)}
	text := lines(dissect.Wire(trace.Wire{Protocol: trace.EAPOL, Bytes: group.Bytes()}))
	assert.Contains(t, text, "HMAC-MD5 and RC4, group key 2\n")
	assert.Contains(t, text, "Encrypted key data: 32 bytes\n")
}
