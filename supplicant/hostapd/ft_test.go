package hostapd_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/radiusmsg"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// hub is a wire on which everybody hears everything.
type hub struct {
	receivers []func([]byte)
	frames    [][]byte
}

func (h *hub) Transmit(raw []byte) error {
	h.frames = append(h.frames, raw)
	for _, receive := range h.receivers {
		receive(raw)
	}
	return nil
}

func (h *hub) OnReceive(fn func([]byte)) func() {
	i := len(h.receivers)
	h.receivers = append(h.receivers, fn)
	return func() { h.receivers[i] = func([]byte) {} }
}

func inDomain(name string) func(*hostapd.Config) {
	return func(c *hostapd.Config) {
		c.AddFastTransition()
		c.NASIdentifier, c.FT.Domain = name, [2]byte{0xa1, 0xb2}
	}
}

// domain is two routers on a wire.
type domain struct {
	hall, attic *router
	wire        *hub
	server      *fakeRADIUS // the hall's
}

func newDomain(t *testing.T, security dot11.Security, changeAttic ...func(*hostapd.Config)) domain {
	d := domain{wire: &hub{}, server: &fakeRADIUS{t: t}}
	wired := func(c *hostapd.Config) {
		c.FT.Wire, c.FT.PullTimeout = d.wire, 20*time.Millisecond
		c.FT.R0KeyHolders = []hostapd.R0KeyHolder{{Addr: dot11.Broadcast(), ID: "*", Key: [32]byte{1}}}
		c.FT.R1KeyHolders = []hostapd.R1KeyHolder{{Key: [32]byte{1}}}
	}
	attic := append([]func(*hostapd.Config){inDomain("attic"), wired, servedBy(&fakeRADIUS{t: t})}, changeAttic...)
	routers := newSite(t, network(security, inDomain("hall"), wired, servedBy(d.server)), network(security, attic...))
	d.hall, d.attic = routers[0], routers[1]
	return d
}

// enter joins at the hall, and returns the root of the station's keys.
func (d domain) enter(akm dot11.AKM) (*client, rsn.R0Key) {
	c := d.hall.newClient(akm)
	if akm == dot11.AKMFT8021X {
		c.arrive().logIn(d.server)
	} else {
		c.join()
	}
	require.True(c.t, c.connected())
	root, err := c.assoc.R0()
	require.NoError(c.t, err)
	return c, root
}

// authFT returns the transition, and the router's answer once it has come.
func (c *client) authFT(root rsn.R0Key) (*rsn.Transition, frame.Auth) {
	offered, _ := c.assoc.APElements.RSN()
	c.assoc.StationElements, c.assoc.MFP = frame.Elements{}.WithRSN(c.rsn), offered.MFPCapable()
	transition, err := rsn.NewTransition(root, c.assoc, c.proc.Entropy())
	require.NoError(c.t, err)
	request := frame.Auth{Algorithm: dot11.AuthFT, Transaction: 1, Data: transition.AuthElements()}
	c.send(frame.KindAuth, request.Append(nil))
	for i := 0; len(c.Frames) == 0 && i < 100; i++ {
		c.sched.Sleep(time.Millisecond)
	}
	reply, err := frame.ParseAuth(c.next(frame.KindAuth))
	require.NoError(c.t, err)
	return transition, reply
}

func (c *client) reassociate(security frame.Elements) frame.AssocResponse {
	es := slices.Concat(frame.Elements{}.WithSSID("Lab").WithRates(frame.BandRates(dot11.Band2GHz)), security)
	c.send(frame.KindReassocRequest, frame.AssocRequest{CurrentAP: dot11.MAC{2}, Elements: es}.Append(nil))
	response, err := frame.ParseAssocResponse(c.next(frame.KindReassocResponse))
	require.NoError(c.t, err)
	return response
}

// roam makes a fast transition, and returns the signed elements of its request.
func (c *client) roam(root rsn.R0Key) frame.Elements {
	c.t.Helper()
	transition, reply := c.authFT(root)
	require.Equal(c.t, dot11.StatusSuccess, reply.Status)
	request, err := transition.Authenticated(reply.Data)
	require.NoError(c.t, err)
	var step rsn.Step
	c.keys, step, err = transition.Reassociated(c.reassociate(request).Elements)
	require.NoError(c.t, err)
	c.tk, c.group = step.TK, map[uint8]*rsn.GroupKey{step.GTK.ID: step.GTK}
	require.True(c.t, c.connected())
	require.Empty(c.t, c.EAPOL, "no handshake follows")
	return request
}

func TestFastTransition(t *testing.T) {
	for security, akm := range map[dot11.Security]dot11.AKM{
		dot11.WPA2: dot11.AKMFTPSK, dot11.WPA3: dot11.AKMFTSAE, dot11.WPA3Enterprise: dot11.AKMFT8021X,
	} {
		t.Run(string(security), func(t *testing.T) {
			d := newDomain(t, security)
			c, root := d.enter(akm)
			upstairs := c.at(d.attic)
			upstairs.roam(root)
			assert.Len(t, d.wire.frames, 6, "a pull, and each side learns the other's sequence number")
			assert.Equal(t, []string{"AP-STA-CONNECTED " + c.Addr.String()}, d.attic.events())
			for _, command := range []string{"REKEY_GTK", "REKEY_PTK " + c.Addr.String()} {
				d.attic.request(command)
				require.NotEmpty(t, upstairs.EAPOL)
				upstairs.answer()
				assert.True(t, upstairs.connected(), command)
			}

			c.roam(root) // the hall still has the old association, which is protected
			upstairs.roam(root)
			assert.Len(t, d.wire.frames, 6, "both have the key by now")
			second, root := d.enter(akm)
			second.at(d.attic).roam(root)
			assert.Len(t, d.wire.frames, 8)
		})
	}
}

func TestAPushedKeyOutlivesItsHolder(t *testing.T) {
	d := newDomain(t, dot11.WPA3, func(c *hostapd.Config) { c.FT.Push = true })
	d.hall, d.attic = d.attic, d.hall
	c, root := d.enter(dot11.AKMFTSAE)
	assert.Len(t, d.wire.frames, 3, "the push, and the question about its sequence number")
	d.hall.proc.Kill()
	c.at(d.attic).roam(root)
	assert.Len(t, d.wire.frames, 3)
}

func TestFTPSKNeedsNoKeyHolder(t *testing.T) {
	d := newDomain(t, dot11.WPA2, func(c *hostapd.Config) { c.FT.GenerateLocal = true })
	c, root := d.enter(dot11.AKMFTPSK)
	d.hall.proc.Kill()
	c.at(d.attic).roam(root)
	assert.Empty(t, d.wire.frames)

	_, reply := c.at(d.attic).authFT(rsn.DeriveR0(rsn.PSK("guessing", "Lab"), "Lab", root.Domain, "hall", c.Addr))
	assert.Equal(t, dot11.StatusInvalidPMKID, reply.Status)
}

func TestWithoutTheKeyTheStationFallsBack(t *testing.T) {
	for why, change := range map[string]func(domain){
		"R0KH hall does not answer": func(d domain) { d.hall.proc.Kill() },
		"NAK from R0KH hall": func(d domain) {
			d.hall.request("DISABLE")
			d.hall.request("ENABLE")
		},
	} {
		d := newDomain(t, dot11.WPA3)
		c, root := d.enter(dot11.AKMFTSAE)
		change(d)
		c = c.at(d.attic)
		_, reply := c.authFT(root)
		assert.Equal(t, dot11.StatusInvalidPMKID, reply.Status)
		assert.Contains(t, d.attic.logged(), why)
		assert.True(t, c.join().connected())
	}
}

func TestASilentKeyHolderIsLeftAloneForAMinute(t *testing.T) {
	d := newDomain(t, dot11.WPA3)
	c, root := d.enter(dot11.AKMFTSAE)
	c = c.at(d.attic)
	d.hall.proc.Stop()
	c.authFT(root)
	sent := len(d.wire.frames)
	_, reply := c.authFT(root)
	assert.Equal(t, dot11.StatusInvalidPMKID, reply.Status)
	assert.Len(t, d.wire.frames, sent)
	c.sched.Sleep(time.Minute)
	d.hall.proc.Continue()
	c.roam(root)
}

func TestARestartedKeyHolderIsUnderstood(t *testing.T) {
	d := newDomain(t, dot11.WPA3)
	for _, restarted := range []*router{d.hall, d.attic, d.hall} {
		c, root := d.enter(dot11.AKMFTSAE)
		c.at(d.attic).roam(root)
		restarted.request("DISABLE")
		restarted.request("ENABLE")
	}
	assert.NotContains(t, d.attic.logged(), "status")
}

func TestOnlyKeyHoldersWithTheSecretGetKeys(t *testing.T) {
	d := newDomain(t, dot11.WPA3, func(c *hostapd.Config) { c.FT.R0KeyHolders[0].Key[0]++ })
	c, root := d.enter(dot11.AKMFTSAE)
	_, reply := c.at(d.attic).authFT(root)
	assert.Equal(t, dot11.StatusInvalidPMKID, reply.Status)
	assert.Contains(t, d.hall.logged(), "the key holders have different keys")
}

func TestReplaysChangeNothing(t *testing.T) {
	d := newDomain(t, dot11.WPA3)
	c, root := d.enter(dot11.AKMFTSAE)
	c = c.at(d.attic)
	request := c.roam(root)
	entry := c.kernel.Stations[c.Addr]
	entry.Key = nil
	assert.Equal(t, dot11.StatusSuccess, c.reassociate(request).Status)
	assert.Same(t, entry, c.kernel.Stations[c.Addr])
	assert.Nil(t, entry.Key, "the key is not installed again")

	forged := slices.Clone(request)
	forged.Get(frame.IDFastTransition)[frame.TransitionMICAt]++
	assert.Equal(t, dot11.StatusInvalidFTE, c.reassociate(forged).Status)
	assert.True(t, entry.Authorized)

	c.send(frame.KindDisassoc, frame.Deauth{}.Append(nil))
	assert.Equal(t, dot11.StatusUnspecified, c.reassociate(request).Status)

	pull, sent := d.wire.frames[1], len(d.wire.frames)
	require.NoError(t, d.wire.Transmit(pull))
	c.sched.Settle()
	assert.Len(t, d.wire.frames, sent+1, "it gets no answer")
}

func TestTheSessionGoesWithTheKey(t *testing.T) {
	d := newDomain(t, dot11.Enterprise)
	d.server.change = func(m *radiusmsg.Message) { m.SessionTimeout = 100 * time.Second }
	c, root := d.enter(dot11.AKMFT8021X)
	c.sched.Sleep(40 * time.Second)
	c = c.at(d.attic)
	c.roam(root)
	assert.Contains(t, c.request("STA-FIRST"), "dot1xAuthSessionUserName="+user)
	c.sched.Sleep(61 * time.Second)
	assert.Equal(t, dot11.ReasonPrevAuthNotValid, c.reason(frame.KindDeauth))
	_, reply := c.authFT(root)
	assert.Equal(t, dot11.StatusInvalidPMKID, reply.Status)
}

func TestWhatFTRefuses(t *testing.T) {
	bare := frame.Auth{Algorithm: dot11.AuthFT, Transaction: 1}
	plain := newRouter(t, network(dot11.WPA2)).newClient(dot11.AKMPSK)
	assert.Equal(t, dot11.StatusUnsupportedAuthAlg, plain.auth(bare).Status)

	r := newRouter(t, network(dot11.WPA2, inDomain("hall")))
	c := r.newClient(dot11.AKMFTPSK)
	assert.Equal(t, dot11.StatusInvalidMDE, c.auth(bare).Status)
	_, reply := c.authFT(rsn.R0Key{Domain: [2]byte{0xa1, 0xb2}, Holder: "cellar"})
	assert.Equal(t, dot11.StatusInvalidPMKID, reply.Status)
	c.join().send(frame.KindAction, []byte{6, 1, 9})
	assert.Equal(t, []byte{0x86, 1, 9}, c.next(frame.KindAction), "a transition over the DS")
}
