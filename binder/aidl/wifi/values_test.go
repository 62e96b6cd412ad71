package wifi_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

var (
	address = dot11.MAC{2, 1, 2, 3, 4, 5}
	vendor  = dot11.MAC{0xff, 0xff, 0xff}
)

func TestValidation(t *testing.T) {
	type softAP = wifi.SoftAPConfiguration
	open := wifi.APConfiguration{SSID: "AP"}
	secured := func(kind dot11.Security, passphrase string) softAP {
		return softAP{APConfiguration: wifi.APConfiguration{SSID: "AP", Security: kind, Passphrase: passphrase}}
	}
	on := func(channel dot11.Channel, bands wifi.Bands) softAP {
		return softAP{APConfiguration: wifi.APConfiguration{SSID: "AP", Channel: channel}, Bands: bands}
	}
	for _, c := range []struct {
		value   interface{ Validate() error }
		refusal string
	}{
		{wifi.Suggestion{SSID: "Cafe"}, ""},
		{wifi.Suggestion{}, "an SSID has"},
		{wifi.Suggestion{SSID: "Cafe", BSSID: dot11.Broadcast()}, "group address"},
		{wifi.Suggestion{SSID: "Cafe", Priority: -1}, "0 or more"},
		{wifi.Suggestion{SSID: "Cafe", NoAutoJoin: true}, "allow auto-join"},
		{wifi.Suggestion{SSID: "Cafe", Security: dot11.WPA2, Passphrase: "espresso", NoAutoJoin: true}, ""},
		{wifi.Suggestion{SSID: "Cafe", Security: dot11.WEP, Passphrase: "12345"}, "WEP"},
		{wifi.Suggestion{SSID: "Cafe", Security: dot11.WPA, Passphrase: "espresso"}, "use wpa2"},

		{wifi.NetworkSpecifier{SSID: "Cam", Prefix: true}, ""},
		{wifi.NetworkSpecifier{BSSID: address, BSSIDMask: vendor}, ""},
		{wifi.NetworkSpecifier{Prefix: true}, "every network"},
		{wifi.NetworkSpecifier{BSSIDMask: dot11.Broadcast()}, "no access point"},
		{wifi.NetworkSpecifier{SSID: "Cam", Prefix: true, Hidden: true}, "whole name"},
		{wifi.NetworkSpecifier{SSID: "Cam", Passphrase: "lens-cap"}, "takes no passphrase"},

		{secured(dot11.WPA3, "x"), ""},
		{secured(dot11.WPA2WPA3, "x"), "8"},
		{secured(dot11.WPA2, strings.Repeat("a", 64)), "at most 63"},
		{secured(dot11.WPA3, "café-au-lait"), "ASCII"},
		{secured(dot11.WEP, "12345"), "WEP"},
		{on(36, wifi.Band2GHz|wifi.Band5GHz), ""},
		{on(6, wifi.Band2GHz), ""},
		{on(36, wifi.Band2GHz), "none of the bands"},
		{on(0, 8), "no bands"},
		{on(0, wifi.Band6GHz), "only wpa3 and owe"},
		{softAP{APConfiguration: open, BSSID: dot11.Broadcast()}, "group address"},
		{softAP{APConfiguration: open, MaxClients: -1}, "-1 clients"},
		{softAP{APConfiguration: open, ShutdownTimeout: -time.Second}, "timeout"},
		{softAP{APConfiguration: open, Blocked: []dot11.MAC{address}, Allowed: []dot11.MAC{address}}, "both"},
	} {
		if err := c.value.Validate(); c.refusal == "" {
			assert.NoError(t, err, "%v", c.value)
		} else {
			assert.ErrorContains(t, err, c.refusal, "%v", c.value)
		}
	}
}

func TestSpecifierMatches(t *testing.T) {
	for specifier, want := range map[wifi.NetworkSpecifier]bool{
		{SSID: "Cam1"}:                                 true,
		{SSID: "Cam"}:                                  false,
		{SSID: "Cam", Prefix: true}:                    true,
		{SSID: "am", Prefix: true}:                     false,
		{BSSID: address}:                               true,
		{SSID: "Other", BSSID: address}:                false,
		{BSSID: dot11.MAC{2, 1, 2}}:                    false,
		{BSSID: dot11.MAC{2, 1, 2}, BSSIDMask: vendor}: true,
		{BSSID: dot11.MAC{2, 1, 3}, BSSIDMask: vendor}: false,
	} {
		assert.Equal(t, want, specifier.Matches("Cam1", address), "%v", specifier)
	}
}
