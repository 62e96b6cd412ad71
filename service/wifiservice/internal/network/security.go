package network

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// SecurityParams is one way to protect a network. The zero value is none.
type SecurityParams struct {
	// Type is open, OWE, WEP, WPA2 (Android's PSK, which covers the first WPA), WPA3, enterprise, WPA3-Enterprise, or a
	// kind that is kept but cannot be joined, such as WAPI.
	Type dot11.Security
	// Disabled is set when an access point has ruled this kind out.
	Disabled bool
	// AddedByAutoUpgrade marks a kind that the phone added by itself.
	AddedByAutoUpgrade bool
}

// RequirePMF reports whether management frames must be protected.
func (p SecurityParams) RequirePMF() bool {
	return p.Type == dot11.WPA3 || p.Type == dot11.OWE || p.Type == dot11.WPA3Enterprise
}

// kind is what Android calls a type of security in a key, and in `cmd wifi list-networks`.
type kind struct {
	security     dot11.Security
	suffix, word string
}

const suiteB dot11.Security = "wpa3-enterprise-192"

// kinds is in the order of WifiConfiguration.SECURITY_TYPE_*.
var kinds = [...]kind{
	{dot11.Open, "NONE", "open"},
	{dot11.WEP, "WEP", "wep"},
	{dot11.WPA2, "WPA_PSK", "wpa2-psk"},
	{dot11.Enterprise, "WPA_EAP", "wpa2-enterprise"},
	{dot11.WPA3, "SAE", "wpa3-sae"},
	{suiteB, "SUITE_B_192", "wpa3 enterprise 192-bit"},
	{dot11.OWE, "OWE", "owe"},
	{"wapi-psk", "WAPI_PSK", "wapi-psk"},
	{"wapi-cert", "WAPI_CERT", "wapi-cert"},
	{dot11.WPA3Enterprise, "WPA3_EAP", "wpa3 enterprise"},
	{"osen", "OSEN", "wpa3 enterprise 192-bit"}, // Android's word, though it is wrong
	{"passpoint", "WPA_EAP", "passpoint r1/r2"},
	{"passpoint-r3", "WPA3_EAP", "passpoint r3"},
	{"dpp", "DPP", "dpp"},
}

// SecurityOfType returns the kind that has one of Android's SECURITY_TYPE_* numbers.
func SecurityOfType(number int) dot11.Security {
	if number < 0 || number >= len(kinds) {
		return dot11.Security(fmt.Sprintf("type-%d", number))
	}
	return kinds[number].security
}

// TypeNumber returns Android's SECURITY_TYPE_* number, or -1.
func (p SecurityParams) TypeNumber() int {
	return slices.IndexFunc(kinds[:], func(k kind) bool { return k.security == p.Type })
}

func (p SecurityParams) kind() kind {
	if number := p.TypeNumber(); number >= 0 {
		return kinds[number]
	}
	return kind{p.Type, string(p.Type), "unknown"}
}

// String is the word of `cmd wifi list-networks`, where ^ marks an automatic upgrade.
func (p SecurityParams) String() string {
	switch {
	case p.Type == "":
		return "none"
	case p.AddedByAutoUpgrade:
		return p.kind().word + "^"
	}
	return p.kind().word
}

// SecurityWords is the last column of `cmd wifi list-networks`, such as wpa2-psk/wpa3-sae^.
func (c *Config) SecurityWords() string {
	words := make([]string, len(c.Security))
	for i, params := range c.Security {
		words[i] = params.String()
	}
	return strings.Join(words, "/")
}

// Params returns the network's entry for a kind, or nil.
func (c *Config) Params(security dot11.Security) *SecurityParams {
	for i := range c.Security {
		if c.Security[i].Type == security {
			return &c.Security[i]
		}
	}
	return nil
}

// upgrades pairs each older kind with the newer one that takes the same credentials.
var upgrades = [...][2]dot11.Security{
	{dot11.Open, dot11.OWE}, {dot11.WPA2, dot11.WPA3}, {dot11.Enterprise, dot11.WPA3Enterprise},
}

// Sibling returns the kind that shares a network's entry with this one, and whether that is the older of the two.
// A kind that has none is its own.
func Sibling(security dot11.Security) (sibling dot11.Security, older bool) {
	for _, pair := range upgrades {
		if at := slices.Index(pair[:], security); at >= 0 {
			return pair[1-at], at == 1
		}
	}
	return security, false
}

// AddUpgrades lets a WPA2 network use WPA3, and an open one OWE, where an access point offers that:
// WifiConfigurationUtil.addUpgradableSecurityTypeIfNecessary.
func (c *Config) AddUpgrades() {
	for _, pair := range upgrades {
		if c.Params(pair[0]) != nil && c.Params(pair[1]) == nil {
			c.Security = append(c.Security, SecurityParams{Type: pair[1], AddedByAutoUpgrade: true})
		}
	}
}

// Offered returns the kinds of security that an access point offers:
// ScanResultUtil.generateSecurityParamsListFromScanResult.
func Offered(r wifi.ScanResult) []dot11.Security {
	switch kind := r.Security(); {
	case kind == dot11.WPA2WPA3:
		return []dot11.Security{dot11.WPA2, dot11.WPA3}
	case kind == dot11.WPA2WPA3Enterprise:
		return []dot11.Security{dot11.Enterprise, dot11.WPA3Enterprise}
	case kind.IsEnterprise() && strings.Contains(r.Capabilities, "SUITE_B_192"):
		return []dot11.Security{suiteB}
	case kind == dot11.WPA:
		return []dot11.Security{dot11.WPA2}
	case strings.Contains(r.Capabilities, "OWE_TRANSITION"):
		return []dot11.Security{dot11.Open, dot11.OWE}
	default:
		return []dot11.Security{kind}
	}
}

// BestSecurity returns how to join an access point, and false if it is not one of this network's:
// ScanResultMatchInfo.getBestMatchingSecurityParams.
func (c *Config) BestSecurity(r wifi.ScanResult) (best SecurityParams, ok bool) {
	if r.SSID != c.SSID || c.Stored.Unusable != "" {
		return best, false
	}
	offered := Offered(r)
	// An upgrade comes later in the list than the kind that it improves on.
	for _, params := range slices.Backward(c.Security) {
		// SAE needs the passphrase itself, not the key that WPA2 makes of it.
		possible := params.Type != dot11.WPA3 || !c.HasRawKey()
		if possible && !params.Disabled && slices.Contains(offered, params.Type) {
			return params, true
		}
	}
	return best, false
}
