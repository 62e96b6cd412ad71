package rsn

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/testenv"
)

var unhex = testenv.Hex

// The vectors of IEEE 802.11 annex J.
func TestPSKVectors(t *testing.T) {
	var cache PSKCache
	for _, v := range [][3]string{
		{"password", "IEEE", "f42c6fc52df0ebef9ebb4b90b38a5f902e83fe1b135a70e23aed762e9710a12e"},
		{"ThisIsAPassword", "ThisIsASSID", "0dc0d6eb90555ed6419756b9a15ec3e3209b63df707dd508d14581f8982721af"},
		{strings.Repeat("a", 32), strings.Repeat("Z", 32), "becb93866bb8c3832cb777c2f559807c8c59afcb6eae734885001300a981cc62"},
	} {
		assert.Equal(t, PMK(unhex(v[2])), PSK(v[0], dot11.SSID(v[1])))
		for range 2 {
			assert.Equal(t, [32]byte(unhex(v[2])), cache.PSK(v[0], dot11.SSID(v[1])))
		}
	}
}

func TestPRFVectors(t *testing.T) {
	for _, v := range [][3]string{
		{strings.Repeat("\x0b", 20), "Hi There", `bcd4c650b30b9684951829e0d75f9d54b862175ed9f00606e17d8da35402ffee
			75df78c3d31e0f889f012120c0862beb67753e7439ae242edb8373698356cf5a`},
		{"Jefe", "what do ya want for nothing?", `51f4de5b33f249adf81aeb713a3c20f4fe631446fabdfa58244759ae58ef9009
			a99abf4eac2ca5fa87e692c440eb40023e7babb206d61de7b92f41529092b8fc`},
		{strings.Repeat("\xaa", 20), strings.Repeat("\xdd", 50), `e1ac546ec4cb636f9976487be5c86be17a0252ca5d8d8df12cfb0473525249ce
			9dd8d177ead710bc9b590547239107aef7b4abd43d87f0a68f1cbd9e2b6f7607`},
	} {
		assert.Equal(t, unhex(v[2]), PRF([]byte(v[0]), "prefix", []byte(v[1]), 64))
	}
}

func TestPTKVectors(t *testing.T) {
	for _, v := range []struct{ pmk, ap, station, anonce, snonce, ptk string }{{
		"0dc0d6eb90555ed6419756b9a15ec3e3209b63df707dd508d14581f8982721af", "a0a1a1a3a4a5", "b0b1b2b3b4b5",
		"e0e1e2e3e4e5e6e7e8e9f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff000102030405",
		"c0c1c2c3c4c5c6c7c8c9d0d1d2d3d4d5d6d7d8d9dadbdcdddedfe0e1e2e3e4e5",
		"379f9852d0199236b94e407ce4c00ec8 47c9edc01c2c6e5b4910caddfb3e51a7 b2360c79e9710fdd58bea93deaf06599" +
			"db980afbc29c152855740a6ce5ae3827",
	}, {
		"9e9988bde2cba74395c0289ffda07bc41ffa889a3309237a2240c934bcdc7ddb", "000c41d294fb", "000d3a2610fb",
		"dabdc104d457411aee338c00fa8a1f32abfc6cfb794360adce3afb5d159a51f6",
		"893ee551214557fff3c076ac977915a2060727038e9bea9b6619a5bab40f89c1",
		"ccbf97a82b5c51a44325a77e9bc57050 daec5438430f00eb893d84d8b4b4b5e8 19f4dce0cc5f2166e94fdb3eaf68eb76" +
			"80f4e2646e6d9e36260d89ffbf24ee7e",
	}} {
		keys := unhex(v.ptk)
		ap, station := dot11.MAC(unhex(v.ap)), dot11.MAC(unhex(v.station))
		for cipher, end := range map[dot11.Cipher]int{ccmp: 48, tkip: 64} {
			assert.Equal(t, PTK{keys[:16], keys[16:32], keys[32:end]}, DerivePTK(dot11.AKMPSK, cipher,
				PMK(unhex(v.pmk)), ap, station, Nonce(unhex(v.anonce)), Nonce(unhex(v.snonce))))
		}
	}
}

func TestKeyWrap(t *testing.T) {
	// RFC 3394 section 4.1.
	assert.Equal(t, unhex("1fa68b0a8112b447aef34bd8fb5a7b829d3e862371d2cfe5"),
		wrap(unhex("000102030405060708090a0b0c0d0e0f"), unhex("00112233445566778899aabbccddeeff")))

	rapid.Check(t, func(t *rapid.T) {
		kek := rapid.SliceOfN(rapid.Byte(), 16, 16).Draw(t, "kek")
		length := wordLen * rapid.IntRange(2, 60).Draw(t, "words")
		plain := rapid.SliceOfN(rapid.Byte(), length, length).Draw(t, "plain")
		wrapped := wrap(kek, plain)
		got, ok := unwrap(kek, wrapped)
		require.True(t, ok)
		require.Equal(t, plain, got)
		wrapped[rapid.IntRange(0, len(wrapped)-1).Draw(t, "at")] ^= 1
		_, ok = unwrap(kek, wrapped)
		require.False(t, ok)
	})
}

// No vector is published for OWE: these values come from RFC 8110's formulas, worked with OpenSSL's curve and HKDF.
func TestOWE(t *testing.T) {
	station := must(NewOWE(bytes.NewReader(bytes.Repeat([]byte{1}, 32))))
	// The first draw is above the curve's order.
	ap := must(NewOWE(strings.NewReader(strings.Repeat("\xff", 32) + strings.Repeat("\x02", 32))))
	for _, side := range []func() (PMK, frame.PMKID, error){
		func() (PMK, frame.PMKID, error) { return station.AsStation(ap.Element()) },
		func() (PMK, frame.PMKID, error) { return ap.AsAP(station.Element()) },
	} {
		pmk, id, err := side()
		require.NoError(t, err)
		assert.Equal(t, unhex("4987765c5f5c2397fe2f5263c1685b4d3a73ee5910bd315c59810ad5da6b041f"), pmk[:])
		assert.Equal(t, unhex("97a5e2571e863ccf7218533591856e72"), id[:])
	}

	_, _, err := ap.AsAP(frame.OWEDH{Group: 20, PublicKey: station.Element().PublicKey})
	require.ErrorIs(t, err, ErrUnsupportedGroup)
	for _, key := range [][]byte{nil, {1}, bytes.Repeat([]byte{0xff}, 32), append(make([]byte, 31), 1)} {
		_, _, err = ap.AsAP(frame.OWEDH{Group: GroupP256, PublicKey: key})
		assert.ErrorIs(t, err, ErrPublicKey)
	}
}

func TestCheckPassphrase(t *testing.T) {
	for _, good := range []string{"12345678", strings.Repeat("x", 63), "grüße aus Köln"} {
		assert.NoError(t, CheckPassphrase(good))
	}
	for _, bad := range []string{"1234567", strings.Repeat("x", 64), "two\nlines here"} {
		assert.Error(t, CheckPassphrase(bad))
	}
}

func TestCacheForgetsExpiredAndOldestKeys(t *testing.T) {
	var cache Cache
	has := func(peer int, akm dot11.AKM, now time.Duration) bool {
		_, ok := cache.Get(dot11.MAC{4: byte(peer >> 8), 5: byte(peer)}, akm, now)
		return ok
	}
	for peer := range cacheLimit + 1 {
		cache.Add(PMKSA{Peer: dot11.MAC{4: byte(peer >> 8), 5: byte(peer)}, AKM: dot11.AKMSAE}, 0)
	}
	assert.False(t, has(0, dot11.AKMSAE, 0))
	assert.False(t, has(1, dot11.AKMOWE, 0))
	assert.True(t, has(1, dot11.AKMSAE, PMKLifetime-1))
	assert.False(t, has(1, dot11.AKMSAE, PMKLifetime))
}
