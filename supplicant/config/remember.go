package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
)

// Remember saves a network as Android would set it up. It replaces the settings
// of the one with the same name and kind of security, if there is one.
func (c *Config) Remember(ssid dot11.SSID, security dot11.Security, passphrase string, hidden bool) (*Network, error) {
	psk := `"` + passphrase + `"`
	if len(passphrase) == 2*keyLength {
		psk = passphrase
	}
	wanted := nameSettings(ssid, hidden)
	switch security {
	case dot11.Open:
		wanted = append(wanted, setting{"key_mgmt", "NONE"})
	case dot11.OWE:
		wanted = append(wanted, settings{{"key_mgmt", "OWE"}, {"ieee80211w", "2"}}...)
	case dot11.WEP:
		key, err := crypt.ParseWEPKey(passphrase)
		if err != nil {
			return nil, err
		}
		wanted = append(wanted, settings{
			{"key_mgmt", "NONE"}, {"auth_alg", "OPEN SHARED"}, {"wep_key0", quoteBytes(string(key))},
		}...)
	case dot11.WPA:
		wanted = append(wanted, settings{{"key_mgmt", "WPA-PSK"}, {"proto", "WPA"}, {"psk", psk}}...)
	case dot11.WPA2:
		wanted = append(wanted, settings{{"key_mgmt", "WPA-PSK"}, {"psk", psk}}...)
	case dot11.WPA2WPA3:
		wanted = append(wanted, settings{{"key_mgmt", "WPA-PSK SAE"}, {"psk", psk}, {"ieee80211w", "1"}}...)
	case dot11.WPA3:
		wanted = append(wanted, settings{
			{"key_mgmt", "SAE"}, {"sae_password", quoteBytes(passphrase)}, {"ieee80211w", "2"},
		}...)
	default:
		return nil, fmt.Errorf("unknown security %q: use open, wep, wpa, wpa2, wpa3, wpa2-wpa3 or owe", security)
	}
	return c.remember(wanted)
}

// RememberEnterprise is [Config.Remember] for an 802.1X network. texts are its other settings by name, such as
// eap, identity and ca_cert, without quotes. An empty one is cleared.
func (c *Config) RememberEnterprise(
	ssid dot11.SSID, security dot11.Security, hidden bool, texts map[string]string,
) (*Network, error) {
	wanted := nameSettings(ssid, hidden)
	switch security {
	case dot11.Enterprise:
		wanted = append(wanted, setting{"key_mgmt", "WPA-EAP"})
	case dot11.WPA2WPA3Enterprise:
		wanted = append(wanted, settings{{"key_mgmt", "WPA-EAP WPA-EAP-SHA256"}, {"ieee80211w", "1"}}...)
	case dot11.WPA3Enterprise:
		wanted = append(wanted, settings{{"key_mgmt", "WPA-EAP-SHA256"}, {"ieee80211w", "2"}}...)
	default:
		return nil, fmt.Errorf("security %q has no users: use enterprise or wpa3-enterprise", security)
	}
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		value := texts[name]
		switch f, _ := networkFields.lookup(name); {
		case f.kind != quoted && f.kind != eapPassword:
		case value == "":
			value = "NULL"
		default:
			value = quoteBytes(value)
		}
		wanted = append(wanted, setting{name, value})
	}
	return c.remember(wanted)
}

func nameSettings(ssid dot11.SSID, hidden bool) settings {
	wanted := settings{{"ssid", quoteBytes(string(ssid))}, {"scan_ssid", "0"}}
	if hidden {
		wanted[1].value = "1"
	}
	return wanted
}

func (c *Config) remember(wanted settings) (*Network, error) {
	apply := func(n *Network) error {
		for _, s := range wanted {
			if err := n.Set(s.name, s.value); err != nil {
				return err
			}
		}
		return nil
	}
	trial := &Network{} // so that failure changes nothing
	err := apply(trial)
	if err != nil {
		return nil, err
	}
	for _, n := range c.Networks {
		if n.ssid == trial.ssid && n.kind() == trial.kind() {
			return n, apply(n)
		}
	}
	n := c.AddNetwork()
	return n, apply(n)
}

// networkKind is what sets apart networks of one name.
type networkKind struct {
	keyMgmt  string
	wep, rsn bool
}

func (n *Network) kind() networkKind {
	// Fast transition comes and goes with the framework, and makes no other network.
	keyMgmt, _ := n.Get("key_mgmt")
	suites := slices.DeleteFunc(strings.Fields(keyMgmt), func(s string) bool { return strings.HasPrefix(s, "FT-") })
	keyMgmt = strings.Join(suites, " ")
	return networkKind{keyMgmt: keyMgmt, wep: n.Text("wep_key0") != "", rsn: n.Lists("proto", "RSN")}
}
