//go:build linux && !portable

package exec_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// serveTwo joins wlan1's network on channel 6, and then has the station find wlan2's on channel 11.
// Each has a bridge, br1 and br2, and a wire between those is the distribution system.
func (l lab) serveTwo(hostapd, supplicant string) {
	l.Helper()
	l.run("ip -n ap link add wire1 type veth peer wire2")
	for _, n := range []string{"1", "2"} {
		l.run("ip -n ap link add br" + n + " up type bridge && ip -n ap link set wire" + n + " up master br" + n)
	}
	l.serve("wlan1", hostapd+" bridge=br1 nas_identifier=first")
	l.join(2437, "", supplicant)
	l.serve("wlan2", hostapd+" bridge=br2 nas_identifier=second channel=11")
	l.scanUntil(supplicantCLI+"scan TYPE=ONLY freq=2462", supplicantCLI+"scan_results | grep "+secondAPAddr)
}

// scanUntil repeats a command that makes the station scan, until found succeeds: a busy hostapd can answer a probe
// too late. It lets each scan end, because the supplicant refuses a measurement during one.
func (l lab) scanUntil(scan, found string) {
	l.Helper()
	const ended, tries = "Event SCAN_RESULTS", 50
	for range tries {
		before := strings.Count(l.read("supplicant.log"), ended)
		l.until(scan + " | grep -v FAIL")
		l.until(fmt.Sprintf("(($(grep -ac '%s' supplicant.log) > %d))", ended, before))
		l.shows(supplicantCLI+"ping", "PONG") // It has one thread, so it has now read the results.
		_, status := l.try(found)
		if status == 0 {
			return
		}
	}
	l.Fatalf("after %d scans this still fails: %s", tries, found)
}

func TestFastTransition(t *testing.T) {
	t.Parallel()
	const ft = "wpa_key_mgmt=FT-PSK mobility_domain=a1b2 ft_psk_generate_local=1 ft_over_ds=1"
	const auth, action = "0x000b", "0x000d"
	for name, c := range map[string]struct{ command, request string }{
		"over the air": {"roam", auth + " " + secondAPAddr},
		"over the DS":  {"ft_ds", action + " " + firstAPAddr},
	} {
		t.Run(name, func(t *testing.T) {
			inLab(t, func(l lab) {
				l.serveTwo(ft, "key_mgmt=FT-PSK")
				l.shows(supplicantCLI+c.command+" "+secondAPAddr, "OK")
				l.await("supplicant", "CTRL-EVENT-CONNECTED - Connection to "+secondAPAddr)
				l.ping("br2")
				assert.NotContains(l, l.read("wlan2.log"), "EAPOL-4WAY")
				const requests = "wlan.ta == " + stationAddr +
					" && (wlan.fixed.auth.alg == 2 || wlan.fixed.category_code == 6)"
				assert.Equal(l, []string{c.request}, l.captured(requests, "wlan.fc.type_subtype", "wlan.ra"))
			}, "tshark")
		})
	}
}

func TestABridgeLearnsOfARoamFromASilentStation(t *testing.T) {
	inLab(t, func(l lab) {
		l.run("ip link set wlan0 addrgenmode none || true") // or IPv6, if the host has it, would speak
		l.serveTwo("", "")
		l.shows(supplicantCLI+"roam "+secondAPAddr, "OK")
		l.until("bridge -n ap fdb show br br1 | grep '" + stationAddr + " dev wire1'")
	}, "bridge")
}

func TestFILSJoinsWithoutAHandshake(t *testing.T) {
	inLab(t, func(l lab) {
		l.write("users", `"ana@example.org" PWD "`+passphrase+`"`+"\n")
		l.serve("wlan1", "wpa_key_mgmt=FILS-SHA256 ieee8021x=1 eap_server=1 eap_user_file=users "+
			"eap_server_erp=1 erp_domain=example.org fils_realm=example.org")
		l.join(2437, "", `key_mgmt=FILS-SHA256 eap=PWD erp=1 identity="ana@example.org" password="`+passphrase+`"`)
		l.await("wlan1", "EAPOL-4WAY-HS-COMPLETED")
		l.run(supplicantCLI + "disconnect")
		l.await("wlan1", "AP-STA-DISCONNECTED")
		l.run(supplicantCLI + "reconnect")
		l.until("[ $(grep -c 'wlan0: CTRL-EVENT-CONNECTED' supplicant.log) = 2 ]")
		l.ping("wlan1")
		assert.Contains(l, l.read("supplicant.log"), "FILS: Auth+Assoc completed successfully")
		assert.Equal(l, 1, strings.Count(l.read("wlan1.log"), "EAPOL-4WAY-HS-COMPLETED"))
	})
}

func TestRadioMeasurements(t *testing.T) {
	inLab(t, func(l lab) {
		l.serveTwo("rrm_neighbor_report=1 rrm_beacon_report=1", "")
		l.shows(supplicantCLI+"neighbor_rep_request", "OK")
		l.await("supplicant", "RRM-NEIGHBOR-REP-RECEIVED bssid="+firstAPAddr)

		// Class 81, channel 11, at once, for 100 TU, by probing, of any BSSID.
		const request = "51" + "0b" + "0000" + "6400" + "01" + "ffffffffffff"
		report := "BEACON-RESP-RX " + stationAddr + " .* 510b.*" + strings.ReplaceAll(secondAPAddr, ":", "")
		l.scanUntil(hostapdCLI+"req_beacon "+stationAddr+" "+request, "grep '"+report+"' wlan1.log")
	})
}

func TestAnAccessPointSendsAStationOn(t *testing.T) {
	inLab(t, func(l lab) {
		l.serveTwo("bss_transition=1", "")
		l.shows(
			hostapdCLI+"bss_tm_req "+stationAddr+" pref=1 abridged=1 neighbor="+secondAPAddr+",0,81,11,7,0301ff",
			"OK",
		)
		l.await("wlan1", "BSS-TM-RESP "+stationAddr+" status_code=0 .*target_bssid="+secondAPAddr)
		l.await("wlan2", "AP-STA-CONNECTED")
		l.ping("br2")
	})
}
