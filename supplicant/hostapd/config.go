package hostapd

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// Hiding is how beacons keep the SSID to themselves: ignore_broadcast_ssid.
type Hiding uint8

// A hidden network answers only probes that name it.
const (
	Visible     Hiding = iota
	HiddenEmpty        // beacons have an SSID of no bytes
	HiddenZeros        // beacons have an SSID of the right length, all zeros
)

// MFP is the use of protected management frames: ieee80211w.
type MFP uint8

// The levels.
const (
	MFPDisabled MFP = iota
	MFPOptional
	MFPRequired
)

// PWE is how SAE may derive its password element: sae_pwe.
type PWE uint8

// The methods.
const (
	HuntingAndPecking PWE = iota
	HashToElement
	BothPWE
)

// SAEPassword is one sae_password line.
type SAEPassword struct {
	Password   string
	Identifier string // usually empty
}

// Neighbor is a 6 GHz network in the same box, which beacons announce.
type Neighbor struct {
	SSID  dot11.SSID
	BSSID dot11.MAC
	Freq  dot11.Freq
}

// Config describes one network. Interface, Freq and usually SSID must be set; the
// other zero values are hostapd's defaults. Comments name hostapd.conf's keys.
type Config struct {
	Interface string
	// ControlDir is the device's folder for the control socket, or empty for no socket: ctrl_interface.
	ControlDir string

	SSID   dot11.SSID
	BSSID  dot11.MAC // zero keeps the interface's address
	Hidden Hiding
	Freq   dot11.Freq // hw_mode, channel and op_class
	// Width above 40 MHz needs VHT or HE: ht_capab, vht_oper_chwidth, he_oper_chwidth and op_class.
	Width dot11.Width
	// Center1 and Center2 are the middles of a wide channel's segments. Without them it
	// is the channel that AdvertisedElements describe, or else the usual one around Freq.
	Center1, Center2 dot11.Freq
	// VHT is for 5 GHz, and implies HT: ieee80211ac. HE implies both, and is always on for 6 GHz: ieee80211ax.
	VHT, HE bool
	// HTCapab and VHTCapab are optional bits of the capability fields: ht_capab and vht_capab.
	HTCapab  uint16
	VHTCapab uint32
	// SpectrumManagement is announced on radar channels: ieee80211h. Radar is avoided with or without it.
	SpectrumManagement bool

	// Country is asked of the kernel before the channel is checked: country_code.
	Country         dot11.Country
	AnnounceCountry bool   // ieee80211d
	HT              bool   // ieee80211n; it implies WMM
	WMM             bool   // wmm_enabled
	BeaconInterval  uint16 // in time units of 1,024 µs; default 100
	DTIMPeriod      uint8  // default 2

	MaxStations   int           // max_num_sta; default 2,007
	MaxInactivity time.Duration // ap_max_inactivity; default 5 minutes
	Isolate       bool          // ap_isolate: no frames from station to station

	// AKMs is empty for an open network: wpa_key_mgmt. The cipher is always CCMP.
	AKMs          []dot11.AKM
	Passphrase    string // also SAE's password, if SAEPasswords has none without an identifier
	PSK           []byte // 32 bytes, in place of Passphrase: wpa_psk
	SAEPasswords  []SAEPassword
	PWE           PWE
	MFP           MFP
	SAERequireMFP bool
	GroupRekey    time.Duration // wpa_group_rekey; default a day, negative for never
	PairwiseRekey time.Duration // wpa_ptk_rekey; default never
	StrictRekey   bool          // wpa_strict_rekey: new group keys whenever a station leaves
	// HashPassphrase, if set, does the slow hashing of a WPA2 passphrase for each
	// station that joins, so that the devices of a world can share the results.
	HashPassphrase func(passphrase string, ssid dot11.SSID) [32]byte

	Colocated      []Neighbor
	VendorElements []byte // appended to beacons and probe responses

	// AdvertisedElements, if any, are all that beacons and probe responses say after
	// the SSID, and they replace AKMs, PWE, MFP, HT, VHT, HE and WMM. A station may join
	// with whatever they offer that is implemented and has a credential here. Only what
	// they say of the channel is kept true, and on 6 GHz what they lack of HE is added.
	AdvertisedElements []byte
	// AdvertisedCapability, unless zero, is the capability field of those frames.
	AdvertisedCapability uint16
}

// SetSecurity sets the key management, protection and passphrase that are usual for a kind of network.
func (c *Config) SetSecurity(security dot11.Security, passphrase string) {
	c.AKMs, c.MFP, c.Passphrase, c.SAEPasswords, c.SAERequireMFP = nil, MFPDisabled, "", nil, false
	switch security {
	case dot11.WPA2:
		c.AKMs, c.Passphrase = []dot11.AKM{dot11.AKMPSK}, passphrase
	case dot11.WPA3:
		c.AKMs, c.MFP, c.SAEPasswords = []dot11.AKM{dot11.AKMSAE}, MFPRequired, []SAEPassword{{Password: passphrase}}
	case dot11.WPA2WPA3:
		c.AKMs, c.MFP, c.Passphrase, c.SAERequireMFP = []dot11.AKM{dot11.AKMPSK, dot11.AKMSAE}, MFPOptional, passphrase, true
	case dot11.OWE:
		c.AKMs, c.MFP = []dot11.AKM{dot11.AKMOWE}, MFPRequired
	case dot11.Open:
	}
}

func (c Config) withDefaults() Config {
	c.BeaconInterval = cmp.Or(c.BeaconInterval, 100)
	c.DTIMPeriod = cmp.Or(c.DTIMPeriod, 2)
	c.MaxStations = min(cmp.Or(c.MaxStations, frame.MaxAID), frame.MaxAID)
	c.MaxInactivity = cmp.Or(c.MaxInactivity, 5*time.Minute)
	c.GroupRekey = cmp.Or(c.GroupRekey, 24*time.Hour)
	if c.HashPassphrase == nil {
		c.HashPassphrase = new(rsn.PSKCache).PSK
	}
	c.tune(c.span())
	return c
}

// check finds the mistakes that need no radio to be seen.
func (c *Config) check() error {
	switch {
	case c.Interface == "":
		return errors.New("no interface is configured")
	case len(c.SSID) > dot11.MaxSSIDLen:
		return fmt.Errorf("the SSID has %d bytes; the most is %d", len(c.SSID), dot11.MaxSSIDLen)
	case c.Freq.Channel() == 0:
		return errors.New("no valid channel is configured, and automatic channel selection is not supported")
	case c.BSSID.IsGroup():
		return fmt.Errorf("the BSSID %s is a group address", c.BSSID)
	case c.AnnounceCountry && c.Country == "":
		return errors.New("cannot enable IEEE 802.11d without setting the country_code")
	case c.MaxStations < 0 || c.MaxInactivity < 0:
		return errors.New("the limits on stations and on inactivity cannot be negative")
	case !frame.Elements(c.VendorElements).Valid() || !frame.Elements(c.AdvertisedElements).Valid():
		return errors.New("vendor_elements and advertised_elements must be whole elements")
	case c.PSK != nil && len(c.PSK) != len(rsn.PMK{}):
		return fmt.Errorf("the PSK has %d bytes, not %d", len(c.PSK), len(rsn.PMK{}))
	case c.Passphrase != "" && (len(c.Passphrase) < 8 || len(c.Passphrase) > 63):
		return fmt.Errorf("invalid WPA passphrase length %d (expected 8..63)", len(c.Passphrase))
	}
	if err := c.checkChannel(); err != nil || len(c.AdvertisedElements) > 0 {
		return err
	}
	for _, akm := range c.AKMs {
		if !rsn.Supports(akm) {
			return fmt.Errorf("key management suite %#x is not supported", uint32(akm))
		}
		if !c.canServe(akm) {
			return fmt.Errorf("%s is enabled, but no passphrase for it is configured", akmName(akm))
		}
	}
	if c.Freq.Band() == dot11.Band6GHz && (len(c.AKMs) == 0 || slices.ContainsFunc(c.AKMs, isPSK) || c.MFP != MFPRequired) {
		return errors.New("6 GHz allows only SAE and OWE, with management frame protection required")
	}
	return nil
}

// canServe reports whether a suite is implemented and has its credential.
func (c *Config) canServe(akm dot11.AKM) bool {
	switch {
	case isPSK(akm):
		return c.Passphrase != "" || c.PSK != nil
	case akm == dot11.AKMSAE:
		return c.Passphrase != "" || slices.ContainsFunc(c.SAEPasswords, func(p SAEPassword) bool { return p.Password != "" })
	}
	return akm == dot11.AKMOWE
}

func isPSK(akm dot11.AKM) bool { return akm == dot11.AKMPSK || akm == dot11.AKMPSKSHA256 }

// akmNames are the words of wpa_key_mgmt, in the order in which hostapd lists them.
var akmNames = [...]struct {
	akm  dot11.AKM
	name string
}{{dot11.AKMPSK, "WPA-PSK"}, {dot11.AKMPSKSHA256, "WPA-PSK-SHA256"}, {dot11.AKMSAE, "SAE"}, {dot11.AKMOWE, "OWE"}}

func akmName(akm dot11.AKM) string {
	for _, entry := range akmNames {
		if entry.akm == akm {
			return entry.name
		}
	}
	return "open"
}
