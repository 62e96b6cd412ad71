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
	// Type is open, OWE, WEP, WPA2 (Android's PSK, which covers the first WPA), WPA3, or a kind that is kept
	// but cannot be joined, such as [wifi.SecurityEAP].
	Type dot11.Security
	// Disabled is set when an access point has ruled this kind out.
	Disabled bool
	// AddedByAutoUpgrade marks a kind that the phone added by itself.
	AddedByAutoUpgrade bool
}

// RequirePMF reports whether management frames must be protected.
func (p SecurityParams) RequirePMF() bool { return p.Type == dot11.WPA3 || p.Type == dot11.OWE }

// Key identifies a network from one boot to the next: WifiConfiguration.getProfileKey.
type Key string

var keySuffixes = map[dot11.Security]string{
	dot11.Open: "NONE", dot11.OWE: "OWE", dot11.WEP: "WEP", dot11.WPA2: "WPA_PSK", dot11.WPA3: "SAE",
	wifi.SecurityEAP: "WPA_EAP",
}

// Key returns the network's key.
func (c *Config) Key() Key {
	key := wifi.Info{SSID: c.SSID}.QuotedSSID() + keySuffixes[c.Security[0].Type]
	if c.Origin == Suggestion {
		key += fmt.Sprintf("_%s--1--1", c.CreatorName) // no carrier and no subscription
	}
	return Key(key)
}

// Offered returns the kinds of security that an access point offers:
// ScanResultUtil.generateSecurityParamsListFromScanResult.
func Offered(r wifi.ScanResult) []dot11.Security {
	switch kind := r.Security(); {
	case kind == dot11.WPA2WPA3:
		return []dot11.Security{dot11.WPA2, dot11.WPA3}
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
	if r.SSID != c.SSID {
		return best, false
	}
	offered := Offered(r)
	// An upgrade comes later in the list than the kind that it improves on.
	for _, params := range slices.Backward(c.Security) {
		if !params.Disabled && slices.Contains(offered, params.Type) {
			return params, true
		}
	}
	return best, false
}
