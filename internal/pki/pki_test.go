package pki_test

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha512"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/devicefs"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/testenv"
)

func in2015() time.Time { return time.Date(2015, time.March, 9, 12, 0, 0, 0, time.UTC) }

func must(c pki.Credential, err error) pki.Credential {
	if err != nil {
		panic(err)
	}
	return c
}

func TestCertificatesFollowFromTheSeedInAnyOrder(t *testing.T) {
	first, second := pki.NewAuthority(1, "CA"), pki.NewAuthority(1, "CA")
	ana, bo := must(first.User(pki.Valid, "ana")), must(first.User(pki.Valid, "bo"))
	assert.Equal(t, bo.CertificatePEM(), must(second.User(pki.Valid, "bo")).CertificatePEM())
	assert.Equal(t, ana.KeyPEM(), must(second.User(pki.Valid, "ana")).KeyPEM())
	assert.NotEqual(t, ana.KeyPEM(), bo.KeyPEM())
	assert.NotEqual(t, ana.KeyPEM(), must(first.Server(pki.Valid, "ana")).KeyPEM())
	for seed := uint64(2); seed < 50; seed++ {
		other := pki.NewAuthority(seed, "CA")
		assert.NotEqual(t, first.PEM(), other.PEM())
		assert.Len(t, other.Certificate().Raw, len(first.Certificate().Raw))
		assert.Len(t, must(other.User(pki.Valid, "ana")).Chain[0].Raw, len(ana.Chain[0].Raw))
	}
	assert.Equal(t, "CN=ana", fmt.Sprintf("%+v", ana))
	_, err := first.Server(pki.Valid, "bücher.example")
	assert.ErrorContains(t, err, "no certificate can be issued")
}

func TestSignaturesVerifyAndHaveOneLength(t *testing.T) {
	for curve, size := range map[elliptic.Curve]int{elliptic.P256(): 70, elliptic.P384(): 102, elliptic.P521(): 139} {
		key, err := ecdsa.GenerateKey(curve, rand.Reader)
		require.NoError(t, err)
		signer := pki.Credential{Chain: []*x509.Certificate{{}}, Key: key}.TLS().PrivateKey.(crypto.Signer)
		for i := range 20 {
			digest := sha512.Sum512([]byte{byte(i)})
			signature, err := signer.Sign(nil, digest[:32+16*(i%3)], nil)
			require.NoError(t, err)
			assert.Len(t, signature, size)
			assert.True(t, ecdsa.VerifyASN1(&key.PublicKey, digest[:32+16*(i%3)], signature))
		}
	}
}

type recorder struct {
	net.Conn
	writes [][]byte
}

func (r *recorder) Write(p []byte) (int, error) {
	r.writes = append(r.writes, slices.Clone(p))
	return r.Conn.Write(p)
}

// handshake returns what both ends write in a handshake in which each shows a certificate.
func handshake(t *testing.T, version uint16) [][]byte {
	ca := pki.NewAuthority(7, "CA")
	configure := func(c pki.Credential, fill byte) *tls.Config {
		return pki.Configure(&tls.Config{
			Certificates: []tls.Certificate{c.TLS()}, RootCAs: ca.Pool(), ClientCAs: ca.Pool(), ServerName: "a.example",
			ClientAuth: tls.RequireAndVerifyClientCert, MaxVersion: version,
		}, bytes.NewReader(bytes.Repeat([]byte{fill}, 32)), in2015)
	}
	near, far := net.Pipe()
	defer near.Close()
	client, server := &recorder{Conn: near}, &recorder{Conn: far}
	done := make(chan error)
	go func() { done <- tls.Server(server, configure(must(ca.Server(pki.Valid, "a.example")), 1)).Handshake() }()
	require.NoError(t, tls.Client(client, configure(must(ca.User(pki.Valid, "ana")), 2)).Handshake())
	require.NoError(t, <-done)
	return append(client.writes, server.writes...)
}

func TestAHandshakeRepeatsByteForByte(t *testing.T) {
	for _, version := range []uint16{tls.VersionTLS12, tls.VersionTLS13} {
		first := handshake(t, version)
		for range 12 {
			require.Equal(t, first, handshake(t, version))
		}
	}
}

func TestWithoutTheSettingItsSizesStillRepeat(t *testing.T) {
	t.Setenv("GODEBUG", "cryptocustomrand=0")
	for _, version := range []uint16{tls.VersionTLS12, tls.VersionTLS13} {
		first := handshake(t, version)
		for range 12 {
			again := handshake(t, version)
			require.NotEqual(t, first, again)
			require.True(t, slices.EqualFunc(first, again, func(a, b []byte) bool { return len(a) == len(b) }))
		}
	}
}

func TestOpenSSLJudgesOurCertificates(t *testing.T) {
	openssl, dir, ca := testenv.Program(t, "openssl", "openssl"), t.TempDir(), pki.NewAuthority(1, "CA")
	require.NoError(t, os.WriteFile(filepath.Join(dir, "ca.pem"), ca.PEM(), 0o600))
	verify := func(c pki.Credential, purpose string) string {
		command := exec.Command(openssl, "verify", "-x509_strict", "-purpose", purpose, "-CAfile", dir+"/ca.pem")
		command.Stdin = bytes.NewReader(c.CertificatePEM())
		out, _ := command.CombinedOutput()
		return string(out)
	}
	assert.Contains(t, verify(must(ca.Server(pki.Valid, "a.example")), "sslserver"), "stdin: OK")
	assert.Contains(t, verify(must(ca.User(pki.Valid, "añá@a.example")), "sslclient"), "stdin: OK")
	assert.Contains(t, verify(must(ca.User(pki.Valid, "a.example")), "sslserver"), "purpose")
	assert.Contains(t, verify(must(ca.Server(pki.Expired, "a.example")), "sslserver"), "certificate has expired")
	assert.Contains(t, verify(must(ca.SelfSigned(pki.Valid, "a.example")), "sslserver"), "self-signed certificate")
}

func TestReadsWhatOpenSSLWrites(t *testing.T) {
	openssl, dir := testenv.Program(t, "openssl", "openssl"), t.TempDir()
	run := func(args ...string) []byte {
		command := exec.Command(openssl, args...)
		command.Dir = dir
		out, err := command.Output()
		require.NoError(t, err, args)
		return out
	}
	for _, kind := range [][]string{{"rsa:1024"}, {"ec", "-pkeyopt", "ec_paramgen_curve:P-384"}} {
		run(append([]string{"req", "-x509", "-nodes", "-subj", "/CN=ana", "-keyout", "k", "-out", "c", "-newkey"},
			kind...)...)
		certificate, err := pki.ReadFile(devicefs.Real(), filepath.Join(dir, "c"))
		require.NoError(t, err)
		key := run("pkey", "-in", "k")
		both := slices.Concat(key, pki.NewAuthority(1, "CA").PEM(), certificate)
		for _, files := range [][2][]byte{
			{both, both},
			{bytes.ReplaceAll(certificate, []byte("\n"), []byte("\r\n")), run("pkey", "-in", "k", "-traditional")},
			{run("x509", "-in", "c", "-outform", "der"), run("pkey", "-in", "k", "-outform", "der")},
			{certificate, run("pkcs8", "-topk8", "-nocrypt", "-in", "k", "-outform", "der")},
		} {
			credential, err := pki.ParseCredential(files[0], files[1])
			require.NoError(t, err)
			assert.Equal(t, "CN=ana", credential.String())
		}
		for want, files := range map[string][2][]byte{
			"the key is encrypted": {certificate, run("pkey", "-in", "k", "-aes128", "-passout", "pass:word")},
			"and no private key":   {certificate, certificate},
			"and no certificate":   {key, key},
			"PKCS #12":             {run("pkcs12", "-export", "-in", "c", "-inkey", "k", "-passout", "pass:"), key},
			"matching pair":        {pki.NewAuthority(1, "CA").PEM(), key},
			"neither RSA nor":      {certificate, run("genpkey", "-algorithm", "ed25519")},
		} {
			_, err := pki.ParseCredential(files[0], files[1])
			assert.ErrorContains(t, err, want)
		}
	}
	_, err := pki.ReadFile(devicefs.Real(), dir)
	assert.ErrorContains(t, err, "not a regular file")
}

func FuzzParseCredential(f *testing.F) {
	ana := must(pki.NewAuthority(1, "CA").User(pki.Valid, "ana"))
	f.Add(ana.CertificatePEM(), ana.KeyPEM())
	f.Add(ana.Chain[0].Raw, ana.KeyPEM())
	f.Fuzz(func(t *testing.T, certificate, key []byte) {
		if first, err := pki.ParseCredential(certificate, key); err == nil {
			again, err := pki.ParseCredential(first.CertificatePEM(), first.KeyPEM())
			require.NoError(t, err)
			assert.Equal(t, first.KeyPEM(), again.KeyPEM())
		}
	})
}
