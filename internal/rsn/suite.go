package rsn

import (
	"crypto/aes"
	"crypto/hmac"
	"crypto/md5"
	"crypto/rc4"
	"crypto/sha1"
	"crypto/sha256"
	"hash"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
)

// suite is the algorithms of a key management suite (table 12-11).
type suite struct {
	version KeyInfo // of the key descriptor; 0 leaves the algorithms to the suite's selector
	kdf     func(key []byte, label string, context []byte, length int) []byte
	mic     func(kck Key, packet []byte) []byte // at least 16 bytes
	wrapper keyWrapper
}

var suites = map[dot11.AKM]*suite{
	dot11.AKMPSK:       {version: 2, kdf: PRF, mic: hmacOf(sha1.New), wrapper: aesWrapper{}},
	dot11.AKMPSKSHA256: {version: 3, kdf: KDF, mic: cmac, wrapper: aesWrapper{}},
	dot11.AKMSAE:       {kdf: KDF, mic: cmac, wrapper: aesWrapper{}},
	dot11.AKMOWE:       {kdf: KDF, mic: hmacOf(sha256.New), wrapper: aesWrapper{}},
}

// pskWithTKIP is for hardware that has no AES at all.
var pskWithTKIP = &suite{version: 1, kdf: PRF, mic: hmacOf(md5.New), wrapper: rc4Wrapper{}}

// Ciphers are those that a handshake can agree on, best first.
var Ciphers = []dot11.Cipher{dot11.CipherCCMP, dot11.CipherTKIP}

// Supports reports whether the handshakes can run under a key management suite.
func Supports(akm dot11.AKM) bool { return suites[akm] != nil }

func suiteOf(akm dot11.AKM, pairwise dot11.Cipher) *suite {
	if akm == dot11.AKMPSK && pairwise == dot11.CipherTKIP {
		return pskWithTKIP
	}
	return suites[akm]
}

func hmacOf(newHash func() hash.Hash) func(Key, []byte) []byte {
	return func(kck Key, packet []byte) []byte {
		mac := hmac.New(newHash, kck[:])
		mac.Write(packet)
		return mac.Sum(nil)
	}
}

func cmac(kck Key, packet []byte) []byte {
	sum := crypt.CMAC(must(aes.NewCipher(kck[:])), packet)
	return sum[:]
}

// sign returns the packet with its MIC.
func (s *suite) sign(f *KeyFrame, kck Key) []byte {
	b := f.Bytes()
	field := b[offsetMIC:offsetDataLength]
	clear(field)
	copy(field, s.mic(kck, b))
	return b
}

// verify reports whether f was signed with kck.
func (s *suite) verify(f *KeyFrame, kck Key) bool {
	return f.Info&InfoMIC != 0 && hmac.Equal(f.MIC[:], s.sign(f, kck)[offsetMIC:offsetDataLength])
}

// keyWrapper encrypts the Key Data field of a frame.
type keyWrapper interface {
	// seal needs the frame's nonce and replay counter to be set.
	seal(f *KeyFrame, kek Key, plain []byte)
	open(f *KeyFrame, kek Key) (plain []byte, ok bool)
}

type aesWrapper struct{}

// seal pads as 12.7.2 asks.
func (aesWrapper) seal(f *KeyFrame, kek Key, plain []byte) {
	if len(plain)%wordLen != 0 {
		plain = slices.Concat(plain, []byte{paddingStart}, make([]byte, wordLen-1-len(plain)%wordLen))
	}
	f.Data = wrap(kek, plain)
}

func (aesWrapper) open(f *KeyFrame, kek Key) ([]byte, bool) { return unwrap(kek, f.Data) }

// rc4Wrapper cannot tell a wrong key or changed data, so the frame's MIC must be checked first.
type rc4Wrapper struct{}

// seal derives the IV from the replay counter, which never repeats under one key.
func (w rc4Wrapper) seal(f *KeyFrame, kek Key, plain []byte) {
	copy(f.IV[:], f.Nonce[:])
	be.PutUint64(f.IV[8:], f.Replay)
	f.Data = w.xor(f, kek, plain)
}

func (w rc4Wrapper) open(f *KeyFrame, kek Key) ([]byte, bool) { return w.xor(f, kek, f.Data), true }

func (rc4Wrapper) xor(f *KeyFrame, kek Key, data []byte) []byte {
	const weakBytes = 256 // the start of RC4's stream tells on its key
	out := append(make([]byte, weakBytes), data...)
	must(rc4.NewCipher(slices.Concat(f.IV[:], kek[:]))).XORKeyStream(out, out)
	return out[weakBytes:]
}
