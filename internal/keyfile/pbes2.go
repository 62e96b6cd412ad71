package keyfile

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/pbkdf2"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"crypto/x509/pkix"
	"hash"
)

const (
	oidPBES2  = "1.2.840.113549.1.5.13"
	oidPBKDF2 = "1.2.840.113549.1.5.12"
	// maxIterations keeps a file from holding up the world for more than a second or so.
	maxIterations = 2_000_000
)

// encryptedKey is PKCS #8's EncryptedPrivateKeyInfo.
type encryptedKey struct {
	Algorithm pkix.AlgorithmIdentifier
	Data      []byte
}

type pbkdf2Parameters struct {
	Salt       []byte
	Iterations int
	KeyLength  int                      `asn1:"optional"`
	PRF        pkix.AlgorithmIdentifier `asn1:"optional"`
}

func decryptKey(der []byte, password string) ([]byte, error) {
	var key encryptedKey
	if unmarshal(der, &key) != nil {
		return nil, errCipher
	}
	return key.decrypt(password)
}

// decrypt follows RFC 8018 6.2.2.
func (k encryptedKey) decrypt(password string) ([]byte, error) {
	var (
		scheme     struct{ Derivation, Encryption pkix.AlgorithmIdentifier }
		derivation pbkdf2Parameters
		iv         []byte
	)
	understood := k.Algorithm.Algorithm.String() == oidPBES2 &&
		unmarshal(k.Algorithm.Parameters.FullBytes, &scheme) == nil &&
		scheme.Derivation.Algorithm.String() == oidPBKDF2 &&
		unmarshal(scheme.Derivation.Parameters.FullBytes, &derivation) == nil &&
		unmarshal(scheme.Encryption.Parameters.FullBytes, &iv) == nil
	newHash := hashOf(derivation.PRF.Algorithm.String())
	newCipher, keyLength := cipherOf(scheme.Encryption.Algorithm.String())
	if !understood || newHash == nil || newCipher == nil || derivation.Iterations > maxIterations {
		return nil, errCipher
	}
	key, err := pbkdf2.Key(newHash, password, derivation.Salt, derivation.Iterations, keyLength)
	if err != nil {
		return nil, errCipher
	}
	block, err := newCipher(key)
	if err != nil || len(iv) != block.BlockSize() || len(k.Data) == 0 || len(k.Data)%len(iv) != 0 {
		return nil, errCipher
	}
	plain := make([]byte, len(k.Data))
	cipher.NewCBCDecrypter(block, iv).CryptBlocks(plain, k.Data)
	padding := int(plain[len(plain)-1])
	if padding > len(iv) || !isDER(plain[:len(plain)-padding]) {
		return nil, errPassword
	}
	return plain[:len(plain)-padding], nil
}

func hashOf(oid string) func() hash.Hash {
	switch oid {
	case "", "1.2.840.113549.2.7":
		return sha1.New
	case "1.2.840.113549.2.9":
		return sha256.New
	case "1.2.840.113549.2.10":
		return sha512.New384
	case "1.2.840.113549.2.11":
		return sha512.New
	}
	return nil
}

func cipherOf(oid string) (_ func(key []byte) (cipher.Block, error), keyLength int) {
	switch oid {
	case "2.16.840.1.101.3.4.1.2":
		return aes.NewCipher, 16
	case "2.16.840.1.101.3.4.1.22":
		return aes.NewCipher, 24
	case "2.16.840.1.101.3.4.1.42":
		return aes.NewCipher, 32
	case "1.2.840.113549.3.7":
		return des.NewTripleDESCipher, 24
	}
	return nil, 0
}
