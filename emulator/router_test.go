package emulator_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/trace"
)

// site is the network Site: two routers with their own keys, and a phone that has saved it.
type site struct{ both, hall, attic, saved string }

const (
	sitePersonal   = "security: wpa3, passphrase: blueriver42"
	siteEnterprise = "security: enterprise, users: [{identity: ana, password: blueriver42}]"
	sitePEAP       = "security: enterprise, eap: peap, identity: ana, password: blueriver42"
)

// onEachProfile runs a test where the phone has just been switched on.
func (s site) onEachProfile(t *testing.T, test func(*testing.T, *wifitest.World)) {
	for _, android := range []string{"5.1", "13", "15"} {
		t.Run(android, func(t *testing.T) {
			t.Parallel()
			test(t, wifitest.Boot(t, wifitest.Config{YAML: fmt.Sprintf(`
access_points:
  - {name: hall, ssid: Site, channel: 6, %[1]s, %[2]s}
  - {name: attic, ssid: Site, channel: 36, %[1]s, %[3]s}
devices: [{android: %[4]q, networks: [{ssid: Site, %[5]s}]}]
`, s.both, s.hall, s.attic, android, s.saved)}))
		})
	}
}

func awaitRouter(w *wifitest.World, name string) {
	w.Until("the phone to join "+name, func() bool {
		status := w.Phones()[0].Status()
		return status.Connected() && status.AccessPoint == name
	})
}

func byHostapd(name, detail string) wifitest.Step {
	return wifitest.Step{Layer: trace.Hostapd, Name: name, Detail: detail}
}

// showAddress lets 5 GHz hear the address that the phone joins with. Until
// they are connected, 13 and 15 scan under a random one, and so escape steering.
func showAddress(w *wifitest.World) {
	if w.Phones()[0].Status().Android != worldfile.Android5 {
		awaitRouter(w, "hall")
		w.Scan()
		w.Ctl("deauth phone")
		w.Until("the phone to leave", func() bool { return !w.Phones()[0].Status().Connected() })
	}
}

func TestBandSteeringSendsAPhoneTo5GHz(t *testing.T) {
	s := site{sitePersonal, "signal: -30, band_steering: true", "signal: -74", sitePersonal}
	s.onEachProfile(t, func(_ *testing.T, w *wifitest.World) {
		showAddress(w)
		awaitRouter(w, "attic")
		// 13 needs no telling: its supplicant shuns the router that threw it out.
		if w.Phones()[0].Status().Android != worldfile.Android13 {
			w.ExpectTrace(byHostapd("sta_track_seen_on", "reject authentication"))
		}
		w.Ctl("disable attic")
		awaitRouter(w, "hall")
	})
}

func TestBandSteeringGivesIn(t *testing.T) {
	for name, attic := range map[string]string{
		"out of reach": "signal: -90", "filtered": "signal: -74, allow: []", "broken": "signal: -74",
	} {
		t.Run(name, func(t *testing.T) {
			s := site{sitePersonal, "signal: -30, band_steering: true", attic, sitePersonal}
			s.onEachProfile(t, func(_ *testing.T, w *wifitest.World) {
				w.Ctl("fault reject assoc-request access_point=attic")
				showAddress(w)
				awaitRouter(w, "hall")
			})
		})
	}
}

func TestARouterKeepsAPhoneOut(t *testing.T) {
	// Android 15 would take SAE's status 1 for a wrong password.
	const wpa2 = "security: wpa2, passphrase: blueriver42"
	s := site{wpa2, "signal: -30, allow: [02:00:00:00:00:99]", "signal: -74", wpa2}
	s.onEachProfile(t, func(t *testing.T, w *wifitest.World) {
		w.Ctl("fault reject auth status=12 access_point=attic times=1")
		awaitRouter(w, "attic")
		w.ExpectTrace(byHostapd("hostapd_check_acl", ""))
		assert.Equal(t, 1, w.Count(byHostapd("handle_auth", "refused, status 12")))
	})
}

func TestSteeringMakesAFastTransition(t *testing.T) {
	const managed = ", fast_transition: true, bss_transition: true, neighbor_reports: true"
	for name, s := range map[string]site{
		"SAE":    {sitePersonal + managed, "signal: -30", "signal: -74", sitePersonal},
		"802.1X": {siteEnterprise + managed, "signal: -30", "signal: -74", sitePEAP},
	} {
		t.Run(name, func(t *testing.T) {
			s.onEachProfile(t, func(t *testing.T, w *wifitest.World) {
				awaitRouter(w, "hall")
				w.Mark()
				w.Ctl("steer phone attic")
				awaitRouter(w, "attic")
				w.ExpectTrace(byHostapd("wnm_send_bss_tm_req", ""), byHostapd("wpa_ft_process_auth", "local cache"),
					byHostapd("wpa_ft_validate_reassoc", ""))
				assert.Zero(t, w.Count(byHostapd("wpa_send_eapol", "")))
				pingRouter(t, w)
			})
		})
	}
}

func TestWhatCannotBeSteered(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{YAML: `
access_points:
  - {name: hall, ssid: Site, signal: -30}
  - {name: attic, ssid: Site, signal: -80}
  - {name: cafe, ssid: Cafe}
`})
	steer := func(to string) error { return w.Steer(worldfile.Steer{Device: "phone", To: to}) }
	require.ErrorContains(t, steer("attic"), "phone has not joined")
	w.Join("Site")
	require.ErrorContains(t, steer("attic"), "hall: BSS transition management (802.11v) is off; give it bss_transition")
	require.ErrorContains(t, steer("hall"), "has already joined hall")
	require.ErrorContains(t, steer("cafe"), "another network")
	w.Ctl("disable attic")
	require.ErrorContains(t, steer("attic"), "attic is off")
}

func TestAnEnterpriseRouterSurvivesAPowerCutAndASilentServer(t *testing.T) {
	s := site{siteEnterprise, "signal: -30", "signal: -95", sitePEAP}
	s.onEachProfile(t, func(t *testing.T, w *wifitest.World) {
		awaitRouter(w, "hall")
		w.Ctl("disable hall")
		w.Scheduler().Sleep(10 * time.Second)
		w.Mark()
		w.Ctl("fault radius times=1")
		w.Ctl("enable hall")
		awaitRouter(w, "hall")
		w.ExpectTrace(byHostapd("radius_client_retransmit", ""), byHostapd("ieee802_1x_finished", "authenticated"))
		pingRouter(t, w)
	})
}
