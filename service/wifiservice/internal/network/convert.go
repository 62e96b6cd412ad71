package network

import (
	"encoding/hex"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// FromConfiguration returns what an app describes, as a network to be saved. It has no id yet, and is not validated.
func FromConfiguration(from wifi.Configuration) *Config {
	c := &Config{
		ID: wifi.NoNetwork, SSID: from.SSID, Passphrase: from.Passphrase, Hidden: from.Hidden, BSSID: from.BSSID,
		Priority: from.Priority, AllowAutojoin: !from.NoAutoJoin, Metered: from.Metered, Shared: !from.Private,
		Trusted: true, MACRandomization: from.MACRandomization,
	}
	switch from.Security {
	case "":
		c.Security = []SecurityParams{{Type: dot11.Open}}
	case dot11.WPA:
		c.Security = []SecurityParams{{Type: dot11.WPA2}}
	case dot11.WPA2WPA3:
		c.Security = []SecurityParams{{Type: dot11.WPA2}, {Type: dot11.WPA3}}
	default:
		c.Security = []SecurityParams{{Type: from.Security}}
	}
	if key := c.Passphrase; from.Security == dot11.WEP && !IsText(key) && (len(key) == 5 || len(key) == 13) {
		c.Passphrase = hex.EncodeToString([]byte(key)) // as it is stored
	}
	c.AddUpgrades()
	return c
}

// Configuration returns what apps see of the network. A passphrase is [wifi.HiddenPassphrase].
func (c *Config) Configuration() wifi.Configuration {
	to := wifi.Configuration{
		ID: c.ID, SSID: c.SSID, Security: c.SavedSecurity(), Hidden: c.Hidden, BSSID: c.BSSID, Priority: c.Priority,
		NoAutoJoin: !c.AllowAutojoin, Metered: c.Metered, Private: !c.Shared, MACRandomization: c.MACRandomization,
		Status: wifi.StatusEnabled, DisableReason: c.Status.Reason.forApps(), RandomizedMAC: c.RandomizedMAC,
	}
	if c.Passphrase != "" {
		to.Passphrase = wifi.HiddenPassphrase
	}
	switch {
	case c.Status.State == PermanentlyDisabled: // a temporary state shows only in the reason, as in Android
		to.Status = wifi.StatusDisabled
	case c.Current:
		to.Status = wifi.StatusCurrent
	}
	return to
}

func (r DisableReason) forApps() wifi.DisableReason {
	switch r {
	case DisabledAssociationRejection:
		return wifi.DisabledAssociationReject
	case DisabledAuthenticationFailure, DisabledNoSubscription, DisabledPrivateEAPError:
		return wifi.DisabledAuthFailure
	case DisabledDHCPFailure:
		return wifi.DisabledDHCPFailure
	case DisabledNoInternetTemporary, DisabledNoInternetPermanent:
		return wifi.DisabledNoInternet
	case DisabledNoCredentials:
		return wifi.DisabledNoCredentials
	case DisabledByWifiManager:
		return wifi.DisabledByWifiManager
	case DisabledByWrongPassword:
		return wifi.DisabledByWrongPassword
	case DisabledNetworkNotFound:
		return wifi.DisabledNetworkNotFound
	case DisabledConsecutiveFailures:
		return wifi.DisabledConsecutiveFailures
	default:
		return wifi.DisabledUnknown
	}
}

// SavedSecurity returns the kind that the network was saved with, without the phone's own upgrades.
func (c *Config) SavedSecurity() dot11.Security {
	if sae := c.Params(dot11.WPA3); sae != nil && !sae.AddedByAutoUpgrade && c.Params(dot11.WPA2) != nil {
		return dot11.WPA2WPA3
	}
	return c.Security[0].Type
}

// HasRawKey reports whether Passphrase is WPA2's key itself, in hex.
func (c *Config) HasRawKey() bool { return wifi.IsRawKey(c.Passphrase) && c.Params(dot11.WPA2) != nil }

// Validate reports, as a [*wifi.Error], why the network cannot be joined: WifiConfigurationUtil.validate.
func (c *Config) Validate() error {
	switch {
	case len(c.Security) == 0:
		return wifi.Errorf(wifi.InvalidArguments, "the network has no kind of security; choose one, or open")
	case c.BSSID.IsGroup():
		return wifi.Errorf(wifi.InvalidArguments, "%s is a group address, and cannot be an access point's", c.BSSID)
	case c.MACRandomization < wifi.RandomizationAuto || c.MACRandomization > wifi.RandomizationNonPersistent:
		return wifi.Errorf(wifi.InvalidArguments,
			"there is no MAC randomization %d; use auto, none, persistent or non_persistent", int32(c.MACRandomization))
	case c.Static.Address.IsValid() && !c.Static.Address.Addr().Is4():
		return wifi.Errorf(wifi.InvalidArguments, "the static address %s is not IPv4", c.Static.Address)
	}
	security := c.SavedSecurity()
	if c.Security[0].TypeNumber() >= 0 && wifi.CheckSupported(security) != nil {
		return wifi.Errorf(wifi.Unsupported, "%s is not supported; use open, owe, wep, wpa2 or wpa3", c.Security[0])
	}
	return wifi.Configuration{SSID: c.SSID, Security: security, Passphrase: c.Passphrase}.Validate()
}

// Clone returns a copy that may be changed.
func (c *Config) Clone() *Config {
	clone := *c
	clone.Security = slices.Clone(c.Security)
	clone.Static.DNS = slices.Clone(c.Static.DNS)
	return &clone
}
