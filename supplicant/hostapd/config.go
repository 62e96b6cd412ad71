package hostapd

import (
	"cmp"
	"errors"
	"fmt"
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

	// WEPKeys have 5 or 13 bytes each, or are nil: wep_key0 to wep_key3.
	WEPKeys       [4][]byte
	WEPDefaultKey uint8 // the one to send with
	AuthAlgs      AuthAlgs

	// The ciphers are CCMP and TKIP. With WEP or only TKIP, HT, VHT and HE are off.
	RSNPairwise []dot11.Cipher // default CCMP
	WPAPairwise []dot11.Cipher // if any, the first WPA is offered too: wpa=3
	WPAOnly     bool           // and nothing else: wpa=1
	GroupCipher dot11.Cipher   // default the weakest of those

	// AKMs is empty for an open or WEP network: wpa_key_mgmt.
	AKMs          []dot11.AKM
	Passphrase    string // also SAE's password, if SAEPasswords has none without an identifier
	PSK           []byte // 32 bytes, in place of Passphrase: wpa_psk
	SAEPasswords  []SAEPassword
	PWE           PWE
	MFP           MFP
	SAERequireMFP bool
	GroupRekey    time.Duration // wpa_group_rekey; default a day, or 10 minutes with TKIP; negative for never
	PairwiseRekey time.Duration // wpa_ptk_rekey; default never
	StrictRekey   bool          // wpa_strict_rekey: new group keys whenever a station leaves
	// HashPassphrase, if set, does the slow hashing of a WPA2 passphrase for each
	// station that joins, so that the devices of a world can share the results.
	HashPassphrase func(passphrase string, ssid dot11.SSID) [32]byte

	RADIUS RADIUS
	// NASIdentifier is the access point's name for the RADIUS server, and in 802.11r: nas_identifier.
	NASIdentifier       string
	DisablePMKSACaching bool // disable_pmksa_caching

	FT              FastTransition
	NeighborReports bool // 802.11k: rrm_neighbor_report
	BSSTransition   bool // 802.11v: bss_transition

	Filter   MACFilter
	Tracking Tracking
	Steering Steering
	// Peers, if set, returns the daemons that stand for the other interfaces of one real hostapd.
	// Those that are on the air are named in neighbour reports, and Steering asks them.
	Peers func() []*Daemon
	// Refuse, if set, is asked about each request. It gives the status to refuse it with, or zero.
	Refuse func(Request) dot11.Status

	Colocated      []Neighbor
	VendorElements []byte // appended to beacons and probe responses

	// AdvertisedElements, if any, are all that beacons and probe responses say after
	// the SSID, and they replace AKMs, the ciphers, PWE, MFP, HT, VHT, HE, WMM, the
	// mobility domain, NeighborReports and BSSTransition. A station
	// may join with whatever they offer that is implemented and has a credential here. Only what
	// they say of the channel is kept true, and on 6 GHz what they lack of HE is added.
	AdvertisedElements []byte
	// AdvertisedCapability, unless zero, is the capability field of those frames.
	AdvertisedCapability uint16
}

func (c Config) withDefaults() Config {
	c.BeaconInterval = cmp.Or(c.BeaconInterval, 100)
	c.DTIMPeriod = cmp.Or(c.DTIMPeriod, 2)
	c.MaxStations = min(cmp.Or(c.MaxStations, frame.MaxAID), frame.MaxAID)
	c.MaxInactivity = cmp.Or(c.MaxInactivity, 5*time.Minute)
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
	case c.RADIUS.Server.IsValid() && c.RADIUS.Secret == "":
		return errors.New("the RADIUS server needs auth_server_shared_secret")
	}
	if err := cmp.Or(c.checkWEP(), c.checkChannel(), c.checkFT()); err != nil || len(c.AdvertisedElements) > 0 {
		return err
	}
	return c.checkSuites()
}

// checkWiring finds the settings that need what no file can give.
func (c *Config) checkWiring() error {
	switch {
	case c.RADIUS.Server.IsValid() && c.RADIUS.Transport == nil:
		return errors.New("nothing connects this hostapd to its RADIUS server; set Config.RADIUS.Transport")
	case len(c.FT.R0KeyHolders)+len(c.FT.R1KeyHolders) > 0 && c.FT.Wire == nil:
		return errors.New("nothing connects this hostapd to the key holders in r0kh and r1kh; set Config.FT.Wire")
	case c.Steering.NoAuthIfSeenOn+c.Steering.NoProbeResponseIfSeenOn != "" && c.Peers == nil:
		return errors.New("this hostapd has no other interface on which to see stations; set Config.Peers")
	}
	return nil
}
