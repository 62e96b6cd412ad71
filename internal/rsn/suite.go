package rsn

import (
	"crypto/aes"
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"fmt"
	"hash"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
)

// Source is where a suite's master key comes from. A daemon has one way to authenticate for each.
type Source uint8

// The sources.
const (
	FromPSK Source = iota + 1 // the passphrase, by [PSK]. The key has no name
	FromSAE                   // the exchange in Authentication frames, which also names the key
	FromOWE                   // the exchange in the association, which also names the key: see [OWE]
	FromEAP                   // IEEE 802.1X, after the association: see [Suite.FromMSK]
)

// Suite describes a key management suite (tables 9-151 and 12-11).
type Suite struct {
	Selector dot11.AKM
	Name     string // as key_mgmt spells it
	Source   Source
	// FT is true for the suites of 802.11r. Their master key is the root of a hierarchy: see [R0Key].
	FT bool

	version KeyInfo // of the key descriptor; 0 leaves the algorithms to the selector
	algorithms
}

// algorithms are what several suites share.
type algorithms struct {
	hash           func() hash.Hash
	kdf            func(key []byte, label string, context []byte, length int) []byte
	mic            func(kck, message []byte) []byte // at least as long as a frame's MIC
	wrapper        keyWrapper
	kckLen, kekLen int
}

var (
	md5RC4     = algorithms{sha1.New, PRF, hmacOf(md5.New), rc4Wrapper{}, 16, 16}
	sha1HMAC   = algorithms{sha1.New, PRF, hmacOf(sha1.New), aesWrapper{}, 16, 16}
	sha256CMAC = algorithms{sha256.New, KDF, cmac, aesWrapper{}, 16, 16}
	sha256HMAC = algorithms{sha256.New, KDF, hmacOf(sha256.New), aesWrapper{}, 16, 16}
)

var suites = []Suite{
	{dot11.AKM8021X, "WPA-EAP", FromEAP, false, 2, sha1HMAC},
	{dot11.AKMPSK, "WPA-PSK", FromPSK, false, 2, sha1HMAC},
	{dot11.AKMFT8021X, "FT-EAP", FromEAP, true, 3, sha256CMAC},
	{dot11.AKMFTPSK, "FT-PSK", FromPSK, true, 3, sha256CMAC},
	{dot11.AKM8021XSHA256, "WPA-EAP-SHA256", FromEAP, false, 3, sha256CMAC},
	{dot11.AKMPSKSHA256, "WPA-PSK-SHA256", FromPSK, false, 3, sha256CMAC},
	{dot11.AKMSAE, "SAE", FromSAE, false, 0, sha256CMAC},
	{dot11.AKMFTSAE, "FT-SAE", FromSAE, true, 0, sha256CMAC},
	{dot11.AKMOWE, "OWE", FromOWE, false, 0, sha256HMAC},
}

// Ciphers are those that a handshake can agree on, best first.
var Ciphers = []dot11.Cipher{dot11.CipherCCMP, dot11.CipherTKIP}

// Suites returns all that the handshakes can run under, in the order of their selectors.
func Suites() []Suite { return slices.Clone(suites) }

// SuiteOf returns a selector's suite. For one that is not supported it returns the zero value, which has no source.
func SuiteOf(akm dot11.AKM) Suite {
	if i := slices.IndexFunc(suites, func(s Suite) bool { return s.Selector == akm }); i >= 0 {
		return suites[i]
	}
	return Suite{}
}

// Supports reports whether the handshakes can run under a key management suite.
func Supports(akm dot11.AKM) bool { return SuiteOf(akm).Source != 0 }

// Legacy reports whether the suite dates from the first WPA, and so may be used with it and with TKIP.
func (s Suite) Legacy() bool { return s.version == 2 }

// suiteOf knows that hardware with TKIP may have no AES at all.
func suiteOf(akm dot11.AKM, pairwise dot11.Cipher) *Suite {
	s := SuiteOf(akm)
	if s.Legacy() && pairwise == dot11.CipherTKIP {
		s.version, s.algorithms = 1, md5RC4
	}
	return &s
}

// FromMSK returns the master key in an EAP method's master session key, and its name (12.7.1.3).
// 802.11r takes the second half (12.7.1.6.3), which RADIUS carries as MS-MPPE-Send-Key.
func (s Suite) FromMSK(msk []byte, ap, station dot11.MAC) (PMK, frame.PMKID, error) {
	end := len(PMK{})
	if s.FT {
		end *= 2
	}
	if len(msk) < end {
		return PMK{}, frame.PMKID{}, fmt.Errorf("%s needs %d bytes of key from EAP, and got %d", s.Name, end, len(msk))
	}
	pmk := PMK(msk[end-len(PMK{}):])
	return pmk, s.KeyName(pmk, ap, station), nil
}

// KeyName returns the PMKID of a master key from EAP, which differs for each access point.
func (s Suite) KeyName(pmk PMK, ap, station dot11.MAC) frame.PMKID {
	return frame.PMKID(hmacOf(s.hash)(pmk[:], slices.Concat([]byte("PMK Name"), ap[:], station[:])))
}

// expand derives a pairwise transient key, and cuts it into its parts.
func (a *algorithms) expand(key PMK, label string, context []byte, pairwise dot11.Cipher) PTK {
	tkAt := a.kckLen + a.kekLen
	keys := a.kdf(key[:], label, context, tkAt+crypt.KeyLen(pairwise))
	return PTK{KCK: keys[:a.kckLen], KEK: keys[a.kckLen:tkAt], TK: keys[tkAt:]}
}

func hmacOf(newHash func() hash.Hash) func(key, message []byte) []byte {
	return func(key, message []byte) []byte {
		mac := hmac.New(newHash, key)
		mac.Write(message)
		return mac.Sum(nil)
	}
}

func cmac(key, message []byte) []byte {
	sum := crypt.CMAC(must(aes.NewCipher(key)), message)
	return sum[:]
}

// sign returns the packet with its MIC.
func (a *algorithms) sign(f *KeyFrame, kck []byte) []byte {
	b := f.Bytes()
	field := keyField(b, KeyLayout.MIC)
	clear(field)
	copy(field, a.mic(kck, b))
	return b
}

// verify reports whether f was signed with kck.
func (a *algorithms) verify(f *KeyFrame, kck []byte) bool {
	return f.Info&InfoMIC != 0 && hmac.Equal(f.MIC[:], keyField(a.sign(f, kck), KeyLayout.MIC))
}
