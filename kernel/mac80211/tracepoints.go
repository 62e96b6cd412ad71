package mac80211

import "github.com/wifistack/wifistack/sim/trace"

const (
	mac = "linux: net/mac80211/"
	// Android's engineers know three steps by the names that Qualcomm's driver, which has no mac80211, gives them.
	hdd = "prima: CORE/HDD/src/"
)

// point puts a step in the trace's driver layer, which is all that lies between cfg80211 and the air.
func point(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Driver, Dir: dir, Name: name, Source: source, Doc: doc}
}

func minor(p *trace.Point) *trace.Point {
	p.Minor = true
	return p
}

// A station's link.
var (
	traceSendAuth = point(trace.Down, "ieee80211_auth", mac+"mlme.c",
		"The driver tunes to the access point's channel and sends an Authentication frame. "+
			"Without an answer it tries three times.")
	traceAuthAnswer = point(trace.Up, "ieee80211_rx_mgmt_auth", mac+"mlme.c",
		"The answer matches the request. The next step is user space's to take.")
	traceSendAssoc = point(trace.Down, "ieee80211_send_assoc", mac+"mlme.c",
		"The driver adds its rates and capabilities to the supplicant's security elements, and asks to associate.")
	traceAssocAnswer = point(trace.Up, "ieee80211_rx_mgmt_assoc_resp", mac+"mlme.c",
		"With status 0 the interface gets its carrier, and the driver begins to watch the access point's beacons.")
	traceJoinTimeout = point(trace.Up, "ieee80211_sta_work", mac+"mlme.c",
		"The access point never answered, so the driver gives up.")
	traceLeave = point(trace.Down, "ieee80211_set_disassoc", mac+"mlme.c",
		"The station ends the link: it drops the keys and the carrier, and tells the access point if that is wanted "+
			"and possible.")
	traceDismissed = point(trace.Up, "ieee80211_rx_mgmt_deauth", mac+"mlme.c",
		"The access point has ended the link. With protected management frames, the driver has first checked that "+
			"the notice is genuine.")
	traceFollowSwitch = point(trace.Up, "ieee80211_sta_process_chanswitch", mac+"mlme.c",
		"The access point has announced that it moves. The station counts down with it, and keeps its association.")
	traceBeaconLoss = point(trace.Up, "ieee80211_beacon_connection_loss_work", mac+"mlme.c",
		"The beacons have stopped. The driver polls the access point twice, and ends the link if it stays silent.")
)

// Access points, keys and packets.
var (
	traceTxPower = point(trace.Down, "wlan_hdd_cfg80211_set_txpower", hdd+"wlan_hdd_cfg80211.c",
		"The radio will send with at most this power, so others hear it that much more weakly.")
	traceStartAP = point(trace.Down, "ieee80211_start_ap", mac+"cfg.c",
		"From now on the driver repeats hostapd's beacon, filling in only the time and who has packets waiting.")
	traceStopAP = point(trace.Down, "ieee80211_stop_ap", mac+"cfg.c",
		"The beacons stop, and the stations and keys are dropped.")
	traceAnnounceSwitch = point(trace.Down, "ieee80211_channel_switch", mac+"cfg.c",
		"Each beacon now names the new channel, and counts the beacons that are left on this one.")
	traceSwitched = point(trace.Within, "ieee80211_link_use_reserved_context", mac+"chan.c",
		"The count has run out, and the radio tunes to the new channel.")
	traceStay = point(trace.Down, "ieee80211_handle_roc_started", mac+"offchannel.c",
		"No scan has the radio, so it listens on another channel for a while, as asking a stranger needs.")
	traceTxMgmt = minor(point(trace.Down, "ieee80211_mgmt_tx", mac+"offchannel.c",
		"User space built this management frame. The driver numbers it, protects it if need be, and sends it."))
	traceAddKey = minor(point(trace.Down, "ieee80211_add_key", mac+"cfg.c",
		"The key is in use from the next frame on. If it was installed before, its packet numbers carry on."))
	traceTxEAPOL = point(trace.Down, "ieee80211_tx_control_port", mac+"tx.c",
		"A message of EAP or a handshake goes out as a data frame, the only kind that passes while the port is closed.")
	traceRxEAPOL = point(trace.Up, "ieee80211_deliver_skb_to_local_stack", mac+"rx.c",
		"A message of EAP or a handshake passes even a closed port, to the daemon that runs them.")
	traceTxPacket = point(trace.Down, "hdd_hard_start_xmit", hdd+"wlan_hdd_tx_rx.c",
		"An Ethernet packet becomes an 802.11 data frame, encrypted if there is a key, and is queued for the TX "+
			"thread.")
	traceRxPacket = point(trace.Up, "hdd_rx_packet_cbk", hdd+"wlan_hdd_tx_rx.c",
		"A data frame has passed the checks for replay and integrity, and goes to the network stack as an Ethernet "+
			"packet.")
	traceRxGroupPacket = minor(point(trace.Up, "hdd_rx_packet_cbk", hdd+"wlan_hdd_tx_rx.c",
		"A packet for every station, under the group key if there is one, goes to the network stack."))
	traceHold = minor(point(trace.Down, "ieee80211_tx_h_ps_buf", mac+"tx.c",
		"A station is dozing, so the access point holds the packet and announces it in a beacon."))
	traceDrop = point(trace.Up, "ieee80211_rx_handlers_result", mac+"rx.c",
		"The frame is dropped: it is replayed, forged or damaged, or came through a closed port.")
)

// Monitors and Wi-Fi Direct.
var (
	traceInject = point(trace.Down, "ieee80211_monitor_start_xmit", mac+"tx.c",
		"A program has written a whole frame to a monitor interface. Its radiotap header says how to send it.")
	traceNotice = point(trace.Up, "ieee80211_parse_p2p_noa", mac+"util.c",
		"The beacon of a Wi-Fi Direct group says when its owner will be away. Frames wait until it is back.")
)
