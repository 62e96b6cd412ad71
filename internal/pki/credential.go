package pki

import (
	"crypto"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
)

// Credential is a certificate with its private key.
type Credential struct {
	// Chain is the holder's certificate, then any that lead from it towards an authority.
	Chain []*x509.Certificate
	// Key is an RSA or ECDSA key.
	Key crypto.Signer
}

// String names the holder, and keeps the key out of anything that prints a Credential.
func (c Credential) String() string {
	if len(c.Chain) == 0 {
		return "no certificate"
	}
	return c.Chain[0].Subject.String()
}

// TLS returns the credential for a tls.Config. Its signatures all have one length.
func (c Credential) TLS() tls.Certificate {
	out := tls.Certificate{PrivateKey: steady(c.Key), Leaf: c.Chain[0]}
	for _, certificate := range c.Chain {
		out.Certificate = append(out.Certificate, certificate.Raw)
	}
	return out
}

// CertificatePEM returns the chain as the text of a PEM file.
func (c Credential) CertificatePEM() []byte { return EncodeCertificates(c.Chain) }

// KeyPEM returns the key as the text of a PEM file, in PKCS #8 and not encrypted.
func (c Credential) KeyPEM() []byte {
	der, err := x509.MarshalPKCS8PrivateKey(c.Key)
	if err != nil {
		panic(err) // this package makes and reads no key that cannot be written
	}
	return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der})
}

// EncodeCertificates returns certificates as the text of a PEM file.
func EncodeCertificates(certificates []*x509.Certificate) []byte {
	var text []byte
	for _, certificate := range certificates {
		text = append(text, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Raw})...)
	}
	return text
}

// Pool returns a set of certificates. It is never nil, which would stand for the real machine's roots.
func Pool(certificates []*x509.Certificate) *x509.CertPool {
	pool := x509.NewCertPool()
	for _, certificate := range certificates {
		pool.AddCert(certificate)
	}
	return pool
}
