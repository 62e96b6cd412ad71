package shellcmd

import (
	"encoding/hex"
	"strconv"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
)

// More reports whether any arguments are left.
func (c *Command) More() bool { return len(c.args) > 0 }

// Next is getNextArgRequired.
func (c *Command) Next(what string) (string, error) {
	if len(c.args) == 0 {
		return "", Invalid("%s expected", what)
	}
	arg := c.args[0]
	c.args = c.args[1:]
	return arg, nil
}

// NextEither is getNextArgRequiredTrueOrFalse.
func (c *Command) NextEither(yes, no string) (bool, error) {
	word, err := c.Next(yes + " or " + no)
	if err == nil && word != yes && word != no {
		err = Invalid("Expected '%s' or '%s' as next arg but got '%s'", yes, no, printable.String(word))
	}
	return word == yes, err
}

// Switch reads enabled or disabled, and sets a switch to that.
func (c *Command) Switch(set func(enabled bool) error) error {
	enabled, err := c.NextEither("enabled", "disabled")
	if err != nil {
		return err
	}
	return set(enabled)
}

// NextBSSID reads an access point's address.
func (c *Command) NextBSSID() (dot11.MAC, error) {
	text, err := c.Next("a BSSID")
	if err != nil {
		return dot11.MAC{}, err
	}
	bssid, err := dot11.ParseMAC(text)
	if err != nil {
		return dot11.MAC{}, Invalid("%v", err)
	}
	return bssid, nil
}

// NextNetworkID reads a saved network's id.
func (c *Command) NextNetworkID() (wifi.NetworkID, error) {
	text, _ := c.Next("a network id")
	id, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		return wifi.NoNetwork, Invalid("a number from list-networks expected")
	}
	return wifi.NetworkID(id), nil
}

// Options hands each remaining argument to read, which takes any values that go with it.
func (c *Command) Options(read func(option string) error) error {
	for c.More() {
		option, _ := c.Next("an option")
		err := read(option)
		if err != nil {
			return err
		}
	}
	return nil
}

// UnknownOption returns the error for an option that a verb lacks.
func UnknownOption(option string) error {
	return Invalid("Unknown option %s", printable.String(option))
}

var securityWords = map[string]dot11.Security{
	"open": dot11.Open, "owe": dot11.OWE, "wpa2": dot11.WPA2, "wpa3": dot11.WPA3, "wpa3_transition": dot11.WPA2WPA3,
	"wep": dot11.WEP, "wpa": dot11.WPA, "enterprise": dot11.Enterprise, "wpa3-enterprise": dot11.WPA3Enterprise,
	"wpa2-wpa3-enterprise": dot11.WPA2WPA3Enterprise,
}

// unsupportedSecurity has Android's other network types, and why each is refused.
var unsupportedSecurity = map[string]string{
	"dpp":            "DPP is not supported; use wpa2 or wpa3",
	"owe_transition": "owe_transition is an open and an OWE network at once, and this radio runs one; use open or owe",
}

// NextCredentials reads an SSID, a kind of security and what that takes: a passphrase, or a user's credentials.
func (c *Command) NextCredentials() (config wifi.Configuration, err error) {
	ssid, ssidErr := c.Next("an SSID")
	word, wordErr := c.Next("a network type")
	if ssidErr != nil || wordErr != nil {
		return config, Invalid("an SSID and a network type expected")
	}
	config = wifi.Configuration{ID: wifi.NoNetwork, SSID: dot11.SSID(ssid), Security: securityWords[word]}
	switch {
	case unsupportedSecurity[word] != "":
		err = wifi.Errorf(wifi.Unsupported, "%s", unsupportedSecurity[word])
	case config.Security == "":
		err = Invalid("Unknown network type %s", printable.String(word))
	case config.Security.NeedsPassphrase():
		config.Passphrase, err = c.Next("a passphrase")
	case config.Security.IsEnterprise():
		config.Enterprise, err = c.nextEnterprise()
	}
	return config, err
}

// HexSSID is what -x makes of the SSID as it was typed. As in WifiSsid.fromString, quotes mean text after all.
func HexSSID(typed dot11.SSID) (dot11.SSID, error) {
	if last := len(typed) - 1; last > 0 && typed[0] == '"' && typed[last] == '"' {
		return typed[1:last], nil
	}
	raw, err := hex.DecodeString(string(typed))
	if err != nil {
		return "", Invalid("with -x the SSID is pairs of hex digits")
	}
	return dot11.SSID(raw), nil
}

// NextNetwork reads the arguments of connect-network and add-network. randomization is told the word after -r.
func (c *Command) NextNetwork(
	randomization func(scheme string) (wifi.MACRandomization, error),
) (wifi.Configuration, error) {
	config, err := c.NextCredentials()
	if err != nil {
		return config, err
	}
	typed := config.SSID
	err = c.Options(func(option string) (err error) {
		switch option {
		case "-x":
			config.SSID, err = HexSSID(typed)
		case "-m":
			config.Metered = true
		case "-d":
			config.NoAutoJoin = true
		case "-h":
			config.Hidden = true
		case "-p":
			config.Private = true
		case "-b":
			config.BSSID, err = c.NextBSSID()
		case "-r":
			config.MACRandomization, err = c.nextRandomization(randomization)
		default:
			err = c.EnterpriseOption(option, config.Enterprise)
		}
		return err
	})
	if err != nil {
		return config, err
	}
	return config, config.Validate()
}

func (c *Command) nextRandomization(read func(string) (wifi.MACRandomization, error)) (wifi.MACRandomization, error) {
	scheme, err := c.Next("a randomization scheme")
	if err != nil {
		return 0, err
	}
	return read(scheme)
}

// UnknownScheme returns the error for a word that cannot follow -r.
func UnknownScheme(scheme string) error {
	return Invalid("Unknown randomization scheme %s", printable.String(scheme))
}

// Skip takes the next argument if it is this option, and reports whether it was.
func (c *Command) Skip(option string) bool {
	found := c.More() && c.args[0] == option
	if found {
		c.args = c.args[1:]
	}
	return found
}
