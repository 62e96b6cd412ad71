package config_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/stocktest"
)

// forms are files that the real daemon accepts.
var forms = []string{
	"# comment\n\n  \t# another\ncountry=DE # trailing\npmf=1\nsae_pwe=2\ndevice_name=Lab phone\nfreq_list=2412 2437\n",
	"network={\r\n ssid=\"Lab\"\r\n key_mgmt=NONE\r\n}\r\n",
	"network={ # home\n\tssid=\"Lab\" # name\n} # end",
	network(`ssid="Lab #2"`, `psk="pass # word"`),
	network(`ssid="say "hi""`, `psk="say "hi" twice"`),
	network(`ssid=4C6162`, "psk="+strings.ToUpper(key)),
	network(`ssid=P"a\n\x00\101\e\\\"\q"`),
	network(`ssid="back\slash"`, `psk="back\nslash"`),
	network(`ssid="Café"`, `psk="pässwörter"`),
	network(`ssid=" padded "`, `psk="        "`),
	network(`ssid=""`, `key_mgmt=NONE`),
	network(`ssid="first"`, `ssid="last"`, `priority=0x10`) + network(`ssid="b"`, `priority=010`) + network(`ssid="c"`, `priority=-3`),
	network(`ssid="Lab"`, "key_mgmt=SAE\tWPA-PSK  OWE", `sae_password="x"`, `sae_password_id="guest"`, `ieee80211w=2`, `disabled=1`),
	network(`ssid="Lab"`, `proto=WPA2`, `pairwise=TKIP CCMP`, `group=CCMP WEP40`, `auth_alg=OPEN`, `scan_ssid=1`, `id_str="home"`),
	network(`ssid="Lab"`, `bssid=02:AB:00:00:00:01`, `scan_freq=2412 5180`, `freq_list=2412`, `bssid_ignore=02:00:00:00:00:01 04:00:00:00:00:00/ff:00:00:00:00:00`),
	network(`ssid="Lab"`, `key_mgmt=NONE`, `wep_key0="12345"`, `wep_key1=0102030405`, `wep_tx_keyidx=1`),
	network(`ssid="Lab"`, `key_mgmt=WPA-EAP`, `eap=TTLS PEAP`, `identity="me"`, `password="secret"`, `phase2="auth=PAP"`, `ca_cert="blob://ca"`, `bgscan="simple:30:-70:300"`) +
		"blob-base64-ca={\nSGVsbG8=\n}\ncred={\nrealm=\"example.com\"\npriority=2\n}\n",
}

// daemon is the stock one, as a reader and writer of files.
type daemon struct {
	*stocktest.Daemon
	t *testing.T
}

func startDaemon(t *testing.T) *daemon { return &daemon{stocktest.Start(t, ""), t} }

func (d *daemon) load(text string) bool {
	require.NoError(d.t, os.WriteFile(d.File, []byte("update_config=1\n"+text), 0o600))
	return d.Ask("RECONFIGURE") == "OK\n"
}

// rewrite returns all that the daemon understands of a file, secrets included.
func (d *daemon) rewrite(text string) string {
	require.True(d.t, d.load(text), text)
	require.Equal(d.t, "OK\n", d.Ask("SAVE_CONFIG"))
	saved, err := os.ReadFile(d.File)
	require.NoError(d.t, err)
	return string(saved)
}

func TestFilesMeanTheSameToTheRealDaemon(t *testing.T) {
	d := startDaemon(t)
	for _, text := range forms {
		ours, theirs := parse(t, text), d.rewrite(text)
		for _, n := range ours.Networks {
			for name := range strings.FieldsSeq("ssid psk bssid priority disabled scan_ssid key_mgmt proto pairwise group ieee80211w id_str") {
				value, ok := n.Public(name)
				if want := d.Ask(fmt.Sprintf("GET_NETWORK %d %s", n.ID(), name)); ok || want != "FAIL\n" {
					assert.Equal(t, want, value, "%s in\n%s", name, text)
				}
			}
		}
		assert.Equal(t, theirs, d.rewrite(string(ours.Bytes())), "it reads our file differently")
		assert.Equal(t, theirs, d.rewrite(string(parse(t, theirs).Bytes())), "we read its file differently")
	}
	for text := range mistakes {
		assert.False(t, d.load(text), text)
	}
}
