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
	"github.com/wifistack/wifistack/internal/testenv"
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
	return run(NewPeer(peerConfig), NewServer(serverConfig), nil)
}

func run(p *Peer, s *Server, first []byte) (peer, server end) {
	defer p.Close()
	defer s.Close()
	for packet := server.take(s.Receive(first)); packet != nil; packet = server.take(s.Receive(packet)) {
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

func TestAConversationRepeatsByteForByte(t *testing.T) {
	for _, f := range flavours {
		peer, server := converse(f.config(), serverConfig())
		for range 4 {
			peerAgain, serverAgain := converse(f.config(), serverConfig())
			require.Equal(t, peer.sent, peerAgain.sent, f)
			require.Equal(t, server.sent, serverAgain.sent, f)
		}
	}
}

func TestOnlyTheServerLearnsWhyAUserIsRefused(t *testing.T) {
	for _, f := range flavours[:len(flavours)-1] {
		for identity, why := range map[string]string{ana: "is wrong", bo: "has no password", "eve": "is no user"} {
			config := f.config()
			config.Identity, config.Password = identity, PasswordText("guess")
			peer, server := converse(config, serverConfig())
			require.Equal(t, Failed, peer.Outcome, f)
			assert.Equal(t, &Failure{BadCredentials, "the server has refused the identity or the password"},
				peer.Failure, f)
			assert.ErrorContains(t, server.Failure, why, f)
			assert.Nil(t, server.MSK)
		}
	}
}

func TestTheServerBindsACertificateToItsUser(t *testing.T) {
	stranger := pki.NewAuthority(2, "Campus CA")
	for _, c := range []struct {
		identity   string
		credential pki.Credential
		why, alert string
	}{
		{bo, must(ca.User(pki.Valid, bo)), "", ""},
		{"anonymous", must(ca.User(pki.Valid, bo)), "", ""},
		{ana, must(ca.User(pki.Valid, bo)), "is not that of", "access denied"},
		{ana, must(ca.User(pki.Valid, "eve")), "names no known user", "access denied"},
		{ana, must(ca.User(pki.Expired, ana)), "has expired", "certificate expired"},
		{ana, must(stranger.User(pki.Valid, ana)), "unable to get local issuer", "unknown CA"},
		{"anonymous", must(ca.Server(pki.Valid, domain)), "purpose", "unsupported certificate"},
		{ana, pki.Credential{Chain: must(ca.User(pki.Valid, ana)).Chain, Key: must(ca.User(pki.Valid, bo)).Key},
			"invalid signature", "decrypt error"},
	} {
		config, s := flavour{method: TypeTLS}.config(), NewServer(serverConfig())
		config.Identity, config.Credential = c.identity, c.credential
		peer, server := run(NewPeer(config), s, nil)
		if c.why == "" {
			assert.Equal(t, Succeeded, peer.Outcome)
			assert.Equal(t, bo, s.Identity())
			continue
		}
		assert.ErrorContains(t, server.Failure, c.why)
		assert.Equal(t, Alerted, peer.Failure.Cause)
		assert.ErrorContains(t, peer.Failure, c.alert)
	}
}

func TestAnNTHashServesOnlyMSCHAPv2(t *testing.T) {
	hash := PasswordHash([16]byte(PasswordText(secret).hash))
	for _, f := range flavours[:len(flavours)-1] {
		config := f.config()
		config.Password = hash
		peer, _ := converse(config, serverConfig())
		if strings.Contains(f.phase2, "MSCHAPV2") {
			assert.Equal(t, Succeeded, peer.Outcome, f)
		} else {
			assert.Equal(t, NoMethod, peer.Failure.Cause, f)
		}

		hashed := serverConfig()
		hashed.Users = func(identity string) (Password, bool) { return hash, identity == ana }
		peer, _ = converse(f.config(), hashed)
		assert.Equal(t, Succeeded, peer.Outcome, f)
	}
}

func TestEndsWithNoMethodInCommon(t *testing.T) {
	config := serverConfig()
	config.Methods = []Type{TypePEAP}
	peer, server := converse(flavour{method: TypeTTLS}.config(), config)
	assert.Contains(t, peer.log, "CTRL-EVENT-EAP-PROPOSED-METHOD vendor=0 method=25 -> NAK")
	assert.Equal(t, NoMethod, peer.Failure.Cause)
	assert.EqualError(t, server.Failure, "the peer refuses PEAP, and asks for TTLS, which is not offered")
}

func TestClosingAtAnyMomentLeavesNothingRunning(t *testing.T) {
	for _, f := range flavours {
		whole, _ := converse(f.config(), serverConfig())
		for rounds := range len(whole.sent) {
			p, s := NewPeer(f.config()), NewServer(serverConfig())
			request := s.Receive(nil).Send
			for range rounds {
				request = s.Receive(p.Receive(request).Send).Send
			}
			p.Close()
			s.Close()
			assert.Nil(t, s.Receive(whole.sent[rounds]).Send)
		}
	}
	goleak.VerifyNone(t)
}

// The vectors are those of RFC 2759, section 9.2, and RFC 3079, section 3.5.3.
func TestMSCHAPv2Vectors(t *testing.T) {
	password := PasswordText("clientPass")
	assert.Equal(t, testenv.Hex("44EBBA8D5312B8D611474411F56989AE"), password.hash)
	for _, name := range []string{"User", `CAMPUS\User`} {
		m := newMSCHAP(password, name,
			testenv.Hex("5B5D7C7D7B3F2F3E3C2C602132262628"), testenv.Hex("21402324255E262A28295F2B3A337C7E"))
		assert.Equal(t, testenv.Hex("82309ECD8D708B5EA08FAA3981CD83544233114A3D85D6DF"), m.response[ntResponseAt:])
		assert.Equal(t, "S=407A5589115FD0D6209F510FE9C04566932CDA56", m.successText())
		assert.Equal(t, testenv.Hex("8B7CDC149B993A1BA118CB153F56DCCB"), m.key[16:])
	}
	assert.NotContains(t, fmt.Sprintf("%+v", flavours[0].config()), secret)
}

func TestOptionsThatCannotBeHonouredAreRefused(t *testing.T) {
	var config PeerConfig
	assert.ErrorContains(t, config.SetPhase1("peaplabel=0 tls_disable_tlsv1_2=1"),
		`"tls_disable_tlsv1_2=1" is not supported`)
	assert.ErrorContains(t, config.SetPhase2("auth=CHAP"), "use auth=MSCHAPV2")
}
