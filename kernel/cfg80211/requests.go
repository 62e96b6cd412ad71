package cfg80211

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

// Cookie ties a transmission to its status report. Zero asks for no report.
type Cookie uint64

// ScanFlags change how a scan is done. The values are those of enum nl80211_scan_flags.
type ScanFlags uint32

// The scan flags.
const (
	ScanLowPriority    ScanFlags = linux.NL80211_SCAN_FLAG_LOW_PRIORITY
	ScanFlush          ScanFlags = linux.NL80211_SCAN_FLAG_FLUSH
	ScanAP             ScanFlags = linux.NL80211_SCAN_FLAG_AP
	ScanRandomAddr     ScanFlags = linux.NL80211_SCAN_FLAG_RANDOM_ADDR
	ScanLowSpan        ScanFlags = linux.NL80211_SCAN_FLAG_LOW_SPAN
	ScanLowPower       ScanFlags = linux.NL80211_SCAN_FLAG_LOW_POWER
	ScanHighAccuracy   ScanFlags = linux.NL80211_SCAN_FLAG_HIGH_ACCURACY
	ScanColocated6GHz  ScanFlags = linux.NL80211_SCAN_FLAG_COLOCATED_6GHZ
	ScanRandomSequence ScanFlags = linux.NL80211_SCAN_FLAG_RANDOM_SN
	ScanMinimalProbes  ScanFlags = linux.NL80211_SCAN_FLAG_MIN_PREQ_CONTENT
	ScanFreqKHz        ScanFlags = linux.NL80211_SCAN_FLAG_FREQ_KHZ // only for how the scan's events are written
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
	// Rates limits the legacy rates that the probe requests list, and NoCCK the one that they are sent with.
	Rates []RateMask
	NoCCK bool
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
	// Data is the body after the algorithm number, for SAE and FILS: the
	// transaction number, the status, then the rest. Otherwise it is empty.
	Data []byte
	IEs  []byte
	// Key is the WEP key that answers a shared-key challenge.
	Key *Key
}

// AssocRequest asks to associate with an access point that has authenticated the station.
type AssocRequest struct {
	BSS       BSS
	PrevBSSID dot11.MAC // if set, send a Reassociation Request
	IEs       []byte    // such as the RSN element
	MFP       bool      // protect management frames
	// ControlPort keeps data out until ChangeStation sets [Authorized].
	ControlPort bool
	// Pairwise names the ciphers to come. WEP and TKIP rule out 802.11n.
	Pairwise []dot11.Cipher
	JoinOptions

	// Only Connect reads these: the algorithms to try in turn, which are just open
	// authentication if nil, and the WEP keys to install, the one to send with first.
	Algorithms []dot11.AuthAlgorithm
	Keys       []Key
}

// JoinOptions are the parts of an [AssocRequest] that need [FeatureJoinOptions].
type JoinOptions struct {
	// NoHT, NoVHT and NoHE do without that generation, and those that build on it.
	NoHT, NoVHT, NoHE bool
	// Where a mask has a bit set, the station's capability element takes the bit from the value, if that offers less.
	HT, HTMask, VHT, VHTMask []byte
	RRM                      bool // offer radio measurements, which user space makes
	ClearEAPOL               bool // never encrypt EAPOL frames, as 802.1X with WEP needs
	// FILSKey, the KEK, encrypts the request and its answer. FILSNonces are the station's and the access point's.
	FILSKey, FILSNonces []byte
}

func (o *JoinOptions) hasOptions() bool {
	set := func(b byte) bool { return b != 0 }
	return o.NoHT || o.NoVHT || o.NoHE || o.RRM || o.ClearEAPOL || o.FILSKey != nil ||
		slices.ContainsFunc(o.HTMask, set) || slices.ContainsFunc(o.VHTMask, set)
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
	BeaconRate     Rate // 0 for the lowest basic rate
	ClearEAPOL     bool // as in [JoinOptions]
}

// BSSParams changes a running access point. A nil field stays as it is.
type BSSParams struct {
	// Isolate stops the driver from relaying frames between its stations.
	Isolate *bool
	// BasicRates are those that every station understands. The lowest carries management and group frames.
	BasicRates                                  *[]Rate
	ShortPreamble, ShortSlotTime, CTSProtection *bool
}

// MgmtFrame is a management frame to send.
type MgmtFrame struct {
	Freq   dot11.Freq // 0 for the current channel
	Frame  []byte
	Cookie Cookie
	// OffChannel lets the radio go to Freq, and Wait keeps it there for an answer.
	OffChannel bool
	Wait       time.Duration
	NoCCK      bool // send at an OFDM rate
	// CountOffsets are the places in Frame that get the count of a channel switch.
	CountOffsets []uint16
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
	// Active is how long the radio has listened there, or 0 if the driver does not count.
	// Receiving and Transmitting are the parts of it that frames took.
	Active, Receiving, Transmitting time.Duration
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
	Associated        bool          // or, for an ad-hoc network, joined
	// Transmitter, if set, is the network in whose beacons this one is described, having none of its own.
	Transmitter dot11.MAC
}
