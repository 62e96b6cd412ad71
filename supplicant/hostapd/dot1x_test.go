package hostapd_test

import (
	"bytes"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/eap/eaptest"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/radiusmsg"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

const user = "ana@uni.example"

// fakeRADIUS challenges a user once, and accepts the passphrase as the answer. The key is made of the request's id.
type fakeRADIUS struct {
	t       *testing.T
	proc    *sim.Process
	receive func([]byte)
	silent  bool
	change  func(*radiusmsg.Message)

	requests []radiusmsg.Message
	times    []time.Duration
	msk      []byte
}

func (s *fakeRADIUS) Connect(p *sim.Process, _ netip.AddrPort, receive func([]byte)) error {
	s.proc, s.receive = p, receive
	return nil
}

func (s *fakeRADIUS) Send(datagram []byte) error {
	request, err := radiusmsg.ParseRequest(datagram, eaptest.Secret)
	require.NoError(s.t, err)
	s.requests, s.times = append(s.requests, request), append(s.times, s.proc.Now())
	if s.silent {
		return nil
	}
	response, err := eap.Parse(request.EAP)
	require.NoError(s.t, err)
	reply := request.Reply(radiusmsg.AccessReject)
	switch {
	case response.Type == eap.TypeIdentity:
		reply.Code, reply.State = radiusmsg.AccessChallenge, []byte("state")
		reply.EAP = eap.Packet{Code: eap.CodeRequest, ID: response.ID + 1, Type: eap.TypeGTC}.Bytes()
	case string(response.Data) == passphrase && string(request.State) == "state":
		s.msk = append(bytes.Repeat([]byte{request.ID}, 32), bytes.Repeat([]byte{^request.ID}, 32)...)
		reply.Code, reply.MSK = radiusmsg.AccessAccept, s.msk
		reply.EAP = eap.Packet{Code: eap.CodeSuccess, ID: response.ID}.Bytes()
	}
	if s.change != nil {
		s.change(&reply)
	}
	packet, err := reply.Encode(eaptest.Secret, s.proc.Entropy())
	s.receive(packet)
	return err
}

func servedBy(transport hostapd.RADIUSTransport) func(*hostapd.Config) {
	return func(c *hostapd.Config) {
		server := netip.MustParseAddrPort("127.0.0.1:1812")
		c.RADIUS = hostapd.RADIUS{Server: server, Secret: eaptest.Secret, OwnIP: server.Addr(), Transport: transport}
	}
}

// newCampus returns a station that has just associated with an enterprise network.
func newCampus(t *testing.T, changes ...func(*hostapd.Config)) (*client, *fakeRADIUS) {
	server := &fakeRADIUS{t: t}
	r := newRouter(t, network(dot11.WPA2WPA3Enterprise, append(changes, servedBy(server))...))
	return r.newClient(dot11.AKM8021XSHA256).arrive(), server
}

func (c *client) arrive() *client {
	c.t.Helper()
	require.Equal(c.t, dot11.StatusSuccess, c.authOpen())
	require.Equal(c.t, dot11.StatusSuccess, c.associate().Status)
	return c
}

func (c *client) leave() {
	c.send(frame.KindDeauth, frame.Deauth{Reason: dot11.ReasonDeauthLeaving}.Append(nil))
}

func (c *client) sendPacket(kind rsn.PacketType, body []byte) {
	c.SendEAPOL(rsn.Packet{Version: 1, Type: kind, Body: body}.Bytes())
}

func (c *client) nextEAP() eap.Packet {
	c.t.Helper()
	require.NotEmpty(c.t, c.EAPOL)
	packet, err := rsn.ParsePacket(c.EAPOL[0])
	require.NoError(c.t, err)
	require.Equal(c.t, rsn.PacketEAP, packet.Type)
	c.EAPOL = c.EAPOL[1:]
	request, err := eap.Parse(packet.Body)
	require.NoError(c.t, err)
	return request
}

func (c *client) respond(text string) {
	c.t.Helper()
	request := c.nextEAP()
	response := eap.Packet{Code: eap.CodeResponse, ID: request.ID, Type: request.Type, Data: []byte(text)}
	c.sendPacket(rsn.PacketEAP, response.Bytes())
}

// prove runs the 4-way handshake with the key from EAP.
func (c *client) prove(msk []byte) {
	var err error
	c.assoc.PMK, c.assoc.PMKID, err = rsn.SuiteOf(c.assoc.AKM).FromMSK(msk, c.assoc.AP, c.Addr)
	require.NoError(c.t, err)
	c.keys.SetPMK(c.assoc.PMK, c.assoc.PMKID)
	c.answer()
}

func (c *client) logIn(server *fakeRADIUS) *client {
	c.t.Helper()
	c.respond(user)
	c.respond(passphrase)
	require.Equal(c.t, eap.CodeSuccess, c.nextEAP().Code)
	c.prove(server.msk)
	return c
}

func TestEnterpriseJoin(t *testing.T) {
	c, server := newCampus(t)
	assert.False(t, c.connected())
	assert.True(t, c.logIn(server).connected())
	const addr = " 02:00:00:02:00:01"
	assert.Equal(t, []string{
		"CTRL-EVENT-EAP-STARTED" + addr, "CTRL-EVENT-EAP-PROPOSED-METHOD vendor=0 method=1",
		"CTRL-EVENT-EAP-SUCCESS2" + addr, "AP-STA-CONNECTED" + addr, "EAPOL-4WAY-HS-COMPLETED" + addr,
	}, c.events())
	request := server.requests[1]
	assert.Equal(t, []string{user, "02-00-00-01-00-01:Lab", "02-00-00-02-00-01", "CONNECT 18Mbps 802.11g"},
		[]string{request.UserName, request.CalledStation, request.CallingStation, request.ConnectInfo})
	assert.EqualValues(t, dot11.AKM8021XSHA256, request.AKMSuite)
	for _, line := range []string{"AuthPaeState=5", "SessionUserName=" + user, "last_eap_type_as=6 (GTC)"} {
		assert.Contains(t, c.request("STA"+addr), line+"\n")
	}
	assert.Contains(t, c.request("MIB"), "radiusAuthClientAccessAccepts=1\nradiusAuthClientAccessRejects=0\n")
}

func TestEnterpriseOn6GHzAndWithTheFirstWPA(t *testing.T) {
	server := &fakeRADIUS{t: t}
	r := newRouter(t, network(dot11.WPA3Enterprise, servedBy(server), func(c *hostapd.Config) {
		c.Freq, c.Country = 6135, "US"
	}))
	unprotected := r.newClient(dot11.AKM8021XSHA256)
	unprotected.rsn.Capabilities = 0
	unprotected.authOpen()
	assert.Equal(t, dot11.StatusMgmtFramePolicy, unprotected.associate().Status)
	assert.True(t, r.newClient(dot11.AKM8021XSHA256).arrive().logIn(server).connected())

	r = newRouter(t, network(dot11.Enterprise, servedBy(server), func(c *hostapd.Config) {
		c.WPAPairwise = []dot11.Cipher{dot11.CipherCCMP}
	}))
	old := r.newClient(dot11.AKM8021X)
	old.assoc.Protocol = rsn.WPA
	assert.True(t, old.arrive().logIn(server).connected())
}

func TestFailuresEndWithReason23(t *testing.T) {
	for name, fail := range map[string]func(*client, *fakeRADIUS){
		"authentication failed - EAP type: 6 (GTC)": func(c *client, _ *fakeRADIUS) {
			c.respond(user)
			c.respond("guess")
			assert.Equal(t, eap.CodeFailure, c.nextEAP().Code, "made up for a bare reject")
		},
		"no usable MS-MPPE keys": func(c *client, server *fakeRADIUS) {
			server.change = func(m *radiusmsg.Message) { m.MSK = nil }
			c.respond(user)
			c.respond(passphrase)
		},
		"received EAPOL-Logoff": func(c *client, server *fakeRADIUS) {
			c.logIn(server).sendPacket(rsn.PacketLogoff, nil)
		},
		"begun too often": func(c *client, _ *fakeRADIUS) {
			c.sendPacket(rsn.PacketStart, nil)
			assert.Len(t, c.EAPOL, 2, "the identity is asked for again")
			c.sendPacket(rsn.PacketStart, nil)
		},
	} {
		c, server := newCampus(t)
		fail(c, server)
		assert.False(t, c.connected(), name)
		assert.Empty(t, c.Frames, name)
		c.sched.Sleep(11 * time.Millisecond)
		assert.Equal(t, dot11.Reason8021XFailed, c.reason(frame.KindDeauth), name)
		assert.Contains(t, c.logged(), name)
		assert.NotContains(t, c.request("PMKSA"), c.Addr.String())
		assert.Equal(t, 1, c.proc.Holdings().Timers, "only the group key's is left")
	}
}

func TestSilentServer(t *testing.T) {
	c, server := newCampus(t)
	server.silent = true
	start := c.sched.Now()
	for range 2 {
		c.respond(user)
		c.sched.Sleep(30 * time.Second)
		c.sched.Settle()
	}
	c.sched.Sleep(time.Second)
	assert.Equal(t, dot11.Reason8021XFailed, c.reason(frame.KindDeauth))
	var seconds []int
	for _, at := range server.times {
		seconds = append(seconds, int((at - start).Seconds()))
	}
	assert.Equal(t, []int{0, 3, 9, 21, 30, 33, 39, 51}, seconds)
	assert.Equal(t, server.requests[0], server.requests[3])
	assert.Contains(t, c.request("MIB"), "radiusAuthClientPendingRequests=0\n")
}

func TestForgedRepliesAreDropped(t *testing.T) {
	c, server := newCampus(t)
	server.change = func(m *radiusmsg.Message) {
		m.Code, m.Authenticator[0] = radiusmsg.AccessAccept, ^m.Authenticator[0]
	}
	c.respond(user)
	server.receive([]byte{2})
	assert.Contains(t, c.request("MIB"), "MalformedAccessResponses=1\nradiusAuthClientBadAuthenticators=1\n")
	assert.Empty(t, c.EAPOL)
	server.change = nil
	c.sched.Sleep(4 * time.Second)
	assert.Equal(t, eap.TypeGTC, c.nextEAP().Type, "the retransmission gets through")
}

func TestSilentStation(t *testing.T) {
	c, server := newCampus(t)
	stray := eap.Packet{Code: eap.CodeResponse, ID: c.nextEAP().ID + 1, Type: eap.TypeIdentity}
	c.sendPacket(rsn.PacketEAP, stray.Bytes())
	for _, wait := range []time.Duration{3, 6, 12, 20, 20} {
		c.sched.Sleep(wait*time.Second - time.Millisecond)
		require.Empty(t, c.EAPOL)
		c.sched.Sleep(time.Millisecond)
		c.sched.Settle()
		assert.Equal(t, eap.TypeIdentity, c.nextEAP().Type)
	}
	assert.Contains(t, c.events(), "CTRL-EVENT-EAP-RETRANSMIT "+c.Addr.String())
	c.sched.Sleep(21 * time.Second)
	assert.Equal(t, dot11.ReasonPrevAuthNotValid, c.reason(frame.KindDeauth))
	assert.Contains(t, c.events(), "CTRL-EVENT-EAP-TIMEOUT-FAILURE "+c.Addr.String())
	assert.Empty(t, server.requests, "a response with the wrong id is not passed on")
}

func TestPMKSACaching(t *testing.T) {
	c, server := newCampus(t)
	c.logIn(server).leave()
	c.rsn.PMKIDs = []frame.PMKID{c.assoc.PMKID}
	c.arrive().answer()
	assert.True(t, c.connected())
	assert.Len(t, server.requests, 2)
	assert.Contains(t, c.request("STA-FIRST"), "dot1xAuthSessionUserName="+user)

	c.leave()
	c.arrive().EAPOL = nil
	c.sendPacket(rsn.PacketStart, nil) // it has lost the key after all
	assert.True(t, c.logIn(server).connected())

	c.leave()
	c.rsn.PMKIDs = []frame.PMKID{c.assoc.PMKID}
	assert.Equal(t, ctrl.OK, c.request("PMKSA_FLUSH"))
	assert.Equal(t, eap.TypeIdentity, c.arrive().nextEAP().Type)
}

func TestReauthentication(t *testing.T) {
	for name, cause := range map[string]func(*client){
		"period":          func(c *client) { c.sched.Sleep(time.Hour + time.Second) },
		"Session-Timeout": func(c *client) { c.sched.Sleep(101 * time.Second) },
		"command":         func(c *client) { c.request("EAPOL_REAUTH " + c.Addr.String()) },
		"EAPOL-Start":     func(c *client) { c.sendPacket(rsn.PacketStart, nil) },
	} {
		c, server := newCampus(t)
		if name == "Session-Timeout" {
			server.change = func(m *radiusmsg.Message) {
				m.SessionTimeout, m.TerminationAction = 100*time.Second, radiusmsg.Reauthenticate
			}
		}
		old := c.logIn(server).tk
		cause(c)
		assert.True(t, c.connected(), name)
		assert.True(t, c.logIn(server).connected(), name)
		assert.NotEqual(t, old, c.tk, name)
	}
}

func TestSessionTimeout(t *testing.T) {
	c, server := newCampus(t)
	server.change = func(m *radiusmsg.Message) { m.SessionTimeout = 100 * time.Second }
	c.logIn(server).sched.Sleep(99 * time.Second)
	assert.True(t, c.connected())
	c.sched.Sleep(2 * time.Second)
	assert.Equal(t, dot11.ReasonPrevAuthNotValid, c.reason(frame.KindDeauth))
	assert.NotContains(t, c.request("PMKSA"), c.Addr.String())
}

func TestAStationInEAPDoesNotHoldUpTheGroupKey(t *testing.T) {
	c, server := newCampus(t)
	old := c.kernel.DefaultKey
	c.request("REKEY_GTK")
	assert.NotEqual(t, old, c.kernel.DefaultKey)
	assert.True(t, c.logIn(server).connected())
}
