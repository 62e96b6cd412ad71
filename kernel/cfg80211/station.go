package cfg80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

// StationFlags are a peer's states and abilities, as bits numbered by enum nl80211_sta_flags.
type StationFlags uint32

// The station flags.
const (
	Authorized    StationFlags = 1 << linux.NL80211_STA_FLAG_AUTHORIZED // the port is open to data
	ShortPreamble StationFlags = 1 << linux.NL80211_STA_FLAG_SHORT_PREAMBLE
	WME           StationFlags = 1 << linux.NL80211_STA_FLAG_WME
	MFP           StationFlags = 1 << linux.NL80211_STA_FLAG_MFP
	Authenticated StationFlags = 1 << linux.NL80211_STA_FLAG_AUTHENTICATED
	Associated    StationFlags = 1 << linux.NL80211_STA_FLAG_ASSOCIATED
)

// StationParams adds or changes a peer. Zero fields stay as they are.
type StationParams struct {
	Addr dot11.MAC
	// Mask names the flags to change, and Set their new values.
	Mask, Set StationFlags
	AID       uint16
	Rates     []byte // as in a Supported Rates element
	HT        bool
	// The data of the station's capability elements. HT is set if it has the first.
	HTCapabilities, VHTCapabilities, HECapabilities []byte
	// OperatingMode is the field by which a VHT station asks for less width or fewer streams.
	OperatingMode *uint8
	UAPSD         *UAPSD
	// ListenInterval is how many beacons the station may sleep through.
	ListenInterval uint16
	// VLAN is the interface that is to carry the station's packets: a VLAN of its access point, or that itself.
	VLAN WdevID
	Mesh MeshLinkChange
}

// UAPSD says how a dozing station fetches its frames: by sending one of its own.
type UAPSD struct {
	// Queues has a bit for each access category that works so, from bit 0: voice, video, background, best effort.
	Queues uint8
	// MaxFrames is how many it takes at a time, or 0 for all.
	MaxFrames uint8
}

// SMPS is a station's spatial multiplexing power save. The values are those of enum nl80211_smps_mode.
type SMPS uint8

// The modes.
const (
	SMPSOff     SMPS = iota
	SMPSStatic       // all but one receiver are off
	SMPSDynamic      // the others come on when a frame is for the station
)

// Apply returns flags with the change made.
func (p *StationParams) Apply(flags StationFlags) StationFlags { return flags&^p.Mask | p.Set&p.Mask }

// RateInfo is the rate of the last frame in one direction.
type RateInfo struct {
	Rate Rate // 0 if unknown
	HT   bool
	MCS  uint8 // with HT, VHT or HE
	dot11.Format
}

// StationInfo is what the driver knows of a peer, after struct station_info.
type StationInfo struct {
	Addr                 dot11.MAC
	Flags                StationFlags
	Connected, Inactive  time.Duration
	Signal               dot11.DBm // 0 if unknown
	TxRate, RxRate       RateInfo
	RxBytes, TxBytes     uint64
	RxPackets, TxPackets uint32
	TxRetries, TxFailed  uint32
	// SignalAvg is the moving average over the frames heard, or 0.
	SignalAvg dot11.DBm
	RxDropped uint64
	// AssociatedAt is when the peer associated, by the scheduler's clock, or 0.
	AssociatedAt time.Duration
	// VLAN is set if an access point describes a station of one of its VLANs.
	VLAN bool

	// These three are a station's account of its access point.
	BeaconLoss      uint32
	Beacons         uint64
	BeaconSignalAvg dot11.DBm // 0 until a beacon is heard

	BSS StationBSS
	// Mesh is nil unless the peer is a neighbour in a mesh.
	Mesh *MeshLink
}

// StationBSS is struct sta_bss_parameters. It is zero while there is no network.
type StationBSS struct {
	ShortPreamble, ShortSlotTime bool
	CTSProtection                bool
	DTIMPeriod                   uint8 // 0 if unknown
	BeaconInterval               uint16
}
