package radiusd

import (
	"crypto/rand"
	"crypto/x509"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/radiusmsg"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const secret, ana, password, domain = "s3cret", "ana@uni.example", "tr0ub4dor&3", "radius.uni.example"

var (
	ca     = pki.NewAuthority(1, "Campus/North+South CA")
	cas    = []*x509.Certificate{ca.Certificate()}
	client = netip.MustParseAddrPort("172.16.0.1:4000")
)

func must(c pki.Credential, err error) pki.Credential {
	if err != nil {
		panic(err)
	}
	return c
}

type rig struct {
	*server
	t  *testing.T
	id uint8
}

func newRig(t *testing.T, credential pki.Credential) *rig {
	s := newServer(simtest.NewHost(t).Spawn("radiusd", 0), Config{Secret: secret, EAP: eap.ServerConfig{
		Credential: credential, ClientCAs: cas,
		Users: func(identity string) (eap.Password, bool) { return eap.PasswordText(password), identity == ana },
	}})
	s.p.Go("main", s.loop.Run)
	return &rig{server: s, t: t}
}

func usualRig(t *testing.T) *rig { return newRig(t, must(ca.Server(pki.Valid, domain))) }

func (r *rig) logged() string {
	var text strings.Builder
	for _, entry := range r.p.Host().Logs(0, sim.NoWait) {
		text.WriteString(entry.Message + "\n")
	}
	return text.String()
}

// ask sends a request twice, as if the first reply were lost.
func (r *rig) ask(from netip.AddrPort, packet, state []byte) radiusmsg.Message {
	r.id++
	request := radiusmsg.NewRequest(r.id, rand.Reader)
	request.UserName, request.EAP, request.State, request.FramedMTU = "anonymous", packet, state, 300
	data, err := request.Encode(secret, nil)
	require.NoError(r.t, err)
	answer := r.receive(from, data)
	require.Equal(r.t, answer, r.receive(from, data))
	reply, err := radiusmsg.ParseReply(answer, secret, request)
	require.NoError(r.t, err)
	assert.LessOrEqual(r.t, len(reply.EAP), 300-4)
	return reply
}

func peerConfig() eap.PeerConfig {
	return eap.PeerConfig{
		Identity: ana, AnonymousIdentity: "anonymous", Password: eap.PasswordText(password),
		Trust: eap.Trust{CAs: cas}, Entropy: rand.Reader, Now: time.Now,
	}
}

// authenticate returns the last reply, the peer's last step, and its events as lines.
func (r *rig) authenticate(config eap.PeerConfig) (reply radiusmsg.Message, step eap.Step, lines []string) {
	peer := eap.NewPeer(config)
	defer peer.Close()
	step = peer.Receive(eap.Packet{Code: eap.CodeRequest, Type: eap.TypeIdentity}.Bytes())
	for step.Send != nil {
		reply = r.ask(client, step.Send, reply.State)
		step = peer.Receive(reply.EAP)
		for _, event := range step.Events {
			lines = append(lines, event.String())
		}
	}
	return reply, step, lines
}

var hello = eap.Packet{Code: eap.CodeResponse, Type: eap.TypeIdentity, Data: []byte("anonymous")}.Bytes()

func TestAdmitsAUserAndThenForgets(t *testing.T) {
	r := usualRig(t)
	reply, step, _ := r.authenticate(peerConfig())
	require.Equal(t, radiusmsg.AccessAccept, reply.Code)
	assert.Equal(t, step.MSK, reply.MSK)
	assert.Equal(t, "anonymous", reply.UserName)
	assert.Contains(t, r.logged(), "Login OK: [ana@uni.example]")
	r.p.Scheduler().Sleep(afterlife + time.Second)
	assert.Empty(t, r.sessions)
	assert.Zero(t, r.p.Holdings().Timers)
	assert.NotContains(t, r.logged(), "Timing out")
}

func TestSaysWhyItRefuses(t *testing.T) {
	r, config := usualRig(t), peerConfig()
	config.Password = eap.PasswordText("hunter2")
	reply, _, _ := r.authenticate(config)
	assert.Equal(t, radiusmsg.AccessReject, reply.Code)
	assert.Nil(t, reply.MSK)
	assert.Contains(t, r.logged(), `Login incorrect (the password of "ana@uni.example" is wrong)`)
	assert.NotContains(t, r.logged(), "hunter2")
	assert.Equal(t, radiusmsg.AccessReject, r.ask(client, nil, nil).Code)
	assert.Contains(t, r.logged(), "no EAP-Message")
}

func TestAConversationBelongsToItsClientAndExpires(t *testing.T) {
	r := usualRig(t)
	challenge := r.ask(client, hello, nil)
	nak := eap.Packet{Code: eap.CodeResponse, ID: challenge.EAP[1], Type: eap.TypeNak, Data: []byte{21}}.Bytes()
	assert.Equal(t, radiusmsg.AccessReject,
		r.ask(netip.MustParseAddrPort("172.16.0.2:4000"), nak, challenge.State).Code)
	r.p.Scheduler().Sleep(idleLimit + time.Second)
	assert.Contains(t, r.logged(), "Timing out")
	assert.Equal(t, []byte{byte(eap.CodeFailure), challenge.EAP[1], 0, 4}, r.ask(client, nak, challenge.State).EAP)
}

func TestAFloodNeitherGrowsNorLocksOut(t *testing.T) {
	r := usualRig(t)
	for range maxSessions + 10 {
		r.ask(client, hello, nil)
	}
	assert.Len(t, r.sessions, maxSessions)
	reply, _, _ := r.authenticate(peerConfig())
	assert.Equal(t, radiusmsg.AccessAccept, reply.Code)
}

func TestWhatGetsNoAnswer(t *testing.T) {
	r := usualRig(t)
	send := func(packet []byte, secret string) []byte {
		request := radiusmsg.NewRequest(1, rand.Reader)
		request.EAP = packet
		data, err := request.Encode(secret, nil)
		require.NoError(t, err)
		return r.receive(client, data)
	}
	assert.Nil(t, send(hello, "wrong"))
	assert.Contains(t, r.logged(), "the shared secret is incorrect")
	assert.Nil(t, send([]byte{2, 0, 9}, secret))
	r.config.Silent = func(from netip.Addr) bool { return from == client.Addr() }
	assert.Nil(t, send(hello, secret))
	assert.Empty(t, r.sessions)
}
