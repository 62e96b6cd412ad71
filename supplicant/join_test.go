package supplicant_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

const tempDisabled = "CTRL-EVENT-SSID-TEMP-DISABLED"

// joins lists the ways of joining, with what STATUS then says and how many keys are installed.
var joins = []struct {
	name     string
	security dot11.Security
	conf     string
	status   string
	keys     int
}{
	{"open", dot11.Open, network(open), "group_cipher=NONE\nkey_mgmt=NONE\nwpa_state", 0},
	{"WPA2", dot11.WPA2, network(psk), "key_mgmt=WPA2-PSK\nwpa_state", 2},
	{"WPA2 by key", dot11.WPA2, network(fmt.Sprintf("psk=%x", rsn.PSK(passphrase, "HomeNet"))), "key_mgmt=WPA2-PSK\nwpa_state", 2},
	{"SAE", dot11.WPA3, network(wpa3), "key_mgmt=SAE\npmf=2\nmgmt_group_cipher=BIP\nsae_group=19\nsae_h2e=0", 3},
	{"SAE by hash", dot11.WPA3, "sae_pwe=2\n" + network(wpa3), "sae_h2e=1", 3},
	{"transition as SAE", dot11.WPA2WPA3, "pmf=1\n" + network("key_mgmt=WPA-PSK SAE", psk), "key_mgmt=SAE\npmf=1", 3},
	{"transition as WPA2", dot11.WPA2WPA3, network(psk), "key_mgmt=WPA2-PSK\nwpa_state", 2},
	{"OWE", dot11.OWE, network("key_mgmt=OWE", "ieee80211w=2"), "key_mgmt=OWE\npmf=2", 3},
}

func TestJoin(t *testing.T) {
	for _, c := range joins {
		t.Run(c.name, func(t *testing.T) {
			r := start(t, c.conf, accessPoint(1, c.security))
			r.await(connected)
			assert.Contains(t, r.ask("STATUS"), c.status)
			assert.Len(t, r.driver.Keys, c.keys)
			assert.True(t, r.driver.Authorized)
			assert.Empty(t, r.during(time.Hour, disconnected))
		})
	}
}

func TestStatesOfAWPA2Connection(t *testing.T) {
	r := start(t, network(psk), accessPoint(1, dot11.WPA2))
	events := r.during(time.Second, "CTRL-EVENT-STATE-CHANGE")
	want := []string{"CTRL-EVENT-STATE-CHANGE id=-1 state=3 BSSID=00:00:00:00:00:00 SSID="}
	for state := 4; state <= 9; state++ {
		want = append(want, fmt.Sprintf("CTRL-EVENT-STATE-CHANGE id=0 state=%d BSSID=02:00:00:00:01:00 SSID=HomeNet", state))
	}
	assert.Equal(t, want, events)

	r.ask("STATUS-NO_EVENTS")
	assert.Empty(t, r.during(time.Second, ""))
	r.ask("STATUS")
	assert.Equal(t, []string{want[6], connected + " - Connection to 02:00:00:00:01:00 completed [id=0 id_str=]"}, r.during(time.Second, ""))
}

func TestWrongWPA2PassphrasePausesForLongerEachTime(t *testing.T) {
	r := start(t, network(`psk="blueriver43"`), accessPoint(1, dot11.WPA2))
	for i, seconds := range []int{10, 20, 30, 60, 60, 90, 90, 90, 90, 90, 120} {
		assert.Equal(t, disconnected+" bssid=02:00:00:00:01:00 reason=15", r.await(disconnected))
		assert.Equal(t, fmt.Sprintf(`%s id=0 ssid="HomeNet" auth_failures=%d duration=%d reason=WRONG_KEY`, tempDisabled, i+1, seconds), r.await(tempDisabled))
		paused := r.now()
		r.await("CTRL-EVENT-SSID-REENABLED")
		assert.InDelta(t, seconds, (r.now() - paused).Seconds(), 1)
	}
	r.await(tempDisabled)
	r.do("SET_NETWORK 0 "+strings.Replace(psk, "=", " ", 1), "SELECT_NETWORK 0")
	assert.Len(t, r.during(time.Second, connected), 1)
}

func TestWrongSAEPasswordIsRejectedBeforeAssociation(t *testing.T) {
	r := start(t, network(wpa3, `sae_password="blueriver43"`), accessPoint(1, dot11.WPA3))
	assert.Contains(t, r.await(tempDisabled), "auth_failures=1 duration=10 reason=CONN_FAILED")
	assert.Equal(t, 4, r.count("CTRL-EVENT-AUTH-REJECT 02:00:00:00:01:00 auth_type=3 auth_transaction=2 status_code=15"))
	assert.Zero(t, r.count("Trying to associate"))
}

func TestWhatCannotBeJoinedIsListedAndRefusedWithAReason(t *testing.T) {
	offer := func(akm dot11.AKM, pairwise ...dot11.Cipher) frame.RSN {
		return frame.RSN{Group: dot11.CipherTKIP, Pairwise: pairwise, AKMs: []dot11.AKM{akm}}
	}
	enterprise, none := offer(dot11.AKM8021X, dot11.CipherCCMP, dot11.CipherTKIP), frame.Elements(nil)
	for _, c := range []struct {
		ap                  AP
		conf, flags, reason string
	}{
		{AP{Security: dot11.WEP}, network(psk), "[WEP]", "set key_mgmt=NONE and wep_key0"},
		{AP{Security: dot11.WEP}, network(open), "[WEP]", "set key_mgmt=NONE and wep_key0"},
		{AP{Security: dot11.WEP}, network(open, `wep_key1="12345"`), "[WEP]", "wep_tx_keyidx"},
		{AP{Security: dot11.WEP}, network(open, `wep_key0="123456"`), "[WEP]", "5 or 13 bytes"},
		{AP{Security: dot11.WEP}, network(wep, "auth_alg=LEAP"), "[WEP]", "LEAP is not supported"},
		{AP{}, network(wep), "[ESS]", "it is open"},
		{AP{Security: dot11.WPA}, network(psk, "proto=RSN"), "[WPA-PSK-TKIP]", "proto rules out WPA"},
		{AP{Security: dot11.WPA}, network(psk, "group=CCMP"), "[WPA-PSK-TKIP]", "group rules out"},
		{AP{Security: dot11.WPA}, network(psk, "ieee80211w=2"), "[WPA-PSK-TKIP]", "cannot protect"},
		{AP{Elements: none.WithRSN(offer(dot11.AKMPSK, dot11.CipherGCMP))}, network(psk), "GCMP", "pairwise ciphers"},
		{AP{Elements: none.WithRSN(offer(dot11.AKMSAE, dot11.CipherTKIP))}, network(psk, "key_mgmt=SAE"), "SAE-TKIP",
			"only with WPA-PSK"},
		{AP{Elements: none.WithRSN(enterprise).WithWPA(enterprise)}, network("key_mgmt=WPA-EAP"), "[WPA-EAP-CCMP+TKIP][WPA2-EAP-CCMP+TKIP]", "802.1X"},
		{AP{}, network(psk), "[ESS]", "it is open"},
		{AP{Security: dot11.WPA2}, network(open), "PSK", "key_mgmt has nothing"},
		{AP{Security: dot11.WPA2}, network(), "PSK", "psk is not set"},
		{AP{Security: dot11.WPA2}, network(psk, "ieee80211w=2"), "PSK", "cannot protect"},
		{AP{Security: dot11.WPA3}, network(wpa3, "ieee80211w=0"), "SAE", "set ieee80211w"},
		{AP{Security: dot11.WPA3}, network(wpa3, "psk="+strings.Repeat("ab", 32)), "SAE", "not a key in hex"},
		{AP{Security: dot11.WPA3, HashToElementOnly: true}, network(wpa3), "SAE", "set sae_pwe=2"},
	} {
		c.ap.BSSID, c.ap.SSID, c.ap.Freq, c.ap.Signal = dot11.MAC{2, 1}, "HomeNet", 2412, -50
		r := start(t, c.conf, &c.ap)
		assert.Contains(t, r.await("Skipping 02:01:00:00:00:00 (SSID='HomeNet'): "), c.reason)
		r.await("CTRL-EVENT-NETWORK-NOT-FOUND")
		assert.Contains(t, r.ask("SCAN_RESULTS"), c.flags)
		assert.Zero(t, r.count("SME:"))
	}
}

func TestHiddenNetworkIsFoundOnlyByName(t *testing.T) {
	for _, hiddenAs := range []dot11.SSID{"", "\x00\x00\x00\x00\x00"} {
		ap := accessPoint(1, dot11.WPA2)
		ap.Hidden, ap.HiddenAs = true, hiddenAs
		// More hidden networks than one scan can name come first.
		var conf strings.Builder
		for i := range 7 {
			conf.WriteString(network(fmt.Sprintf(`ssid="Other %d"`, i), "scan_ssid=1", open))
		}
		r := start(t, conf.String()+network(psk), ap)
		assert.Empty(t, r.during(time.Minute, connected))
		r.do("SET_NETWORK 7 scan_ssid 1")
		r.await(connected)
		assert.Equal(t, "HomeNet", r.status("ssid"))
	}
}

func TestChoiceGoesByPriorityThenSignalAndAvoidsWhatFailed(t *testing.T) {
	weak, strong, full, other := accessPoint(1, dot11.Open), accessPoint(2, dot11.Open), accessPoint(3, dot11.Open), accessPoint(4, dot11.Open)
	weak.Signal, strong.Signal, full.Signal, other.Signal = -80, -70, -60, -30
	full.AssocStatus, other.SSID = dot11.StatusTooManyStations, "Other"
	r := start(t, network(`ssid="Other"`, open)+network(open, "priority=1"), weak, strong, full, other)
	assert.Equal(t, "CTRL-EVENT-ASSOC-REJECT bssid=02:00:00:00:03:00 status_code=17", r.await("CTRL-EVENT-ASSOC-REJECT"))
	assert.Contains(t, r.await(connected), strong.BSSID.String())
}

func TestSilentAccessPoints(t *testing.T) {
	t.Run("at authentication", func(t *testing.T) {
		ap := accessPoint(1, dot11.Open)
		r := start(t, network(open, "disabled=1"), ap)
		r.scan("")
		ap.Off = true
		r.do("SELECT_NETWORK 0")
		r.await("Authentication with 02:00:00:00:01:00 timed out.")
		ap.Off = false
		r.await(connected)
	})
	t.Run("at the handshake, which is no wrong key", func(t *testing.T) {
		ap := accessPoint(1, dot11.WPA2)
		ap.NoHandshake = true
		r := start(t, network(psk), ap)
		r.await("Associated with")
		associated := r.now()
		assert.Equal(t, "FAIL-BUSY\n", r.ask("SCAN"))
		r.await(disconnected)
		assert.Equal(t, 10*time.Second, r.now()-associated)
		ap.NoHandshake = false
		r.await(connected)
		assert.Zero(t, r.count(tempDisabled))
	})
}

func TestChangedSecurityElementsEndTheHandshake(t *testing.T) {
	ap := accessPoint(1, dot11.WPA2)
	r := start(t, network(psk, "disabled=1"), ap)
	r.scan("")
	ap.Security = dot11.WPA2WPA3
	r.do("SELECT_NETWORK 0")
	assert.Contains(t, r.await(disconnected), "reason=17 locally_generated=1")
	r.await(connected)
	assert.Zero(t, r.count(tempDisabled))
}

func TestRekeyingInstallsNewKeysOnly(t *testing.T) {
	ap := accessPoint(1, dot11.WPA3)
	r := start(t, network(wpa3), ap)
	r.await(connected)
	r.driver.Rekey(false)
	r.await("WPA: Group rekeying completed with 02:00:00:00:01:00 [GTK=CCMP]")
	r.driver.Rekey(true)
	r.await("WPA: Key negotiation completed")
	var slots []string
	for _, key := range r.driver.Keys {
		slots = append(slots, fmt.Sprint(key.Index, !key.Peer.IsZero()))
	}
	assert.Equal(t, []string{"0 true", "1 false", "4 false", "2 false", "5 false", "0 true"}, slots)
	assert.NotEqual(t, r.driver.Keys[0].Data, r.driver.Keys[5].Data)
	assert.Equal(t, 1, r.count(connected))
}

// tap keeps the handshake messages on their way to the daemon.
type tap struct {
	supplicant.Listener
	packets [][]byte
}

func (l *tap) EAPOLReceived(from dot11.MAC, packet []byte) {
	l.packets = append(l.packets, packet)
	l.Listener.EAPOLReceived(from, packet)
}

func TestReplayedAndForgedMessagesChangeNothing(t *testing.T) {
	ap := accessPoint(1, dot11.WPA2)
	r := start(t, network(psk), ap)
	heard := &tap{Listener: r.driver.Listener}
	r.driver.Listener = heard
	r.await(connected)
	require.Len(t, heard.packets, 2)
	for _, packet := range heard.packets {
		forged := append([]byte(nil), packet...)
		forged[9]++ // the replay counter
		for _, p := range [][]byte{packet, forged, packet[:20], nil} {
			r.driver.Post(func(l supplicant.Listener) { l.EAPOLReceived(ap.BSSID, p) })
		}
	}
	assert.Empty(t, r.during(time.Minute, disconnected))
	assert.Len(t, r.driver.Keys, 2)
	assert.Equal(t, "COMPLETED", r.status("wpa_state"))
}

func TestSAEKeyIsCachedUntilEitherSideDropsIt(t *testing.T) {
	const added = "PMKSA-CACHE-ADDED"
	ap := accessPoint(1, dot11.WPA3)
	r := start(t, network(wpa3), ap)
	rejoin := func() {
		r.do("REASSOCIATE")
		r.await(connected)
	}
	r.await(connected)
	rejoin()
	assert.Equal(t, 1, r.count(added))
	assert.Regexp(t, `\n1 02:00:00:00:01:00 [0-9a-f]{32} 4319\d 0\n$`, r.ask("PMKSA"))

	ap.Restart()
	rejoin()
	assert.Equal(t, 2, r.count(added))

	r.do(`SET_NETWORK 0 sae_password "blueriver43"`, "REASSOCIATE")
	r.await("CTRL-EVENT-AUTH-REJECT")
	assert.Equal(t, ctrl.Fail, r.ask("SIGNAL_POLL"))
}
