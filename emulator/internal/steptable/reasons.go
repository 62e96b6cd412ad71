package steptable

import (
	"slices"

	"github.com/wifistack/wifistack/sim/trace"
)

// reasons are the steps at which a layer finds that a link will not do, or chooses the next. Their details hold the
// figures. The page lists those that are among the causes of a step.
var reasons = []string{
	// The kernel.
	"ieee80211_beacon_connection_loss_work",
	"ieee80211_rx_mgmt_deauth",
	// The supplicant.
	"ieee802_11_rx_bss_trans_mgmt_req",
	"wnm_send_bss_transition_mgmt_resp",
	"wpa_supplicant_need_to_roam",
	// Android 5.1 and 13.
	"WifiStateMachine.fetchRssiLinkSpeedAndFrequencyNative",
	"WifiAutoJoinController.attemptRoam",
	"WifiAutoJoinController.attemptAutoJoin",
	// Android 15.
	"WifiNetworkSelector.isNetworkSelectionNeeded",
	"WifiNetworkSelector.selectNetwork",
	"WifiNetworkSelector.overrideCandidateWithUserConnectChoice",
}

func isReason(e trace.Event) bool { return slices.Contains(reasons, e.Name) }

// linkChange is what a step does to a station's link, if anything.
type linkChange string

// linkChanges let the page tell whether a phone was without a link when it chose one, and since when.
var linkChanges = map[string]linkChange{"cfg80211_rx_assoc_resp": "up", "ieee80211_set_disassoc": "down"}
