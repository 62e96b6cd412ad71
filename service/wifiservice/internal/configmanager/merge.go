package configmanager

import (
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// created returns a new network with the settings of another. As in Android, it starts disabled.
func created(from *network.Config) *network.Config {
	c := &network.Config{
		Origin: from.Origin, NoInternetAccessExpected: from.NoInternetAccessExpected,
		Status: network.SelectionStatus{State: network.PermanentlyDisabled, Reason: network.DisabledByWifiManager},
	}
	return merged(c, from)
}

// merged returns a copy of a network with the settings of another, and all that has been learnt about it:
// WifiConfigManager.mergeWithInternalWifiConfiguration.
func merged(old, from *network.Config) *network.Config {
	c := old.Clone()
	c.SSID, c.BSSID, c.Priority, c.Shared = from.SSID, from.BSSID, from.Priority, from.Shared
	c.AllowAutojoin, c.Metered, c.Trusted = from.AllowAutojoin, from.Metered, from.Trusted
	c.MACRandomization = from.MACRandomization
	// An entry of a kind that is new to the network says nothing about whether the others are hidden.
	if from.Hidden || old.Params(from.Security[0].Type) != nil {
		c.Hidden = from.Hidden
	}
	if from.Static.Address.IsValid() {
		c.Static = from.Clone().Static
	}
	if isEphemeral(c) { // whose owner keeps the choice while it is not here
		c.Status.ConnectChoice, c.Status.ConnectChoiceRSSI = from.Status.ConnectChoice, from.Status.ConnectChoiceRSSI
	}
	mergeSecurity(c, from)
	keeps := from.Passphrase == "" || from.Passphrase == wifi.HiddenPassphrase
	if first := c.Security[0].Type; !keeps || first == dot11.Open || first == dot11.OWE || first.IsEnterprise() {
		c.Passphrase = from.Passphrase
	}
	if from.Enterprise != nil || !c.Security[0].Type.IsEnterprise() {
		c.Enterprise = from.Enterprise.Unmasked(old.Enterprise)
	}
	if from.Security[0].Type == dot11.WPA3 && !keeps && (c.Validate() != nil || c.HasRawKey()) {
		c.Security = slices.Clone(from.Security) // WPA2 cannot share this password
	}
	return c
}

func mergeSecurity(c, from *network.Config) {
	wanted := from.Security[0].Type
	sibling, isUpgrade := network.Sibling(wanted)
	switch {
	case c.Params(wanted) != nil:
		for _, params := range from.Security {
			if own := c.Params(params.Type); own != nil && !params.AddedByAutoUpgrade {
				own.AddedByAutoUpgrade = false
			}
		}
	case len(c.Security) > 0 && !isUpgrade && c.Security[0].Type == sibling:
		c.Security = []network.SecurityParams{{Type: wanted}, {Type: c.Security[0].Type}}
	default:
		c.Security = slices.Clone(from.Security)
	}
	c.AddUpgrades()
}

// credentialChanged is WifiConfigurationUtil.hasCredentialChanged.
func credentialChanged(old, c *network.Config) bool {
	return old.SSID != c.SSID || old.Passphrase != c.Passphrase || old.Hidden != c.Hidden ||
		!slices.Equal(old.Security, c.Security) || !old.Enterprise.Equal(c.Enterprise)
}

// settle validates a changed network, and forgets that the old credentials worked. One from a real phone's store
// that cannot be joined may keep them, and have its other settings changed.
func settle(old, c *network.Config) error {
	if credentialChanged(old, c) {
		c.Status.HasEverConnected = false
		// Only new 802.1X settings replace stored ones that cannot be used, such as a CA that the phone lacks.
		if c.Enterprise == nil || !c.Enterprise.Equal(c.Stored.Enterprise) {
			c.Stored.Unusable = ""
		}
	}
	if c.Stored.Unusable != "" {
		return nil
	}
	return c.Validate()
}
