package shell_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

const twoPhones = "version: 1\ndevices: [{name: phone}, {name: guest}]\n"

func TestAGuestJoinsEachKindOfHotspot(t *testing.T) {
	for args, want := range map[string]struct {
		security dot11.Security
		freq     dot11.Freq
	}{
		"Hot wpa3 password1 -b 6":            {dot11.WPA3, 6135},
		"Hot owe -b 6":                       {dot11.OWE, 6135},
		"Hot wpa2 password1 -b any":          {dot11.WPA2, 2437},
		"Hot wpa3_transition password1 -b 5": {dot11.WPA2WPA3, 5180},
		"486f74 open -x -b 6 -b 2 -x":        {dot11.Open, 2437},
	} {
		for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13} {
			t.Run(args+" on "+string(android), func(t *testing.T) {
				w := wifitest.Boot(t, wifitest.Config{YAML: twoPhones, Android: android})
				w.Shell("cmd wifi start-softap " + args)
				// The stored settings give the same hotspot again.
				require.NoError(t, w.Wifi().StopHotspot(time.Second))
				require.NoError(t, w.Wifi().SetWifiApEnabled(nil, true))

				network := wifi.Configuration{SSID: "Hot", Security: want.security}
				if want.security.NeedsPassphrase() {
					network.Passphrase = "password1"
				}
				guest := w.Phone("guest").Wifi()
				info, err := guest.Join(network, time.Minute)
				require.NoError(t, err)
				assert.Equal(t, want.freq, info.Frequency)
				results, err := guest.Scan(time.Minute)
				require.NoError(t, err)
				require.Len(t, results, 1)
				assert.Equal(t, want.security, results[0].Security())
			})
		}
	}
}

func TestCmdWifiRefusesWhatItCannotDo(t *testing.T) {
	const failed = "Soft AP failed to start. Please check config parameters\n"
	w := wifitest.Boot(t, wifitest.Config{})
	for args, want := range map[string]string{
		"start-softap x wep hello":                      failed + "a hotspot cannot use WEP",
		"add-network x wep secret":                      "a WEP key has 5 or 13 bytes",
		"start-softap x wpa2 password1 -b 6":            failed + "6 GHz allows only wpa3 and owe",
		"start-softap x wpa3_transition password1 -b 6": failed + "6 GHz allows only wpa3 and owe",
		"start-softap x open -b bridged":                failed + "a bridged hotspot is on two bands",
		"start-softap x owe_transition":                 failed + "owe_transition is an open and an OWE network",
		"start-softap x open -b 7":                      "Invalid band option 7",
		"start-softap x open -b":                        "a band expected",
		"start-softap x open -x":                        "pairs of hex digits",
		"start-softap x open -h":                        "Unknown option -h",
		"add-network x dpp":                             "DPP is not supported",
		"add-network x open -r persistent":              "not supported; use -r none",
		"add-network x open -r sometimes":               "Unknown randomization scheme sometimes",
		"forget-network 0 1":                            "Unexpected argument 1",
		"set-wifi-enabled disabled -f":                  "Unexpected argument -f",
	} {
		out, err := shell.Run(w.Phone(""), "cmd wifi "+args)
		assert.Error(t, err, args)
		assert.Contains(t, out, want, args)
	}
	w.Sleep(time.Second)
	assert.True(t, w.Phone("").Status().WifiOn)
	assert.Equal(t, "No networks\n", w.Shell("cmd wifi list-networks"))
}

func TestAHotspotFailsInABandThatTheCountryLacks(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{YAML: twoPhones + "country: CN\n"})
	out, err := shell.Run(w.Phone(""), "cmd wifi start-softap Hot owe -b 6")
	require.Error(t, err)
	assert.Contains(t, out, "onStateChanged with state: 14 failure reason: 0\n SAP failed to start\n")
}

func TestNetworkOptionsAreSaved(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{})
	assert.Contains(t, w.Shell("cmd wifi add-network 3431 open -x -p -m -d -h -x -b 02:00:00:00:00:09 -r auto"),
		"Warning: -r auto chooses the radio's own address")
	require.NoError(t, w.Wifi().Disable(time.Second))
	require.NoError(t, w.Wifi().Enable(time.Second))
	networks, err := w.Wifi().ConfiguredNetworks()
	require.NoError(t, err)
	assert.Equal(t, []wifi.Configuration{{
		SSID: "41", Security: dot11.Open, BSSID: dot11.MAC{2, 0, 0, 0, 0, 9}, Status: wifi.StatusEnabled,
		Private: true, Metered: true, NoAutoJoin: true, Hidden: true,
	}}, networks)
}

func TestStatusHasRootsHeader(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{})
	require.NoError(t, w.Wifi().Disable(time.Second))
	w.Sleep(7*time.Second - w.Now())
	require.NoError(t, w.Wifi().Enable(time.Second))
	assert.Equal(t, "Wifi is enabled\nWifi scanning is only available when wifi is enabled\n"+
		"==== ClientModeManager instance: "+
		"ConcreteClientModeManager{id=7000 iface=wlan0 role=ROLE_CLIENT_PRIMARY} ====\n"+
		"Wifi is not connected\n", w.Shell("cmd wifi status"))
}
