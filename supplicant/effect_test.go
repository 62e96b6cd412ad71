package supplicant_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/internal/support"
)

// effect shows that a setting is read: with value, and only with it, a probe finds want.
type effect struct {
	name, value string
	// globals and settings are the rest of the file, and of its first network.
	globals, settings string
	security          dot11.Security
	probe             func(*rig) string
	want              string
}

// joinedTo returns the access point that the station ends up with.
func joinedTo(r *rig) string {
	r.during(3*time.Second, "")
	return "joined " + r.status("bssid") + "."
}

const none, far = "joined .", "joined " + farBSSID + "."

// after returns a probe that gives a command once the station has had time to join.
func after(wait time.Duration, command string) func(*rig) string {
	return func(r *rig) string {
		r.during(wait, "")
		return r.ask("%s", command)
	}
}

// events returns a probe that counts some events for a while, after giving the commands.
func events(wait time.Duration, prefix string, commands ...string) func(*rig) string {
	return func(r *rig) string {
		r.during(3*time.Second, "")
		r.do(commands...)
		return fmt.Sprintf("%d events.", len(r.during(wait, prefix)))
	}
}

func lastScan(commands ...string) func(*rig) string {
	return func(r *rig) string {
		events(time.Second, "", commands...)(r)
		return r.driver.Scans[len(r.driver.Scans)-1].String()
	}
}

func addressKind(r *rig) string {
	r.during(3*time.Second, "")
	return fmt.Sprint("random: ", r.driver.Addr() != factoryAddr)
}

// listsFar reports on the far access point after it has gone, and one more scan has been made.
func listsFar(r *rig) string {
	r.during(3*time.Second, "")
	r.driver.APs[1].Off = true
	r.scan("only_new=1")
	return fmt.Sprint("listed: ", r.ask("BSS "+farBSSID) != "")
}

// fading weakens the link, and leaves the station to find a better access point.
func fading(r *rig) string {
	r.await(connected)
	r.driver.APs[0].Signal = -88
	r.during(10*time.Second, "")
	return joinedTo(r)
}

// installedKeys lists their indexes, with a star for the one to send with.
func installedKeys(r *rig) (text string) {
	r.during(3*time.Second, "")
	for _, key := range r.driver.Keys {
		text += fmt.Sprint(" ", key.Index) + map[bool]string{true: "*"}[key.Default]
	}
	return text
}

func overrides(r *rig) string {
	r.during(3*time.Second, "")
	return fmt.Sprintf("%+v", r.driver.Overrides)
}

const status, soon = "STATUS-NO_EVENTS", 3 * time.Second

var globalEffects = []effect{
	{name: "update_config", value: "1", probe: after(0, "SAVE_CONFIG"), want: "OK"},
	{name: "country", value: "DE", probe: func(r *rig) string { return string(r.driver.Country) }, want: "DE"},
	{name: "uuid", value: "12345678-9abc-def0-1234-56789abcdef0", probe: after(0, status), want: "uuid=12345678"},
	{name: "pmf", value: "2", probe: joinedTo, want: none},
	{name: "ap_scan", value: "0", probe: events(time.Second, connected, "SCAN", "REASSOCIATE"), want: "0 events"},
	{name: "ap_scan", value: "2", probe: lastScan(), want: "probing for [HomeNet"},
	{name: "ap_scan", value: "2", settings: "priority=-1", probe: after(soon, status), want: "\nid=0\n"},
	{name: "sae_pwe", value: "1", security: dot11.WPA3, settings: wpa3, probe: after(soon, status), want: "sae_h2e=1"},
	{name: "sae_groups", value: "20 21", security: dot11.WPA3, settings: wpa3, probe: joinedTo, want: none},
	{name: "dot11RSNAConfigPMKLifetime", value: "10", security: dot11.WPA3, settings: wpa3,
		probe: after(soon, "PMKSA"), want: " 7 0\n"},
	{name: "eapol_version", value: "2", want: "version 2", probe: func(r *rig) string {
		r.await(connected)
		return fmt.Sprint("version ", r.steps("wpa_eapol_key_send")[0].Wire.Bytes[0])
	}},
	{name: "mac_addr", value: "1", probe: addressKind, want: "true"},
	{name: "preassoc_mac_addr", value: "1", settings: `ssid="Absent"`, probe: addressKind, want: "true"},
	{name: "rand_addr_lifetime", value: "1", globals: "preassoc_mac_addr=1", settings: `ssid="Absent"`, want: "taken: 2",
		probe: func(r *rig) string {
			r.during(8*time.Second, "")
			return fmt.Sprint("taken: ", len(r.steps("wpa_drv_set_mac_addr")))
		}},
	{name: "bgscan", value: `"simple:5:-70:300"`, probe: fading, want: far},
	{name: "passive_scan", value: "1", probe: lastScan(), want: "passive"},
	{name: "freq_list", value: "2462", probe: joinedTo, want: far},
	{name: "initial_freq_list", value: "2462", probe: joinedTo, want: far},
	{name: "scan_cur_freq", value: "1", probe: lastScan("SCAN"), want: "[2437] MHz"},
	{name: "sched_scan_interval", value: "2", probe: events(5*time.Second, scanResults, "SET pno 1"), want: "3 events"},
	{name: "scan_res_valid_for_connect", value: "1", probe: events(soon, scanResults, "REASSOCIATE"), want: "1 events"},
	{name: "filter_ssids", value: "1", settings: `ssid="Absent"`, probe: listsFar, want: "false"},
	{name: "bss_max_count", value: "1", settings: `ssid="Absent"`, probe: listsFar, want: "false"},
	{name: "bss_expiration_scan_count", value: "1", probe: listsFar, want: "false"},
	{name: "bss_expiration_age", value: "10", probe: events(time.Minute, "CTRL-EVENT-BSS-REMOVED"), want: "1 events"},
	{name: "ignore_old_scan_res", value: "1", want: "0 events", probe: events(soon, "CTRL-EVENT-BSS-ADDED",
		"BSS_FLUSH 0", "SCAN freq=2412")},
}

var networkEffects = []effect{
	{name: "ssid", value: `"Absent"`, probe: joinedTo, want: none},
	{name: "scan_ssid", value: "1", probe: lastScan(), want: "probing for [HomeNet]"},
	{name: "bssid", value: farBSSID, probe: joinedTo, want: far},
	{name: "bssid_accept", value: farBSSID, probe: joinedTo, want: far},
	{name: "bssid_whitelist", value: farBSSID, probe: joinedTo, want: far},
	{name: "bssid_ignore", value: nearBSSID, probe: joinedTo, want: far},
	{name: "bssid_blacklist", value: nearBSSID, probe: joinedTo, want: far},
	{name: "scan_freq", value: "2462", probe: joinedTo, want: far},
	{name: "freq_list", value: "2462", probe: joinedTo, want: far},
	{name: "priority", value: "-1", probe: after(soon, status), want: "\nid=1\n"},
	{name: "disabled", value: "1", probe: joinedTo, want: none},
	{name: "id_str", value: `"home"`, probe: after(soon, status), want: "id_str=home"},
	{name: "psk", value: `"blueriver43"`, probe: after(soon, "MIB"), want: "Unauthorized"},
	{name: "key_mgmt", value: "WPA-EAP", probe: joinedTo, want: none},
	{name: "proto", value: "WPA", probe: joinedTo, want: none},
	{name: "pairwise", value: "TKIP", probe: joinedTo, want: none},
	{name: "group", value: "TKIP", probe: joinedTo, want: none},
	{name: "auth_alg", value: "SHARED", probe: joinedTo, want: none},
	{name: "ieee80211w", value: "2", probe: joinedTo, want: none},
	{name: "group_mgmt", value: "BIP-GMAC-256", security: dot11.WPA3, settings: wpa3, probe: joinedTo, want: none},
	{name: "sae_password", value: `"wrong"`, security: dot11.WPA3, settings: wpa3, probe: joinedTo, want: none},
	{name: "sae_password_id", value: `"guest"`, security: dot11.WPA3, settings: wpa3, probe: joinedTo, want: none},
	{name: "wep_key0", value: `"12345"`, security: dot11.WEP, settings: open, probe: joinedTo, want: nearBSSID},
	{name: "wep_key1", value: `"12345"`, security: dot11.WEP, settings: wep, probe: installedKeys, want: "0* 1"},
	{name: "wep_key2", value: `"12345"`, security: dot11.WEP, settings: wep, probe: installedKeys, want: "0* 2"},
	{name: "wep_key3", value: `"12345"`, security: dot11.WEP, settings: wep, probe: installedKeys, want: "0* 3"},
	{name: "wep_tx_keyidx", value: "2", security: dot11.WEP, settings: wep + "\nwep_key2=0102030405",
		probe: installedKeys, want: "0 2*"},
	{name: "disable_ht", value: "1", probe: after(soon, "SIGNAL_POLL"), want: "WIDTH=20 MHz (no HT)"},
	{name: "disable_ht40", value: "1", probe: overrides, want: "DisableHT40:true"},
	{name: "disable_vht", value: "1", probe: overrides, want: "DisableVHT:true"},
	{name: "disable_he", value: "1", probe: overrides, want: "DisableHE:true"},
	{name: "disable_sgi", value: "1", probe: overrides, want: "DisableSGI:true"},
	{name: "ht40_intolerant", value: "1", probe: overrides, want: "HT40Intolerant:true"},
	{name: "wpa_ptk_rekey", value: "20", probe: events(time.Minute, "WPA: Key negotiation completed"), want: "3 events"},
	{name: "mac_addr", value: "1", probe: addressKind, want: "true"},
	{name: "bgscan", value: `"simple:5:-70:300"`, probe: fading, want: far},
	{name: "bgscan", value: `"simple:5:-70:25"`, probe: events(time.Minute, scanResults), want: "2 events"},
}

// try starts a daemon with lines added to the file, gives it the commands, and probes it.
func (e effect) try(t *testing.T, global, setting string, commands ...string) string {
	conf := e.globals + "\n" + global + "\n" + network(psk, e.settings, setting)
	if strings.Contains(e.name+e.settings, "priority") {
		conf += network(psk)
	}
	r := newRig(t, nearAndFar(cmp.Or(e.security, dot11.WPA2))...)
	if e.security.IsEnterprise() {
		newCampus(r).launch(conf)
	} else {
		r.launch(r.driver, options(), conf)
	}
	r.do(commands...)
	return e.probe(r)
}

func TestEffectiveSettingsAreReadFromTheFileAndFromCommands(t *testing.T) {
	for _, e := range allGlobalEffects() {
		t.Run(e.name, func(t *testing.T) {
			assert.NotContains(t, e.try(t, "", ""), e.want)
			assert.Contains(t, e.try(t, e.name+"="+e.value, ""), e.want)
			assert.Contains(t, e.try(t, "", "", "SET "+e.name+" "+e.value), e.want)
		})
	}
	for _, e := range allNetworkEffects() {
		t.Run("network "+e.name, func(t *testing.T) {
			assert.NotContains(t, e.try(t, "", ""), e.want)
			assert.Contains(t, e.try(t, "", e.name+"="+e.value), e.want)
			assert.Contains(t, e.try(t, "", "", "SET_NETWORK 0 "+e.name+" "+e.value), e.want)
		})
	}
}

func TestControlSocketIsWhereTheFileSays(t *testing.T) {
	r := startWith(t, supplicant.Options{Interface: "wlan0", ConfigFile: configFile}, "ctrl_interface=DIR=/sockets\n")
	require.Equal(t, "PONG\n", r.ask("PING"))
	assert.Empty(t, r.status("unsupported_settings"))
}

// namesOf returns the settings of some classes.
func namesOf(table support.Table, classes ...support.Class) (names []string) {
	for _, rule := range table.Rules {
		if slices.Contains(classes, rule.Class) {
			names = append(names, strings.Fields(rule.Names)...)
		}
	}
	return names
}

func TestEveryEffectiveSettingIsTried(t *testing.T) {
	check := func(table support.Table, effects []effect, tried ...string) {
		for _, e := range effects {
			tried = append(tried, e.name)
		}
		slices.Sort(tried)
		assert.ElementsMatch(t, namesOf(table, support.Effective, support.Partial), slices.Compact(tried))
	}
	check(support.Global, allGlobalEffects(), "ctrl_interface", "blob", "disable_btm") // these have tests of their own
	check(support.Network, allNetworkEffects())
}

func TestRekeyRequestsOverTheAir(t *testing.T) {
	r := startOnAir(t, dot11.WPA2, "eapol_version=2\n"+network(psk, "wpa_ptk_rekey=20"))
	r.joined(0)
	assert.Len(t, r.during(time.Minute, "WPA: Key negotiation completed"), 3)
	assert.Zero(t, r.count(disconnected))
}
