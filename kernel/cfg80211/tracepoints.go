package cfg80211

import "github.com/wifistack/wifistack/sim/trace"

var (
	pointScan = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "cfg80211_scan", Source: "linux: net/wireless/scan.c",
		Doc: "cfg80211 has checked the request against the radio's limits and the country's rules, and hands the " +
			"driver the channels that are allowed.",
	}
	pointDriverScan = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "rdev_scan", Source: "linux: net/wireless/rdev-ops.h",
		Minor: true,
		Doc: "The call through the table of operations that the driver registered. Above this line all is common to " +
			"every Wi-Fi driver; below it is the chip maker's code.",
	}
	pointInit = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Within, Name: "cfg80211_init", Source: "linux: net/wireless/core.c",
		Minor: true,
		Doc: "cfg80211 starts with the kernel, before any driver, under the radio rules that are safe in every " +
			"country.",
	}
	pointScan6GHz = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "cfg80211_scan_6ghz", Source: "linux: net/wireless/scan.c",
		Doc: "6 GHz has too many channels to try them all. A second round visits only the preferred ones and those " +
			"that access points in other bands reported.",
	}
	pointAbortScan = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "rdev_abort_scan", Source: "linux: net/wireless/rdev-ops.h",
		Doc: "The driver is told to end the scan early.",
	}
	pointInformBSS = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_inform_bss_frame_data",
		Source: "linux: net/wireless/scan.c", Minor: true,
		Doc: "A beacon or probe response goes into the BSS table, where it stays for 30 seconds.",
	}
	pointScanDone = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_scan_done", Source: "linux: net/wireless/scan.c",
		Doc: "The driver has visited every channel. The results stay in the BSS table; user space is only told that " +
			"it can fetch them.",
	}
	pointSchedScan = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "rdev_sched_scan_start", Source: "linux: net/wireless/rdev-ops.h",
		Doc: "The driver is to scan on its own and report only matching networks, so that the host can sleep.",
	}
	pointSchedScanResults = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_sched_scan_results", Source: "linux: net/wireless/scan.c",
		Doc: "A scheduled scan heard a network that user space asked about.",
	}
	pointConnect = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "cfg80211_connect", Source: "linux: net/wireless/sme.c",
		Doc: "User space left the steps of joining to the kernel: scan if need be, authenticate, associate.",
	}
	pointAuth = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "cfg80211_mlme_auth", Source: "linux: net/wireless/mlme.c",
		Doc: "cfg80211 has found the access point in its BSS table, and has the driver send it an Authentication " +
			"frame.",
	}
	pointAssoc = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "cfg80211_mlme_assoc", Source: "linux: net/wireless/mlme.c",
		Doc: "The driver is to ask for an association. The BSS entry is held, so that it cannot age out while in use.",
	}
	pointDeauth = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "cfg80211_mlme_deauth", Source: "linux: net/wireless/mlme.c",
		Doc: "The driver is to leave the access point with a Deauthentication frame.",
	}
	pointDisassoc = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "cfg80211_mlme_disassoc", Source: "linux: net/wireless/mlme.c",
		Doc: "The driver is to end the association with a Disassociation frame.",
	}
	pointRxAuth = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_rx_mlme_mgmt", Source: "linux: net/wireless/mlme.c",
		Doc: "The access point answered the Authentication frame. User space gets the answer whole.",
	}
	pointRxAssoc = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_rx_assoc_resp", Source: "linux: net/wireless/mlme.c",
		Doc: "The access point answered the association request. With status 0 the station is connected, though a " +
			"secured network carries no data until the keys are in.",
	}
	pointLeft = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_process_deauth", Source: "linux: net/wireless/mlme.c",
		Doc: "One side ended the relationship between the station and its access point.",
	}
	pointTimeout = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_auth_timeout", Source: "linux: net/wireless/mlme.c",
		Doc: "The access point did not answer, even after the driver tried again.",
	}
	pointCQM = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_cqm_rssi_notify", Source: "linux: net/wireless/nl80211.c",
		Doc: "The connection quality monitor tells user space that the link has changed, so that it need not poll.",
	}
	pointLayer2Update = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_send_layer2_update", Source: "linux: net/wireless/util.c",
		Minor: true,
		Doc:   "A broadcast in the station's name tells the wired network's switches which access point it is behind.",
	}
	pointRxMgmt = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_rx_mgmt_ext", Source: "linux: net/wireless/mlme.c",
		Minor: true,
		Doc: "A management frame goes to the socket that registered for its kind. " +
			"This is how hostapd gets to answer stations.",
	}
	pointStartAP = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "rdev_start_ap", Source: "linux: net/wireless/rdev-ops.h",
		Doc: "The country's rules allow an access point on this channel, so the driver is given the beacon to send.",
	}
	pointStopAP = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "cfg80211_stop_ap", Source: "linux: net/wireless/ap.c",
		Doc: "The driver is to stop beaconing and drop the stations.",
	}
	pointAddStation = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "rdev_add_station", Source: "linux: net/wireless/rdev-ops.h",
		Minor: true,
		Doc:   "The driver gets an entry for a station that hostapd has accepted.",
	}
	pointAuthorize = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "rdev_change_station", Source: "linux: net/wireless/rdev-ops.h",
		Doc: "The port opens: from now on the driver passes this peer's data, and not only its EAPOL frames.",
	}
	pointAddKey = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "rdev_add_key", Source: "linux: net/wireless/rdev-ops.h",
		Doc: "A key that user space negotiated goes to the driver, which does the encrypting.",
	}
	pointRegulatory = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Within, Name: "set_regdom", Source: "linux: net/wireless/reg.c",
		Doc: "A country's rules come into force. They decide which channels may be used, and where a radio may " +
			"speak first.",
	}
	pointBeaconHint = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Within, Name: "handle_reg_beacon", Source: "linux: net/wireless/reg.c",
		Doc: "The device does not know its country, but an access point beacons on this channel, so sending there " +
			"must be legal.",
	}
	pointStartCAC = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "rdev_start_radar_detection",
		Source: "linux: net/wireless/rdev-ops.h",
		Doc: "The channel is shared with radar. The radio must listen there, and send nothing, before an access " +
			"point may start.",
	}
	pointCACDone = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Within, Name: "cfg80211_cac_event", Source: "linux: net/wireless/mlme.c",
		Doc: "The availability check heard no radar, so an access point may start on the channel.",
	}
	pointRadar = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_radar_event", Source: "linux: net/wireless/mlme.c",
		Doc: "Radar has the right of way. The channel is closed for 30 minutes, and user space must move the " +
			"network.",
	}
	pointSwitch = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "rdev_channel_switch", Source: "linux: net/wireless/rdev-ops.h",
		Doc: "The rules allow the new channel. The driver gets two beacons: one that announces the switch, and one " +
			"for afterwards.",
	}
	pointSwitched = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_ch_switch_notify",
		Source: "linux: net/wireless/nl80211.c",
		Doc:    "The interface is on its new channel, with the association and the keys that it had.",
	}
	pointMichael = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_michael_mic_failure",
		Source: "linux: net/wireless/mlme.c",
		Doc: "A TKIP packet decrypted but failed its check. User space counts these: two in a minute stop the " +
			"network.",
	}
)
