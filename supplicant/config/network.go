package config

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// keyLength is the size of a pre-shared key in bytes.
const keyLength = 32

// NetworkID numbers the networks of a Config from 0. It is not saved.
type NetworkID int

// Network is a network block, like struct wpa_ssid.
type Network struct {
	id       NetworkID
	settings settings
	// These three repeat their settings, for the many loops over all networks.
	ssid     dot11.SSID
	bssid    string
	disabled bool

	derived []byte // the key from the passphrase, once it has been needed
	text    string // the block in the file, once a [Saver] has written it and until a setting changes
}

// ID returns the number by which the control interface knows the network.
func (n *Network) ID() NetworkID { return n.id }

// Set changes a setting. value is what follows the = in the file.
func (n *Network) Set(name, value string) error { return n.set(name, value, maxNetworkLine) }

func (n *Network) set(name, value string, maxLine int) error {
	f, ok := networkFields.lookup(name)
	if !ok {
		return unknownField("network", name, networkFields)
	}
	value, err := f.canonical(value)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if line := name + "=" + value; len(line) > maxLine || name != "psk" && !survives(line) {
		return fmt.Errorf("%s: the value does not fit on one line of the file", name)
	}
	if old, _ := n.Get(name); old != value && (name == "ssid" || name == "psk") {
		n.derived = nil
	}
	n.settings.put(f, name, value)
	n.text = ""
	switch name {
	case "ssid":
		n.ssid = dot11.SSID(n.Text(name))
	case "bssid":
		n.bssid = value
	case "disabled":
		n.disabled = value != "0"
	}
	return nil
}

// Get returns a setting as it would be written, or its default. It reports
// false for one that has neither, or that is not known.
func (n *Network) Get(name string) (value string, ok bool) {
	if name == "bssid" {
		return n.bssid, n.bssid != ""
	}
	return n.settings.get(networkFields, name)
}

// Names returns the names of the settings that would be written.
func (n *Network) Names() []string { return n.settings.names() }

// Text returns the bytes of a string setting, such as sae_password.
func (n *Network) Text(name string) string {
	value, _ := n.Get(name)
	text, _ := unquote(value)
	return text
}

// Int returns a numeric setting, such as priority.
func (n *Network) Int(name string) int {
	value, _ := n.Get(name)
	number, _ := strconv.Atoi(value)
	return number
}

// Lists reports whether a setting that is a list, such as key_mgmt, has a word.
func (n *Network) Lists(name, word string) bool {
	value, _ := n.Get(name)
	for listed := range strings.SplitSeq(value, " ") {
		if listed == word {
			return true
		}
	}
	return false
}

// SSID returns the network's name, which is empty until one is set.
func (n *Network) SSID() dot11.SSID { return n.ssid }

// Disabled reports whether the network is left out when choosing one to join.
func (n *Network) Disabled() bool { return n.disabled }

// SetDisabled changes the disabled setting.
func (n *Network) SetDisabled(disabled bool) {
	value := "0"
	if disabled {
		value = "1"
	}
	n.settings.put(field{kind: number, initial: "0"}, "disabled", value)
	n.disabled = disabled
	n.text = ""
}

// AllowsBSS reports whether the settings bssid, bssid_ignore, bssid_accept and
// freq_list let the network use an access point.
func (n *Network) AllowsBSS(bssid dot11.MAC, freq dot11.Freq) bool {
	for _, s := range n.settings {
		listed := func() bool {
			return slices.ContainsFunc(strings.Fields(s.value), func(word string) bool {
				m, _ := parseAddressMask(word)
				return m.matches(bssid)
			})
		}
		switch s.name {
		case "bssid", "bssid_accept", "bssid_whitelist":
			if !listed() {
				return false
			}
		case "bssid_ignore", "bssid_blacklist":
			if listed() {
				return false
			}
		case "freq_list":
			if !n.Lists(s.name, strconv.Itoa(int(freq))) {
				return false
			}
		}
	}
	return true
}

// Passphrase returns the psk setting if it is a passphrase, and "" if it is a key.
func (n *Network) Passphrase() string {
	if value, _ := n.Get("psk"); strings.HasPrefix(value, `"`) {
		return value[1 : len(value)-1]
	}
	return ""
}

// HasPSK reports whether [Network.PSK] would return a key, without deriving it.
func (n *Network) HasPSK() bool {
	value, ok := n.Get("psk")
	return ok && !strings.HasPrefix(value, "ext:")
}

// PSK returns the pre-shared key, or nil if there is none. Deriving one from a
// passphrase is slow by design, so it is done once, when first needed.
func (n *Network) PSK() []byte {
	if n.derived != nil || !n.HasPSK() {
		return n.derived
	}
	if passphrase := n.Passphrase(); passphrase != "" {
		n.derived = derivePSK(passphrase, n.ssid)
	} else {
		value, _ := n.Get("psk")
		n.derived, _ = hex.DecodeString(value)
	}
	return n.derived
}

func derivePSK(passphrase string, ssid dot11.SSID) []byte {
	key := rsn.PSK(passphrase, ssid)
	return key[:]
}

// Public returns a setting as GET_NETWORK shows it: with * for a secret.
func (n *Network) Public(name string) (value string, ok bool) {
	value, ok = n.Get(name)
	if ok && ctrl.IsSecret(name) {
		value = "*"
	}
	return value, ok
}
