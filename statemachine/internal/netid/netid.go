// Package netid decides which saved network a request to save one is about. The
// state machine and its fake share it.
package netid

import (
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// Matters reports whether [Of] needs to see a saved network, for a configuration with the SSID wanted.
func Matters(wanted dot11.SSID, id wifi.NetworkID, ssid dot11.SSID) bool {
	return id == 0 || ssid == wanted
}

// Of returns the id of the network that config changes, or [wifi.NoNetwork] if it is a new one.
//
// The first network has the id 0, and so has a Configuration whose ID was left
// out. One that was read from the list shows it by its status. Only the current
// network's status is zero too, and it is known by its SSID or its hidden passphrase.
func Of(config wifi.Configuration, saved []wifi.Configuration) wifi.NetworkID {
	leftOut := config.ID == 0 && config.Status == 0
	if config.ID != wifi.NoNetwork && !leftOut {
		return config.ID
	}
	for _, n := range saved {
		if n.SSID == config.SSID && n.Security == config.Security {
			return n.ID
		}
	}
	readBack := func(n wifi.Configuration) bool {
		sameCurrent := n.Status == wifi.StatusCurrent && n.SSID == config.SSID
		return n.ID == 0 && (sameCurrent || config.Passphrase == wifi.HiddenPassphrase)
	}
	if leftOut && slices.ContainsFunc(saved, readBack) {
		return 0
	}
	return wifi.NoNetwork
}
