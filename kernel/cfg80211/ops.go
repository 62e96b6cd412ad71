package cfg80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// Ops is what a driver does for a radio. With [InterfaceOps] it is Linux's
// struct cfg80211_ops. [Features] names the optional sets of operations that it may have too.
//
// No operation may wait: it checks, notes or queues the work, and returns.
// Errors are a [linux.Errno], which user space gets to see. The driver may keep
// what it is passed, but not change it. It reports upwards through the methods
// of [Interface], which never wait either. It may call them from any task or
// timer, and from inside an operation; they never call an operation in turn.
type Ops interface {
	// AddInterface prepares for a new interface, which is down. Its
	// [Interface.Netdev] is nil until AddInterface has returned.
	AddInterface(iface *Interface) (InterfaceOps, error)
	// SetTxPower limits the radio's power. The channel's own limit still holds.
	SetTxPower(limit dot11.DBm) error
	// DomainChanged says that [Wiphy.Channel] has new answers, like reg_notifier.
	DomainChanged()
	// Survey describes the channels that the radio has listened on.
	Survey() []Survey
}

// InterfaceOps is what a driver does for one interface. Apart from Remove,
// ChangeType, TxPower, SetPowerSave and SetCQM, the operations are called only
// while the interface is up and has a fitting type.
//
// Before Stop, cfg80211 has ended the interface's connection, access point and
// scheduled scan and called AbortScan. The driver reports nothing after Stop.
type InterfaceOps interface {
	netdev.Ops
	ScanOps
	MLMEOps
	APOps
	PeerOps
	FrameOps

	// Remove is the last call for an interface, after Stop.
	Remove()
	// ChangeType gives an idle interface another role; it may be up, unless a
	// monitor is involved. cfg80211 sets the netdev's link type.
	ChangeType(to IfType) error
	// SetMonitorChannel tunes the radio for a monitor interface.
	SetMonitorChannel(channel ChannelDef) error
	// TxPower returns the power that the interface sends with.
	TxPower() dot11.DBm
	// SetPowerSave lets a station doze between beacons, or not.
	SetPowerSave(enabled bool) error
	// SetCQM asks for [Interface.CQMRSSI] when the signal crosses threshold
	// and has moved by hysteresis since the last report. Threshold 0 is "off".
	SetCQM(threshold, hysteresis dot11.DBm) error
}

// ScanOps looks for networks. A radio has one scan and one scheduled scan at a time.
type ScanOps interface {
	// Scan visits the channels, reports what it hears to [Interface.InformBSS],
	// and ends with [Interface.ScanDone].
	Scan(request *ScanRequest) error
	// AbortScan makes the scan end soon, with ScanDone(true).
	AbortScan()
	// StartSchedScan scans again and again. After each round that heard a match
	// it calls [Interface.SchedScanResults].
	StartSchedScan(request *SchedScanRequest) error
	// StopSchedScan ends the scheduled scan at once, without a report.
	StopSchedScan()
}

// MLMEOps are a station's steps into and out of a network. The driver sets the
// netdev's carrier, and drops the keys when the association ends.
type MLMEOps interface {
	// Authenticate ends in [Interface.RxMLME] or [Interface.AuthTimeout]. If the
	// station is associated, the driver first leaves that access point and
	// reports it with [Interface.TxMLME], as mac80211 does.
	Authenticate(request *AuthRequest) error
	// Associate ends in [Interface.RxAssocResponse] or [Interface.AssocTimeout].
	Associate(request *AssocRequest) error
	// Deauthenticate leaves an access point, or gives up joining it, and calls
	// [Interface.TxMLME] before it returns. For a stranger it returns ENOTCONN.
	Deauthenticate(request *LeaveRequest) error
	// Disassociate is Deauthenticate with a Disassociation frame.
	Disassociate(request *LeaveRequest) error
}

// APOps runs an access point. The driver beacons and sets the netdev's carrier;
// user space answers probe, authentication and association requests.
type APOps interface {
	StartAP(settings *APSettings) error
	ChangeBeacon(beacon Beacon) error
	// StopAP also drops the stations and the keys.
	StopAP()
	ChangeBSS(params BSSParams) error
	// ProbeClient sends a null frame, then calls [Interface.ProbeStatus].
	ProbeClient(peer dot11.MAC, cookie Cookie) error
}

// PeerOps manages the table of stations and the keys. A station interface has
// one entry, its access point. Unknown peers and keys are ENOENT. The driver
// reports every entry that comes or goes with [Interface.NewStation] and
// [Interface.DelStation].
type PeerOps interface {
	// AddStation returns EEXIST for a known peer.
	AddStation(params *StationParams) error
	ChangeStation(params *StationParams) error
	// DelStation removes a peer without telling it; the broadcast address removes all.
	DelStation(peer dot11.MAC) error
	// Stations returns the table, oldest first. An access point's has its VLANs' stations too.
	Stations() []StationInfo

	AddKey(key *Key) error
	DelKey(id KeyID) error
	// SetDefaultKey picks the group key to send with: index 0 to 3 for data, 4
	// or 5 for management frames, and with [FeatureKeyChoice] 6 or 7 for beacons.
	SetDefaultKey(index KeyIndex) error
	// KeySequence returns the last packet number sent under a key.
	KeySequence(id KeyID) (uint64, error)
}

// FrameOps sends frames that user space built.
type FrameOps interface {
	// TxMgmt sends a management frame, then calls [Interface.MgmtTxStatus]
	// unless the cookie is 0. It returns EBUSY if the radio is not on the channel.
	TxMgmt(frame *MgmtFrame) error
	// TxControlPort sends an EAPOL frame, whether or not the port is open, then
	// calls [Interface.ControlPortTxStatus] unless the cookie is 0. It must use
	// the keys as they are now, for the next request may install new ones.
	TxControlPort(frame *ControlPortFrame) error
}

// backedBy returns the description without the features whose operations the
// driver lacks, so that nothing is advertised that cannot be done.
func (d *Description) backedBy(ops Ops) *Description {
	missing := unless[RadarOps](ops, FeatureRadar) | unless[ChannelOps](ops, FeatureChannelSwitch) |
		unless[TxOps](ops, FeatureTxSettings) | unless[AdmissionOps](ops, FeatureAdmission) |
		unless[KeyOps](ops, FeatureKeyChoice) | unless[OffChannelOps](ops, FeatureOffChannel) |
		unless[IBSSOps](ops, FeatureIBSS) | unless[OCBOps](ops, FeatureOCB) | unless[TDLSOps](ops, FeatureTDLS) |
		unless[MonitorOps](ops, FeatureMonitorFlags) | unless[VendorOps](ops, FeatureVendor) |
		unless[MeshOps](ops, FeatureMesh) | unless[CQMOps](ops, FeatureCQMList) |
		unless[AddrOps](ops, FeatureLiveAddr)
	if d.Features&missing == 0 {
		return d
	}
	backed := *d
	backed.Features &^= missing
	return &backed
}

// unless returns a feature unless the driver has the operations T.
func unless[T any](ops Ops, feature Features) Features {
	if _, has := ops.(T); has {
		return 0
	}
	return feature
}
