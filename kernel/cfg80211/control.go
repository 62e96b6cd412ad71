package cfg80211

import "github.com/wifistack/wifistack/dot11"

// Control is a wireless interface as nl80211 sees it. Its methods check a
// request as Linux does, and return a [linux.Errno] if they refuse it. The Control
// of a [Core] has further methods, for the optional [Features], which nl80211 asserts for.
type Control interface {
	ScanControl
	MLMEControl
	APControl
	PeerControl
	FrameControl

	// Info describes the interface.
	Info() InterfaceInfo
	// Remove deletes the interface.
	Remove() error
	// SetType gives the interface another role, ending what it was doing.
	SetType(kind IfType) error
	// SetChannel tunes a monitor, or picks the channel for the next StartAP.
	SetChannel(channel ChannelDef) error
	// SetPowerSave lets a station doze, or not.
	SetPowerSave(enabled bool) error
	// SetCQM asks for [SignalCrossed] events. Threshold 0 is "off".
	SetCQM(threshold, hysteresis dot11.DBm) error
	// Survey describes the channels that the radio has listened on.
	Survey() []Survey
}

// ScanControl looks for networks.
type ScanControl interface {
	// Scan starts a scan. It is EBUSY while the radio has another.
	Scan(params ScanParams) error
	// AbortScan ends the radio's scan early. It is ENOENT without one.
	AbortScan() error
	// ScanResults returns the access points heard in the last 30 seconds, and the one in use.
	ScanResults() []BSS
	// StartSchedScan has the driver scan on its own until it is stopped, or owner
	// closes. It is EINPROGRESS while the radio has another scheduled scan.
	StartSchedScan(params ScanParams, schedule Schedule, owner Owner) error
	// StopSchedScan ends the scheduled scan. It is ENOENT without one, or if another socket owns it.
	StopSchedScan(caller Owner) error
}

// MLMEControl takes a station into and out of a network.
type MLMEControl interface {
	// Authenticate sends an Authentication frame to an access point in the BSS
	// table, whose entry it puts in the request.
	Authenticate(target Target, request AuthRequest) error
	// Associate asks an access point in the BSS table for an association.
	Associate(target Target, request AssocRequest, port Port, caller Owner) error
	// Deauthenticate leaves an access point, or gives up joining it.
	Deauthenticate(request LeaveRequest, caller Owner) error
	// Disassociate ends the association.
	Disassociate(request LeaveRequest, caller Owner) error
	// Connect joins a network without SAE or FILS, and ends in a [ConnectResult].
	// With request.PrevBSSID it moves from that access point to another.
	Connect(target Target, request AssocRequest, port Port) error
	// Disconnect ends the connection or the attempt at one, if there is any.
	Disconnect(reason dot11.Reason, caller Owner) error
}

// APControl runs an access point.
type APControl interface {
	// StartAP starts beaconing: on the channel from SetChannel, if settings has none.
	StartAP(settings APSettings, port Port) error
	// ChangeBeacon replaces the parts of the beacon that are not nil.
	ChangeBeacon(beacon Beacon) error
	// StopAP stops the access point. It is ENOENT without one.
	StopAP() error
	// ChangeBSS changes a running access point.
	ChangeBSS(params BSSParams) error
	// ProbeClient asks whether a station is still there. A [ProbeResult] follows.
	ProbeClient(peer dot11.MAC) (Cookie, error)
	// WatchSpuriousFrames has an access point's [SpuriousFrame] events sent to owner.
	WatchSpuriousFrames(owner Owner) error
}

// PeerControl manages stations and keys.
type PeerControl interface {
	// Stations describes the interface's peers.
	Stations() []StationInfo
	// AddStation adds a peer to an access point.
	AddStation(params StationParams) error
	// ChangeStation changes a peer. A station may only open or close its port.
	ChangeStation(params StationParams) error
	// DelStation removes a peer from an access point; the broadcast address removes all.
	DelStation(peer dot11.MAC) error
	// AddKey installs a key.
	AddKey(key Key) error
	// DelKey removes a key.
	DelKey(id KeyID) error
	// SetDefaultKey picks the group key to send with.
	SetDefaultKey(index KeyIndex) error
	// KeySequence returns the last packet number sent under a key.
	KeySequence(id KeyID) (uint64, error)
}

// FrameControl exchanges frames with user space.
type FrameControl interface {
	// RegisterFrame has the management frames of one kind, whose bodies begin with
	// match, sent to owner. It is EALREADY if they overlap another registration.
	RegisterFrame(frameControl uint16, match []byte, owner Owner) error
	// TxMgmt sends a management frame. With wantStatus it returns the cookie of the [TxStatus] to come.
	TxMgmt(freq dot11.Freq, frame []byte, wantStatus bool) (Cookie, error)
	// TxControlPort sends an EAPOL frame. With wantStatus it returns the cookie of the [TxStatus] to come.
	TxControlPort(frame ControlPortFrame, wantStatus bool) (Cookie, error)
}
