package cfg80211

import "github.com/wifistack/wifistack/dot11"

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
	// FeaturePeerGroupKeys honours [KeyID.Group].
	FeaturePeerGroupKeys
	// FeatureMultipleBSSID can join a network that another speaks for: it honours [BSS.Transmitter].
	FeatureMultipleBSSID

	// Each of these counts only if the driver's [Ops] have the operations too.
	FeatureRadar         // [RadarOps]
	FeatureChannelSwitch // [ChannelOps]
	FeatureTxSettings    // [TxOps]
	FeatureAdmission     // [AdmissionOps]
	FeatureKeyChoice     // [KeyOps], with extended key ids and beacon protection
	FeatureOffChannel    // [OffChannelOps]
	FeatureMonitorFlags  // [MonitorOps]
	FeatureIBSS          // [IBSSOps]
	FeatureOCB           // [OCBOps]
	FeatureTDLS          // [TDLSOps]
	FeatureVendor        // [VendorOps]
	FeatureMesh          // [MeshOps]
	FeatureCQMList       // [CQMOps]
	FeatureLiveAddr      // [AddrOps]
)

// Has reports whether f includes all of want.
func (f Features) Has(want Features) bool { return f&want == want }

// Description is what a driver says of its hardware, after struct wiphy.
// Nothing changes it, so any number of radios can share one that has no name.
type Description struct {
	Placement Placement

	Bands    []Band
	IfTypes  []IfType
	Ciphers  []dot11.Cipher
	Features Features
	MaxPower dot11.DBm

	// MaxInterfaces is how many stations, access points and mesh points may be up at once. Beside
	// them there can be one [AdHoc] interface, one [P2PDevice], and any number of monitors and VLANs.
	MaxInterfaces int
	// ExtraChannels is how many channels, beyond one, they may be on at once.
	ExtraChannels int

	// ExtendedCapabilities is the data of that element, with the bits set that the driver takes care of.
	ExtendedCapabilities []byte
	// HTMask and VHTMask have the bits of those capability elements that [JoinOptions] may turn off.
	HTMask, VHTMask []byte

	// VendorCommands and VendorEvents count with [FeatureVendor].
	VendorCommands, VendorEvents []VendorID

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
