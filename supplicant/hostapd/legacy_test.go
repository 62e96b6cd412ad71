package hostapd_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

func mixed(c *hostapd.Config) {
	both := []dot11.Cipher{dot11.CipherCCMP, dot11.CipherTKIP}
	c.RSNPairwise, c.WPAPairwise = both, both
}

func wep(algs hostapd.AuthAlgs) hostapd.Config {
	return network(dot11.Open, func(c *hostapd.Config) {
		c.SetSecurity(dot11.WEP, "hello")
		c.AuthAlgs = algs
	})
}

// oldClient returns a station of a network whose group cipher is TKIP.
func (r *router) oldClient(protocol rsn.Protocol, pairwise dot11.Cipher) *client {
	c := r.newClient(dot11.AKMPSK)
	c.assoc.Protocol, c.noHT = protocol, pairwise == dot11.CipherTKIP
	c.rsn = frame.RSN{Group: dot11.CipherTKIP, Pairwise: []dot11.Cipher{pairwise}, AKMs: c.rsn.AKMs}
	return c
}

func (r *router) flags() string {
	return frame.SupplicantFlags(r.beacon().Capability, r.beacon().Elements)
}

func TestAMixedNetworkSharesOneTKIPGroupKey(t *testing.T) {
	r := newRouter(t, network(dot11.WPA2, mixed))
	assert.Equal(t, "[WPA-PSK-CCMP+TKIP][WPA2-PSK-CCMP+TKIP][ESS]", r.flags())
	assert.Contains(t, r.request("GET_CONFIG"),
		"wpa=3\nkey_mgmt=WPA-PSK \ngroup_cipher=TKIP\nrsn_pairwise_cipher=CCMP TKIP\nwpa_pairwise_cipher=CCMP TKIP\n")
	var clients []*client
	for _, protocol := range []rsn.Protocol{rsn.RSN, rsn.WPA} {
		for _, pairwise := range []dot11.Cipher{dot11.CipherCCMP, dot11.CipherTKIP} {
			c := r.oldClient(protocol, pairwise).join()
			assert.True(t, c.connected())
			clients = append(clients, c)
		}
	}
	assert.Contains(t, r.request("STA "+clients[3].Addr.String()), "SelectedPairwiseCipher=00-50-f2-2\nwpa=1\n")
	require.Len(t, r.kernel.GroupKeys[1], 32)

	r.sched.Sleep(10*time.Minute + time.Millisecond)
	for _, c := range clients {
		require.EqualValues(t, 1, r.kernel.DefaultKey, "not every station has the next key yet")
		c.answer()
	}
	assert.EqualValues(t, 2, r.kernel.DefaultKey)
	for _, c := range clients {
		assert.True(t, c.connected())
	}
}

func TestWEPAndTKIPAloneRuleOutHT(t *testing.T) {
	for flags, config := range map[string]hostapd.Config{
		"[WEP][ESS]": wep(hostapd.OpenOrSharedKey), "[WPA-PSK-TKIP][ESS]": network(dot11.WPA),
	} {
		r := newRouter(t, config)
		assert.Equal(t, flags, r.flags())
		assert.Nil(t, r.beacon().Elements.Get(frame.IDHTCapabilities))
	}
}

func TestAnUnusableWEPKeyLeavesNoOpenNetwork(t *testing.T) {
	assert.ErrorContains(t, launch(t, simtest.NewHost(t), network(dot11.WEP)).Wait(), "5 or 13 bytes")
}

func TestWEPInstallsEveryKeyAndNeedsNoHandshake(t *testing.T) {
	config := wep(hostapd.OpenSystemOnly)
	config.WEPKeys[1], config.WEPKeys[3], config.WEPDefaultKey = []byte("thirteen-char"), []byte("other"), 1
	r := newRouter(t, config)
	assert.Len(t, r.kernel.GroupKeys, 3)
	assert.EqualValues(t, 1, r.kernel.DefaultKey)
	c := r.newClient(0)
	shared := frame.Auth{Algorithm: dot11.AuthSharedKey, Transaction: 1}
	assert.Equal(t, dot11.StatusUnsupportedAuthAlg, c.auth(shared).Status)
	assert.True(t, c.join().connected())
}

// answerChallenge sends frame 3 as the kernel passes it on: decrypted, but still marked.
func (c *client) answerChallenge(challenge []byte, flags frame.Flags) dot11.Status {
	f := frame.Frame{
		Header: frame.Management(frame.KindAuth, c.assoc.AP, c.Addr, c.assoc.AP),
		Body:   frame.Auth{Algorithm: dot11.AuthSharedKey, Transaction: 3, Data: challenge}.Append(nil),
	}
	f.Flags = flags
	c.SendFrame(f.Bytes())
	reply, err := frame.ParseAuth(c.next(frame.KindAuth))
	require.NoError(c.t, err)
	require.EqualValues(c.t, 4, reply.Transaction)
	return reply.Status
}

func TestSharedKeyTakesTheChallengeOnceAndOnlyEncrypted(t *testing.T) {
	c := newRouter(t, wep(hostapd.SharedKeyOnly)).newClient(0)
	assert.Equal(t, dot11.StatusUnsupportedAuthAlg, c.authOpen())
	assert.Equal(t, dot11.StatusChallengeFail, c.answerChallenge(nil, frame.Protected))

	challenge := c.auth(frame.Auth{Algorithm: dot11.AuthSharedKey, Transaction: 1}).Data
	require.Len(t, challenge, 2+128)
	changed := slices.Clone(challenge)
	changed[9]++
	assert.Equal(t, dot11.StatusChallengeFail, c.answerChallenge(changed, frame.Protected))
	assert.Equal(t, dot11.StatusChallengeFail, c.answerChallenge(challenge, 0))
	assert.NotContains(t, c.request("STA "+c.Addr.String()), "[AUTH]")

	assert.Equal(t, dot11.StatusSuccess, c.answerChallenge(challenge, frame.Protected))
	assert.Equal(t, dot11.StatusChallengeFail, c.answerChallenge(challenge, frame.Protected))
	assert.Equal(t, dot11.StatusSuccess, c.associate().Status)
	assert.True(t, c.connected())
}

func TestTwoMichaelFailuresInAMinuteCloseTheNetworkForAMinute(t *testing.T) {
	r := newRouter(t, network(dot11.WPA2, mixed))
	old, modern := r.oldClient(rsn.WPA, dot11.CipherTKIP).join(), r.oldClient(rsn.RSN, dot11.CipherCCMP).join()
	old.SendForgery()
	r.sched.Sleep(time.Minute)
	old.SendForgery()
	modern.SendForgery() // it has no TKIP key to forge with
	r.sched.Sleep(59 * time.Second)
	require.True(t, old.connected() && modern.connected())

	report, err := modern.keys.ReportMichaelFailure(false)
	require.NoError(t, err)
	modern.SendEAPOL(report.Send)
	assert.Equal(t, dot11.ReasonMichaelFailure, old.reason(frame.KindDeauth))
	assert.Equal(t, dot11.ReasonMichaelFailure, modern.reason(frame.KindDeauth))
	assert.Empty(t, r.kernel.Stations)
	assert.EqualValues(t, 2, r.kernel.DefaultKey, "the group key is new")

	r.sched.Sleep(59 * time.Second)
	assert.Equal(t, dot11.StatusUnspecified, old.authOpen())
	r.sched.Sleep(time.Second)
	assert.True(t, old.join().connected())
}
