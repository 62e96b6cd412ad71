package configstore

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/supplicant/config"
)

// fromBlock reads a network block, with the words that the older framework keeps in id_str.
func fromBlock(block *config.Network, marks []string) *network.Config {
	from := wifi.Configuration{
		SSID: block.SSID(), Hidden: block.Int("scan_ssid") != 0, Priority: int32(block.Int("priority")),
		NoAutoJoin: slices.Contains(marks, "no-auto-join"), Metered: slices.Contains(marks, "metered"),
		Private: slices.Contains(marks, "private"),
		// The network knows the phone by the radio's own address. Android too leaves it at that.
		MACRandomization: wifi.RandomizationNone,
	}
	from.Security, from.Passphrase = blockCredentials(block)
	if bssid, ok := block.Get("bssid"); ok {
		from.BSSID, _ = dot11.ParseMAC(bssid)
	}
	c := network.FromConfiguration(from)
	// A parked network was disabled only for the length of another's join.
	if block.Disabled() && !slices.Contains(marks, "parked") {
		c.Status.State, c.Status.Reason = network.PermanentlyDisabled, network.DisabledByWifiManager
	}
	return c
}

func blockCredentials(block *config.Network) (dot11.Security, string) {
	keyMgmt, _ := block.Get("key_mgmt")
	psk := strings.Contains(keyMgmt, "PSK") && block.HasPSK()
	sae, password := strings.Contains(keyMgmt, "SAE"), cmp.Or(block.Text("sae_password"), block.Passphrase())
	wepKey := block.Text(fmt.Sprintf("wep_key%d", block.Int("wep_tx_keyidx")))
	switch {
	case psk && sae && password != "" && password == block.Passphrase():
		return dot11.WPA2WPA3, password
	case sae && password != "": // a network has one passphrase here, and the stronger kind keeps its own
		return dot11.WPA3, password
	case psk && block.Passphrase() != "":
		return dot11.WPA2, block.Passphrase()
	case psk:
		return dot11.WPA2, hex.EncodeToString(block.PSK())
	case strings.Contains(keyMgmt, "NONE") && wepKey != "":
		return dot11.WEP, wepKey
	case strings.Contains(keyMgmt, "OWE"):
		return dot11.OWE, ""
	case strings.Contains(keyMgmt, "NONE"):
		return dot11.Open, ""
	case strings.Contains(keyMgmt, "PSK") && block.Text("identity") == "", sae:
		return dot11.WPA2, "" // which is refused for its lack of a passphrase
	}
	return enterpriseSecurity(block), ""
}

// withoutCounterpart names the settings that are lost. Protocols and protected frames follow from the kind of security.
func withoutCounterpart(block *config.Network) []string {
	carried := strings.Fields("ssid scan_ssid bssid key_mgmt priority disabled id_str proto auth_alg ieee80211w " +
		"sae_password wep_tx_keyidx")
	carried = append(carried, fmt.Sprintf("wep_key%d", block.Int("wep_tx_keyidx")))
	security, password := blockCredentials(block)
	if security.IsEnterprise() {
		carried = append(carried, strings.Fields(enterpriseNames)...)
	} else if security != dot11.WPA3 || password == block.Passphrase() {
		carried = append(carried, "psk")
	}
	return slices.DeleteFunc(block.Names(), func(name string) bool { return slices.Contains(carried, name) })
}
