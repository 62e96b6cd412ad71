package cfg80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// Listener hears cfg80211's events. It must neither wait nor call back.
type Listener func(Origin, Event)

// Origin says where an event happened, and whom it is for.
type Origin struct {
	Namespace *netdev.Namespace // nil if the event concerns no radio
	Wiphy     WiphyIndex
	Wdev      WdevID // 0 if the event concerns no interface
	Index     netdev.Index
	To        Owner // 0 for everybody
}

// Event is one of the types below.
type Event interface{ event() }

// WiphyChanged reports a radio that came, went or was renamed.
type WiphyChanged struct {
	Name string
	Gone bool
}

// InterfaceChanged reports an interface that came, went or changed its type.
type InterfaceChanged struct {
	Info   InterfaceInfo
	Change Change
}

// Change is what happened to an interface.
type Change uint8

// The changes.
const (
	Added Change = iota
	Retyped
	Removed
)

// DomainChanged reports new regulatory rules.
type DomainChanged struct {
	Country dot11.Country
	By      Initiator // with ByAccessPoint, the origin names the radio
}

// BeaconHint reports that a radio may now speak first on a channel.
type BeaconHint struct{ Before, After Channel }

// RadarKind is a step in the watch for radar. The values are those of enum nl80211_radar_event.
type RadarKind uint8

// The steps.
const (
	RadarDetected RadarKind = iota
	CACFinished
	CACAborted
	NOPFinished   // the half hour of staying away is over
	PreCACExpired // a channel that was checked, but not used, must be checked again
)

// RadarEvent reports a step in the watch for radar.
type RadarEvent struct {
	Kind    RadarKind
	Channel ChannelDef
}

// ChannelSwitched reports that an interface has moved to a channel or, while Pending, will in Count beacons.
type ChannelSwitched struct {
	Channel        ChannelDef
	Pending, Quiet bool
	Count          uint8
}

// StayChanged reports that the radio has come to another channel, or has left it.
type StayChanged struct {
	Stay
	Ended bool
	// ForFrame marks the wait for an answer to a frame, of which only the end is reported.
	ForFrame bool
}

// MichaelFailure reports a TKIP packet that failed its check.
type MichaelFailure struct {
	Peer     dot11.MAC
	Index    KeyIndex
	Pairwise bool
	Sequence uint64
}

// ScanState is how far a scan has come.
type ScanState uint8

// The states of a scan. A scheduled scan has results many times, and is never aborted but stopped.
const (
	ScanStarted ScanState = iota
	ScanResults
	ScanAborted
	SchedScanStarted
	SchedScanResults
	SchedScanStopped
)

// ScanChanged reports the progress of a scan. Request is nil for a scheduled one.
type ScanChanged struct {
	State   ScanState
	Request *ScanRequest
}

// Step is a station's step into or out of a network.
type Step uint8

// The steps.
const (
	Auth Step = iota
	Assoc
	Deauth
	Disassoc
	UnprotectedDeauth
	UnprotectedDisassoc
	UnprotectedBeacon
)

// MLMEFrame reports the frame that completed a step.
type MLMEFrame struct {
	Step       Step
	Frame      []byte
	RequestIEs []byte // with Assoc
}

// MLMETimeout reports that an access point did not answer.
type MLMETimeout struct {
	Step  Step
	BSSID dot11.MAC
}

// Timeout says which step of a connection got no answer.
type Timeout uint8

// The values of enum nl80211_timeout_reason.
const (
	NoTimeout Timeout = iota
	TimeoutScan
	TimeoutAuth
	TimeoutAssoc
)

// ConnectResult reports the end of an attempt to join.
type ConnectResult struct {
	BSSID                   dot11.MAC
	Status                  dot11.Status
	Timeout                 Timeout
	RequestIEs, ResponseIEs []byte
}

// Disconnected reports the end of a connection.
type Disconnected struct {
	Reason dot11.Reason
	ByAP   bool
}

// APStopped reports an access point that the kernel stopped.
type APStopped struct{}

// StationChanged reports a peer that came or went.
type StationChanged struct {
	Peer dot11.MAC
	Gone bool
}

// OpModeChanged reports that a peer has asked to be sent to differently. What has not changed is zero.
type OpModeChanged struct {
	Peer    dot11.MAC
	Width   *dot11.Width
	Streams uint8
	SMPS    *SMPS
}

// FrameReceived hands a management frame to the socket that registered for it.
type FrameReceived struct {
	Freq   dot11.Freq
	Signal dot11.DBm
	Frame  []byte
}

// ControlPortReceived hands an EAPOL frame to the connection's owner.
type ControlPortReceived struct{ *ControlPortFrame }

// SpuriousFrame reports data from a station that is not associated, or with
// FourAddress of a kind that it may not send yet.
type SpuriousFrame struct {
	Peer        dot11.MAC
	FourAddress bool
}

// TxStatus reports whether a frame from user space was acknowledged.
type TxStatus struct {
	ControlPort bool
	Cookie      Cookie
	Frame       []byte
	Acked       bool
}

// ProbeResult reports whether a station answered a null frame.
type ProbeResult struct {
	Peer   dot11.MAC
	Cookie Cookie
	Acked  bool
}

// SignalCrossed reports that the signal passed the threshold.
type SignalCrossed struct {
	Low   bool
	Level dot11.DBm
}

// BeaconsLost reports that the access point has gone quiet.
type BeaconsLost struct{}

// PacketsLost reports that a peer has not acknowledged that many frames in a row.
type PacketsLost struct {
	Peer  dot11.MAC
	Count uint32
}

func (WiphyChanged) event()        {}
func (InterfaceChanged) event()    {}
func (DomainChanged) event()       {}
func (BeaconHint) event()          {}
func (RadarEvent) event()          {}
func (ChannelSwitched) event()     {}
func (StayChanged) event()         {}
func (MichaelFailure) event()      {}
func (ScanChanged) event()         {}
func (MLMEFrame) event()           {}
func (MLMETimeout) event()         {}
func (ConnectResult) event()       {}
func (Disconnected) event()        {}
func (APStopped) event()           {}
func (StationChanged) event()      {}
func (FrameReceived) event()       {}
func (ControlPortReceived) event() {}
func (SpuriousFrame) event()       {}
func (TxStatus) event()            {}
func (ProbeResult) event()         {}
func (SignalCrossed) event()       {}
func (BeaconsLost) event()         {}
func (PacketsLost) event()         {}
func (OpModeChanged) event()       {}
