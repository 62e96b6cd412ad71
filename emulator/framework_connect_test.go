package emulator_test

import (
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/manager"
)

func TestFrameworkJoinsEachKindOfNetworkInTurn(t *testing.T) {
	desc := worldfile.Builtin()
	desc.AccessPoints = append(desc.AccessPoints,
		worldfile.AccessPoint{SSID: "Owe", Security: dot11.OWE},
		worldfile.AccessPoint{SSID: "Both", Security: dot11.WPA2WPA3, Passphrase: `say "both" #1`},
		worldfile.AccessPoint{SSID: "\xff\n\"", Security: dot11.WPA3, Passphrase: "hash-it-please", SAEPWE: worldfile.HashToElement})
	onBothProfiles(t, desc, nil, func(t *testing.T, r *frameworkRig) {
		for _, ap := range desc.AccessPoints {
			info, err := r.Join(wifi.Configuration{SSID: ap.SSID, Security: ap.Security, Passphrase: ap.Passphrase, Hidden: ap.Hidden}, 15*time.Second)
			require.NoError(t, err, ap.SSID)
			assert.Equal(t, ap.SSID, info.SSID)
			assert.True(t, r.agrees(), ap.SSID)
		}
		file, err := os.ReadFile(r.phone.Host().Path(hal.ConfigFile))
		require.NoError(t, err)
		assert.NotContains(t, string(file), "disabled=1")

		before := r.networks()
		r.inject(worldfile.Kill{Process: "wpa_supplicant"})
		r.Sleep(time.Second)
		r.await("connection", 15*time.Second, r.agrees)
		assert.Equal(t, before, r.networks(), "the last one picked is joined again")
	})
}

func TestFrameworkAutoJoinsAHiddenNetwork(t *testing.T) {
	saved := []worldfile.Network{{SSID: "Attic", Security: dot11.WPA2, Passphrase: "hidden-treasure", Hidden: true}}
	onBothProfiles(t, worldfile.Builtin(), saved, func(_ *testing.T, r *frameworkRig) { r.awaitAccessPoint("attic", 10*time.Second) })
}

func TestFrameworkTellsOfAWrongPassword(t *testing.T) {
	for _, ap := range worldfile.Builtin().AccessPoints[:2] {
		onBothProfiles(t, worldfile.Builtin(), nil, func(t *testing.T, r *frameworkRig) {
			config := wifi.Configuration{SSID: ap.SSID, Security: ap.Security, Passphrase: "blueriver43"}
			_, err := r.Join(config, 15*time.Second)
			require.ErrorIs(t, err, manager.ErrAuthentication)
			r.await("disabled network", 30*time.Second, func() bool { return r.networks()[0].DisableReason == wifi.DisabledAuthFailure })

			config.Passphrase = ap.Passphrase
			_, err = r.Join(config, 15*time.Second)
			assert.NoError(t, err)
		})
	}
}

func TestFrameworkListsEveryNetworkInACrowd(t *testing.T) {
	var desc worldfile.World
	for i := range 600 {
		desc.AccessPoints = append(desc.AccessPoints, worldfile.AccessPoint{SSID: dot11.SSID(fmt.Sprint("flat ", i)), Signal: -60})
	}
	onBothProfiles(t, desc, nil, func(t *testing.T, r *frameworkRig) {
		results, err := r.Scan(15 * time.Second)
		require.NoError(t, err)
		assert.Len(t, results, 600)
	})
}

func TestFrameworkRoamsAndKeepsItsAddress(t *testing.T) {
	var desc worldfile.World
	for i, name := range []string{"near", "far"} {
		desc.AccessPoints = append(desc.AccessPoints, worldfile.AccessPoint{
			Name: name, SSID: "HomeNet", Security: dot11.WPA2, Passphrase: "correct-horse", Position: &worldfile.Position{X: float64(60 * i), Y: 2},
		})
	}
	for _, screenOn := range []bool{true, false} {
		onBothProfiles(t, desc, []worldfile.Network{frameworkHome}, func(t *testing.T, r *frameworkRig) {
			r.awaitAccessPoint("near", 10*time.Second)
			r.phone.SetScreen(screenOn)
			ip := r.phone.Status().IP
			r.intents = nil
			require.NoError(t, r.Walk(worldfile.Walk{Name: "phone", Path: []worldfile.Position{{X: 60}}}))
			r.awaitAccessPoint("far", 10*time.Second)
			r.Sleep(time.Minute)
			assert.Equal(t, ip, r.phone.Status().IP)
			assert.Equal(t, 1, r.count(wifi.ActionNetworkStateChanged), "only the new BSSID is announced")
		})
	}
}

func TestFrameworkComesBackAfterARouterReboot(t *testing.T) {
	for _, screenOn := range []bool{true, false} {
		whileAtHome(t, func(t *testing.T, r *frameworkRig) {
			r.phone.SetScreen(screenOn)
			r.powerHome(false)
			r.Sleep(30 * time.Second) // by then the framework has given up joining
			require.False(t, r.phone.Status().Connected())
			r.intents = nil
			r.Sleep(time.Minute)
			assert.Equal(t, screenOn, r.count(wifi.ActionScanResults) > 0, "PNO reports only a match")
			r.powerHome(true)
			r.awaitAccessPoint("home", 70*time.Second)
		})
	}
}

func TestFrameworkRenewsItsLeaseAndOutlivesADHCPOutage(t *testing.T) {
	desc := worldfile.Builtin()
	desc.AccessPoints[0].Lease = 2 * time.Minute
	onBothProfiles(t, desc, []worldfile.Network{frameworkHome}, func(t *testing.T, r *frameworkRig) {
		r.awaitAccessPoint("home", 10*time.Second)
		r.intents = nil
		r.Sleep(10 * time.Minute)
		assert.True(t, r.agrees())
		assert.Zero(t, r.count(wifi.ActionNetworkStateChanged))

		r.inject(worldfile.SilenceDHCP{})
		r.Sleep(10 * time.Minute)
		assert.False(t, r.phone.Status().Connected())
		r.inject(worldfile.ClearFaults{})
		r.awaitAccessPoint("home", 80*time.Second)
	})
}

func TestFrameworkFollowsTheControlSocket(t *testing.T) {
	whileAtHome(t, func(t *testing.T, r *frameworkRig) {
		r.cli("ADD_NETWORK", `SET_NETWORK %s ssid "Office"`, "SET_NETWORK %s key_mgmt SAE", "SET_NETWORK %s ieee80211w 2",
			`SET_NETWORK %s sae_password "battery-staple"`, "SELECT_NETWORK %s")
		r.awaitAccessPoint("office", 10*time.Second)
		r.Sleep(time.Minute)
		assert.Equal(t, "office", r.phone.Status().AccessPoint)
		assert.Equal(t, dot11.WPA3, r.networks()[1].Security)

		r.cli("DISCONNECT")
		r.Sleep(10 * time.Minute)
		assert.False(t, r.phone.Status().Connected())
		r.cli("RECONNECT")
		r.awaitAccessPoint("office", 10*time.Second)

		r.cli("REASSOCIATE")
		r.Sleep(10 * time.Second)
		r.awaitAccessPoint("office", 0)

		r.cli("RECONFIGURE")
		r.awaitAccessPoint("home", 10*time.Second)
		assert.Len(t, r.networks(), 1, "Office was never saved")

		r.cli("REMOVE_NETWORK all", "ADD_NETWORK", `SET_NETWORK %s ssid "CoffeeShop"`, "SET_NETWORK %s key_mgmt NONE", "ENABLE_NETWORK %s")
		r.awaitAccessPoint("coffeeshop", 15*time.Second)
	})
}

func TestFrameworkLeavesAWrongPasswordFromWpaCliToTheSupplicant(t *testing.T) {
	for router, c := range map[string]struct{ ssid, keyMgmt, password, pause string }{
		"home":   {"HomeNet", "WPA-PSK", "correct-horse", "auth_failures=3 duration=30 reason=WRONG_KEY"},
		"office": {"Office", "SAE", "battery-staple", "auth_failures=1 duration=10 reason=CONN_FAILED"},
	} {
		for _, begin := range []string{"ENABLE_NETWORK 0", "SELECT_NETWORK 0"} {
			t.Run(router+" "+begin, func(t *testing.T) {
				onBothProfiles(t, worldfile.Builtin(), nil, func(t *testing.T, r *frameworkRig) {
					r.Sleep(time.Second)
					r.cli("ADD_NETWORK", `SET_NETWORK 0 ssid "`+c.ssid+`"`, "SET_NETWORK 0 key_mgmt "+c.keyMgmt,
						"SET_NETWORK 0 ieee80211w 1", `SET_NETWORK 0 psk "not-the-one"`, begin)
					r.await("pause by the supplicant", 90*time.Second, func() bool { return r.logged(c.pause) })
					assert.Equal(t, wifi.DisabledAuthFailure, r.networks()[0].DisableReason, "apps are told")

					r.cli(`SET_NETWORK 0 psk "`+c.password+`"`, "ENABLE_NETWORK 0")
					r.awaitAccessPoint(router, 10*time.Second)
					assert.Equal(t, wifi.StatusCurrent, r.networks()[0].Status)
				})
			})
		}
	}
}

func TestSupplicantReportsTheAddressAndTheAverageSignal(t *testing.T) {
	whileAtHome(t, func(t *testing.T, r *frameworkRig) {
		assert.Contains(t, r.cli("STATUS"), "wpa_state=COMPLETED\nip_address="+r.phone.Status().IP.String()+"\naddress=")
		assert.Regexp(t, `^RSSI=-45\n(.*\n)+AVG_RSSI=-45\nAVG_BEACON_RSSI=-45\n$`, r.cli("SIGNAL_POLL"))
		assert.NotContains(t, r.cli("DISCONNECT", "STATUS"), "ip_address")
	})
}

func TestFrameworkSleepsWithTheScreenOffUnlessCharging(t *testing.T) {
	whileAtHome(t, func(t *testing.T, r *frameworkRig) {
		require.NoError(t, r.SetSleepPolicy(wifi.SleepNeverWhilePlugged))
		r.phone.SetScreen(false)
		r.Sleep(16 * time.Minute)
		assert.False(t, r.phone.Status().WifiOn)
		r.phone.SetCharger(true)
		r.awaitAccessPoint("home", 10*time.Second)
	})
}

func TestFrameworkCountryDecidesWhichChannelsAreScanned(t *testing.T) {
	desc := worldfile.World{Country: "DE", AccessPoints: []worldfile.AccessPoint{{SSID: "Thirteen", Channel: 13}}}
	onBothProfiles(t, desc, nil, func(t *testing.T, r *frameworkRig) {
		for want, country := range []dot11.Country{"US", "DE"} {
			require.NoError(t, r.SetCountryCode(country))
			results, err := r.Scan(15 * time.Second)
			require.NoError(t, err)
			assert.Len(t, results, want, country)
		}
	})
}

func TestFrameworkRejoinsAfterItsOwnChangeOfCountryHasEndedTheLink(t *testing.T) {
	desc := worldfile.World{AccessPoints: []worldfile.AccessPoint{{Name: "high", SSID: "High", Channel: 165}}}
	onBothProfiles(t, desc, []worldfile.Network{{SSID: "High"}}, func(t *testing.T, r *frameworkRig) {
		r.awaitAccessPoint("high", 10*time.Second)
		require.NoError(t, r.SetCountryCode("JP"))
		r.await("end of the link", 5*time.Second, func() bool { return !r.phone.Status().Connected() })
		require.NoError(t, r.SetCountryCode("US"))
		r.awaitAccessPoint("high", time.Minute)
	})
}

func TestFrameworkPowerLimitReachesTheAirAndOutlivesARestart(t *testing.T) {
	whileAtHome(t, func(t *testing.T, r *frameworkRig) {
		phone, err := r.Radio("phone")
		require.NoError(t, err)
		router, err := r.Radio("home")
		require.NoError(t, err)
		full := phone.SignalAt(router, 2437)
		require.NoError(t, r.SetMaxTxPower(5))
		r.Sleep(time.Second)
		limited := phone.SignalAt(router, 2437)
		assert.Less(t, limited, full)

		r.inject(worldfile.Kill{Process: "wpa_supplicant"})
		r.Sleep(time.Second)
		r.awaitAccessPoint("home", 15*time.Second)
		assert.Equal(t, limited, phone.SignalAt(router, 2437))
	})
}
