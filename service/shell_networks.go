package service

import (
	"encoding/hex"
	"errors"
	"strconv"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
)

var securityWords = map[string]dot11.Security{
	"open": dot11.Open, "owe": dot11.OWE, "wpa2": dot11.WPA2, "wpa3": dot11.WPA3, "wpa3_transition": dot11.WPA2WPA3,
	"wep": dot11.WEP, "wpa": dot11.WPA,
}

// unsupportedSecurity has Android's other network types, and why each is refused.
var unsupportedSecurity = map[string]string{
	"dpp":            "DPP is not supported; use wpa2 or wpa3",
	"owe_transition": "owe_transition is an open and an OWE network at once, and this radio runs one; use open or owe",
}

// nextCredentials reads an SSID, a kind of security and, if that has one, a passphrase.
func (c *shellCommand) nextCredentials() (config wifi.Configuration, err error) {
	ssid, ssidErr := c.next("an SSID")
	word, wordErr := c.next("a network type")
	if ssidErr != nil || wordErr != nil {
		return config, invalid("an SSID and a network type expected")
	}
	config = wifi.Configuration{ID: wifi.NoNetwork, SSID: dot11.SSID(ssid), Security: securityWords[word]}
	switch {
	case unsupportedSecurity[word] != "":
		err = wifi.Errorf(wifi.Unsupported, "%s", unsupportedSecurity[word])
	case config.Security == "":
		err = invalid("Unknown network type %s", printable.String(word))
	case config.Security.NeedsPassphrase():
		config.Passphrase, err = c.next("a passphrase")
	}
	return config, err
}

// hexSSID is what -x makes of the SSID as it was typed. As in WifiSsid.fromString, quotes mean text after all.
func hexSSID(typed dot11.SSID) (dot11.SSID, error) {
	if last := len(typed) - 1; last > 0 && typed[0] == '"' && typed[last] == '"' {
		return typed[1:last], nil
	}
	raw, err := hex.DecodeString(string(typed))
	if err != nil {
		return "", invalid("with -x the SSID is pairs of hex digits")
	}
	return dot11.SSID(raw), nil
}

func (c *shellCommand) nextNetwork() (wifi.Configuration, error) {
	config, err := c.nextCredentials()
	typed := config.SSID
	for err == nil && len(c.args) > 0 {
		option, _ := c.next("an option")
		switch option {
		case "-x":
			config.SSID, err = hexSSID(typed)
		case "-m":
			config.Metered = true
		case "-d":
			config.NoAutoJoin = true
		case "-h":
			config.Hidden = true
		case "-p":
			config.Private = true
		case "-b":
			config.BSSID, err = c.nextBSSID()
		case "-r":
			err = c.nextRandomization()
		default:
			err = invalid("Unknown option %s", printable.String(option))
		}
	}
	if err != nil {
		return config, err
	}
	return config, config.Validate()
}

func (c *shellCommand) nextBSSID() (dot11.MAC, error) {
	text, err := c.next("a BSSID")
	if err != nil {
		return dot11.MAC{}, err
	}
	bssid, err := dot11.ParseMAC(text)
	if err != nil {
		return dot11.MAC{}, invalid("%v", err)
	}
	return bssid, nil
}

// nextRandomization takes the schemes under which a network may see the radio's own address, as every one does.
func (c *shellCommand) nextRandomization() error {
	scheme, err := c.next("a randomization scheme")
	switch {
	case err != nil, scheme == "none":
		return err
	case scheme == "auto":
		c.warn("-r auto chooses the radio's own address, as this phone has no random ones")
		return nil
	case scheme == "persistent", scheme == "non_persistent":
		return wifi.Errorf(wifi.Unsupported, "a random address for a network is not supported; use -r none")
	}
	return invalid("Unknown randomization scheme %s", printable.String(scheme))
}

func (c *shellCommand) addNetwork() error {
	config, err := c.nextNetwork()
	if err != nil {
		return err
	}
	_, err = c.Save(config)
	c.printf("Save %s\n", choose(err == nil, "successful", "failed"))
	return err
}

// connectNetwork asks again if the supplicant is restarted under the request.
// The phone might otherwise join by itself what was reported as a failure.
func (c *shellCommand) connectNetwork() error {
	const tries = 3
	config, err := c.nextNetwork()
	if err != nil {
		return err
	}
	for range tries {
		err = c.saveAndConnect(config)
		if !c.failedByRestart(err) {
			break
		}
	}
	c.printf("Connection %s\n", choose(err == nil, "initiated ", "failed"))
	return err
}

func (c *shellCommand) saveAndConnect(config wifi.Configuration) error {
	id, err := c.AddOrUpdateNetwork(config)
	if errors.Is(err, wifi.ReadOnly) {
		c.warn("the network is not saved, and lasts until Wi-Fi is switched off or restarts: %v", err)
		config.AllowUnsaved = true
		id, err = c.AddOrUpdateNetwork(config)
	}
	if err != nil {
		return err
	}
	return c.Connect(id)
}

func (c *shellCommand) failedByRestart(err error) bool {
	const noticeTime = 100 * time.Millisecond
	if !errors.Is(err, wifi.InternalError) {
		return errors.Is(err, wifi.NoSuchNetwork) // a restart numbers the networks again
	}
	c.proc.Sleep(noticeTime)
	return c.machine.WifiState() != wifi.StateEnabled
}

func (c *shellCommand) forgetNetwork() error {
	text, _ := c.next("a network id")
	id, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		return invalid("a number from list-networks expected")
	}
	err = c.RemoveNetwork(wifi.NetworkID(id))
	c.printf("Forget %s\n", choose(err == nil, "successful", "failed"))
	return err
}
