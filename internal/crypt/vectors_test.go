package crypt

import (
	"crypto/aes"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/testenv"
)

var unhex = testenv.Hex

const (
	tk       = "c97c1f67ce371185514a8a19f2bdd52f"
	igtk     = "4ea9543e09cf2b1eca66ffc58bdecbcf"
	counting = "000102030405060708090a0b0c0d0e0f" // the second half of each 256-bit key

	ccmpHeader = "0848c32c0fd2e128a57c5030f1844408abaea5b8fcba8033"
	ccmpBody   = "f8ba1a55d02f85ae967bb62fb6cda8eb7e78a050"
	gcmpHeader = "88480b000fd2e128a57c5030f18444085030f184440880330300"
	gcmpBody   = counting + "101112131415161718191a1b1c1d1e1f2021222324252627"
	bipHeader  = "c0000000ffffffffffff0200000000000200000000000900"
)

// vectors are from annex M of IEEE 802.11-2012 and of its amendments ac and ad.
var vectors = []struct {
	name                  string
	suite                 dot11.Cipher
	key                   string
	id                    uint8
	pn                    uint64
	header, plain, sealed string
}{{
	"WEP-40", dot11.CipherWEP40, "3031323334", 2, 0xfb029e, ccmpHeader,
	`aaaa0300000008004500004e661a00008011be640a0001220affffff00890089003a000080a601100001000000000000
	 204543454a454845434643455046454549454646434341434143414341434141410000200001`,
	`fb029e80 f69c5806bd6ce84626bcbefb9474650aad1f7909b0f64d5f58a503a258b7ed22eb0ea64930d3a056a55742fcce141d48
	 5f8aa836dea18df42c5380805ad0c61a5d6f58f41040b24b7d1a693856ed0d4398e7aee3bf0e 2a2ca8f7`,
}, {
	// The annex gives one Michael key, which serves both directions here.
	"TKIP", dot11.CipherTKIP, "12345678901234567890123456789012 3456789012345678 3456789012345678", 0, 1,
	"08422c00020304050608020304050607020304050607d002",
	`aaaa03000000080045000054000040004001a555c0a80a02c0a80a0108003ab000000000cd4c05000000000008090a0b0c0d0e0f
	 101112131415161718191a1b1c1d1e1f202122232425262728292a2b2c2d2e2f3031323334353637`,
	`0020012000000000 c00e14fce7cfabc77547e666e57c0dac704a1e358a88c11c8e2e282e3801027a4656055ee93e9c254702e9735805ddb5
	 769ba73f1ebb56e844ef912285d3dd6e541e823873558adba079068abd7f7f50959675acc4b4de9aa99c05f2
	 89a7c52fee5bfc14 f6f8e5f8`,
}, {
	"CCMP-128", dot11.CipherCCMP, tk, 0, 0xb5039776e70c, ccmpHeader, ccmpBody,
	"0ce70020769703b5 f3d0a2fe9a3dbf2342a643e43246e80c3c04d019 7845ce0b16f97623",
}, {
	"CCMP-128, management", dot11.CipherCCMP, "66ed21042f9f26d7115706e40414cf2e", 0, 1,
	"c04000000200000001000200000000000200000000006000", "0200", "0100002000000000 1d07 cafd0409bb8bafef",
}, {
	"CCMP-256", dot11.CipherCCMP256, tk + counting, 0, 0xb5039776e70c, ccmpHeader, ccmpBody,
	"0ce70020769703b5 6d155d8832668256d6a92b78e11d8e54495dd174 80aa56c9492e882b97642f80d50fe97b",
}, {
	"GCMP-128", dot11.CipherGCMP, tk, 0, 0x00895f5f2b08, gcmpHeader, gcmpBody,
	`082b00205f5f8900 60e9700cc4d40ac6d288b201c38f5bf08b807442640a1596e5dbdad41d1f3623f45d7a12db7afb23
	 def619c2a374b6df66ffa53b6c69d79e`,
}, {
	"GCMP-256", dot11.CipherGCMP256, tk + counting, 0, 0x00895f5f2b08, gcmpHeader, gcmpBody,
	`082b00205f5f8900 658343c8b14447d9211defd46ad89c710c6fc33333236e3997b9176a5a8be779b21266555e70ad79
	 114316859095473d5b1bd596b3dea3bf`,
}, {
	"BIP-CMAC-128", dot11.CipherBIP, igtk, 4, 4, bipHeader, "0200", "0200 4c10 0400 040000000000 48dfbfa7b8278872",
}, {
	// The annex has none for this cipher: the MIC is OpenSSL's CMAC of the same frame.
	"BIP-CMAC-256", dot11.CipherBIPCMAC256, igtk + counting, 4, 4, bipHeader, "0200",
	"0200 4c18 0400 040000000000 4b6fe836c8a3ad6a8abd7f61a63a11d2",
}, {
	"BIP-GMAC-128", dot11.CipherBIPGMAC128, igtk, 4, 4, bipHeader, "0200",
	"0200 4c18 0400 040000000000 3ed862fb0f3338dd3386c897e2ed053d",
}, {
	"BIP-GMAC-256", dot11.CipherBIPGMAC256, igtk + counting, 4, 4, bipHeader, "0200",
	"0200 4c18 0400 040000000000 23be59dcc7022ee383627ebb1017ddfc",
}}

func TestPublishedVectors(t *testing.T) {
	for _, v := range vectors {
		t.Run(v.name, func(t *testing.T) {
			sealed, plain := must(frame.Parse(unhex(v.header+v.sealed))), must(frame.Parse(unhex(v.header+v.plain)))
			plain.Flags &^= frame.Protected
			key := must(NewKey(v.suite, unhex(v.key), v.id, 0))
			setPN(key, v.pn-1)
			assert.Equal(t, sealed, protect(key, plain))
			assert.Equal(t, v.pn, key.PN())
			assert.Equal(t, plain, must(accept(key, sealed)))
			assert.Equal(t, unhex(v.sealed), sealed.Body, "Open changed its argument")

			id, ok := KeyID(sealed)
			assert.True(t, ok)
			assert.Equal(t, v.id, id)
			if !IsWEP(v.suite) {
				assert.Equal(t, v.pn, key.Number(sealed))
			}
		})
	}
}

// Each of the annex's results is the next one's key.
func TestMichaelVectors(t *testing.T) {
	key := make([]byte, michaelLen)
	for length, want := range []string{
		"82925c1ca1d130b8", "434721ca40639b3f", "e8f9becae97e5d29", "90038fc6cf13c1db", "d55e100510128986",
	} {
		key = michael(key, []byte("Michael"[:length]))
		assert.Equal(t, unhex(want), key)
	}
	assert.Equal(t, unhex("0a942b124ecaa546"), michael(key, []byte("Michael")))
}

func TestKeyMixingVector(t *testing.T) {
	key, ta := unhex("63893b250840b8ae0bd0fa7e61d2783e"), dot11.MAC(unhex("64f2eaeddc25"))
	assert.Equal(t, unhex("ff7fff93810fc6e58f5dd326251544ce"), mix(key, ta, 0x20dcfd43ffff))
	assert.Equal(t, unhex("002000498ca471fcfbfaa16e3610f005"), mix(key, ta, 0x20dcfd440000))
}

// RFC 4493 section 4.
func TestCMACVectors(t *testing.T) {
	key := must(aes.NewCipher(unhex("2b7e151628aed2a6abf7158809cf4f3c")))
	message := unhex("6bc1bee22e409f96e93d7e117393172a ae2d8a571e03ac9c9eb76fac45af8e51 30c81c46a35ce411")
	for length, want := range map[int]string{
		0:  "bb1d6929e95937287fa37d129b756746",
		16: "070a16b46b4d4144f79bdd9dd04a287c",
		40: "dfa66747de9ae63030ca32611497c827",
	} {
		assert.Equal(t, block(unhex(want)), CMAC(key, message[:length]))
	}
}
