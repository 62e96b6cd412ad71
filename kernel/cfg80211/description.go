package cfg80211

import (
	"strconv"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
)

// IfType is the role of an interface. The values are those of enum nl80211_iftype.
type IfType uint32

// The roles that an interface can have.
const (
	Station IfType = unix.NL80211_IFTYPE_STATION
	AP      IfType = unix.NL80211_IFTYPE_AP
	Monitor IfType = unix.NL80211_IFTYPE_MONITOR
	// APVLAN carries the packets of some of an access point's stations, with group keys of their own.
	APVLAN IfType = unix.NL80211_IFTYPE_AP_VLAN
	// P2PDevice only scans and exchanges management frames, so it has no netdev.
	P2PDevice IfType = unix.NL80211_IFTYPE_P2P_DEVICE
)

func (t IfType) String() string {
	switch t {
	case Station:
		return "managed"
	case AP:
		return "AP"
	case Monitor:
		return "monitor"
	case APVLAN:
		return "AP/VLAN"
	case P2PDevice:
		return "P2P-device"
	}
	return "type " + strconv.Itoa(int(t))
}

// IsSoftware reports whether the hardware knows nothing of such interfaces, so that there can be any number.
func (t IfType) IsSoftware() bool { return t == Monitor || t == APVLAN }

// Rate is a bit rate in units of 100 kbit/s.
type Rate uint32

// HTCapabilities is what a band offers of 802.11n.
type HTCapabilities struct {
	Info         uint16 // the HT Capability Information field
	AMPDUFactor  uint8
	AMPDUDensity uint8
	MCS          [16]byte // the Supported MCS Set field
}

// Band is what the hardware can do in one band, whatever the law allows.
type Band struct {
	ID    dot11.Band
	Freqs []dot11.Freq // ascending
	Rates []Rate
	HT    *HTCapabilities // nil without 802.11n
	// VHT and HE are the data of the capability elements of 802.11ac and 802.11ax, or nil.
	VHT, HE []byte
	HE6GHz  uint16 // the HE 6 GHz Band Capabilities field
}

// Features are the optional abilities of a driver.
type Features uint32

// The optional abilities.
const (
	FeatureSAE               Features = 1 << iota // sends [AuthRequest.Data] for SAE
	FeatureRandomScanAddr                         // honours [ScanRequest.Source]
	FeatureLowPriorityScan                        // honours [ScanLowPriority]
	FeatureLowSpanScan                            // honours [ScanLowSpan]
	FeatureLowPowerScan                           // honours [ScanLowPower]
	FeatureHighAccuracyScan                       // honours [ScanHighAccuracy]
	FeatureAPScan                                 // scans while it runs an access point
	FeatureFullAPClientState                      // takes stations that are not associated yet
	FeatureDFSOffload                             // watches for radar itself, so an AP may start on a DFS channel

	// FeatureHints has the radio learn the rules from access points, and gives it Linux's minute to obey new ones.
	FeatureHints
	// FeatureProbeOptions honours [ScanRequest.Rates], NoCCK, [ScanRandomSequence] and [ScanMinimalProbes].
	FeatureProbeOptions
	// FeatureJoinOptions honours every algorithm of [AuthRequest], and [JoinOptions].
	FeatureJoinOptions
	// FeatureAPOptions honours [APSettings.BeaconRate] and [StationParams.UAPSD].
	FeatureAPOptions

	// Each of these counts only if the driver's [Ops] have the operations too.
	FeatureRadar         // [RadarOps]
	FeatureChannelSwitch // [ChannelOps]
	FeatureTxSettings    // [TxOps]
	FeatureAdmission     // [AdmissionOps]
	FeatureKeyChoice     // [KeyOps], with extended key ids and beacon protection
	FeatureOffChannel    // [OffChannelOps]
)

// Has reports whether f includes all of want.
func (f Features) Has(want Features) bool { return f&want == want }

// Description is what a driver says of its hardware, after struct wiphy.
// Nothing changes it, so any number of radios can share one.
type Description struct {
	Bands    []Band
	IfTypes  []IfType
	Ciphers  []dot11.Cipher
	Features Features
	MaxPower dot11.DBm

	// MaxInterfaces is how many stations and access points may be up at once,
	// all on one channel. Monitors and VLANs do not count.
	MaxInterfaces int

	// ExtendedCapabilities is the data of that element, with the bits set that the driver takes care of.
	ExtendedCapabilities []byte
	// HTMask and VHTMask have the bits of those capability elements that [JoinOptions] may turn off.
	HTMask, VHTMask []byte

	MaxScanSSIDs int
	MaxScanIELen int // also for scheduled scans

	MaxSchedScanSSIDs int // 0 without scheduled scans
	MaxMatchSets      int
	MaxScanPlans      int
	MaxPlanInterval   int // seconds
	MaxPlanIterations int
}

// Band returns what the hardware can do in a band, or nil if it has no such band.
func (d *Description) Band(id dot11.Band) *Band {
	for n := range d.Bands {
		if d.Bands[n].ID == id {
			return &d.Bands[n]
		}
	}
	return nil
}
