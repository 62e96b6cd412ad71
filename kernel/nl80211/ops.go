package nl80211

import (
	"reflect"
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim/trace"
)

// opFlags say what must hold before a handler runs, after NL80211_FLAG_*.
type opFlags uint8

const (
	admin         opFlags = 1 << iota // GENL_UNS_ADMIN_PERM
	needWiphy                         // the request names a radio, or one of its interfaces
	needInterface                     // the request names an interface
	withNetdev                        // which has a netdev
	needUp                            // and is up
	filtersDump                       // a dump may name nothing, and then lists everything
	eitherName                        // needWiphy, but an interface outranks the radio's index

	needNetdev = needInterface | withNetdev
	adminUp    = admin | needNetdev | needUp
	// adminRunning is adminUp for what an interface without a netdev can do too.
	adminRunning = admin | needInterface | needUp
)

func (f opFlags) forDump() opFlags {
	if f&filtersDump != 0 {
		return 0
	}
	return f
}

type handler func(*request) error

// op is a row of the operations table, after struct genl_small_ops.
type op struct {
	command       uint8
	do, dump      handler
	flags         opFlags
	point, dumped *trace.Point
}

// opFor finds the entries of ops by their commands.
var opFor = func() (table [256]*op) {
	for n := range ops {
		table[ops[n].command] = &ops[n]
	}
	return table
}()

var ops = slices.Concat(
	commonOps,
	ibssOps, meshOps, ocbOps, tdlsOps,
)

// commonOps serve stations and access points. Each other mode's file has its own.
var commonOps = []op{
	{command: linux.NL80211_CMD_GET_PROTOCOL_FEATURES, do: getProtocolFeatures},
	{
		command: linux.NL80211_CMD_GET_WIPHY, do: getWiphy, dump: dumpWiphys, flags: needWiphy | filtersDump,
		point: pointGetWiphy,
	},
	{command: linux.NL80211_CMD_SET_WIPHY, do: setWiphy, flags: admin | eitherName, point: pointSetWiphy},
	{command: linux.NL80211_CMD_SET_WIPHY_NETNS, do: setWiphyNetns, flags: admin | needWiphy},
	{command: linux.NL80211_CMD_GET_REG, do: getReg, dump: getReg},
	{command: linux.NL80211_CMD_REQ_SET_REG, do: reqSetReg, flags: admin, point: pointReqSetReg},

	{
		command: linux.NL80211_CMD_GET_INTERFACE, do: getInterface, dump: dumpInterfaces,
		flags: needInterface | filtersDump,
	},
	{command: linux.NL80211_CMD_SET_INTERFACE, do: setInterface, flags: admin | needNetdev, point: pointSetInterface},
	{command: linux.NL80211_CMD_NEW_INTERFACE, do: newInterface, flags: admin | needWiphy, point: pointNewInterface},
	{command: linux.NL80211_CMD_DEL_INTERFACE, do: delInterface, flags: admin | needInterface},
	{
		command: linux.NL80211_CMD_START_P2P_DEVICE, do: startP2PDevice, flags: admin | needInterface,
		point: pointStartP2P,
	},
	{command: linux.NL80211_CMD_STOP_P2P_DEVICE, do: stopP2PDevice, flags: adminRunning},
	{command: linux.NL80211_CMD_SET_CHANNEL, do: setChannel, flags: admin | needNetdev},
	{command: linux.NL80211_CMD_GET_POWER_SAVE, do: getPowerSave, flags: needNetdev},
	{command: linux.NL80211_CMD_SET_POWER_SAVE, do: setPowerSave, flags: admin | needNetdev},
	{command: linux.NL80211_CMD_SET_CQM, do: setCQM, flags: admin | needNetdev},
	{command: linux.NL80211_CMD_GET_SURVEY, dump: dumpSurvey, flags: needNetdev},

	{command: linux.NL80211_CMD_TRIGGER_SCAN, do: triggerScan, flags: adminRunning, point: pointTriggerScan},
	{command: linux.NL80211_CMD_ABORT_SCAN, do: abortScan, flags: adminRunning, point: pointAbortScan},
	{
		command: linux.NL80211_CMD_GET_SCAN, dump: dumpScan, flags: needInterface,
		point: pointDumpScan, dumped: pointSendBSS,
	},
	{command: linux.NL80211_CMD_START_SCHED_SCAN, do: startSchedScan, flags: adminUp, point: pointStartSchedScan},
	{command: linux.NL80211_CMD_STOP_SCHED_SCAN, do: stopSchedScan, flags: adminUp, point: pointStopSchedScan},

	{command: linux.NL80211_CMD_AUTHENTICATE, do: authenticate, flags: adminUp, point: pointAuthenticate},
	{command: linux.NL80211_CMD_ASSOCIATE, do: associate, flags: adminUp, point: pointAssociate},
	{command: linux.NL80211_CMD_DEAUTHENTICATE, do: deauthenticate, flags: adminUp, point: pointDeauthenticate},
	{command: linux.NL80211_CMD_DISASSOCIATE, do: disassociate, flags: adminUp, point: pointDisassociate},
	{command: linux.NL80211_CMD_CONNECT, do: connect, flags: adminUp, point: pointConnect},
	{command: linux.NL80211_CMD_DISCONNECT, do: disconnect, flags: adminUp, point: pointDisconnect},

	{command: linux.NL80211_CMD_GET_KEY, do: getKey, flags: adminUp},
	{command: linux.NL80211_CMD_SET_KEY, do: setKey, flags: adminUp},
	{command: linux.NL80211_CMD_NEW_KEY, do: newKey, flags: adminUp, point: pointNewKey},
	{command: linux.NL80211_CMD_DEL_KEY, do: delKey, flags: adminUp},

	{
		command: linux.NL80211_CMD_GET_STATION, do: getStation, dump: dumpStations, flags: needNetdev,
		point: pointGetStation,
	},
	{command: linux.NL80211_CMD_SET_STATION, do: setStation, flags: adminUp, point: pointSetStation},
	{command: linux.NL80211_CMD_NEW_STATION, do: newStation, flags: adminUp, point: pointNewStation},
	{command: linux.NL80211_CMD_DEL_STATION, do: delStation, flags: adminUp},
	{command: linux.NL80211_CMD_PROBE_CLIENT, do: probeClient, flags: adminUp},

	{command: linux.NL80211_CMD_START_AP, do: startAP, flags: adminUp, point: pointStartAP},
	{command: linux.NL80211_CMD_SET_BEACON, do: setBeacon, flags: adminUp},
	{command: linux.NL80211_CMD_STOP_AP, do: stopAP, flags: adminUp, point: pointStopAP},
	{command: linux.NL80211_CMD_SET_BSS, do: setBSS, flags: adminUp},
	{command: linux.NL80211_CMD_CHANNEL_SWITCH, do: channelSwitch, flags: adminUp, point: pointChannelSwitch},
	{command: linux.NL80211_CMD_RADAR_DETECT, do: startRadarDetection, flags: adminUp, point: pointStartCAC},
	{command: linux.NL80211_CMD_NOTIFY_RADAR, do: notifyRadar, flags: adminUp},

	{command: linux.NL80211_CMD_SET_TX_BITRATE_MASK, do: setTxBitrateMask, flags: admin | needNetdev},
	{command: linux.NL80211_CMD_SET_QOS_MAP, do: setQoSMap, flags: adminUp},
	{command: linux.NL80211_CMD_SET_NOACK_MAP, do: setNoAckMap, flags: admin | needNetdev},
	{command: linux.NL80211_CMD_SET_MULTICAST_TO_UNICAST, do: setMulticastToUnicast, flags: admin | needNetdev},
	{command: linux.NL80211_CMD_ADD_TX_TS, do: addTxStream, flags: adminUp},
	{command: linux.NL80211_CMD_DEL_TX_TS, do: delTxStream, flags: adminUp},

	{command: linux.NL80211_CMD_REGISTER_FRAME, do: registerFrame, flags: admin | needInterface},
	{command: linux.NL80211_CMD_REGISTER_BEACONS, do: registerBeacons, flags: admin | needWiphy},
	{command: linux.NL80211_CMD_UNEXPECTED_FRAME, do: registerUnexpectedFrame, flags: admin | needNetdev},
	{command: linux.NL80211_CMD_FRAME, do: txMgmt, flags: adminRunning, point: pointTxMgmt},
	{command: linux.NL80211_CMD_FRAME_WAIT_CANCEL, do: cancelStay, flags: adminRunning},
	{command: linux.NL80211_CMD_REMAIN_ON_CHANNEL, do: remainOnChannel, flags: adminRunning, point: pointRemain},
	{command: linux.NL80211_CMD_CANCEL_REMAIN_ON_CHANNEL, do: cancelStay, flags: adminRunning},
	{command: linux.NL80211_CMD_CONTROL_PORT_FRAME, do: txControlPort, flags: adminUp, point: pointTxControlPort},

	{command: linux.NL80211_CMD_VENDOR, do: vendorCommand, flags: admin | needWiphy},
}

// Generic netlink records each request, but a reader of the trace wants the handler's source.
func init() {
	for _, op := range ops {
		serve := op.do
		if serve == nil {
			serve = op.dump
		}
		if op.point != nil {
			op.point.Handler = reflect.ValueOf(serve).Pointer()
		}
	}
}
