package driver

import (
	"encoding/binary"
	"fmt"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	hdd = "prima: CORE/HDD/src/"
	lim = "prima: CORE/MAC/src/pe/lim/"
	vos = "prima: CORE/VOSS/src/vos_sched.c"
	mac = "linux: net/mac80211/"
)

func point(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Driver, Dir: dir, Name: name, Source: source, Doc: doc}
}

func minor(p *trace.Point) *trace.Point {
	p.Minor = true
	return p
}

// The module and its threads.
var (
	traceLoad = point(trace.Down, "hdd_module_init", hdd+"wlan_hdd_main.c",
		"The module starts its four threads, registers the radio with cfg80211 and creates the network interface.")
	traceUnload = point(trace.Down, "hdd_module_exit", hdd+"wlan_hdd_main.c",
		"The module removes its interfaces and stops its threads.")
	traceTxPower = point(trace.Down, "wlan_hdd_cfg80211_set_txpower", hdd+"wlan_hdd_cfg80211.c",
		"The radio will send with at most this power, so others hear it that much more weakly.")
	traceThreads = minor(point(trace.Within, "vos_sched_open", vos,
		"The driver starts its main controller (MC), TX, RX and watchdog threads, each asleep on its queues."))
	traceMCThread = minor(point(trace.Down, "VosMCThread", vos,
		"The main controller thread wakes and takes the request. "+
			"Its timers and received frames would have gone first."))
	traceTxThread = minor(point(trace.Down, "VosTXThread", vos,
		"The TX thread takes a finished frame from its queue and gives it to the radio."))
	traceRxThread = minor(point(trace.Up, "VosRXThread", vos,
		"The RX thread takes a received frame from its queue. It deals with data itself, and posts management "+
			"frames to the MC thread."))
	traceWatchdog = point(trace.Within, "VosWDThread", vos,
		"The watchdog thread has found another thread stuck on one message, and shuts the chip down.")
	traceReinit = point(trace.Within, "hdd_wlan_re_init", hdd+"wlan_hdd_early_suspend.c",
		"The chip runs again. The interfaces are still there, but a station must join its network anew.")
)

// Scans.
var (
	traceScan = point(trace.Down, "wlan_hdd_cfg80211_scan", hdd+"wlan_hdd_cfg80211.c",
		"The driver puts the request in the main controller (MC) thread's queue and returns at once. "+
			"The caller does not wait for the scan.")
	traceScanStart = point(trace.Down, "limProcessMlmScanReq", lim+"limProcessMlmReqMessages.c",
		"The MC thread visits the channels in turn. It probes where the law allows; elsewhere it can only wait for "+
			"a beacon, which takes longer.")
	traceScanChannel = minor(point(trace.Down, "limContinueChannelScan", lim+"limProcessMlmReqMessages.c",
		"The radio moves to the next channel and stays for the dwell time."))
	traceScanHeard = minor(point(trace.Up, "limCheckAndAddBssDescription", lim+"limScanResultUtils.c",
		"The scan heard an access point. The whole frame goes up to cfg80211, with its signal level."))
	traceScanDone = point(trace.Up, "hdd_cfg80211_scan_done_callback", hdd+"wlan_hdd_cfg80211.c",
		"The driver has visited the channels that it was given. "+
			"Each access point was reported as it was heard, so only the end is left to tell.")
	traceAbortScan = point(trace.Down, "hdd_abort_mac_scan", hdd+"wlan_hdd_scan.c",
		"The MC thread is asked to skip the remaining channels.")
	traceSchedScan = point(trace.Down, "wlan_hdd_cfg80211_sched_scan_start", hdd+"wlan_hdd_cfg80211.c",
		"The driver will scan on its own timer, and keep quiet unless it hears one of the listed networks.")
	traceSchedScanMatch = point(trace.Up, "hdd_cfg80211_sched_scan_done_callback", hdd+"wlan_hdd_cfg80211.c",
		"A round of the scheduled scan heard a listed network, which is worth waking the host for.")
)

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
	traceBeaconLoss = point(trace.Up, "ieee80211_beacon_connection_loss_work", mac+"mlme.c",
		"The beacons have stopped. The driver polls the access point twice, and ends the link if it stays silent.")
)

// Access points, keys and packets.
var (
	traceStartAP = point(trace.Down, "ieee80211_start_ap", mac+"cfg.c",
		"From now on the driver repeats hostapd's beacon, filling in only the time and who has packets waiting.")
	traceStopAP = point(trace.Down, "ieee80211_stop_ap", mac+"cfg.c",
		"The beacons stop, and the stations and keys are dropped.")
	traceTxMgmt = minor(point(trace.Down, "ieee80211_mgmt_tx", mac+"offchannel.c",
		"User space built this management frame. The driver numbers it, protects it if need be, and sends it."))
	traceAddKey = minor(point(trace.Down, "ieee80211_add_key", mac+"cfg.c",
		"The key is in use from the next frame on. If it was installed before, its packet numbers carry on."))
	traceTxEAPOL = point(trace.Down, "ieee80211_tx_control_port", mac+"tx.c",
		"A handshake message goes out as a data frame, the only kind that passes while the port is closed.")
	traceRxEAPOL = point(trace.Up, "ieee80211_deliver_skb_to_local_stack", mac+"rx.c",
		"A handshake message passes even a closed port, to the daemon that runs the handshake.")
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

// describe names a packet's protocol.
func describe(packet frame.Ethernet) string {
	const ipHeaderLen, protocolAt, icmp, udp, bootps, bootpc = 20, 9, 1, 17, 67, 68
	switch ip := packet.Payload; {
	case packet.Type == frame.EtherTypeEAPOL:
		return "EAPOL"
	case packet.Type == frame.EtherTypeARP:
		return "ARP"
	case packet.Type != frame.EtherTypeIPv4 || len(ip) < ipHeaderLen+2:
		return fmt.Sprintf("EtherType %#04x", uint16(packet.Type))
	case ip[protocolAt] == icmp:
		return "ICMP"
	case ip[protocolAt] == udp:
		if port := binary.BigEndian.Uint16(ip[ipHeaderLen:]); port == bootps || port == bootpc {
			return "DHCP"
		}
	}
	return "IPv4"
}
