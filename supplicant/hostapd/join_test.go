package hostapd_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/sae"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

func TestJoin(t *testing.T) {
	psk := rsn.PSK(passphrase, "Lab")
	for name, test := range map[string]struct {
		config hostapd.Config
		akm    dot11.AKM
		mfp    bool
	}{
		"open":               {network(dot11.Open), 0, false},
		"WPA2":               {network(dot11.WPA2), dot11.AKMPSK, false},
		"WPA2 from a key":    {network(dot11.WPA2, func(c *hostapd.Config) { c.Passphrase, c.PSK = "", psk[:] }), dot11.AKMPSK, false},
		"WPA2 with SHA-256":  {network(dot11.WPA2WPA3, func(c *hostapd.Config) { c.AKMs[0] = dot11.AKMPSKSHA256 }), dot11.AKMPSKSHA256, true},
		"WPA3":               {network(dot11.WPA3), dot11.AKMSAE, true},
		"transition as WPA2": {network(dot11.WPA2WPA3), dot11.AKMPSK, true},
		"transition as WPA3": {network(dot11.WPA2WPA3), dot11.AKMSAE, true},
		"OWE":                {network(dot11.OWE), dot11.AKMOWE, true},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRouter(t, test.config)
			c := r.newClient(test.akm).join()
			assert.True(t, c.connected())
			assert.Equal(t, []hostapd.Station{{Addr: c.Addr, AID: 1, AKM: test.akm, MFP: test.mfp, Authorized: true}}, r.Stations())
			assert.Equal(t, test.mfp, c.group[4] != nil)
			assert.Equal(t, test.mfp, r.kernel.Stations[c.Addr].MFP)
			assert.Contains(t, r.events(), "AP-STA-CONNECTED 02:00:00:02:00:01")

			c.send(frame.KindDeauth, frame.Deauth{Reason: dot11.ReasonDeauthLeaving}.Append(nil))
			assert.Empty(t, r.kernel.Stations)
			assert.Equal(t, []string{"AP-STA-DISCONNECTED 02:00:00:02:00:01"}, r.events())
		})
	}
}

func TestNewcomerLearnsTheGroupKeysPacketNumber(t *testing.T) {
	r := newRouter(t, network(dot11.WPA2))
	r.kernel.GroupPN = 77
	assert.EqualValues(t, 77, r.newClient(dot11.AKMPSK).join().group[1].PN)
}

func TestWrongWPA2Passphrase(t *testing.T) {
	r := newRouter(t, network(dot11.WPA2))
	c := r.newClient(dot11.AKMPSK)
	c.password = "blueriver43"
	c.join()
	for range 4 {
		assert.False(t, r.kernel.Stations[c.Addr].Authorized)
		c.answer()
		assert.Equal(t, []string{"AP-STA-POSSIBLE-PSK-MISMATCH 02:00:00:02:00:01"}, r.events())
		r.sched.Sleep(time.Second + time.Millisecond)
	}
	assert.Equal(t, dot11.Reason4WayTimeout, c.reason(frame.KindDeauth))
	assert.Empty(t, r.kernel.Stations)
}

func TestWrongWPA3Password(t *testing.T) {
	c := newRouter(t, network(dot11.WPA3)).newClient(dot11.AKMSAE)
	assert.Equal(t, &sae.RejectedError{Transaction: 2, Status: 15}, c.authSAE(sae.NewPassword("Lab", "blueriver43", ""), false))
	c.send(frame.KindAssocRequest, frame.AssocRequest{}.Append(nil))
	assert.Equal(t, dot11.ReasonClass2FromNonAuth, c.reason(frame.KindDeauth))
}

func TestPasswordElementMethods(t *testing.T) {
	for _, pwe := range []hostapd.PWE{hostapd.HuntingAndPecking, hostapd.HashToElement, hostapd.BothPWE} {
		for _, hashToElement := range []bool{false, true} {
			c := newRouter(t, network(dot11.WPA3, func(c *hostapd.Config) { c.PWE = pwe })).newClient(dot11.AKMSAE)
			allowed := pwe == hostapd.BothPWE || hashToElement == (pwe == hostapd.HashToElement)
			assert.Equal(t, allowed, c.authSAE(sae.NewPassword("Lab", passphrase, ""), hashToElement) == nil, "%d %v", pwe, hashToElement)
		}
	}
}

func TestClaimingHashToElementWithoutUsingItIsRefused(t *testing.T) {
	c := newRouter(t, network(dot11.WPA3, func(c *hostapd.Config) { c.PWE = hostapd.BothPWE })).newClient(dot11.AKMSAE)
	c.extra = frame.Elements{}.WithRSNX(frame.RSNXHashToElement)
	require.NoError(t, c.authSAE(sae.NewPassword("Lab", passphrase, ""), false))
	assert.Equal(t, dot11.StatusUnspecified, c.associate().Status)

	require.NoError(t, c.authSAE(sae.NewPassword("Lab", passphrase, ""), true))
	assert.Equal(t, dot11.StatusSuccess, c.associate().Status)
	c.answer()
	assert.True(t, c.connected())
}

func TestCachedMasterKeySkipsTheKeyExchange(t *testing.T) {
	for security, akm := range map[dot11.Security]dot11.AKM{dot11.WPA3: dot11.AKMSAE, dot11.OWE: dot11.AKMOWE} {
		c := newRouter(t, network(security)).newClient(akm).join()
		pmk := c.assoc.PMK
		c.send(frame.KindDeauth, frame.Deauth{}.Append(nil))
		c.rsn.PMKIDs = []frame.PMKID{c.assoc.PMKID}
		require.Equal(t, dot11.StatusSuccess, c.authOpen())
		require.Equal(t, dot11.StatusSuccess, c.associate().Status)
		c.answer()
		assert.True(t, c.connected())
		assert.Equal(t, pmk, c.assoc.PMK)
	}
}

func TestAssociationRefusals(t *testing.T) {
	advertise := func(capability uint16, es frame.Elements) hostapd.Config {
		return network(dot11.WPA2, func(c *hostapd.Config) {
			c.AdvertisedCapability, c.AdvertisedElements = capability, es.WithRates([]frame.Rate{0x82})
		})
	}
	suites := func(cipher dot11.Cipher, akm dot11.AKM) frame.RSN {
		return frame.RSN{Group: cipher, Pairwise: []dot11.Cipher{cipher}, AKMs: []dot11.AKM{akm}}
	}
	tkip := suites(dot11.CipherTKIP, dot11.AKMPSK)
	for name, test := range map[string]struct {
		config hostapd.Config
		akm    dot11.AKM
		change func(*client)
		want   dot11.Status
	}{
		"no RSN element": {network(dot11.WPA2), 0, nil, dot11.StatusInvalidElement},
		"another suite":  {network(dot11.WPA3), dot11.AKMPSK, nil, dot11.StatusInvalidAKM},
		"another group key": {network(dot11.WPA2), dot11.AKMPSK, func(c *client) { c.rsn.Group = dot11.CipherTKIP },
			dot11.StatusInvalidGroupCipher},
		"no protection": {network(dot11.OWE), dot11.AKMOWE, func(c *client) { c.rsn.Capabilities = 0 },
			dot11.StatusMgmtFramePolicy},
		"SAE left out": {network(dot11.WPA3), dot11.AKMSAE, func(c *client) { c.rsn.PMKIDs = []frame.PMKID{{1}} },
			dot11.StatusInvalidPMKID},
		"cut-off element": {network(dot11.Open), 0, func(c *client) { c.extra = frame.Elements{7, 9} },
			dot11.StatusUnspecified},
		"advertised WEP": {advertise(0x11, nil), 0, nil, dot11.StatusCipherRejected},
		"WPA not offered": {network(dot11.WPA2), 0, func(c *client) { c.extra = c.extra.WithWPA(tkip) },
			dot11.StatusCipherRejected},
		"TKIP not offered": {network(dot11.WPA2), dot11.AKMPSK, func(c *client) { c.rsn.Pairwise = tkip.Pairwise },
			dot11.StatusInvalidPairwiseCipher},
		"TKIP with HT": {network(dot11.WPA2, mixed), dot11.AKMPSK, func(c *client) { c.rsn = tkip },
			dot11.StatusCipherRejected},
		"advertised 802.1X":   {advertise(0, frame.Elements{}.WithRSN(suites(dot11.CipherCCMP, dot11.AKM8021X))), dot11.AKM8021X, nil, dot11.StatusInvalidAKM},
		"protection demanded": {network(dot11.WPA2), dot11.AKMPSK, func(c *client) { c.rsn.Capabilities |= frame.RSNMFPRequired }, dot11.StatusMgmtFramePolicy},
	} {
		t.Run(name, func(t *testing.T) {
			c := newRouter(t, test.config).newClient(test.akm)
			if test.change != nil {
				test.change(c)
			}
			require.Equal(t, dot11.StatusSuccess, c.authOpen())
			assert.Equal(t, test.want, c.associate().Status)
			assert.Empty(t, c.kernel.Stations)
		})
	}
}

func TestAuthenticationRefusals(t *testing.T) {
	r := newRouter(t, network(dot11.WPA2, func(c *hostapd.Config) { c.MaxStations = 1 }))
	c := r.newClient(dot11.AKMPSK)
	assert.Equal(t, dot11.StatusUnsupportedAuthAlg, c.auth(frame.Auth{Algorithm: dot11.AuthSharedKey, Transaction: 1}).Status)
	assert.Equal(t, dot11.StatusUnsupportedAuthAlg, c.auth(frame.Auth{Algorithm: dot11.AuthSAE, Transaction: 1}).Status)
	assert.Equal(t, dot11.StatusUnknownAuthTransaction, c.auth(frame.Auth{Transaction: 3}).Status)
	assert.Equal(t, dot11.StatusSuccess, c.authOpen())

	late := r.newClient(dot11.AKMPSK)
	assert.Equal(t, dot11.StatusTooManyStations, late.authOpen())
	r.sched.Sleep(time.Minute) // the first never associates, and is forgotten
	assert.True(t, late.join().connected())
}

func TestAdvertisedNetworkStaysJoinable(t *testing.T) {
	offered := frame.RSN{Group: dot11.CipherCCMP, Pairwise: []dot11.Cipher{dot11.CipherCCMP, dot11.CipherTKIP},
		AKMs: []dot11.AKM{dot11.AKMPSK, dot11.AKMSAE, dot11.AKMFTSAE}, Capabilities: frame.RSNMFPCapable}
	rates := frame.Elements{}.WithRates([]frame.Rate{0x82})
	r := newRouter(t, network(dot11.WPA2, func(c *hostapd.Config) {
		c.AdvertisedElements, c.AdvertisedCapability = rates.WithTIM(0, 3).WithRSN(offered), 0x1511
	}))
	assert.Equal(t, frame.Beacon{Interval: 100, Capability: 0x1511, Elements: append(frame.Elements{}.WithSSID("Lab"), rates...).WithRSN(offered)}, r.beacon())
	assert.True(t, r.newClient(dot11.AKMPSK).join().connected())
	assert.True(t, r.newClient(dot11.AKMSAE).join().connected())
}

func TestUnacknowledgedResponseIsNoAssociation(t *testing.T) {
	c := newRouter(t, network(dot11.Open)).newClient(0)
	c.authOpen()
	c.Gone = true
	c.send(frame.KindAssocRequest, frame.AssocRequest{Elements: frame.Elements{}.WithSSID("Lab").WithRates([]frame.Rate{2})}.Append(nil))
	assert.Empty(t, c.kernel.Stations)
	assert.Empty(t, c.events())

	c.Gone = false
	c.SendData()
	assert.Equal(t, dot11.ReasonClass3FromNonAssoc, c.reason(frame.KindDisassoc))
}

func FuzzFrames(f *testing.F) {
	f.Add(byte(frame.KindAuth), frame.Auth{Algorithm: dot11.AuthSAE, Transaction: 1, Data: []byte{19, 0}}.Append(nil))
	f.Add(byte(frame.KindAssocRequest), frame.AssocRequest{Elements: frame.Elements{}.WithSSID("Lab").WithRates([]byte{2}).With(frame.IDRSN, 1, 0)}.Append(nil))
	f.Add(byte(frame.KindAction), frame.SAQuery{}.Append(nil))
	f.Add(byte(frame.KindProbeRequest), []byte{0, 0, 3})
	f.Fuzz(func(t *testing.T, kind byte, body []byte) {
		r := newRouter(t, network(dot11.WPA3))
		member, stranger := r.newClient(dot11.AKMSAE).join(), r.newClient(dot11.AKMSAE)
		stranger.authOpen()
		stranger.send(frame.Kind(kind), body)
		member.SendEAPOL(body)
		r.request("STA " + string(body))
		assert.True(t, member.connected())
		assert.False(t, stranger.connected())
	})
}
