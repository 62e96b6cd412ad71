package nl80211

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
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
		cfg80211.Added: unix.NL80211_CMD_NEW_INTERFACE, cfg80211.Retyped: unix.NL80211_CMD_SET_INTERFACE,
		cfg80211.Removed: unix.NL80211_CMD_DEL_INTERFACE,
	}
	scanNotices = [...]notice{
		cfg80211.ScanStarted:      {groupScan, unix.NL80211_CMD_TRIGGER_SCAN, pointScanStart},
		cfg80211.ScanResults:      {groupScan, unix.NL80211_CMD_NEW_SCAN_RESULTS, pointScanDone},
		cfg80211.ScanAborted:      {groupScan, unix.NL80211_CMD_SCAN_ABORTED, pointScanDone},
		cfg80211.SchedScanStarted: {groupScan, unix.NL80211_CMD_START_SCHED_SCAN, nil},
		cfg80211.SchedScanResults: {groupScan, unix.NL80211_CMD_SCHED_SCAN_RESULTS, pointSchedScan},
		cfg80211.SchedScanStopped: {groupScan, unix.NL80211_CMD_SCHED_SCAN_STOPPED, nil},
	}
	stepCommands = [...]uint8{
		cfg80211.Auth: unix.NL80211_CMD_AUTHENTICATE, cfg80211.Assoc: unix.NL80211_CMD_ASSOCIATE,
		cfg80211.Deauth: unix.NL80211_CMD_DEAUTHENTICATE, cfg80211.Disassoc: unix.NL80211_CMD_DISASSOCIATE,
		cfg80211.UnprotectedDeauth:   unix.NL80211_CMD_UNPROT_DEAUTHENTICATE,
		cfg80211.UnprotectedDisassoc: unix.NL80211_CMD_UNPROT_DISASSOCIATE,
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
		return notice{groupConfig, either(e.Gone, unix.NL80211_CMD_NEW_WIPHY, unix.NL80211_CMD_DEL_WIPHY), nil}
	case cfg80211.InterfaceChanged:
		return notice{groupConfig, interfaceCommands[e.Change], nil}
	case cfg80211.DomainChanged:
		return notice{groupReg, unix.NL80211_CMD_REG_CHANGE, nil}
	case cfg80211.ScanChanged:
		return scanNotices[e.State]
	case cfg80211.MLMEFrame:
		return notice{groupMLME, stepCommands[e.Step], pointMLMEEvent}
	case cfg80211.MLMETimeout:
		return notice{groupMLME, stepCommands[e.Step], pointMLMETimeout}
	case cfg80211.ConnectResult:
		return notice{groupMLME, unix.NL80211_CMD_CONNECT, pointConnectResult}
	case cfg80211.Disconnected:
		return notice{groupMLME, unix.NL80211_CMD_DISCONNECT, pointDisconnected}
	case cfg80211.APStopped:
		return notice{groupMLME, unix.NL80211_CMD_STOP_AP, nil}
	case cfg80211.StationChanged:
		return notice{groupMLME, either(e.Gone, unix.NL80211_CMD_NEW_STATION, unix.NL80211_CMD_DEL_STATION), nil}
	case cfg80211.FrameReceived:
		return notice{groupMLME, unix.NL80211_CMD_FRAME, pointRxMgmt}
	case cfg80211.ControlPortReceived:
		return notice{groupMLME, unix.NL80211_CMD_CONTROL_PORT_FRAME, pointRxControlPort}
	case cfg80211.SpuriousFrame:
		return notice{groupMLME, unix.NL80211_CMD_UNEXPECTED_FRAME, nil}
	case cfg80211.TxStatus:
		return notice{
			groupMLME,
			either(e.ControlPort, unix.NL80211_CMD_FRAME_TX_STATUS, unix.NL80211_CMD_CONTROL_PORT_FRAME_TX_STATUS),
			pointTxStatus,
		}
	case cfg80211.ProbeResult:
		return notice{groupMLME, unix.NL80211_CMD_PROBE_CLIENT, nil}
	case cfg80211.SignalCrossed, cfg80211.BeaconsLost:
		return notice{groupMLME, unix.NL80211_CMD_NOTIFY_CQM, pointCQM}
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
		return f.stationHeader(origin.Index, e.Peer).Nest(unix.NL80211_ATTR_STA_INFO, func() {})
	case cfg80211.DomainChanged:
		b := nlattr.New().U8(unix.NL80211_ATTR_REG_INITIATOR, unix.NL80211_REGDOM_SET_BY_USER)
		if e.Country == dot11.WorldDomain {
			return b.U8(unix.NL80211_ATTR_REG_TYPE, unix.NL80211_REGDOM_TYPE_WORLD)
		}
		return b.U8(unix.NL80211_ATTR_REG_TYPE, unix.NL80211_REGDOM_TYPE_COUNTRY).
			Text(unix.NL80211_ATTR_REG_ALPHA2, string(e.Country))
	}
	b := nlattr.New().U32(unix.NL80211_ATTR_WIPHY, uint32(origin.Wiphy))
	if origin.Wdev != 0 {
		b.U32(unix.NL80211_ATTR_IFINDEX, uint32(origin.Index)).U64(unix.NL80211_ATTR_WDEV, uint64(origin.Wdev))
	}
	putDetails(b, event)
	return b
}

// putDetails adds what follows the radio and the interface.
func putDetails(b *nlattr.Builder, event cfg80211.Event) {
	switch e := event.(type) {
	case cfg80211.ScanChanged:
		if e.Request != nil {
			putScanRequest(b, e.Request)
		}
	case cfg80211.MLMEFrame:
		b.Bytes(unix.NL80211_ATTR_FRAME, e.Frame).Optional(unix.NL80211_ATTR_REQ_IE, e.RequestIEs)
	case cfg80211.MLMETimeout:
		b.Flag(unix.NL80211_ATTR_TIMED_OUT, true).MAC(unix.NL80211_ATTR_MAC, e.BSSID)
	case cfg80211.ConnectResult:
		if !e.BSSID.IsZero() {
			b.MAC(unix.NL80211_ATTR_MAC, e.BSSID)
		}
		b.U16(unix.NL80211_ATTR_STATUS_CODE, uint16(e.Status))
		if e.Timeout != cfg80211.NoTimeout {
			b.Flag(unix.NL80211_ATTR_TIMED_OUT, true).U32(unix.NL80211_ATTR_TIMEOUT_REASON, uint32(e.Timeout))
		}
		b.Optional(unix.NL80211_ATTR_REQ_IE, e.RequestIEs).Optional(unix.NL80211_ATTR_RESP_IE, e.ResponseIEs)
	case cfg80211.Disconnected:
		b.U16(unix.NL80211_ATTR_REASON_CODE, uint16(e.Reason)).Flag(unix.NL80211_ATTR_DISCONNECTED_BY_AP, e.ByAP)
	case cfg80211.FrameReceived:
		b.U32(unix.NL80211_ATTR_WIPHY_FREQ, uint32(e.Freq)).U32(unix.NL80211_ATTR_RX_SIGNAL_DBM, uint32(e.Signal)).
			Bytes(unix.NL80211_ATTR_FRAME, e.Frame)
	case cfg80211.ControlPortReceived:
		b.MAC(unix.NL80211_ATTR_MAC, e.Peer).U16(unix.NL80211_ATTR_CONTROL_PORT_ETHERTYPE, e.EtherType).
			Flag(unix.NL80211_ATTR_CONTROL_PORT_NO_ENCRYPT, e.Unencrypted).Bytes(unix.NL80211_ATTR_FRAME, e.Payload)
	case cfg80211.SpuriousFrame:
		b.MAC(unix.NL80211_ATTR_MAC, e.Peer)
	case cfg80211.TxStatus:
		b.Bytes(unix.NL80211_ATTR_FRAME, e.Frame).U64(unix.NL80211_ATTR_COOKIE, uint64(e.Cookie)).
			Flag(unix.NL80211_ATTR_ACK, e.Acked)
	case cfg80211.ProbeResult:
		b.MAC(unix.NL80211_ATTR_MAC, e.Peer).U64(unix.NL80211_ATTR_COOKIE, uint64(e.Cookie)).
			Flag(unix.NL80211_ATTR_ACK, e.Acked)
	case cfg80211.SignalCrossed:
		b.Nest(unix.NL80211_ATTR_CQM, func() {
			b.U32(unix.NL80211_ATTR_CQM_RSSI_THRESHOLD_EVENT,
				bitIf(!e.Low, unix.NL80211_CQM_RSSI_THRESHOLD_EVENT_HIGH)).
				U32(unix.NL80211_ATTR_CQM_RSSI_LEVEL, uint32(e.Level))
		})
	case cfg80211.BeaconsLost:
		b.Nest(unix.NL80211_ATTR_CQM, func() { b.Flag(unix.NL80211_ATTR_CQM_BEACON_LOSS_EVENT, true) })
	}
}
