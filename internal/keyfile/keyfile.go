// Package keyfile opens the files in which users get their private keys: PEM or DER, encrypted or not,
// and PKCS #12. It stands for the part of OpenSSL behind tls_connection_private_key in hostap's
// src/crypto/tls_openssl.c.
//
// It knows PBES2 with PBKDF2 and AES or triple DES, PEM's older encryption, and PKCS #12's older ciphers.
// With PBES2 it does not check a PKCS #12 file's MAC: a wrong password shows when nothing decrypts.
package keyfile

import (
	"crypto/x509"
	"encoding/asn1"
	"encoding/pem"
	"errors"
)

var (
	errPassword = errors.New("the key is encrypted, and private_key_passwd does not open it")
	errCipher   = errors.New("the key's encryption is not supported: convert it with openssl pkcs8 -topk8")
)

// Decrypt returns a file's keys and certificates as PEM, with nothing encrypted. A file that
// is not encrypted, or is of no known kind, comes back as it is.
func Decrypt(file []byte, password string) ([]byte, error) {
	block, rest := pem.Decode(file)
	if block == nil {
		return decryptDER(file, password)
	}
	var plain []byte
	for ; block != nil; block, rest = pem.Decode(rest) {
		opened, err := decryptBlock(block, password)
		if err != nil {
			return nil, err
		}
		plain = append(plain, encode(opened.Type, opened.Bytes)...)
	}
	return plain, nil
}

func decryptDER(file []byte, password string) ([]byte, error) {
	var key encryptedKey
	var container pfx
	switch {
	case unmarshal(file, &key) == nil:
		der, err := key.decrypt(password)
		return encode(keyType, der), err
	case unmarshal(file, &container) == nil:
		return container.open(file, password)
	}
	return file, nil
}

//nolint:staticcheck // PEM's own encryption is weak, but users have such files
func decryptBlock(block *pem.Block, password string) (*pem.Block, error) {
	switch {
	case block.Type == "ENCRYPTED "+keyType:
		der, err := decryptKey(block.Bytes, password)
		return &pem.Block{Type: keyType, Bytes: der}, err
	case x509.IsEncryptedPEMBlock(block):
		der, err := x509.DecryptPEMBlock(block, []byte(password))
		if err != nil || !isDER(der) {
			return nil, errPassword
		}
		return &pem.Block{Type: block.Type, Bytes: der}, nil
	}
	return block, nil
}

const keyType = "PRIVATE KEY"

func encode(kind string, der []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})
}

// unmarshal leaves nothing over.
func unmarshal[T any](der []byte, value *T) error {
	rest, err := asn1.Unmarshal(der, value)
	if err == nil && len(rest) > 0 {
		return errors.New("data after the end")
	}
	return err
}

func isDER(data []byte) bool { return unmarshal(data, new(asn1.RawValue)) == nil }
