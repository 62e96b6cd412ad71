package keyfile

import (
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"

	"golang.org/x/crypto/pkcs12"
)

const (
	oidData        = "1.2.840.113549.1.7.1"
	oidKeyBag      = "1.2.840.113549.1.12.10.1.1"
	oidShroudedBag = "1.2.840.113549.1.12.10.1.2"
	oidCertBag     = "1.2.840.113549.1.12.10.1.3"
)

// pfx is a PKCS #12 file (RFC 7292).
type pfx struct {
	Version int
	Content tagged
	MAC     asn1.RawValue `asn1:"optional"`
}

// tagged is a ContentInfo, a SafeBag or a CertBag: a kind, and a value of that kind.
type tagged struct {
	Kind       asn1.ObjectIdentifier
	Value      asn1.RawValue `asn1:"tag:0,explicit"`
	Attributes asn1.RawValue `asn1:"optional"`
}

type encryptedData struct {
	Version int
	Content struct {
		Kind      asn1.ObjectIdentifier
		Algorithm pkix.AlgorithmIdentifier
		Data      []byte `asn1:"tag:0"`
	}
}

// open leaves the ciphers from before OpenSSL 3 to a library, which knows only those.
func (p pfx) open(file []byte, password string) ([]byte, error) {
	plain, err := p.openPBES2(password)
	if !errors.Is(err, errCipher) {
		return plain, err
	}
	blocks, err := pkcs12.ToPEM(file, password)
	switch {
	case errors.Is(err, pkcs12.ErrIncorrectPassword):
		return nil, errPassword
	case err != nil:
		return nil, errors.New("the PKCS #12 file cannot be read: convert it with openssl pkcs12 -nodes")
	}
	for _, block := range blocks {
		plain = append(plain, encode(block.Type, block.Bytes)...)
	}
	return plain, nil
}

func (p pfx) openPBES2(password string) (plain []byte, err error) {
	safes, err := p.Content.items(password)
	if err != nil {
		return nil, err
	}
	for _, safe := range safes {
		bags, err := safe.items(password)
		if err != nil {
			return nil, err
		}
		for _, bag := range bags {
			block, err := bag.block(password)
			if err != nil {
				return nil, err
			}
			plain = append(plain, block...)
		}
	}
	return plain, nil
}

// items returns the list in a ContentInfo.
func (t tagged) items(password string) (items []tagged, err error) {
	var data []byte
	var encrypted encryptedData
	switch {
	case t.Kind.String() == oidData && unmarshal(t.Value.Bytes, &data) == nil:
	case unmarshal(t.Value.Bytes, &encrypted) == nil:
		data, err = encryptedKey{encrypted.Content.Algorithm, encrypted.Content.Data}.decrypt(password)
	}
	if err == nil && unmarshal(data, &items) != nil {
		return nil, errCipher
	}
	return items, err
}

// block returns the key or certificate in a SafeBag as PEM, or nothing for another kind.
func (t tagged) block(password string) ([]byte, error) {
	switch t.Kind.String() {
	case oidKeyBag:
		return encode(keyType, t.Value.Bytes), nil
	case oidShroudedBag:
		der, err := decryptKey(t.Value.Bytes, password)
		return encode(keyType, der), err
	case oidCertBag:
		var bag tagged
		var der []byte
		if unmarshal(t.Value.Bytes, &bag) != nil || unmarshal(bag.Value.Bytes, &der) != nil {
			return nil, errCipher
		}
		return encode("CERTIFICATE", der), nil
	}
	return nil, nil
}
