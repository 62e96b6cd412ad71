package supplicant

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceMain    = "hostap: wpa_supplicant/wpa_supplicant.c"
	sourceControl = "hostap: wpa_supplicant/ctrl_iface.c"
	sourceSocket  = "hostap: wpa_supplicant/ctrl_iface_unix.c"
	sourceScan    = "hostap: wpa_supplicant/scan.c"
	sourceEvents  = "hostap: wpa_supplicant/events.c"
	sourceSME     = "hostap: wpa_supplicant/sme.c"
	sourceWPA     = "hostap: src/rsn_supp/wpa.c"
	sourceDriver  = "hostap: src/drivers/driver_nl80211_scan.c"
	sourceNotify  = "hostap: wpa_supplicant/notify.c"
	sourceAIDL    = "external/wpa_supplicant_8: wpa_supplicant/aidl/"
	sourceNL80211 = "hostap: src/drivers/driver_nl80211.c"

	docGlobal  = "The global socket serves the whole daemon. A command that starts with IFNAME= is for one interface."
	docCommand = "The daemon's event loop takes a line of text from the control socket and finds the command's handler."
	docEvent   = "An event goes as a line of text to every program that is attached to the control socket."
)

func point(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Supplicant, Dir: dir, Name: name, Source: source, Doc: doc}
}

func minor(dir trace.Direction, name, source, doc string) *trace.Point {
	p := point(dir, name, source, doc)
	p.Minor = true
	return p
}

var (
	pointListenGlobal = minor(trace.Within, "wpa_supplicant_global_ctrl_iface_init", sourceSocket,
		"The daemon opens its global socket, through which Android reaches every interface.")
	pointAddInterface = point(trace.Within, "wpa_supplicant_add_iface", sourceMain,
		"The daemon takes charge of an interface, which gets its own saved networks, state and control socket.")
	pointReadConfig = point(trace.Within, "wpa_config_read", "hostap: wpa_supplicant/config_file.c",
		"wpa_supplicant.conf is read. It holds the settings and the saved networks, with their passphrases.")
	pointListen = minor(trace.Within, "wpa_supplicant_ctrl_iface_init", sourceSocket,
		"The interface gets a socket of its own, named after it. This is the one that wpa_cli opens.")
	pointDriverInit = point(trace.Down, "wpa_driver_nl80211_init", sourceNL80211,
		"The daemon opens a netlink socket, brings the interface up as a station, and subscribes to its events.")
	pointBegin = minor(trace.Within, "wpa_supplicant_driver_init", sourceMain,
		"The radio is ready. It is told the country, and the first scan is planned if a saved network is enabled.")
	pointRun = minor(trace.Within, "wpa_supplicant_run", sourceMain,
		"Start-up is over. From here on one loop waits for commands, kernel events and timers, and serves "+
			"each in turn.")
	pointTerminate = minor(trace.Within, "wpa_supplicant_terminate_proc", sourceMain,
		"The daemon is to end. It leaves its networks, tells its monitors, and removes its sockets.")

	pointGlobalReceive = minor(trace.Down, "wpa_supplicant_global_ctrl_iface_receive", sourceSocket,
		"The event loop reads one datagram from the global socket, and notes the sender's address for the reply.")
	pointAttach = minor(trace.Within, "wpa_supplicant_ctrl_iface_attach", sourceSocket,
		"The sender's address joins the list of monitors, each of which gets a copy of every event.")
	pointDetach = minor(trace.Within, "wpa_supplicant_ctrl_iface_detach", sourceSocket,
		"A monitor has asked for no more events, or is gone. Its address leaves the list.")
	pointGlobalCommand = minor(trace.Down, "wpa_supplicant_global_ctrl_iface_process", sourceControl, docGlobal)
	pointGlobalRequest = point(trace.Down, "wpa_supplicant_global_ctrl_iface_process", sourceControl, docGlobal)
	pointRedirect      = minor(trace.Down, "wpas_global_ctrl_iface_ifname", sourceControl,
		"The interface is looked up by name, and gets the rest of the command as if it had come to its own socket.")
	pointGlobalAdd = minor(trace.Down, "wpa_supplicant_global_iface_add", sourceControl,
		"INTERFACE_ADD is taken apart into a name, a configuration file, a driver and a folder for the socket.")
	pointGlobalRemove = minor(trace.Down, "wpa_supplicant_global_iface_remove", sourceControl,
		"The daemon lets go of one interface, and keeps running.")
	pointInterfaces = minor(trace.Within, "wpa_supplicant_global_iface_interfaces", sourceControl,
		"The daemon lists the interfaces that it is in charge of, newest first.")
	pointGlobalStatus = minor(trace.Within, "wpas_global_ctrl_iface_status", sourceControl,
		"The daemon lists each interface with its hardware address.")
	pointGlobalSet = minor(trace.Down, "wpas_global_ctrl_iface_set", sourceControl,
		"Settings belong to an interface, so a SET that names none is passed to the newest.")
	pointGlobalSave = minor(trace.Down, "wpas_global_ctrl_iface_save_config", sourceControl,
		"Each interface whose update_config allows it writes its configuration file.")
	pointSuspend = minor(trace.Within, "wpas_notify_suspend", sourceNotify,
		"The system is going to sleep, and the daemon notes the time.")
	pointResume = minor(trace.Within, "wpas_notify_resume", sourceNotify,
		"The system is awake, perhaps somewhere else. Each interface without a connection plans a scan.")

	pointCommand        = point(trace.Down, "wpa_supplicant_ctrl_iface_process", sourceControl, docCommand)
	pointRoutineCommand = minor(trace.Down, "wpa_supplicant_ctrl_iface_process", sourceControl, docCommand)
	pointEvent          = point(trace.Up, "wpa_supplicant_ctrl_iface_send", sourceSocket, docEvent)
	pointRoutineEvent   = minor(trace.Up, "wpa_supplicant_ctrl_iface_send", sourceSocket, docEvent)
	pointReply          = minor(trace.Up, "wpa_supplicant_ctrl_iface_receive", sourceSocket,
		"A command gets its one reply. OK only means that the request was accepted: what came of it is an event.")
	pointState = minor(trace.Within, "wpa_supplicant_set_state", sourceMain,
		"The daemon's state changes. Android mirrors it as SupplicantState.")

	pointAddWork = point(trace.Within, "radio_add_work", sourceMain,
		"The radio can be on one channel at a time, so scans and connections wait in a queue for their turn.")
	pointStartWork = minor(trace.Within, "radio_start_next_work", sourceMain,
		"The radio is free, and the first job in the queue gets it.")

	pointScanCommand = minor(trace.Down, "wpas_ctrl_scan", sourceControl,
		"SCAN's options are read and kept for later. It is refused while another scan or a connection needs the radio.")
	pointRequestScan = minor(trace.Down, "wpa_supplicant_req_scan", sourceScan,
		"A scan is planned for a later turn of the event loop, so a command gets its reply before the scan begins.")
	pointDeplete = minor(trace.Within, "eloop_deplete_timeout", "hostap: src/utils/eloop.c",
		"A scan was planned already, for later. Its timer is moved forward, so that one scan serves both requests.")
	pointScan = point(trace.Down, "wpa_supplicant_scan", sourceScan,
		"The daemon decides which channels to visit, and which hidden networks to ask for by name.")
	pointPNO = point(trace.Down, "wpas_start_pno", sourceScan,
		"The radio is to scan by itself, and wake the phone only for a saved network.")
	pointTriggerScan = minor(trace.Down, "wpa_supplicant_trigger_scan", sourceScan,
		"The parameters are packed as a job for the radio's queue. An interface has one such job at a time.")
	pointStartScan = minor(trace.Down, "wpas_trigger_scan_cb", sourceScan,
		"The scan has the radio. The driver is asked to start, and a refusal or a scan that never ends is reported.")
	pointCallDriver = minor(trace.Down, "wpa_drv_scan", "hostap: wpa_supplicant/driver_i.h",
		"The daemon's core knows no kernel. It calls the driver that it was started with, through a table of "+
			"functions.")
	pointDriverEntry = minor(trace.Down, "driver_nl80211_scan2", sourceNL80211,
		"The nl80211 driver's entry in that table. It supplies the interface, which the kernel knows by a number.")
	pointScanRequest = minor(trace.Down, "nl80211_scan_common", sourceDriver,
		"Names, channels and flags are put in the kernel's terms. With no frequency listed, the kernel visits all.")
	pointDriverScan = point(trace.Down, "wpa_driver_nl80211_scan", sourceDriver,
		"The request becomes an nl80211 message. The kernel answers at once, and announces later that the "+
			"scan is over.")
	pointScanEvent = point(trace.Up, "send_scan_event", "hostap: src/drivers/driver_nl80211_event.c",
		"The kernel says that the scan is over. The message holds no results: each listener fetches them itself.")
	pointDriverResults = point(trace.Down, "nl80211_get_scan_results", sourceDriver,
		"The daemon asks the kernel for its whole table of access points.")
	pointUpdateBSS = point(trace.Up, "wpa_bss_update_scan_res", "hostap: wpa_supplicant/bss.c",
		"The results go into the daemon's own table, which remembers access points for longer than the kernel's.")

	pointChoose = point(trace.Down, "wpa_supplicant_select_network", sourceMain,
		"One saved network is enabled and all others disabled. If the last scan is recent, joining starts "+
			"without another.")
	pointSelect = point(trace.Within, "wpa_supplicant_pick_network", sourceEvents,
		"Of the access points that fit an enabled network, the daemon takes the best: by the network's "+
			"priority, then by signal.")
	pointSkip = point(trace.Within, "wpa_scan_res_match", sourceEvents,
		"An access point has the right name, but its security does not fit the saved network.")
	pointRoam = point(trace.Down, "wpa_supplicant_ctrl_iface_roam", sourceControl,
		"The station moves to another access point of the same network. It authenticates and agrees on keys "+
			"anew, and keeps its address.")
	pointAddress = point(trace.Down, "wpa_drv_set_mac_addr", "hostap: wpa_supplicant/driver_i.h",
		"The interface takes another address. With a random one, networks cannot tell that they have seen this phone.")
	pointRekey = point(trace.Down, "wpa_sm_rekey_ptk", sourceWPA,
		"The pairwise key is as old as wpa_ptk_rekey allows, so the station asks for a new 4-way handshake.")
	pointAuthenticate = point(trace.Down, "sme_send_authentication", sourceSME,
		"Open System authentication proves nothing: it only makes the station known. Any key is checked "+
			"later, in the 4-way handshake.")
	pointSharedKey = point(trace.Down, "sme_send_authentication", sourceSME,
		"In Shared Key authentication the kernel returns the access point's challenge encrypted with WEP. A "+
			"listener who hears both learns enough key stream to pass the same test.")
	pointSAECommit = point(trace.Down, "sme_auth_build_sae_commit", sourceSME,
		"In WPA3's authentication, SAE or Dragonfly, each side first commits to one guess at the password, in a "+
			"form that gives nothing away.")
	pointSAEConfirm = point(trace.Down, "sme_auth_build_sae_confirm", sourceSME,
		"The two commits have given a key. Each side now shows that it got the same one, which takes the same "+
			"password.")
	pointAuthAnswer = point(trace.Up, "sme_event_auth", sourceSME,
		"The access point's Authentication frame comes up from the kernel. Status 0 is success.")
	pointAssociate = point(trace.Down, "sme_associate", sourceSME,
		"The station asks to join, naming the security that it chose from the access point's offer.")
	pointAssocAnswer = point(trace.Up, "wpa_supplicant_event_assoc", sourceEvents,
		"The access point has answered. In a secured network only handshake messages may pass until the keys "+
			"are in place.")
	pointTimeout = point(trace.Within, "wpa_supplicant_timeout", sourceMain,
		"The access point did not answer in time. The daemon gives up, and prefers any other next time.")

	pointEAPOLReceived = point(trace.Up, "wpa_sm_rx_eapol", sourceWPA,
		"Message 1 brings the access point's nonce, from which the station derives the key. Message 3 proves "+
			"that the access point has it too.")
	pointEAPOLSent = point(trace.Down, "wpa_eapol_key_send", sourceWPA,
		"The station signs its answer with the new key. That proves that it has the master key, from the "+
			"passphrase (by PBKDF2 or SAE) or from EAP, which never crosses the air.")
	pointEAPOLDropped = point(trace.Up, "wpa_supplicant_verify_eapol_key_mic", sourceWPA,
		"A handshake message fails its checks. It installs no key and gets no answer.")
	pointInstallPTK = point(trace.Down, "wpa_supplicant_install_ptk", sourceWPA,
		"The driver gets the key that only this station and its access point share: the part of the PTK that is for "+
			"the encryption of data. Its other parts signed the handshake (KCK) and hid the group key (KEK).")
	pointInstallGTK = point(trace.Down, "wpa_supplicant_install_gtk", sourceWPA,
		"The driver gets a key that all stations share: the GTK for broadcast data, or at index 4 or 5 the IGTK for "+
			"broadcast management frames. It came in message 3, but the first WPA sends it in a handshake of its own.")
	pointInstallWEP = point(trace.Down, "wpa_set_wep_keys", sourceMain,
		"WEP has no handshake: the driver gets the key as it was typed. With a wrong one the station is "+
			"connected all the same, and no packet gets through.")
	pointMichaelFailure = point(trace.Up, "wpa_supplicant_event_michael_mic_failure", sourceEvents,
		"A TKIP packet decrypted well but failed the Michael check, so somebody forged it. The station tells "+
			"the access point.")
	pointCountermeasures = point(trace.Within, "wpa_drv_set_countermeasures", "hostap: wpa_supplicant/driver_i.h",
		"That was the second forgery within a minute. Michael is weak enough to guess, so the station leaves and "+
			"gives TKIP a minute's rest.")

	pointDeauthenticate = point(trace.Down, "wpa_supplicant_deauthenticate", sourceMain,
		"The station tells the access point that it is leaving, and the kernel drops the keys.")
	pointDisconnected = point(trace.Up, "wpas_event_disconnect", sourceEvents,
		"The link is gone: the access point ended it, or the driver stopped hearing its beacons.")
	pointChannelSwitch = point(trace.Up, "mlme_event_ch_switch", "hostap: src/drivers/driver_nl80211_event.c",
		"The access point has moved to another channel, and the radio with it. The link and its keys go on.")
	pointPause = point(trace.Within, "wpas_auth_failed", sourceMain,
		"The network is left alone for a while, and for longer after each failure.")
	pointSAQuery = point(trace.Down, "sme_send_sa_query_req", sourceSME,
		"With protected management frames, a notice to leave counts only if it is encrypted. In doubt, each "+
			"side asks the other whether it still has the key.")
	pointSAQueryAnswer = point(trace.Down, "sme_process_sa_query_request", sourceSME,
		"The access point asks whether the station is still there. An answer under the link's key shows that it is.")
)

var (
	pointPublish = point(trace.Within, "wpas_aidl_init", sourceAIDL+"aidl.cpp",
		"The daemon registers its Binder service. Its calls are served by the same loop as the control sockets.")
	pointValidate = minor(trace.Down, "validateAndCall", sourceAIDL+"aidl_return_util.h",
		"A Binder call reaches the daemon's loop. If its interface or network still exists, it goes to the same "+
			"code as the text command named here.")
)

// commandPoint singles out the commands that carry a user's request.
func commandPoint(verb string) *trace.Point {
	switch verb {
	case "SCAN", "BSS", "SELECT_NETWORK", "DISCONNECT", "REASSOCIATE", "ROAM", "TERMINATE",
		"LOGOFF", "LOGON", "REAUTHENTICATE", "NEIGHBOR_REP_REQUEST", "WNM_BSS_QUERY":
		return pointCommand
	}
	return pointRoutineCommand
}

// globalCommandPoint does the same for a command that names no interface.
func globalCommandPoint(command string) *trace.Point {
	if command == "TERMINATE" {
		return pointGlobalRequest
	}
	return pointGlobalCommand
}

func replyPoint(string) *trace.Point { return pointReply }
