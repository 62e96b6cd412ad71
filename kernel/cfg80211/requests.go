package cfg80211

import (
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
)

// Cookie ties a transmission to its status report. Zero asks for no report.
type Cookie uint64

// ScanFlags change how a scan is done. The values are those of enum nl80211_scan_flags.
type ScanFlags uint32

// The scan flags.
const (
	ScanLowPriority   ScanFlags = unix.NL80211_SCAN_FLAG_LOW_PRIORITY
	ScanFlush         ScanFlags = unix.NL80211_SCAN_FLAG_FLUSH
	ScanAP            ScanFlags = unix.NL80211_SCAN_FLAG_AP
	ScanRandomAddr    ScanFlags = unix.NL80211_SCAN_FLAG_RANDOM_ADDR
	ScanLowSpan       ScanFlags = unix.NL80211_SCAN_FLAG_LOW_SPAN
	ScanLowPower      ScanFlags = unix.NL80211_SCAN_FLAG_LOW_POWER
	ScanHighAccuracy  ScanFlags = unix.NL80211_SCAN_FLAG_HIGH_ACCURACY
	ScanColocated6GHz ScanFlags = unix.NL80211_SCAN_FLAG_COLOCATED_6GHZ
)

// ScanRequest is a checked scan, after struct cfg80211_scan_request.
type ScanRequest struct {
	// Channels are all usable. Probe only where [Channel.MayProbe].
	Channels []Channel
	// SSIDs each get a probe request; "" is the wildcard. None means listen only.
	SSIDs  []dot11.SSID
	IEs    []byte    // to add to the probe requests
	BSSID  dot11.MAC // to probe for; usually the broadcast address
	Source dot11.MAC // to probe from: the interface's address or a random one
	Flags  ScanFlags
}

// ScanPlan is one stage of a scheduled scan.
type ScanPlan struct {
	Interval   time.Duration
	Iterations int // 0 in the last plan, which never ends
}

// MatchSet is a network worth waking the host for.
type MatchSet struct {
	SSID    dot11.SSID // "" matches any
	MinRSSI dot11.DBm  // 0 matches any
}

// Schedule says when a scheduled scan runs and what it looks for.
type Schedule struct {
	Delay   time.Duration // before the first round
	Plans   []ScanPlan
	Matches []MatchSet // none matches everything
}

// SchedScanRequest is a checked scheduled scan.
type SchedScanRequest struct {
	ScanRequest
	Schedule
}

// AuthRequest asks for one Authentication frame to be sent and answered.
type AuthRequest struct {
	BSS       BSS
	Algorithm dot11.AuthAlgorithm
	// Data is the body after the algorithm number, for SAE: the transaction
	// number, the status, then the commit or confirm. Otherwise it is empty.
	Data []byte
	IEs  []byte
}

// AssocRequest asks to associate with an access point that has authenticated the station.
type AssocRequest struct {
	BSS       BSS
	PrevBSSID dot11.MAC // if set, send a Reassociation Request
	IEs       []byte    // such as the RSN element
	MFP       bool      // protect management frames
	// ControlPort keeps data out until ChangeStation sets [Authorized].
	ControlPort bool
}

// LeaveRequest asks to deauthenticate or disassociate.
type LeaveRequest struct {
	BSSID  dot11.MAC
	Reason dot11.Reason
	IEs    []byte
	// LocalOnly changes the state and reports the frame without sending it.
	LocalOnly bool
}

// Beacon is a beacon's template. The driver puts a TIM element between the parts.
type Beacon struct {
	Head []byte // from the frame control field on
	Tail []byte
}

// APSettings describes an access point to start.
type APSettings struct {
	Channel        ChannelDef
	SSID           dot11.SSID
	Beacon         Beacon
	BeaconInterval uint16 // in time units of 1024 µs
	DTIMPeriod     uint8
	Privacy        bool
}

// BSSParams changes a running access point. A nil field stays as it is.
type BSSParams struct {
	// Isolate stops the driver from relaying frames between its stations.
	Isolate *bool
}

// StationFlags are a peer's states and abilities, as bits numbered by enum nl80211_sta_flags.
type StationFlags uint32

// The station flags.
const (
	Authorized    StationFlags = 1 << unix.NL80211_STA_FLAG_AUTHORIZED // the port is open to data
	ShortPreamble StationFlags = 1 << unix.NL80211_STA_FLAG_SHORT_PREAMBLE
	WME           StationFlags = 1 << unix.NL80211_STA_FLAG_WME
	MFP           StationFlags = 1 << unix.NL80211_STA_FLAG_MFP
	Authenticated StationFlags = 1 << unix.NL80211_STA_FLAG_AUTHENTICATED
	Associated    StationFlags = 1 << unix.NL80211_STA_FLAG_ASSOCIATED
)

// StationParams adds or changes a peer. Zero fields stay as they are.
type StationParams struct {
	Addr dot11.MAC
	// Mask names the flags to change, and Set their new values.
	Mask, Set StationFlags
	AID       uint16
	Rates     []byte // as in a Supported Rates element
	HT        bool
}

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

	// The rest is a station's account of its access point.
	BeaconLoss      uint32
	Beacons         uint64
	BeaconSignalAvg dot11.DBm // 0 until a beacon is heard
	BSS             StationBSS
}

// StationBSS is struct sta_bss_parameters. It is zero until the station has associated.
type StationBSS struct {
	ShortPreamble, ShortSlotTime bool
	DTIMPeriod                   uint8 // 0 if unknown
	BeaconInterval               uint16
}

// KeyIndex numbers keys: 0 to 3 for data, 4 and 5 for management frames.
type KeyIndex uint8

// KeyID names a key's slot.
type KeyID struct {
	Index KeyIndex
	Peer  dot11.MAC // zero for a group key
}

// Key is a key to install.
type Key struct {
	KeyID
	Cipher   dot11.Cipher
	Data     []byte
	Sequence uint64 // the last packet number already received
}

// MgmtFrame is a management frame to send.
type MgmtFrame struct {
	Freq   dot11.Freq // 0 for the current channel
	Frame  []byte
	Cookie Cookie
}

// ControlPortFrame is an EAPOL frame to or from a peer.
type ControlPortFrame struct {
	Peer        dot11.MAC
	EtherType   uint16
	Payload     []byte // from the 802.1X version byte on
	Unencrypted bool   // to be sent, or received, in the clear
	Cookie      Cookie
}

// Survey describes one channel.
type Survey struct {
	Freq  dot11.Freq
	Noise dot11.DBm
	InUse bool
}

// BSS is an access point as last heard, after struct cfg80211_bss.
type BSS struct {
	BSSID          dot11.MAC
	SSID           dot11.SSID
	Freq           dot11.Freq
	Signal         dot11.DBm
	Capability     uint16
	BeaconInterval uint16 // in time units of 1024 µs
	TSF, BeaconTSF uint64
	// IEs are those of the last probe response or, before one, of the last beacon.
	IEs               []byte
	BeaconIEs         []byte
	FromProbeResponse bool
	Seen              time.Duration // since the world began
	Associated        bool
}
