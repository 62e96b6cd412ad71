package hostapd

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceFT  = "hostap: src/ap/wpa_auth_ft.c"
	sourceWNM = "hostap: src/ap/wnm_ap.c"
)

// 802.11r.
var (
	pointFTRoot = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "wpa_ft_store_pmk_r0", Source: sourceFT,
		Doc: "The station has entered the mobility domain here, so this router holds its root key, the PMK-R0. " +
			"From that it can derive a key for each of the other routers."}
	pointFTPush = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "wpa_ft_generate_pmk_r1", Source: sourceFT,
		Doc: "Another router of the mobility domain is sent its key for this station now, " +
			"so that a later roam need not wait for the wire."}
	pointFTPushed = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "wpa_ft_rrb_rx_push", Source: sourceFT,
		Minor: true,
		Doc:   "This router keeps a key for a station that may roam to it."}
	pointFTAuth = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "wpa_ft_process_auth", Source: sourceFT,
		Doc: "A station arrives by a fast transition. The Authentication frames carry both nonces, " +
			"so both sides have the new key before the station reassociates."}
	pointFTRefused = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "wpa_ft_process_auth_req",
		Source: sourceFT,
		Doc: "802.11r cannot go on. With status 53 the router lacks the station's key, " +
			"and the station must join the slow way."}
	pointFTPull = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "wpa_ft_pull_pmk_r1", Source: sourceFT,
		Doc: "This router lacks the station's key. It asks the one where the station first joined, " +
			"over the wire between them, while the station waits."}
	pointFTSequence = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "wpa_ft_rrb_seq_req", Source: sourceFT,
		Minor: true,
		Doc:   "Key holders that meet for the first time learn each other's counters, so that replays can be told."}
	pointFTPulled = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "wpa_ft_rrb_rx_pull", Source: sourceFT,
		Doc: "Another router asks for a station's key. It gets one derived for it alone, encrypted; " +
			"the root key never leaves."}
	pointFTReassoc = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "wpa_ft_validate_reassoc",
		Source: sourceFT,
		Doc: "The reassociation request is signed with the new key, and the response brings the group key. " +
			"No 4-way handshake is needed."}
)

// 802.11k and 802.11v.
var (
	pointNeighbors = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "hostapd_send_nei_report_resp",
		Source: "hostap: src/ap/rrm.c",
		Doc:    "A station asks where else its network is. With the answer it need scan only those channels."}
	pointBTMRequest = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "wnm_send_bss_tm_req",
		Source: sourceWNM,
		Doc:    "The router asks a station to move, and names candidates. The choice stays with the station."}
	pointBTMQuery = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "ieee802_11_rx_bss_trans_mgmt_query",
		Source: sourceWNM,
		Doc:    "A station asks for advice on where to roam."}
	pointBTMResponse = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "ieee802_11_rx_bss_trans_mgmt_resp",
		Source: sourceWNM,
		Doc:    "The station says where it will go, or why it stays. Status 7 means that it found no candidate."}
	pointBTMTimer = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ap_handle_timer",
		Source: sourceStation,
		Doc: "The station was told to leave by now, and the router ends its association. " +
			"If it has moved already, nobody hears this."}
)
