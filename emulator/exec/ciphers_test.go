//go:build linux && !portable

package exec_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTsharkDecryptsEachCipher(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ pairwise, group, hostapd string }{
		{"CCMP", "TKIP", "wpa=3 wpa_pairwise=TKIP"},
		{"TKIP", "TKIP", ""},
		{"GCMP", "GCMP", ""},
		{"GCMP-256", "GCMP-256", ""},
		{"CCMP-256", "CCMP-256", ""},
	} {
		t.Run(c.pairwise+" with "+c.group, func(t *testing.T) {
			inLab(t, func(l lab) {
				l.serve("wlan1", withHT+"rsn_pairwise="+c.pairwise+" "+c.hostapd)
				l.join(2437, "", "proto=RSN pairwise="+c.pairwise+" group="+c.group)
				l.shows(supplicantCLI+"status", "pairwise_cipher="+c.pairwise+"\n", "group_cipher="+c.group+"\n")
				l.ping("wlan1")
				packets := l.captured("wlan.fc.protected == 1 && (icmp || arp)", "wlan.ra", "_ws.col.Protocol")
				assert.Subset(l, packets, []string{stationAddr + " ICMP", firstAPAddr + " ICMP"})
				if c.group != "TKIP" { // tshark 4.0 cannot read those in a capture from Linux either
					assert.Contains(l, packets, "ff:ff:ff:ff:ff:ff ARP")
				}
			}, "tshark")
		})
	}
}

func TestEachBIPProtectsAFarewellToAll(t *testing.T) {
	t.Parallel()
	// The Management MIC element has a key id and a packet number before its MIC.
	for cipher, length := range map[string]int{
		"AES-128-CMAC": 8 + 8, "BIP-CMAC-256": 8 + 16, "BIP-GMAC-128": 8 + 16, "BIP-GMAC-256": 8 + 16,
	} {
		t.Run(cipher, func(t *testing.T) {
			inLab(t, func(l lab) {
				l.serve("wlan1", "ieee80211w=2 group_mgmt_cipher="+cipher)
				l.join(2437, "", "ieee80211w=2 group_mgmt="+cipher)
				l.await("wlan1", "AP-STA-CONNECTED")
				l.run(hostapdCLI + "deauthenticate ff:ff:ff:ff:ff:ff reason=13")
				l.await("supplicant", "CTRL-EVENT-DISCONNECTED .* reason=13$")
				assert.Equal(l, []string{fmt.Sprint(length, " 4")},
					l.captured("wlan.fixed.reason_code == 13", "wlan.tag.length", "wlan.mmie.keyid"))
			}, "tshark")
		})
	}
}

func TestBeaconsAreProtected(t *testing.T) {
	inLab(t, func(l lab) {
		l.serve("wlan1", "ieee80211w=2 beacon_prot=1")
		l.join(2437, "", "ieee80211w=2 beacon_prot=1")
		l.await("supplicant", "BIGTK keyid 6")
		// The station believes a protected beacon, or it would not follow.
		l.run(hostapdCLI + "chan_switch 3 2412")
		l.await("supplicant", "CTRL-EVENT-CHANNEL-SWITCH freq=2412")
		l.ping("wlan1")
		assert.NotContains(l, l.read("supplicant.log"), "CTRL-EVENT-UNPROT-BEACON")
		assert.Contains(l, l.captured("wlan.fc.type_subtype == 8", "wlan_radio.frequency", "wlan.mmie.keyid"), "2437 6")
	}, "tshark")
}

func TestRekeyingAlternatesExtendedKeyIDs(t *testing.T) {
	inLab(t, func(l lab) {
		l.serve("wlan1", "extended_key_id=1 wpa_ptk_rekey=2")
		l.join(2437, "extended_key_id=1", "")
		const echo = "icmp && wlan.ta == " + stationAddr
		l.ping("wlan1")
		const handshakes = "$(grep -c 'Key negotiation completed' supplicant.log)"
		l.run("before=" + handshakes)
		l.until("busybox ping -c 1 -W 1 10.0.0.1; ((" + handshakes + " >= before + 2))")
		assert.NotContains(l, l.read("supplicant.log"), "CTRL-EVENT-DISCONNECTED")
		assert.Subset(l, l.captured(echo, "wlan.wep.key"), []string{"0", "1"})
	}, "tshark")
}
