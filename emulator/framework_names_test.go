package emulator_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
)

// awkwardSSIDs would each break a layer that treats a name as text.
var awkwardSSIDs = []dot11.SSID{
	"\x00\x01\n\r\t\"\\#=' \x7f\x80\xff\xfe\xc3\x28\xed\xa0\x80\x1b[2J====\n%s\x00",
	dot11.SSID(strings.Repeat("\xff", 32)), "a\nwpa=0\nssid=b", `x" broadcast 1 open "`, " edge ", `\x41`, "####", "4142", "😀",
}

func TestFrameworkJoinsAndRemembersAnySSID(t *testing.T) {
	const passphrase = `"a#b' \ $(c)=`
	for _, security := range []dot11.Security{dot11.WPA2, dot11.WPA3} {
		var desc worldfile.World
		for n, ssid := range awkwardSSIDs {
			desc.AccessPoints = append(desc.AccessPoints, worldfile.AccessPoint{SSID: ssid, Security: security, Passphrase: passphrase, Hidden: n%2 == 1})
		}
		onBothProfiles(t, desc, nil, func(t *testing.T, r *frameworkRig) {
			for n, ssid := range awkwardSSIDs {
				info, err := r.Join(wifi.Configuration{SSID: ssid, Security: security, Passphrase: passphrase, Hidden: n%2 == 1}, 30*time.Second)
				require.NoError(t, err, "%q", string(ssid))
				assert.Equal(t, ssid, info.SSID)
				results, err := r.Scan(15 * time.Second)
				require.NoError(t, err)
				assert.True(t, slices.ContainsFunc(results, func(r wifi.ScanResult) bool { return r.SSID == ssid }), "%q", string(ssid))
				r.Sleep(time.Minute)
			}
			r.phone.Host().Process(hal.SupplicantService).Kill()
			r.Sleep(time.Second)
			r.await("connection", 30*time.Second, r.agrees)
			var saved []dot11.SSID
			for _, n := range r.networks() {
				saved = append(saved, n.SSID)
			}
			assert.Equal(t, awkwardSSIDs, saved)
		})
	}
}

func TestFrameworkSharesUnderAnySSID(t *testing.T) {
	const passphrase = `" open "a#b \ `
	desc := worldfile.World{Devices: []worldfile.Device{{Name: "guest", Position: worldfile.Position{X: 2}}}}
	onBothProfiles(t, desc, nil, func(t *testing.T, r *frameworkRig) {
		guest := r.Phones()[1].Wifi()
		for n, ssid := range awkwardSSIDs {
			security := []dot11.Security{dot11.WPA2, dot11.WPA3, dot11.WPA2WPA3}[n%3]
			require.NoError(t, r.StartHotspot(wifi.APConfiguration{SSID: ssid, Security: security, Passphrase: passphrase}, 30*time.Second))
			info, err := guest.Join(wifi.Configuration{SSID: ssid, Security: security, Passphrase: passphrase}, time.Minute)
			require.NoError(t, err, "%q", string(ssid))
			assert.Equal(t, ssid, info.SSID)
			require.NoError(t, r.StopHotspot(30*time.Second))
		}
		for _, security := range []dot11.Security{dot11.WPA2, dot11.WPA3} {
			err := r.StartHotspot(wifi.APConfiguration{SSID: "Lab", Security: security, Passphrase: "12345678\nwpa=0"}, 30*time.Second)
			assert.ErrorIs(t, err, wifi.InvalidArguments)
		}
	})
}

func TestFrameworkListsWhatItCannotJoinAndSaysWhy(t *testing.T) {
	desc := worldfile.World{AccessPoints: []worldfile.AccessPoint{
		{SSID: "802.1X", Security: worldfile.Enterprise},
	}}
	flags := map[dot11.SSID]string{"802.1X": "[WPA2-EAP"}
	onBothProfiles(t, desc, nil, func(t *testing.T, r *frameworkRig) {
		results, err := r.Scan(15 * time.Second)
		require.NoError(t, err)
		require.Len(t, results, len(flags))
		for _, result := range results {
			assert.Contains(t, result.Capabilities, flags[result.SSID])
			_, err := r.Join(wifi.Configuration{SSID: result.SSID, Security: dot11.WPA2, Passphrase: "correct-horse"}, 30*time.Second)
			assert.ErrorContains(t, err, string(result.SSID))
		}
		for _, ap := range desc.AccessPoints {
			_, err := r.Join(wifi.Configuration{SSID: ap.SSID, Security: ap.Security}, 30*time.Second)
			assert.ErrorIs(t, err, wifi.InvalidArguments)
			assert.ErrorContains(t, err, "needs an EAP method")
		}
	})
}

func TestFrameworkFindsTheChannelsOfEachCountry(t *testing.T) {
	desc := worldfile.World{Country: "JP"}
	for _, channel := range []dot11.Channel{11, 13, 14, 36, 52, 144} {
		desc.AccessPoints = append(desc.AccessPoints, worldfile.AccessPoint{SSID: "Lab", Channel: channel})
	}
	for country, want := range map[dot11.Country][]dot11.Channel{
		"00": {11, 13, 14, 36, 52, 144}, "US": {11, 36, 52, 144},
		"DE": {11, 13, 36, 52, 144}, "JP": {11, 13, 14, 36, 52, 144},
	} {
		onBothProfiles(t, desc, nil, func(t *testing.T, r *frameworkRig) {
			require.NoError(t, r.SetCountryCode(country))
			results, err := r.Scan(15 * time.Second)
			require.NoError(t, err)
			var found []dot11.Channel
			for _, result := range results {
				found = append(found, result.Frequency.Channel())
			}
			assert.ElementsMatch(t, want, found, country)
		})
	}
}
