package eap

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"crypto/x509/pkix"
	"net/url"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/pki"
)

// sign makes a certificate that pki would not. Its chain goes on with the issuer's.
func sign(t *testing.T, template x509.Certificate, issuer *pki.Credential) pki.Credential {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	if template.NotBefore.IsZero() {
		template.NotBefore = in2015().AddDate(-1, 0, 0)
	}
	template.NotAfter, template.BasicConstraintsValid = template.NotBefore.AddDate(2, 0, 0), true
	parent, signer := &template, pki.Credential{Key: key}
	if issuer != nil {
		parent, signer = issuer.Chain[0], *issuer
	}
	der, err := x509.CreateCertificate(rand.Reader, &template, parent, key.Public(), signer.Key)
	require.NoError(t, err)
	certificate, err := x509.ParseCertificate(der)
	require.NoError(t, err)
	return pki.Credential{Chain: append([]*x509.Certificate{certificate}, signer.Chain...), Key: key}
}

func TestWhichServersThePeerTrusts(t *testing.T) {
	named := func(name string) pkix.Name { return pkix.Name{CommonName: name} }
	root := sign(t, x509.Certificate{Subject: named("Root"), IsCA: true}, nil)
	middle := sign(t, x509.Certificate{Subject: named("Middle"), IsCA: true}, &root)
	deep := sign(t, x509.Certificate{
		Subject:  pkix.Name{Organization: []string{"Uni"}, CommonName: "cn.example"},
		DNSNames: []string{"A.uni.example"},
		URIs:     []*url.URL{{Scheme: "https", Host: "u.example", Path: "/a;b"}},
	}, &middle)
	bare := pki.Credential{Chain: deep.Chain[:1], Key: deep.Key}
	byName := sign(t, x509.Certificate{Subject: named("cn.example")}, &root)
	byLeaf := sign(t, x509.Certificate{Subject: named("forged")}, &byName)
	// Its issuer has the root's name and key identifier, and another key.
	twin := sign(t, x509.Certificate{Subject: named("Root"), IsCA: true, SubjectKeyId: root.Chain[0].SubjectKeyId}, nil)
	forged := sign(t, x509.Certificate{Subject: named("forged")}, &twin)
	future := sign(t, x509.Certificate{Subject: named("future"), NotBefore: in2015().AddDate(0, 0, 1)}, &root)
	expired, own := must(ca.Server(pki.Expired, domain)), must(ca.SelfSigned(pki.Valid, domain))
	pin, cas := sha256.Sum256(own.Chain[0].Raw), root.Chain

	for _, c := range []struct {
		server pki.Credential
		trust  Trust
		want   string
	}{
		{deep, Trust{CAs: slices.Concat(roots(ca), cas)}, ""},
		{bare, Trust{CAs: middle.Chain}, ""},
		{bare, Trust{CAs: cas}, "reason=1 depth=0 subject='/O=Uni/CN=cn.example' err='unable to get local issuer"},
		{bare, Trust{CAs: middle.Chain[:1]},
			"reason=1 depth=1 subject='/CN=Middle' err='unable to get issuer certificate'"},
		{deep, Trust{}, "reason=1 depth=2 subject='/CN=Root' err='self-signed certificate in certificate chain'"},
		{byLeaf, Trust{CAs: cas}, "reason=1 depth=1 subject='/CN=cn.example' err='invalid CA certificate'"},
		{forged, Trust{CAs: cas}, "depth=0 subject='/CN=forged' err='certificate signature failure'"},
		{future, Trust{CAs: cas}, "reason=3 depth=0"},
		{expired, Trust{CAs: roots(ca)}, "reason=4 depth=0"},
		{expired, Trust{CAs: roots(ca), IgnoreDates: true}, ""},
		{forged, Trust{CAs: cas, IgnoreDates: true}, "signature failure"},
		{expired, Trust{AnyServer: true}, ""},
		{own, Trust{CAs: own.Chain}, ""},
		{own, Trust{ServerHash: pin[:]}, ""},
		{deep, Trust{ServerHash: pin[:], AnyServer: true}, "Server certificate mismatch"},
		{deep, Trust{CAs: cas, DomainSuffix: "x.example;UNI.example", Domain: "a.uni.example", Subject: "Uni/CN=cn"},
			""},
		{deep, Trust{AnyServer: true, DomainSuffix: "ni.example"}, "reason=9"},
		{deep, Trust{CAs: cas, DomainSuffix: "cn.example"}, "reason=9"},
		{deep, Trust{CAs: cas, DomainSuffix: ";"}, "reason=9"},
		{byName, Trust{CAs: cas, DomainSuffix: "cn.example"}, ""},
		{deep, Trust{CAs: cas, Domain: "uni.example"}, "reason=10"},
		{deep, Trust{CAs: cas, Subject: "/O=Other"}, "reason=5"},
		{deep, Trust{CAs: cas, AltSubject: "DNS:x;URI:https://u.example/a;b;EMAIL:e@example"}, ""},
		{deep, Trust{CAs: cas, AltSubject: "DNS:uni.example"}, "reason=6"},
	} {
		peerConfig, serverConfig := flavour{TypeTTLS, "", "auth=PAP"}.config(), serverConfig()
		peerConfig.Trust, serverConfig.Credential = c.trust, c.server
		peer, server := converse(peerConfig, serverConfig)
		if c.want == "" {
			assert.Equal(t, Succeeded, peer.Outcome, peer.log)
			continue
		}
		assert.Contains(t, peer.log, c.want)
		require.Equal(t, Failed, peer.Outcome, c.want)
		assert.Equal(t, BadCertificate, peer.Failure.Cause)
		assert.Equal(t, Alerted, server.Failure.Cause)
		assert.NotContains(t, server.log, "Phase 2", "the password must not leave")
	}
}
