package eap

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/eap/eaptest"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/radiusmsg"
)

// through plays the access point between a peer and a stock server, and returns the server's last reply.
func through(t *testing.T, server eaptest.Server, config PeerConfig) (peer end, reply radiusmsg.Message) {
	p := NewPeer(config)
	defer p.Close()
	packet := peer.take(p.Receive(Packet{Code: CodeRequest, Type: TypeIdentity}.Bytes()))
	name := string(packet[5:])
	for id := uint8(0); packet != nil; id++ {
		request := radiusmsg.NewRequest(id, rand.Reader)
		request.UserName, request.EAP, request.State = name, packet, reply.State
		data, err := request.Encode(eaptest.Secret, rand.Reader)
		require.NoError(t, err)
		reply, err = radiusmsg.ParseReply(server.Exchange(t, data), eaptest.Secret, request)
		require.NoError(t, err)
		packet = peer.take(p.Receive(reply.EAP))
	}
	return peer, reply
}

func TestThePeerAgainstFreeRADIUS(t *testing.T) { againstStockServer(t, eaptest.FreeRADIUS, false) }

func TestThePeerAgainstHostapd(t *testing.T) {
	eaptest.Isolate(t, func() { againstStockServer(t, eaptest.Hostapd, true) })
}

// againstStockServer tries every flavour. binds is whether the server offers PEAP's cryptobinding.
func againstStockServer(t *testing.T, start func(testing.TB, eaptest.Config) eaptest.Server, binds bool) {
	server := start(t, eaptest.Config{
		Authority: ca, Credential: must(ca.Server(pki.Valid, domain)), Identity: ana, Password: secret,
	})
	for _, f := range flavours {
		for _, size := range []int{0, 100} {
			config := f.config()
			config.FragmentSize = size
			peer, reply := through(t, server, config)
			require.Equal(t, Succeeded, peer.Outcome, "%v\n%s", f, peer.log)
			assert.Equal(t, reply.MSK, peer.MSK, f)
		}

		config, cause := f.config(), BadCredentials
		config.Password = PasswordText("wrong")
		if f.method == TypeTLS { // for which neither server sends an alert
			config.Credential, cause = must(pki.NewAuthority(2, "Other").User(pki.Valid, ana)), Rejected
		}
		peer, reply := through(t, server, config)
		require.Equal(t, Failed, peer.Outcome, "%v\n%s", f, peer.log)
		assert.Equal(t, cause, peer.Failure.Cause, "%v\n%s", f, peer.log)
		assert.Equal(t, radiusmsg.AccessReject, reply.Code, f)
	}

	config := flavours[0].config()
	config.Trust.CAs = roots(pki.NewAuthority(2, "Other"))
	peer, reply := through(t, server, config)
	assert.Equal(t, BadCertificate, peer.Failure.Cause)
	assert.Equal(t, radiusmsg.AccessReject, reply.Code)

	config = flavours[0].config()
	config.Binding = AlwaysBind
	peer, reply = through(t, server, config)
	if binds {
		assert.Contains(t, peer.log, "Valid cryptobinding")
		assert.Equal(t, reply.MSK, peer.MSK)
	} else {
		assert.ErrorContains(t, peer.Failure, "offers no cryptobinding")
	}
}

func TestRSACertificatesOnBothEnds(t *testing.T) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: ana}, DNSNames: []string{domain}, NotBefore: in2015(),
		NotAfter: in2015().AddDate(90, 0, 0),
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	require.NoError(t, err)
	chain, err := pki.ParseCertificates(der)
	require.NoError(t, err)
	credential := pki.Credential{Chain: chain, Key: key}

	config := flavour{method: TypeTLS}.config()
	config.Trust.CAs = chain
	peer, reply := through(t, eaptest.FreeRADIUS(t,
		eaptest.Config{Authority: ca, Credential: credential, Identity: ana}), config)
	require.Equal(t, Succeeded, peer.Outcome, peer.log)
	assert.Equal(t, reply.MSK, peer.MSK)
	assert.Contains(t, peer.log, "ECDHE-RSA-AES")

	var sent [][][]byte
	for range 5 {
		config, server := flavour{method: TypeTLS}.config(), serverConfig()
		config.Trust.CAs, config.Credential, server.ClientCAs, server.Credential = chain, credential, chain, credential
		peer, _ = converse(config, server)
		require.Equal(t, Succeeded, peer.Outcome, peer.log)
		sent = append(sent, peer.sent)
		assert.Equal(t, sent[0], peer.sent)
	}
}
