package wifi

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/rsn"
)

// NetworkID identifies a saved network. It is the supplicant's own number, so
// it can change when the supplicant restarts.
type NetworkID int32

// NoNetwork stands for no network at all: INVALID_NETWORK_ID.
const NoNetwork NetworkID = -1

// Kinds of protection that a hotspot cannot have.
const (
	SecurityWEP dot11.Security = dot11.WEP
	SecurityWPA dot11.Security = dot11.WPA
	SecurityEAP dot11.Security = dot11.Enterprise // 802.1X
)

// HiddenPassphrase is what apps see in place of a saved passphrase. Handing it
// back in an update keeps the passphrase as it is.
const HiddenPassphrase = "*"

// Status says whether a saved network may be joined: WifiConfiguration.Status.
type Status int32

// The statuses of a saved network.
const (
	StatusCurrent Status = iota
	StatusDisabled
	StatusEnabled
)

func (s Status) String() string { return enumName(s, 0, "CURRENT DISABLED ENABLED") }

// DisableReason says why a saved network is disabled.
type DisableReason int32

// The reasons. A network disabled by a failure is tried again later.
const (
	DisabledUnknown DisableReason = iota
	DisabledDNSFailure
	DisabledDHCPFailure
	DisabledAuthFailure
	DisabledAssociationReject
	DisabledByWifiManager
	// The rest are Android 15's.
	DisabledByWrongPassword
	DisabledNoCredentials
	DisabledNoInternet // for a while, as another network has it
	DisabledNetworkNotFound
	DisabledConsecutiveFailures
	DisabledNoInternetPermanent // the user chose not to stay on it
	DisabledRepeatedNUDFailures // its gateway keeps falling silent
)

func (r DisableReason) String() string {
	return enumName(r, 0, "UNKNOWN DNS_FAILURE DHCP_FAILURE AUTH_FAILURE ASSOCIATION_REJECT BY_WIFI_MANAGER "+
		"BY_WRONG_PASSWORD NO_CREDENTIALS NO_INTERNET NETWORK_NOT_FOUND CONSECUTIVE_FAILURES "+
		"NO_INTERNET_PERMANENT REPEATED_NUD_FAILURES")
}

// MACRandomization says which address a phone shows to a network. Only Android 15 has random ones.
// Android gives the default the number 3; here it is the zero value.
type MACRandomization int32

// The choices of address.
const (
	RandomizationAuto          MACRandomization = iota // the phone decides
	RandomizationNone                                  // the radio's own
	RandomizationPersistent                            // one for each network, for ever
	RandomizationNonPersistent                         // a new one now and then
)

func (r MACRandomization) String() string {
	return enumName(r, 0, "AUTO NONE PERSISTENT NON_PERSISTENT")
}

// Configuration is a saved network: WifiConfiguration.
type Configuration struct {
	// ID is set by the service. Leave it out for a new network: see [Manager.AddOrUpdateNetwork].
	ID   NetworkID
	SSID dot11.SSID
	// Security is open if empty. As in Android, WPA2 also joins a network that has only the first WPA.
	Security dot11.Security
	// Passphrase is 8 to 63 characters or, for WPA and WPA2, the key as 64 hex digits.
	// WPA3 takes any length. WEP's is the key: 5 or 13 bytes, or 10 or 26 hex digits.
	Passphrase string
	// Hidden makes scans ask for the network by name.
	Hidden bool
	// BSSID, if set, is the only access point to use.
	BSSID dot11.MAC
	// Priority decides between networks in range; the highest wins.
	Priority int32
	// NoAutoJoin keeps the network from being joined unless it is asked for.
	NoAutoJoin bool
	// Metered marks a network whose traffic costs money.
	Metered bool
	// Private marks a network that is not shared with a phone's other users.
	Private bool
	// AllowUnsaved lets a request go ahead that would be refused as [ReadOnly].
	// The change then lasts until the supplicant stops. The flag is not kept.
	AllowUnsaved bool
	// MACRandomization chooses the phone's address on this network.
	MACRandomization MACRandomization
	// Enterprise is set for the three enterprise kinds of security, and for no other.
	Enterprise *EnterpriseConfig

	// Status, DisableReason and RandomizedMAC are set by the service.
	Status        Status
	DisableReason DisableReason
	RandomizedMAC dot11.MAC
}

// String leaves out the passphrase.
func (c Configuration) String() string {
	return fmt.Sprintf("id=%d \"%s\" %s", c.ID, c.SSID, c.Security)
}

// Validate reports, as an [*Error], why the network cannot be saved.
func (c Configuration) Validate() error {
	return cmp.Or(validate(c.SSID, c.Security, c.Passphrase), validateEnterprise(c.Security, c.Enterprise))
}

// APConfiguration describes the hotspot.
type APConfiguration struct {
	SSID dot11.SSID
	// Security is open if empty.
	Security   dot11.Security
	Passphrase string
	Hidden     bool
	// Channel is 6 if zero. Those from 36 on are in the 5 GHz band.
	Channel dot11.Channel
	// Frequency takes the place of Channel, and is the only way to choose 6 GHz.
	Frequency dot11.Freq
}

// String leaves out the passphrase.
func (c APConfiguration) String() string { return fmt.Sprintf("\"%s\" %s", c.SSID, c.Security) }

// Validate reports, as an [*Error], why the hotspot cannot run like this.
func (c APConfiguration) Validate() error {
	if err := c.validateRadio(); err != nil {
		return err
	}
	if c.Security.NeedsPassphrase() {
		if err := rsn.CheckPassphrase(c.Passphrase); err != nil {
			return Errorf(InvalidArguments, "%v", err)
		}
	}
	return validate(c.SSID, c.Security, c.Passphrase)
}

func (c APConfiguration) validateRadio() error {
	switch {
	case c.Security == dot11.WEP || c.Security == dot11.WPA:
		return Errorf(Unsupported, "a hotspot cannot use WEP or the first WPA; use wpa2 or wpa3")
	case c.Security.IsEnterprise():
		return Errorf(Unsupported, "a hotspot cannot use 802.1X; use wpa2 or wpa3")
	case c.Channel != 0 && c.Frequency != 0:
		return Errorf(InvalidArguments, "give the hotspot a channel or a frequency, not both")
	case c.Channel != 0 && c.Channel.Freq(dot11.Band2GHz) == 0 && c.Channel.Freq(dot11.Band5GHz) == 0:
		return Errorf(InvalidArguments, "there is no channel %d at 2.4 or 5 GHz", c.Channel)
	case c.Frequency != 0 && c.Frequency.Channel() == 0:
		return Errorf(InvalidArguments, "there is no channel at %d MHz", c.Frequency)
	case c.Frequency.Band() == dot11.Band6GHz && c.Security != dot11.WPA3 && c.Security != dot11.OWE:
		return Errorf(InvalidArguments, "6 GHz allows only wpa3 and owe; choose one of those, or another band")
	}
	return nil
}

func validate(ssid dot11.SSID, security dot11.Security, passphrase string) error {
	if len(ssid) == 0 || len(ssid) > dot11.MaxSSIDLen {
		return Errorf(InvalidArguments, "an SSID has 1 to %d bytes, not %d", dot11.MaxSSIDLen, len(ssid))
	}
	var err error
	switch security {
	case "", dot11.Open, dot11.OWE:
		if passphrase != "" {
			err = errors.New("an open or OWE network takes no passphrase; choose wpa2 or wpa3, or leave it out")
		}
	case dot11.Enterprise, dot11.WPA3Enterprise, dot11.WPA2WPA3Enterprise:
		if passphrase != "" {
			err = errors.New("an enterprise network takes no passphrase; give the user's password with the EAP method")
		}
	case dot11.WEP:
		_, err = crypt.ParseWEPKey(passphrase)
	case dot11.WPA, dot11.WPA2:
		if !IsRawKey(passphrase) {
			err = rsn.CheckPassphrase(passphrase)
		}
	case dot11.WPA2WPA3:
		err = rsn.CheckPassphrase(passphrase)
	case dot11.WPA3:
		if passphrase == "" || len(passphrase) > maxPasswordLen || strings.ContainsFunc(passphrase, isControl) {
			err = fmt.Errorf("a WPA3 password has 1 to %d bytes and no control characters", maxPasswordLen)
		}
	default:
		return CheckSupported(security)
	}
	if err != nil {
		return Errorf(InvalidArguments, "%v", err)
	}
	return nil
}

// CheckSupported reports, as an [*Error], why networks of a kind cannot be joined.
func CheckSupported(security dot11.Security) error {
	const remedy = "use open, owe, wep, wpa, wpa2, wpa3, wpa2-wpa3, enterprise or wpa3-enterprise"
	switch security {
	case "", dot11.Open, dot11.OWE, dot11.WEP, dot11.WPA, dot11.WPA2, dot11.WPA3, dot11.WPA2WPA3:
		return nil
	case dot11.Enterprise, dot11.WPA3Enterprise, dot11.WPA2WPA3Enterprise:
		return nil
	default:
		return Errorf(InvalidArguments, "unknown security %q; %s", string(security), remedy)
	}
}

// maxPasswordLen is our limit for a WPA3 password, to which the standard sets none.
const maxPasswordLen = 128

// IsRawKey reports whether s is a WPA or WPA2 key itself, as 64 hex digits.
func IsRawKey(s string) bool {
	if len(s) != 64 {
		return false
	}
	_, err := hex.DecodeString(s)
	return err == nil
}

func isControl(r rune) bool { return r < ' ' || r == 0x7f }
