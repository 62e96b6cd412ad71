package network

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// FromConfiguration returns what an app describes, as a network to be saved. It has no id yet, and is not validated.
func FromConfiguration(from wifi.Configuration) *Config {
	c := &Config{
		ID: wifi.NoNetwork, SSID: from.SSID, Passphrase: from.Passphrase, Hidden: from.Hidden, BSSID: from.BSSID,
		Priority: from.Priority, AllowAutojoin: !from.NoAutoJoin, Metered: from.Metered, Shared: !from.Private,
		Trusted: true, MACRandomization: from.MACRandomization, Enterprise: from.Enterprise.Unmasked(nil),
	}
	switch from.Security {
	case "":
		c.Security = []SecurityParams{{Type: dot11.Open}}
	case dot11.WPA:
		c.Security = []SecurityParams{{Type: dot11.WPA2}}
	case dot11.WPA2WPA3:
		c.Security = []SecurityParams{{Type: dot11.WPA2}, {Type: dot11.WPA3}}
	case dot11.WPA2WPA3Enterprise:
		c.Security = []SecurityParams{{Type: dot11.Enterprise}, {Type: dot11.WPA3Enterprise}}
	default:
		c.Security = []SecurityParams{{Type: from.Security}}
	}
	if key := c.Passphrase; from.Security == dot11.WEP && !IsText(key) && (len(key) == 5 || len(key) == 13) {
		c.Passphrase = hex.EncodeToString([]byte(key)) // as it is stored
	}
	c.AddUpgrades()
	return c
}

// Configuration returns what apps see of the network. Each secret is [wifi.HiddenPassphrase].
func (c *Config) Configuration() wifi.Configuration {
	to := wifi.Configuration{
		ID: c.ID, SSID: c.SSID, Security: c.SavedSecurity(), Hidden: c.Hidden, BSSID: c.BSSID, Priority: c.Priority,
		NoAutoJoin: !c.AllowAutojoin, Metered: c.Metered, Private: !c.Shared, MACRandomization: c.MACRandomization,
		Status: wifi.StatusEnabled, DisableReason: c.Status.Reason.forApps(), RandomizedMAC: c.RandomizedMAC,
		Enterprise: c.Enterprise.Masked(),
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
	case DisabledNoInternetTemporary:
		return wifi.DisabledNoInternet
	case DisabledNoInternetPermanent:
		return wifi.DisabledNoInternetPermanent
	case DisabledRepeatedNUDFailures:
		return wifi.DisabledRepeatedNUDFailures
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
	both := func(older, newer dot11.Security) bool {
		return c.Params(older) != nil && c.Params(newer) != nil && !c.Params(newer).AddedByAutoUpgrade
	}
	switch {
	case both(dot11.WPA2, dot11.WPA3):
		return dot11.WPA2WPA3
	case both(dot11.Enterprise, dot11.WPA3Enterprise):
		return dot11.WPA2WPA3Enterprise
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
		return wifi.Errorf(wifi.Unsupported,
			"%s is not supported; use open, owe, wep, wpa2, wpa3, enterprise or wpa3-enterprise", c.Security[0])
	}
	described := wifi.Configuration{
		SSID: c.SSID, Security: security, Passphrase: c.Passphrase, Enterprise: c.Enterprise,
	}
	return cmp.Or(described.Validate(), storable(c.Enterprise))
}

// storable refuses what XML cannot hold, and a hidden key for which no saved one has stood in.
func storable(e *wifi.EnterpriseConfig) error {
	switch {
	case e == nil:
	case e.PrivateKey == wifi.HiddenPassphrase:
		return wifi.Errorf(wifi.InvalidArguments, "the network has no saved private key to keep; give the key")
	case !IsText(strings.Join([]string{
		e.Identity, e.AnonymousIdentity, e.Password, e.DomainSuffixMatch, e.AltSubjectMatch, e.SubjectMatch,
	}, " ")):
		return wifi.Errorf(wifi.InvalidArguments, "identities, passwords and domains must be text; give them in UTF-8")
	}
	return nil
}

// Clone returns a copy that may be changed.
func (c *Config) Clone() *Config {
	clone := *c
	clone.Security = slices.Clone(c.Security)
	clone.Static.DNS = slices.Clone(c.Static.DNS)
	return &clone
}
