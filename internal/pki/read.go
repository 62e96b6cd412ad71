package pki

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/internal/usertext"
)

// maxFile leaves room for a distribution's whole bundle of authorities.
const maxFile = 4 << 20

// Files is what [ReadFile] needs of a file system.
type Files interface {
	Stat(path string) (fs.FileInfo, error)
	Open(path string) (io.ReadCloser, error)
}

// ReadFile returns what is in a file of certificates or keys. It refuses a pipe
// or a device, which could hold up the world for ever.
func ReadFile(files Files, path string) ([]byte, error) {
	info, err := files.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file; name a PEM or DER file", path)
	}
	file, err := files.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFile+1))
	if len(data) > maxFile {
		return nil, fmt.Errorf("%s has more than %d MiB; name a PEM or DER file", path, maxFile>>20)
	}
	return data, err
}

// blocks returns the PEM blocks of a file, of which a DER file has none.
func blocks(data []byte) []*pem.Block {
	var all []*pem.Block
	for block, rest := pem.Decode([]byte(usertext.Decode(data))); block != nil; block, rest = pem.Decode(rest) {
		all = append(all, block)
	}
	return all
}

// ParseCertificates returns the one or more certificates in a PEM or DER file, in its order.
func ParseCertificates(data []byte) ([]*x509.Certificate, error) {
	all := blocks(data)
	if len(all) == 0 {
		certificates, err := x509.ParseCertificates(data)
		if err != nil || len(certificates) == 0 {
			return nil, errors.New("it holds no certificate in PEM or DER; " +
				"if it is PKCS #12, convert it with openssl pkcs12 -nodes")
		}
		return certificates, nil
	}
	var certificates []*x509.Certificate
	for _, block := range all {
		if block.Type != "CERTIFICATE" {
			continue
		}
		certificate, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			return nil, fmt.Errorf("its certificate number %d is damaged (%w); export it again", len(certificates)+1,
				err)
		}
		certificates = append(certificates, certificate)
	}
	if len(certificates) == 0 {
		return nil, fmt.Errorf("it holds a %q and no certificate; name the certificate's file", all[0].Type)
	}
	return certificates, nil
}

// ParseKey returns the RSA or ECDSA key in a PEM or DER file: PKCS #1, PKCS #8 or SEC 1, not encrypted.
func ParseKey(data []byte) (crypto.Signer, error) {
	all := blocks(data)
	if len(all) == 0 {
		return parseKeyDER(data)
	}
	for _, block := range all {
		switch {
		case block.Type == "ENCRYPTED PRIVATE KEY", strings.Contains(block.Headers["Proc-Type"], "ENCRYPTED"):
			return nil, errors.New("the key is encrypted; write a plain copy with openssl pkey -in KEY -out COPY")
		case strings.HasSuffix(block.Type, "PRIVATE KEY"):
			return parseKeyDER(block.Bytes)
		}
	}
	return nil, fmt.Errorf("it holds a %q and no private key; name the key's file", all[0].Type)
}

func parseKeyDER(der []byte) (crypto.Signer, error) {
	if key, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return key, nil
	}
	if key, err := x509.ParseECPrivateKey(der); err == nil {
		return key, nil
	}
	key, err := x509.ParsePKCS8PrivateKey(der)
	if err != nil {
		return nil, errors.New("it holds no plain private key in PKCS #1, PKCS #8 or SEC 1; " +
			"if it is PKCS #12, convert it with openssl pkcs12 -nodes")
	}
	switch key := key.(type) {
	case *rsa.PrivateKey:
		return key, nil
	case *ecdsa.PrivateKey:
		return key, nil
	}
	return nil, errors.New("the key is neither RSA nor ECDSA; use one that is")
}

// ParseCredential reads a certificate, with any chain, and its key. Both may be the same file's bytes.
func ParseCredential(certificateFile, keyFile []byte) (Credential, error) {
	chain, err := ParseCertificates(certificateFile)
	if err != nil {
		return Credential{}, fmt.Errorf("the certificate's file: %w", err)
	}
	key, err := ParseKey(keyFile)
	if err != nil {
		return Credential{}, fmt.Errorf("the private key's file: %w", err)
	}
	public, _ := key.Public().(interface{ Equal(crypto.PublicKey) bool })
	own := slices.IndexFunc(chain, func(c *x509.Certificate) bool { return public.Equal(c.PublicKey) })
	if own < 0 {
		return Credential{}, fmt.Errorf("the private key is not that of the certificate for %q; name the matching pair",
			chain[0].Subject.CommonName)
	}
	return Credential{Chain: slices.Concat(chain[own:own+1], chain[:own], chain[own+1:]), Key: key}, nil
}
