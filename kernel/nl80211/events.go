package nl80211

import (
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim/trace"
)

// notice is how an event is announced.
type notice struct {
	group   string
	command uint8
	point   *trace.Point
}

var (
	interfaceCommands = [...]uint8{
		cfg80211.Added: linux.NL80211_CMD_NEW_INTERFACE, cfg80211.Retyped: linux.NL80211_CMD_SET_INTERFACE,
		cfg80211.Removed: linux.NL80211_CMD_DEL_INTERFACE,
	}
	scanNotices = [...]notice{
		cfg80211.ScanStarted:      {groupScan, linux.NL80211_CMD_TRIGGER_SCAN, pointScanStart},
		cfg80211.ScanResults:      {groupScan, linux.NL80211_CMD_NEW_SCAN_RESULTS, pointScanDone},
		cfg80211.ScanAborted:      {groupScan, linux.NL80211_CMD_SCAN_ABORTED, pointScanDone},
		cfg80211.SchedScanStarted: {groupScan, linux.NL80211_CMD_START_SCHED_SCAN, nil},
		cfg80211.SchedScanResults: {groupScan, linux.NL80211_CMD_SCHED_SCAN_RESULTS, pointSchedScan},
		cfg80211.SchedScanStopped: {groupScan, linux.NL80211_CMD_SCHED_SCAN_STOPPED, nil},
	}
	stepCommands = [...]uint8{
		cfg80211.Auth: linux.NL80211_CMD_AUTHENTICATE, cfg80211.Assoc: linux.NL80211_CMD_ASSOCIATE,
		cfg80211.Deauth: linux.NL80211_CMD_DEAUTHENTICATE, cfg80211.Disassoc: linux.NL80211_CMD_DISASSOCIATE,
		cfg80211.UnprotectedDeauth:   linux.NL80211_CMD_UNPROT_DEAUTHENTICATE,
		cfg80211.UnprotectedDisassoc: linux.NL80211_CMD_UNPROT_DISASSOCIATE,
		cfg80211.UnprotectedBeacon:   linux.NL80211_CMD_UNPROT_BEACON,
	}
)

// notify turns one of cfg80211's events into a message.
func (f *family) notify(origin cfg80211.Origin, event cfg80211.Event) {
	n := noticeOf(event)
	switch event.(type) {
	case cfg80211.WiphyChanged, cfg80211.InterfaceChanged, cfg80211.StationChanged, cfg80211.ScanChanged:
		f.generation++
	}
	message := netlink.Event{
		Command: n.command, Point: n.point, Attrs: func() []byte { return f.describe(origin, event).List() },
	}
	if received, ok := event.(cfg80211.FrameReceived); ok {
		// hostapd is handed every beacon of its neighbours, which the air does not trace either.
		message.Untraced = len(received.Frame) > 0 && frame.Kind(received.Frame[0]) == frame.KindBeacon
	}
	if origin.To != 0 {
		f.Unicast(netlink.ConnID(origin.To), message)
	} else {
		f.Multicast(n.group, origin.Namespace, message)
	}
}

func either(second bool, a, b uint8) uint8 {
	if second {
		return b
	}
	return a
}

func noticeOf(event cfg80211.Event) notice {
	switch e := event.(type) {
	case cfg80211.WiphyChanged:
		return notice{groupConfig, either(e.Gone, linux.NL80211_CMD_NEW_WIPHY, linux.NL80211_CMD_DEL_WIPHY), nil}
	case cfg80211.InterfaceChanged:
		return notice{groupConfig, interfaceCommands[e.Change], nil}
	case cfg80211.DomainChanged:
		return notice{groupReg, linux.NL80211_CMD_REG_CHANGE, nil}
	case cfg80211.ScanChanged:
		return scanNotices[e.State]
	case cfg80211.MLMEFrame:
		return notice{groupMLME, stepCommands[e.Step], pointMLMEEvent}
	case cfg80211.MLMETimeout:
		return notice{groupMLME, stepCommands[e.Step], pointMLMETimeout}
	case cfg80211.ConnectResult:
		return notice{groupMLME, linux.NL80211_CMD_CONNECT, pointConnectResult}
	case cfg80211.Disconnected:
		return notice{groupMLME, linux.NL80211_CMD_DISCONNECT, pointDisconnected}
	case cfg80211.MeshCandidate:
		return notice{groupMLME, linux.NL80211_CMD_NEW_PEER_CANDIDATE, pointMeshCandidate}
	case cfg80211.IBSSJoined:
		return notice{groupMLME, linux.NL80211_CMD_JOIN_IBSS, pointIBSSJoined}
	case cfg80211.TDLSTeardownNeeded:
		return notice{groupMLME, linux.NL80211_CMD_TDLS_OPER, nil}
	case cfg80211.APStopped:
		return notice{groupMLME, linux.NL80211_CMD_STOP_AP, nil}
	case cfg80211.StationChanged:
		return notice{groupMLME, either(e.Gone, linux.NL80211_CMD_NEW_STATION, linux.NL80211_CMD_DEL_STATION), nil}
	case cfg80211.OpModeChanged:
		return notice{groupMLME, linux.NL80211_CMD_STA_OPMODE_CHANGED, nil}
	case cfg80211.FrameReceived:
		return notice{groupMLME, linux.NL80211_CMD_FRAME, pointRxMgmt}
	case cfg80211.ControlPortReceived:
		return notice{groupMLME, linux.NL80211_CMD_CONTROL_PORT_FRAME, pointRxControlPort}
	case cfg80211.SpuriousFrame:
		command := either(e.FourAddress, linux.NL80211_CMD_UNEXPECTED_FRAME, linux.NL80211_CMD_UNEXPECTED_4ADDR_FRAME)
		return notice{groupMLME, command, nil}
	case cfg80211.BeaconHint:
		return notice{groupReg, linux.NL80211_CMD_REG_BEACON_HINT, nil}
	case cfg80211.RadarEvent:
		return notice{groupMLME, linux.NL80211_CMD_RADAR_DETECT, pointRadar}
	case cfg80211.ChannelSwitched:
		return notice{
			groupMLME, either(e.Pending, linux.NL80211_CMD_CH_SWITCH_NOTIFY, linux.NL80211_CMD_CH_SWITCH_STARTED_NOTIFY),
			pointSwitched,
		}
	case cfg80211.StayChanged:
		ended := either(e.ForFrame, linux.NL80211_CMD_CANCEL_REMAIN_ON_CHANNEL, linux.NL80211_CMD_FRAME_WAIT_CANCEL)
		return notice{groupMLME, either(e.Ended, linux.NL80211_CMD_REMAIN_ON_CHANNEL, ended), nil}
	case cfg80211.MichaelFailure:
		return notice{groupMLME, linux.NL80211_CMD_MICHAEL_MIC_FAILURE, pointMichael}
	case cfg80211.TxStatus:
		return notice{
			groupMLME,
			either(e.ControlPort, linux.NL80211_CMD_FRAME_TX_STATUS, linux.NL80211_CMD_CONTROL_PORT_FRAME_TX_STATUS),
			pointTxStatus,
		}
	case cfg80211.VendorEvent:
		return notice{groupVendor, linux.NL80211_CMD_VENDOR, nil}
	case cfg80211.ProbeResult:
		return notice{groupMLME, linux.NL80211_CMD_PROBE_CLIENT, nil}
	case cfg80211.SignalCrossed, cfg80211.BeaconsLost, cfg80211.PacketsLost:
		return notice{groupMLME, linux.NL80211_CMD_NOTIFY_CQM, pointCQM}
	}
	return notice{}
}

// describe builds an event's attributes.
func (f *family) describe(origin cfg80211.Origin, event cfg80211.Event) *nlattr.Builder {
	switch e := event.(type) {
	case cfg80211.WiphyChanged:
		return f.wiphyHeader(nlattr.New(), origin.Wiphy, e.Name)
	case cfg80211.InterfaceChanged:
		return f.describeInterface(e.Info)
	case cfg80211.StationChanged:
		return f.stationHeader(origin.Index, e.Peer).Nest(linux.NL80211_ATTR_STA_INFO, func() {})
	case cfg80211.DomainChanged:
		return describeDomainChange(origin, e)
	}
	b := nlattr.New().U32(linux.NL80211_ATTR_WIPHY, uint32(origin.Wiphy))
	if origin.Wdev != 0 {
		putInterface(b, origin.Index, origin.Wdev)
	}
	putDetails(b, event)
	return b
}
