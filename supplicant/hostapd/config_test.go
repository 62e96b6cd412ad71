package hostapd_test

import (
	"bytes"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

const baseConfig = "interface=wlan0\nssid=Lab\nchannel=6\n"

func TestParseConfig(t *testing.T) {
	psk := []dot11.AKM{dot11.AKMPSK}
	for text, change := range map[string]func(*hostapd.Config){
		"# comment\n\nssid=Lab #2":    func(c *hostapd.Config) { c.SSID = "Lab #2" },
		"ssid=Lab\r\nchannel=1\r\n":   func(c *hostapd.Config) { c.SSID, c.Freq = "Lab\r", 2412 },
		"ssid=a=b":                    func(c *hostapd.Config) { c.SSID = "a=b" },
		"ssid2=000aff":                func(c *hostapd.Config) { c.SSID = "\x00\n\xff" },
		`ssid2="a\n"`:                 func(c *hostapd.Config) { c.SSID = `a\n` },
		`ssid2=P"a\n\x01"`:            func(c *hostapd.Config) { c.SSID = "a\n\x01" },
		"hw_mode=a\nchannel=36":       func(c *hostapd.Config) { c.Freq = 5180 },
		"wpa_group_rekey=0":           func(c *hostapd.Config) { c.GroupRekey = -1 },
		"wpa_ptk_rekey=60":            func(c *hostapd.Config) { c.PairwiseRekey = time.Minute },
		"advertised_capability=0x411": func(c *hostapd.Config) { c.AdvertisedCapability = 0x411 },
		"advertised_elements=010182\nvendor_elements=dd0100": func(c *hostapd.Config) {
			c.AdvertisedElements, c.VendorElements = []byte{1, 1, 0x82}, []byte{221, 1, 0}
		},
		"wpa=2\nrsn_pairwise=CCMP\nwpa_passphrase=seven77 ": func(c *hostapd.Config) { c.AKMs, c.Passphrase = psk, "seven77 " },
		// What netd writes for wpa-psk.
		"driver=nl80211\nctrl_interface=/data/misc/wifi/hostapd\nieee80211n=1\nhw_mode=g\nignore_broadcast_ssid=1\nwowlan_triggers=any\n" +
			"wpa=3\nwpa_pairwise=TKIP CCMP\nwpa_psk=" + strings.Repeat("ab", 32): func(c *hostapd.Config) {
			c.ControlDir, c.HT, c.Hidden, c.AKMs, c.PSK = "/data/misc/wifi/hostapd", true, hostapd.HiddenEmpty, psk, bytes.Repeat([]byte{0xab}, 32)
			mixed(c)
		},
		"wpa=1\nwpa_passphrase=seven777": func(c *hostapd.Config) { c.SetSecurity(dot11.WPA, "seven777") },
		"wpa=2\nwpa_passphrase=seven777": func(c *hostapd.Config) {
			c.AKMs, c.Passphrase, c.RSNPairwise = psk, "seven777", []dot11.Cipher{dot11.CipherTKIP}
		},
		"wpa=2\nrsn_pairwise=CCMP\ngroup_cipher=TKIP\nwpa_passphrase=seven777": func(c *hostapd.Config) {
			c.AKMs, c.Passphrase, c.GroupCipher = psk, "seven777", dot11.CipherTKIP
		},
		"wpa=2\nrsn_pairwise=CCMP\nwpa_key_mgmt=WPA-EAP-SHA256 FT-EAP\nieee8021x=1\nieee80211w=2\n" +
			"nas_identifier=hall\nauth_server_addr=127.0.0.1\n" +
			"auth_server_shared_secret=s\neap_reauth_period=0": func(c *hostapd.Config) {
			c.SetSecurity(dot11.WPA3Enterprise, "")
			c.AddFastTransition()
			c.NASIdentifier = "hall"
			c.RADIUS = hostapd.RADIUS{Server: netip.MustParseAddrPort("127.0.0.1:1812"), Secret: "s", ReauthPeriod: -1}
		},
		"mobility_domain=a1b2\nrkh_pull_timeout=50\nr0kh=ff:ff:ff:ff:ff:ff * " + strings.Repeat("00", 32) +
			"\nrrm_neighbor_report=1\nbss_transition=1": func(c *hostapd.Config) {
			c.FT.Domain, c.FT.PullTimeout = [2]byte{0xa1, 0xb2}, 50*time.Millisecond
			c.FT.R0KeyHolders = []hostapd.R0KeyHolder{{Addr: dot11.Broadcast(), ID: "*"}}
			c.NeighborReports, c.BSSTransition = true, true
		},
		"macaddr_acl=1\naccept_mac_file=/a\ntrack_sta_max_num=9\nno_auth_if_seen_on=wlan1": func(c *hostapd.Config) {
			c.Filter = hostapd.MACFilter{OnlyAccepted: true, AcceptFile: "/a"}
			c.Tracking.Max, c.Steering.NoAuthIfSeenOn = 9, "wlan1"
		},
		"wep_key0=\"hello\"\nauth_algs=3": func(c *hostapd.Config) { c.SetSecurity(dot11.WEP, "hello") },
		"wep_key2=0102030405\nwep_default_key=2\nauth_algs=2": func(c *hostapd.Config) {
			c.WEPKeys[2], c.WEPDefaultKey, c.AuthAlgs = []byte{1, 2, 3, 4, 5}, 2, hostapd.SharedKeyOnly
		},
		"op_class=131\nchannel=37\nwpa=2\nrsn_pairwise=CCMP\nwpa_key_mgmt=SAE\nieee80211w=2\nsae_pwe=1\nsae_password=a|b|id=guest": func(c *hostapd.Config) {
			c.Freq, c.AKMs, c.MFP, c.PWE = 6135, []dot11.AKM{dot11.AKMSAE}, hostapd.MFPRequired, hostapd.HashToElement
			c.SAEPasswords = []hostapd.SAEPassword{{Password: "a|b", Identifier: "guest"}}
		},
	} {
		want := hostapd.Config{Interface: "wlan0", SSID: "Lab", Freq: 2437}
		change(&want)
		got, err := hostapd.ParseConfig(baseConfig + text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
}

func TestConfigMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"sid=Lab\n ssid=Lab":               "Line 4: unknown configuration item 'sid'\nLine 5: unknown configuration item ' ssid'",
		"wpa_passphrase":                   "Line 4: invalid line",
		"wpa_passphrase=seven77":           "Line 4: invalid wpa_passphrase: length 7 (expected 8..63)",
		"wpa_psk=seven77":                  "Line 4: invalid wpa_psk: expected 64 hex digits",
		"ssid=" + strings.Repeat("x", 33):  "Line 4: invalid ssid: length 33",
		"ssid2=“Lab”":                      "Line 4: invalid ssid2: expected \"text\" in straight quotes",
		"vendor_elements=dd05":             "Line 4: invalid vendor_elements",
		"wpa_key_mgmt=WPA-EAP-SUITE-B-192": "Line 4: invalid wpa_key_mgmt",
		"beacon_int=fast":                  "Line 4: invalid beacon_int: 'fast' (expected 10..65535)",
		"channel=36":                       "channel (36) not found from the channel list of hw_mode=g",
		"wpa_pairwise=GCMP":                "expected CCMP or TKIP",
		"group_cipher=CCMP TKIP":           "expected one cipher",
		`wep_key0="seven77"`:               "wep_key0 must have 5 or 13 bytes",
		"wep_key0=seven77":                 "Line 4: invalid wep_key0",
		`wep_key1="hello"`:                 "wep_default_key names a key that is not set",
		"auth_algs=2":                      "needs wep_key0",
		"wpa=2\nwep_key0=0102030405":       "WEP beside WPA",
		"wpa=2\nwpa_key_mgmt=OWE":          "need wpa=2 and rsn_pairwise=CCMP",
		"wpa=3\nwpa_key_mgmt=OWE":          "the first WPA needs WPA-PSK",
		"wpa=2\nrsn_pairwise=CCMP":         "no passphrase",
		"ieee80211d=1":                     "without setting the country_code",

		"ieee8021x=1":                                   "without WPA is not supported",
		"wpa=2\nwpa_key_mgmt=WPA-EAP":                   "need ieee8021x=1",
		"wpa=2\nwpa_key_mgmt=WPA-EAP\nieee8021x=1":      "set auth_server_addr",
		"auth_server_addr=127.0.0.1":                    "needs auth_server_shared_secret",
		"auth_server_addr=seven77":                      "expected an IPv4 address",
		"auth_server_addr=127.0.0.1\nauth_server_addr=": "Line 5: invalid auth_server_addr: only one",
		"eap_server=1":                                  "'1' is not supported",
		"ft_over_ds=1":                                  "'1' is not supported",
		"macaddr_acl=2":                                 "expected 0..1",
		"wpa=2\nwpa_key_mgmt=FT-PSK":                    "requires nas_identifier",
		"r0kh=02:00:00:01:00:01 a seven77":              "expected a MAC address",
		"mobility_domain=a1":                            "expected 4 hex digits",
	} {
		_, err := hostapd.ParseConfig(baseConfig + text)
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "seven77")
	}
}

func FuzzParseConfig(f *testing.F) {
	f.Add(baseConfig + "ssid2=P\"\\x4\"\nwpa=2\nrsn_pairwise=CCMP\nwpa_key_mgmt=SAE\nsae_password=x|id=\ncountry_code=D")
	f.Add(baseConfig)
	f.Add(baseConfig + "auth_server_addr=::1\nmobility_domain=a1b2\nr1kh=00:00:00:00:00:00 00:00:00:00:00:00 " +
		strings.Repeat("0", 32))
	f.Fuzz(func(t *testing.T, text string) {
		if config, err := hostapd.ParseConfig(text); err == nil {
			assert.LessOrEqual(t, len(config.SSID), dot11.MaxSSIDLen)
			assert.NotZero(t, config.Freq.Channel())
		}
	})
}
