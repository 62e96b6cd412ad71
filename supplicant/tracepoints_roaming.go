package supplicant

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceFT  = "hostap: src/rsn_supp/wpa_ft.c"
	sourceRRM = "hostap: wpa_supplicant/rrm.c"
	sourceWNM = "hostap: wpa_supplicant/wnm_sta.c"
)

var (
	pointNeedToRoam = point(trace.Within, "wpa_supplicant_need_to_roam", sourceEvents,
		"A scan has heard a stronger access point of this network, and the daemon decides by itself to move. The "+
			"weaker the present link, the smaller the gain that it asks for.")

	pointFTRequest = point(trace.Down, "wpa_ft_prepare_auth_request", sourceFT,
		"A fast transition (802.11r) begins. The Authentication frame names the key from the station's first "+
			"association in this mobility domain, and carries a nonce.")
	pointFTResponse = point(trace.Up, "wpa_ft_process_response", sourceFT,
		"The answer has the access point's nonce. Both ends can now derive the pairwise key, before they associate.")
	pointFTDone = point(trace.Up, "wpa_ft_validate_reassoc_resp", sourceFT,
		"The response is signed with the new key and brings the group keys, so neither EAP nor a 4-way "+
			"handshake follows.")
	pointFallBack = point(trace.Within, "sme_event_assoc_reject", sourceSME,
		"The access point has refused an attempt that counted on an earlier key. The station starts again without it.")

	pointNeighborRequest = point(trace.Down, "wpas_rrm_send_neighbor_rep_request", sourceRRM,
		"The station asks its access point which others serve the network (802.11k).")
	pointNeighborReport = point(trace.Up, "wpas_rrm_process_neighbor_rep", sourceRRM,
		"The access point names its neighbours and their channels. A scan of only those is much shorter.")
	pointMeasurement = point(trace.Up, "wpas_rrm_handle_msr_req_element", sourceRRM,
		"The access point asks for a radio measurement. This station makes none, and says so.")

	pointSteering = point(trace.Up, "ieee802_11_rx_bss_trans_mgmt_req", sourceWNM,
		"The access point asks the station to move to another (802.11v). The station decides.")
	pointCandidate = point(trace.Within, "compare_scan_neighbor_results", sourceWNM,
		"An access point that the request suggests will not do, going by what the station has heard so far.")
	pointCandidateScan = point(trace.Down, "wnm_set_scan_freqs", sourceWNM,
		"The station looks for the suggested access points, on their channels only.")
	pointSteeringAnswer = point(trace.Down, "wnm_send_bss_transition_mgmt_resp", sourceWNM,
		"The station tells its access point where it is going, or that it stays.")
	pointSteered = point(trace.Down, "wnm_bss_tm_connect", sourceWNM,
		"The station roams as it was asked to. Android learns of it from the events that follow.")
	pointSteeringQuery = point(trace.Down, "wnm_send_bss_transition_mgmt_query", sourceWNM,
		"The station asks where it should roam. The access point answers with a BSS transition request.")
)
