package statemachine_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

func TestANewNetworkBecomesVariablesAndReadsBackAfterARestart(t *testing.T) {
	key := strings.Repeat("ab", 32)
	for _, c := range []struct {
		config wifi.Configuration
		want   []string
	}{
		{wifi.Configuration{Security: dot11.Open}, []string{"key_mgmt NONE"}},
		{wifi.Configuration{Security: dot11.OWE}, []string{"key_mgmt OWE", "ieee80211w 2"}},
		{wifi.Configuration{Security: dot11.WPA2, Passphrase: `say "hi"`},
			[]string{"key_mgmt WPA-PSK FT-PSK", `psk "say "hi""`, "ieee80211w 1"}},
		{wifi.Configuration{Security: dot11.WPA2, Passphrase: key},
			[]string{"key_mgmt WPA-PSK FT-PSK", "psk " + key, "ieee80211w 1"}},
		{wifi.Configuration{Security: dot11.WPA3, Passphrase: "pw"},
			[]string{"key_mgmt SAE FT-SAE", "sae_password 7077", "ieee80211w 2"}},
		{
			wifi.Configuration{Security: dot11.WEP, Passphrase: "12345"},
			[]string{"key_mgmt NONE", "auth_alg OPEN SHARED", "wep_key0 3132333435"},
		},
		{
			wifi.Configuration{Security: dot11.WPA, Passphrase: "12345678"},
			[]string{"key_mgmt WPA-PSK", "proto WPA", `psk "12345678"`},
		},
		{
			wifi.Configuration{Security: dot11.WPA2WPA3, Passphrase: "12345678"},
			[]string{"key_mgmt WPA-PSK FT-PSK SAE FT-SAE", `psk "12345678"`, "sae_password 3132333435363738",
				"ieee80211w 1"},
		},
		{
			wifi.Configuration{Security: dot11.Open, Hidden: true, Priority: 3, NoAutoJoin: true, Metered: true},
			[]string{"key_mgmt NONE", "priority 3", "scan_ssid 1", `id_str "no-auto-join,metered"`},
		},
	} {
		p := enabled(t)
		c.config.ID, c.config.SSID = wifi.NoNetwork, "a\n\xff"
		id, err := p.AddOrUpdateNetwork(c.config)
		require.NoError(t, err)
		assert.Equal(t, "SET_NETWORK 0 ssid 610aff SET_NETWORK 0 "+strings.Join(c.want, " SET_NETWORK 0 "), strings.Join(p.sent("SET_NETWORK"), " "))
		assert.Len(t, p.sent("SAVE_CONFIG"), 1)

		p.daemon().Kill()
		p.sleep(time.Second)
		want := c.config
		want.ID, want.Status, want.DisableReason = id, wifi.StatusDisabled, wifi.DisabledByWifiManager
		if want.Passphrase != "" {
			want.Passphrase = wifi.HiddenPassphrase
		}
		assert.Equal(t, []wifi.Configuration{want}, p.networks())
	}
}

func TestAnUpdateKeepsAHiddenPassphraseAndTheLink(t *testing.T) {
	p := connected(t)
	config := p.networks()[0]
	assert.Equal(t, wifi.StatusCurrent, config.Status)
	config.Metered = true
	p.save(config)
	p.sleep(time.Second)
	assert.Equal(t, broadcasts{"CONFIG CONFIG_CHANGE HomeNet"}, p.heard)
	assert.Empty(t, p.sent("SET_NETWORK 0 psk"))
	assert.True(t, p.ConnectionInfo().Metered)

	config.Security = dot11.WPA3
	_, err := p.Save(config)
	assert.ErrorIs(t, err, wifi.InvalidArguments)
}

func TestSavingTheSameNetworkAgainUpdatesIt(t *testing.T) {
	p := enabled(t)
	assert.Equal(t, p.save(cafe), p.save(cafe))
	assert.Equal(t, []string{"CONFIG ADDED Cafe", "CONFIG CONFIG_CHANGE Cafe"}, p.told("CONFIG"))
}

func TestBadRequestsChangeNothing(t *testing.T) {
	p, sim := connected(t), wifi.EnterpriseConfig{Method: "sim"}
	for reason, config := range map[wifi.Reason]wifi.Configuration{
		wifi.InvalidArguments: {ID: 0, SSID: "HomeNet", Security: dot11.WPA2, Passphrase: "short12"},
		wifi.Unsupported:      {ID: wifi.NoNetwork, SSID: "Old", Security: dot11.Enterprise, Enterprise: &sim},
		wifi.NoSuchNetwork:    {ID: 7, SSID: "Cafe"},
	} {
		_, err := p.Save(config)
		assert.ErrorIs(t, err, reason)
	}
	for _, request := range []func(wifi.NetworkID) error{p.Connect, p.EnableNetwork, p.DisableNetwork, p.RemoveNetwork} {
		assert.ErrorIs(t, request(7), wifi.NoSuchNetwork)
	}
	p.sleep(time.Second)
	assert.Empty(t, p.heard)
	assert.Empty(t, p.sent("SET_NETWORK"))
}

func TestANetworkThatCannotBeSavedIsNotKept(t *testing.T) {
	p := enabled(t)
	p.answer("SAVE_CONFIG", "FAIL\n")
	_, err := p.Save(home)
	require.ErrorIs(t, err, wifi.InternalError)
	assert.ErrorContains(t, err, "save the networks")
	assert.Empty(t, p.networks())
	assert.Empty(t, p.heard)
}

func TestGivingUpTheCurrentNetworkMovesOnToAnother(t *testing.T) {
	for _, remove := range []bool{true, false} {
		p := connected(t, cafeAP)
		p.save(cafe)
		giveUp := p.DisableNetwork
		if remove {
			giveUp = p.RemoveNetwork
		}
		require.NoError(t, giveUp(0))
		p.awaitNetwork("Cafe", time.Second)
		assert.Equal(t, remove, len(p.networks()) == 1)
		assert.Equal(t, !remove, p.networks()[0].Status == wifi.StatusDisabled)
	}
}

func TestJoiningOneNetworkLeavesNoOtherDisabled(t *testing.T) {
	p := enabled(t)
	p.save(home)
	require.NoError(t, p.Connect(p.save(cafe)))
	assert.Equal(t, wifi.StatusEnabled, p.networks()[0].Status)

	p.forget().save(wifi.Configuration{ID: wifi.NoNetwork, SSID: "Third"})
	assert.Equal(t, `"parked"`, p.supplicant.Handle("GET_NETWORK 0 id_str"), "the file says why it is disabled")

	p.forget().sleep(21 * time.Second)
	assert.NotContains(t, p.supplicant.Handle("LIST_NETWORKS"), "DISABLED", "the attempt is over")
	assert.Contains(t, p.supplicant.Commands, "SAVE_CONFIG")
}

func TestTheFrameworkFollowsWpaCli(t *testing.T) {
	p := connected(t, cafeAP)
	cli := func(commands ...string) {
		for _, command := range commands {
			require.NotContains(t, p.supplicant.Handle(command), "FAIL")
			p.sleep(time.Millisecond)
		}
	}
	cli("ADD_NETWORK", `SET_NETWORK 1 ssid "Cafe"`, "SET_NETWORK 1 key_mgmt NONE", "SELECT_NETWORK 1")
	p.awaitNetwork("Cafe", time.Second)
	assert.Equal(t, dot11.Open, p.ConnectionInfo().Security)
	assert.Equal(t, wifi.StatusDisabled, p.networks()[0].Status)

	p.sleep(2 * time.Second)
	cli("DISCONNECT")
	p.forget().sleep(time.Hour)
	assert.Empty(t, p.sent("SELECT_NETWORK"))

	cli("RECONNECT")
	p.awaitNetwork("Cafe", time.Second)
	cli("ENABLE_NETWORK 0", "REMOVE_NETWORK 1")
	p.awaitNetwork("HomeNet", 11*time.Second)
	assert.Contains(t, p.heard, "CONFIG REMOVED Cafe")
}

func TestWpaCliMayDisconnectRightAfterASwitchOfNetwork(t *testing.T) {
	p := connected(t, cafeAP)
	require.NoError(t, p.Connect(p.save(cafe)))
	p.awaitNetwork("Cafe", time.Second)
	p.supplicant.Handle("DISCONNECT")
	p.sleep(time.Minute)
	assert.False(t, p.NetworkInfo().IsConnected())
}
