package eap

import (
	"crypto/x509"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/wifistack/wifistack/internal/pki"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const ana, bo, secret, domain = "ana@uni.example", "bo@uni.example", "tr0ub4dor&3ñ", "radius.uni.example"

var ca = pki.NewAuthority(1, "Campus CA")

func in2015() time.Time { return time.Date(2015, time.March, 9, 12, 0, 0, 0, time.UTC) }

func must(c pki.Credential, err error) pki.Credential {
	if err != nil {
		panic(err)
	}
	return c
}

func roots(a *pki.Authority) []*x509.Certificate { return []*x509.Certificate{a.Certificate()} }

func serverConfig() ServerConfig {
	return ServerConfig{
		Credential: must(ca.Server(pki.Valid, domain)), ClientCAs: roots(ca),
		Users: func(identity string) (Password, bool) {
			password, known := map[string]Password{ana: PasswordText(secret), bo: {}}[identity]
			return password, known
		},
		Entropy: rand.NewChaCha8([32]byte{1}), Now: in2015,
	}
}

// flavour is a way to authenticate, in the words of wpa_supplicant.conf.
type flavour struct {
	method         Type
	phase1, phase2 string
}

func (f flavour) String() string { return fmt.Sprint(f.method, " ", f.phase1, " ", f.phase2) }

var flavours = []flavour{
	{TypePEAP, "", "auth=MSCHAPV2"},
	{TypePEAP, "", "auth=GTC"},
	{TypePEAP, "peapver=0", "auth=MSCHAPV2"},
	{TypePEAP, "peapver=0", "auth=GTC"},
	{TypePEAP, "peapver=0 crypto_binding=0", "auth=MSCHAPV2"},
	{TypeTTLS, "", "auth=PAP"},
	{TypeTTLS, "", "auth=MSCHAPV2"},
	{TypeTTLS, "", "autheap=MSCHAPV2"},
	{TypeTTLS, "", "autheap=GTC"},
	{TypeTLS, "", ""},
}

func (f flavour) config() PeerConfig {
	c := PeerConfig{
		Methods: []Type{f.method}, Identity: ana, AnonymousIdentity: "anonymous", Password: PasswordText(secret),
		Trust:   Trust{CAs: roots(ca), DomainSuffix: "uni.example"},
		Entropy: rand.NewChaCha8([32]byte{2}), Now: in2015,
	}
	if f.method == TypeTLS {
		c.AnonymousIdentity, c.Password, c.Credential = "", Password{}, must(ca.User(pki.Valid, ana))
	}
	if c.SetPhase1(f.phase1) != nil || c.SetPhase2(f.phase2) != nil {
		panic(f)
	}
	return c
}

// end is one end's view of a conversation.
type end struct {
	Step // the last
	sent [][]byte
	log  string
}

func (e *end) take(step Step) []byte {
	e.Step = step
	if step.Send != nil {
		e.sent = append(e.sent, step.Send)
	}
	for _, event := range step.Events {
		e.log += event.String() + "\n"
	}
	return step.Send
}

// converse runs a peer against a server until one of them has nothing to send.
func converse(peerConfig PeerConfig, serverConfig ServerConfig) (peer, server end) {
	p, s := NewPeer(peerConfig), NewServer(serverConfig)
	defer p.Close()
	defer s.Close()
	for packet := server.take(s.Receive(nil)); packet != nil; packet = server.take(s.Receive(packet)) {
		packet = peer.take(p.Receive(packet))
		if packet == nil {
			break
		}
	}
	return peer, server
}

func TestEveryMethodAgreesOnAKey(t *testing.T) {
	for _, f := range flavours {
		for _, size := range []int{0, 60} {
			peerConfig, serverConfig := f.config(), serverConfig()
			peerConfig.FragmentSize, serverConfig.FragmentSize = size, size
			peer, server := converse(peerConfig, serverConfig)
			require.Equal(t, Succeeded, peer.Outcome, "%v\n%s\n%s", f, peer.log, server.log)
			assert.Len(t, peer.MSK, 64)
			assert.Equal(t, server.MSK, peer.MSK, f)
			assert.NotContains(t, peer.log+server.log, secret)
			for _, packet := range slices.Concat(peer.sent, server.sent) {
				assert.True(t, size == 0 || len(packet) <= size+10)
				assert.True(t, f.method == TypeTLS || !strings.Contains(string(packet), ana), "the name is in the open")
			}
		}
	}
}
