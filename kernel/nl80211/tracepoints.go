package nl80211

import "github.com/wifistack/wifistack/sim/trace"

const source = "linux: net/wireless/nl80211.c"

func down(name, doc string) *trace.Point {
	return &trace.Point{Layer: trace.NL80211, Dir: trace.Down, Name: name, Source: source, Doc: doc}
}

func up(name, doc string) *trace.Point {
	return &trace.Point{Layer: trace.NL80211, Dir: trace.Up, Name: name, Source: source, Doc: doc}
}

func minor(point *trace.Point) *trace.Point {
	point.Minor = true
	return point
}

var pointInit = minor(down("nl80211_init",
	"As the kernel starts, nl80211 offers generic netlink its table of operations: one handler for each command."))

// Requests.
var (
	pointGetWiphy = minor(down("nl80211_dump_wiphy",
		"A program asks what the radio can do: its channels, ciphers and limits."))
	pointSetWiphy     = down("nl80211_set_wiphy", "A setting of the whole radio changes: its power, channel or name.")
	pointReqSetReg    = down("nl80211_req_set_reg", "A program says which country the device is in.")
	pointSetInterface = down("nl80211_set_interface",
		"The interface gets another role: station, access point or monitor.")
	pointNewInterface = down("nl80211_new_interface", "The radio gets one more interface.")
	pointTriggerScan  = down("nl80211_trigger_scan",
		"The operations table leads to this handler, once the caller's rights, the attributes and the interface's "+
			"state have been checked. It turns the attributes into a scan request.")
	pointAbortScan = down("nl80211_abort_scan", "A program wants the radio back before the scan has ended.")
	pointDumpScan  = down("nl80211_dump_scan",
		"The event carried no results, so the program now asks for the whole BSS table.")
	pointStartSchedScan = down("nl80211_start_sched_scan",
		"A program hands over the networks to look for and a timetable, and need not wake until one is heard.")
	pointStopSchedScan = down("nl80211_stop_sched_scan", "The scheduled scan is no longer wanted.")
	pointAuthenticate  = down("nl80211_authenticate",
		"The supplicant has chosen an access point, and takes the first step of joining it. "+
			"For WPA3 the request carries an SAE message.")
	pointAssociate = down("nl80211_associate",
		"The second step of joining. The request carries the elements that name the chosen security, and ties the "+
			"link to the caller's socket.")
	pointDeauthenticate = down("nl80211_deauthenticate", "The supplicant leaves its access point, with a reason code.")
	pointDisassociate   = down("nl80211_disassociate", "The supplicant ends the association, with a reason code.")
	pointConnect        = down("nl80211_connect",
		"A program names a network, and leaves the steps of joining to the kernel.")
	pointDisconnect = down("nl80211_disconnect",
		"A program ends the connection, whichever access point it is with.")
	pointNewKey = down("nl80211_new_key",
		"A key from the handshake crosses into the kernel. The passphrase never does.")
	pointGetStation = minor(down("nl80211_get_station",
		"A program reads the driver's account of a peer: signal, rate and counters."))
	pointSetStation = minor(down("nl80211_set_station",
		"A peer's flags change. AUTHORIZED opens its port to data."))
	pointNewStation = minor(down("nl80211_new_station",
		"hostapd tells the kernel of a station that it has accepted."))
	pointStartAP = down("nl80211_start_ap",
		"hostapd hands over the beacon in two parts, to go before and after the element that the driver fills in.")
	pointChannelSwitch = down("nl80211_channel_switch",
		"hostapd asks to move its network, and hands over the beacons for before and after.")
	pointStartCAC = down("nl80211_start_radar_detection",
		"hostapd has chosen a channel that is shared with radar, and asks for the availability check.")
	pointRemain   = down("nl80211_remain_on_channel", "A program wants the radio to listen on a channel for a while.")
	pointStartP2P = down("nl80211_start_p2p_device",
		"wpa_supplicant starts the interface by which Wi-Fi Direct devices find each other. It has no netdev.")
	pointStopAP = down("nl80211_stop_ap", "hostapd ends the network.")
	pointTxMgmt = minor(down("nl80211_tx_mgmt",
		"A program has built a whole management frame, for the driver to send."))
	pointTxControlPort = minor(down("nl80211_tx_control_port",
		"A handshake message goes by netlink and not as a packet, so that it cannot be overtaken by the key that "+
			"follows it."))
)

// Answers and events.
var (
	pointSendBSS = up("nl80211_send_bss",
		"Each access point in the table becomes one message, with its signal, its age and the elements that it sent.")
	pointScanStart = minor(up("nl80211_send_scan_start",
		"Everybody in the scan group learns that a scan has begun, whoever asked for it."))
	pointScanDone = up("nl80211_send_scan_msg",
		"Everybody in the scan group learns that the scan is over, and which channels it covered.")
	pointSchedScan = up("nl80211_send_sched_scan",
		"The scan group learns that the scheduled scan has found something.")
	pointMLMEEvent     = up("nl80211_send_mlme_event", "The frame that completed a step goes whole to the mlme group.")
	pointMLMETimeout   = up("nl80211_send_mlme_timeout", "The mlme group learns that the access point did not answer.")
	pointConnectResult = minor(up("nl80211_send_connect_result",
		"The outcome of joining, for programs that do not follow each step."))
	pointDisconnected = minor(up("nl80211_send_disconnected",
		"The end of the connection, for programs that do not follow each step."))
	pointRxMgmt = minor(up("nl80211_send_mgmt",
		"A management frame goes to the one socket that registered for it."))
	pointRxControlPort = minor(up("cfg80211_rx_control_port",
		"A handshake message goes to the socket that owns the link."))
	pointTxStatus = minor(up("nl80211_frame_tx_status",
		"The sender learns whether its frame was acknowledged. The cookie says which frame."))
	pointRadar = up("nl80211_radar_notify",
		"The mlme group learns how the watch for radar stands. Where to go is for hostapd to decide.")
	pointSwitched = up("nl80211_ch_switch_notify",
		"The mlme group learns that a channel switch has been announced, or is done.")
	pointMichael = up("nl80211_michael_mic_failure", "The mlme group learns of a TKIP packet that failed its check.")
	pointCQM     = up("cfg80211_send_cqm",
		"The mlme group learns that the signal crossed the threshold, or that beacons have stopped.")
)
