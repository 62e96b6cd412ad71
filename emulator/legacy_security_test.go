package emulator_test

import (
	"bytes"
	"encoding/hex"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/sim/air"
)

const oldSecret = "correct-horse" // 13 bytes, so also a WEP-104 key

var oldPhone = dot11.MAC{2, 0, 0, 2, 0, 1}

// oldNetwork is a router's keys in a world file, what a phone saves for it, and the ciphers that they come to.
type oldNetwork struct {
	name, router    string
	saved           dot11.Security
	secret          string
	pairwise, group string
}

var (
	wpaNetwork   = oldNetwork{"wpa", "security: wpa", dot11.WPA, oldSecret, "TKIP", "TKIP"}
	mixedNetwork = oldNetwork{"mixed", "security: wpa2, wpa_mixed: true", dot11.WPA2, oldSecret, "CCMP", "TKIP"}
	oldNetworks  = []oldNetwork{
		{"wep-40", "security: wep", dot11.WEP, "hello", "WEP-40", "WEP-40"},
		{"wep-104, shared key", "security: wep, shared_key: true", dot11.WEP, oldSecret, "WEP-104", "WEP-104"},
		{"wpa, saved as wpa2", "security: wpa", dot11.WPA2, oldSecret, "TKIP", "TKIP"},
		{"mixed, saved as wpa", "security: wpa2, wpa_mixed: true", dot11.WPA, oldSecret, "CCMP", "TKIP"},
		wpaNetwork, mixedNetwork,
	}
)

func (n oldNetwork) boot(t *testing.T, config wifitest.Config) *wifitest.World {
	config.YAML += "access_points: [{name: old, ssid: Old, rekey: 5m, passphrase: " + n.secret + ", " + n.router + "}]"
	return wifitest.Boot(t, config)
}

func (n oldNetwork) config() wifi.Configuration {
	return wifi.Configuration{SSID: "Old", Security: n.saved, Passphrase: n.secret}
}

func (n oldNetwork) join(t *testing.T, w *wifitest.World) {
	_, err := w.Wifi().Join(n.config(), time.Minute)
	require.NoError(t, err)
}

func pingRouter(t *testing.T, w *wifitest.World) {
	t.Helper()
	_, err := w.Phones()[0].IP().Ping(w.Routers()[0].Gateway(), 1, time.Second)
	require.NoError(t, err)
}

func TestAPhoneJoinsOldNetworksAndItsTraceKeepsTheSecret(t *testing.T) {
	for _, n := range oldNetworks {
		for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13} {
			t.Run(n.name+" on "+string(android), func(t *testing.T) {
				w := n.boot(t, wifitest.Config{Android: android})
				n.join(t, w)
				status, err := ask(w.Phones()[0].Host().Spawn("wpa_cli", 0), "STATUS-NO_EVENTS")
				require.NoError(t, err)
				assert.Contains(t, status, "pairwise_cipher="+n.pairwise+"\ngroup_cipher="+n.group+"\n")
				for _, e := range w.Trace() {
					text := e.Detail
					if e.Wire != nil {
						text += string(e.Wire.Bytes)
					}
					require.NotContains(t, text, n.secret, e.Name)
					require.NotContains(t, text, hex.EncodeToString([]byte(n.secret)), e.Name)
				}

				w.Mark()
				w.Sleep(6 * time.Minute)
				pingRouter(t, w)
				assert.Zero(t, w.Count(wifitest.Step{Name: "wpas_event_disconnect"}), "a new group key cost the link")

				// The saved file is all that a new supplicant has.
				w.Ctl("fault kill process=wpa_supplicant")
				w.Sleep(time.Minute)
				pingRouter(t, w)
				saved, err := w.Wifi().ConfiguredNetworks()
				require.NoError(t, err)
				require.Len(t, saved, 1)
				assert.Equal(t, n.saved, saved[0].Security)
			})
		}
	}
}

func TestWiresharkDecryptsOldNetworks(t *testing.T) {
	tshark := testenv.Program(t, "tshark", "tshark")
	for _, n := range oldNetworks {
		t.Run(n.name, func(t *testing.T) {
			var capture bytes.Buffer
			w := n.boot(t, wifitest.Config{Capture: &capture})
			n.join(t, w)
			require.NoError(t, w.Close())
			key := `"wpa-pwd","` + n.secret + `:Old"`
			if n.saved == dot11.WEP {
				key = `"wep","` + hex.EncodeToString([]byte(n.secret)) + `"`
			}
			cmd := exec.Command(tshark, "-n", "-r", "-", "-o", "uat:80211_keys:"+key,
				"-Y", "wlan.fc.protected == 1", "-T", "fields", "-e", "wlan.ra", "-e", "_ws.col.Info")
			cmd.Stdin = &capture
			out, err := cmd.Output()
			require.NoError(t, err)
			assert.Regexp(t, `(?m)^02:00:00:01:00:01\tDHCP Discover`, string(out), "under the pairwise key")
			if n.group != n.pairwise {
				return // Wireshark 4.0 does not read the broadcasts of a stock hostapd's mixed network either
			}
			assert.Regexp(t, `(?m)^ff:ff:ff:ff:ff:ff\tDHCP Request`, string(out), "under the group key")
			assert.NotContains(t, string(out), "Data,", "a frame stayed encrypted")
		})
	}
}

func TestAWrongKeyNeverGetsAnAddress(t *testing.T) {
	for _, n := range oldNetworks {
		t.Run(n.name, func(t *testing.T) {
			w := n.boot(t, wifitest.Config{})
			wrong := n.config()
			wrong.Passphrase = strings.ToUpper(n.secret)
			_, err := w.Wifi().Join(wrong, 3*time.Minute)
			require.Error(t, err)
			if n.saved != dot11.WEP { // which never says why nothing gets through
				require.ErrorIs(t, err, manager.ErrAuthentication)
			}
			n.join(t, w)
		})
	}
}

func TestARouterWithoutAValidPassphraseAdmitsNobody(t *testing.T) {
	for _, security := range []dot11.Security{dot11.WEP, dot11.WPA} {
		n := oldNetwork{router: "security: " + string(security), secret: "x"}
		w := n.boot(t, wifitest.Config{})
		_, err := w.Wifi().Join(wifi.Configuration{SSID: "Old", Security: security, Passphrase: oldSecret}, time.Minute)
		assert.Error(t, err)
		assert.Zero(t, w.Count(wifitest.Step{Name: "ap_sta_set_authorized"}))
	}
}

func TestASavedNetworkChangesBetweenOldAndNewSecurity(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{YAML: `access_points:
  - {ssid: wep, security: wep, passphrase: correct-horse}
  - {ssid: open}
  - {ssid: wpa, security: wpa, passphrase: correct-horse}
  - {ssid: wpa2, security: wpa2, passphrase: correct-horse}
devices: [{networks: [{ssid: wep, security: wep, passphrase: correct-horse}]}]`})
	for _, security := range []dot11.Security{dot11.WEP, dot11.Open, dot11.WPA, dot11.WPA2, dot11.WEP, dot11.WPA2} {
		w.Sleep(time.Second)
		config := wifi.Configuration{ID: 0, SSID: dot11.SSID(security), Security: security}
		if security.NeedsPassphrase() {
			config.Passphrase = oldSecret
		}
		require.NoError(t, w.Wifi().UpdateNetwork(config))
		w.Until("the phone to join "+string(security), func() bool {
			status := w.Phones()[0].Status()
			return status.Connected() && status.SSID == config.SSID
		})
	}
}

// forger repeats the last encrypted frame to an address under another priority, as Beck and Tews's attack does.
// The copy passes the replay check and decrypts, but Michael covers the priority.
func forger(t *testing.T, w *wifitest.World, to dot11.MAC) (forge func()) {
	machine, err := w.AddMachine("forger")
	require.NoError(t, err)
	radio := w.Air().NewRadio("forger", air.Position{X: 1})
	radio.Attach(machine.Host().Kernel(), func(air.Rx) {})
	freq := w.Routers()[0].AccessPoint().Frequency
	radio.Tune(freq)
	var last frame.Frame
	w.Air().Tap(func(heard air.Transmission) {
		f, err := frame.Parse(bytes.Clone(heard.Bytes))
		// The phone drops its own broadcasts before it checks them.
		ownBroadcast := f.Addr1.IsGroup() && f.Source() == oldPhone
		if err == nil && f.IsProtected() && f.Addr1 == to && !ownBroadcast {
			last = f
		}
	})
	return func() {
		require.NotEmpty(t, last.Body)
		last.Kind, last.QoS = frame.KindQoSData, 3
		last.Sequence++
		require.True(t, radio.Transmit(air.Tx{Bytes: last.Bytes(), Freq: freq, NoAck: true}))
		w.Sleep(time.Second)
	}
}

func TestForgedTKIPPacketsStartCountermeasures(t *testing.T) {
	for name, c := range map[string]struct {
		network oldNetwork
		to      dot11.MAC
	}{
		"to the router": {wpaNetwork, dot11.MAC{2, 0, 0, 1, 0, 1}},
		"to the phone":  {wpaNetwork, oldPhone},
		"to everybody":  {mixedNetwork, dot11.Broadcast()},
	} {
		t.Run(name, func(t *testing.T) {
			w := c.network.boot(t, wifitest.Config{YAML: "devices: [{name: phone}, {name: guest}]\n"})
			forge := forger(t, w, c.to)
			c.network.join(t, w)
			traffic := func() { pingRouter(t, w) }
			if c.to.IsGroup() {
				traffic = func() { // which starts with DHCP's broadcasts
					guest := w.Phone("guest").Wifi()
					_, err := guest.Join(c.network.config(), time.Minute)
					require.NoError(t, err)
					require.NoError(t, guest.Disconnect())
					w.Sleep(time.Second)
				}
			}
			traffic()
			forge()
			assert.Equal(t, 1, w.Count(wifitest.Step{Name: "michael_mic_failure"}))
			traffic()
			forge()
			w.ExpectTrace(wifitest.Step{Name: "ieee80211_tkip_countermeasures_start"})

			w.Mark()
			w.Sleep(58 * time.Second)
			assert.Zero(t, w.Count(wifitest.Step{Name: "handle_assoc"}))
			w.Sleep(3 * time.Minute)
			pingRouter(t, w)
		})
	}
}
