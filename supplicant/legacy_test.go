package supplicant_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
)

// mixedAP offers WPA and WPA2, each with both ciphers.
func mixedAP() *AP {
	offer := frame.RSN{
		Group: dot11.CipherTKIP, Pairwise: []dot11.Cipher{dot11.CipherCCMP, dot11.CipherTKIP},
		AKMs: []dot11.AKM{dot11.AKMPSK}, Capabilities: frame.RSNMFPCapable,
	}
	ap := accessPoint(1, dot11.WPA2)
	ap.Elements = frame.Elements(nil).WithRSN(offer).WithWPA(offer)
	return ap
}

func (r *rig) ciphers() (names []string) {
	for _, key := range r.driver.Keys {
		names = append(names, crypt.Name(key.Cipher()))
	}
	return names
}

func TestAMixedNetworkIsJoinedWithTheBestThatTheSettingsAllow(t *testing.T) {
	for settings, want := range map[string]struct {
		keyMgmt string
		keys    []string
	}{
		"":                         {"WPA2-PSK", []string{"CCMP", "TKIP", "BIP"}},
		"pairwise=TKIP":            {"WPA2-PSK", []string{"TKIP", "TKIP"}},
		"proto=WPA":                {"WPA-PSK", []string{"CCMP", "TKIP"}},
		"proto=WPA\npairwise=TKIP": {"WPA-PSK", []string{"TKIP", "TKIP"}},
	} {
		r := start(t, network(psk, "ieee80211w=1", settings), mixedAP())
		assert.Contains(t, r.await("WPA: Key negotiation completed"), "[PTK="+want.keys[0]+" GTK=TKIP]")
		r.await(connected)
		assert.Equal(t, want.keys, r.ciphers())
		assert.True(t, r.driver.Authorized)
		assert.Contains(t, r.ask(status), "pairwise_cipher="+want.keys[0]+"\ngroup_cipher=TKIP\nkey_mgmt="+want.keyMgmt)
	}
}

func TestWPARenewsBothKeys(t *testing.T) {
	r := start(t, network(psk), accessPoint(1, dot11.WPA))
	r.await(connected)
	assert.Contains(t, r.ask("MIB"), "dot11RSNAPairwiseCipherSelected=00-50-f2-2\n")
	r.driver.Rekey(false)
	assert.Contains(t, r.await("WPA: "), "Group rekeying completed with 02:00:00:00:01:00 [GTK=TKIP]")
	r.driver.Rekey(true)
	assert.Contains(t, r.await("WPA: "), "Key negotiation completed")
	assert.Len(t, r.driver.Keys, 4)
}

func TestWPATellsAWrongPassphrase(t *testing.T) {
	r := start(t, network(`psk="wrong-horse"`), accessPoint(1, dot11.WPA))
	assert.Contains(t, r.await(tempDisabled), "WRONG_KEY")
}

func TestWEPNeedsNoHandshake(t *testing.T) {
	for key, cipher := range map[string]string{`"12345"`: "WEP-40", "000102030405060708090a0b0c": "WEP-104"} {
		r := start(t, network(open, "wep_key0="+key), accessPoint(1, dot11.WEP))
		r.await(connected)
		assert.Equal(t, []string{cipher}, r.ciphers())
		assert.Contains(t, r.ask(status), "pairwise_cipher="+cipher+"\ngroup_cipher="+cipher+"\nkey_mgmt=NONE\n")
	}
}

func TestSharedKeyIsTriedIfOpenSystemIsRefusedAndTheSettingsAllowIt(t *testing.T) {
	const reject = "CTRL-EVENT-AUTH-REJECT"
	for settings, want := range map[string]struct {
		rejections int
		state      string
	}{
		"":                 {1, "COMPLETED"},
		"auth_alg=SHARED":  {0, "COMPLETED"},
		"auth_alg=OPEN":    {1, "DISCONNECTED"},
		`wep_key0="wrong"`: {2, "DISCONNECTED"},
	} {
		ap := accessPoint(1, dot11.WEP)
		ap.SharedKey = true
		r := start(t, network(wep, settings), ap)
		r.await("SME: Trying to authenticate")
		assert.Len(t, r.during(50*time.Millisecond, reject), want.rejections, settings)
		assert.Equal(t, want.state, r.status("wpa_state"), settings)
	}
}

func TestTwoMichaelFailuresInAMinuteStopTKIPForAMinute(t *testing.T) {
	for _, ap := range []*AP{accessPoint(1, dot11.WPA), mixedAP()} {
		r := start(t, network(psk), ap)
		r.await(connected)
		r.driver.Forge(false)
		r.await("WPA: Key negotiation completed") // the access point's answer to the report
		require.Empty(t, r.during(time.Minute, disconnected))
		r.driver.Forge(false)
		require.Empty(t, r.during(59*time.Second, disconnected))

		r.driver.Forge(false)
		assert.Contains(t, r.await(disconnected), "reason=14 locally_generated=1")
		assert.Contains(t, r.await("Skipping"), "countermeasures")
		assert.Empty(t, r.during(55*time.Second, "SME:"))
		r.await("WPA: TKIP countermeasures stopped")
		assert.Len(t, r.during(time.Second, connected), 1)
	}
}

func TestAMichaelFailureMeansNothingWithoutTKIP(t *testing.T) {
	r := start(t, network(psk), accessPoint(1, dot11.WPA2))
	r.await(connected)
	r.driver.Forge(true)
	r.driver.Forge(true)
	assert.Empty(t, r.during(time.Second, disconnected))
}
