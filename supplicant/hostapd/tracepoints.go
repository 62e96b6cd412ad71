package hostapd

import (
	"strconv"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	sourceMLME    = "hostap: src/ap/ieee802_11.c"
	sourceWPA     = "hostap: src/ap/wpa_auth.c"
	sourceStation = "hostap: src/ap/sta_info.c"
	sourceDFS     = "hostap: src/ap/dfs.c"
	sourceTKIP    = "hostap: src/ap/tkip_countermeasures.c"
	sourceHAL     = "external/wpa_supplicant_8: hostapd/aidl/hostapd.cpp"
	sourceDriver  = "hostap: src/drivers/driver_nl80211.c"
)

var (
	pointSetup = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "hostapd_setup_interface", Source: "hostap: src/ap/hostapd.c",
		Doc: "hostapd turns the interface into an access point. It checks that the channel is legal, then hands the kernel a beacon to repeat."}
	pointDisable = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "hostapd_disable_iface", Source: "hostap: src/ap/hostapd.c",
		Doc: "The network goes off the air. One broadcast frame tells the stations, so that they need not wait to miss its beacons."}

	pointCAC = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "hostapd_start_dfs_cac",
		Source: "hostap: src/ap/ap_drv_ops.c",
		Doc:    "Radars have first claim to this channel. The radio must listen for a minute before its first beacon."}
	pointCACDone = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "hostapd_dfs_complete_cac",
		Source: sourceDFS,
		Doc:    "No radar was heard during the check, so the network may start. The radio goes on listening."}
	pointRadar = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "hostapd_dfs_radar_detected",
		Source: sourceDFS,
		Doc:    "The radio has heard radar. The network must leave the channel at once, and stay away for 30 minutes."}
	pointNewChannel = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "dfs_get_valid_channel",
		Source: sourceDFS,
		Doc: "hostapd draws a new channel at random, so that neighbours spread out. " +
			"It prefers one that needs no check for radar, even if that is narrower."}
	pointNoChannel = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "hostapd_handle_dfs",
		Source: sourceDFS,
		Doc:    "Radar was heard on every allowed channel. The network stays off until one has had its 30 minutes."}
	pointSwitch = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "hostapd_switch_channel",
		Source: "hostap: src/ap/hostapd.c",
		Doc: "The next beacons name the new channel and count down to the move. " +
			"Stations move at the same moment, and so keep their keys and addresses."}
	pointSwitched = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "hostapd_event_ch_switch",
		Source: "hostap: src/ap/drv_callbacks.c",
		Doc:    "The count has run out, and the radio is on the new channel. Probe responses name it from now on."}

	pointProbe = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "handle_probe_req", Source: "hostap: src/ap/beacon.c",
		Doc: "A station asks which networks are here. hostapd answers with what its beacon says, so that the station need not wait for one."}
	pointProbeIgnored = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ssid_match", Source: "hostap: src/ap/beacon.c", Minor: true,
		Doc: "The probe asks for another network, or for any network while this one is hidden. It gets no answer."}
	pointAuth = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "handle_auth", Source: sourceMLME,
		Doc: "Open System authentication proves nothing: it only makes the station known. A WPA2 passphrase is checked later, in the 4-way handshake."}
	pointSAE = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "handle_auth_sae", Source: sourceMLME,
		Doc: "In WPA3's authentication each side commits to a guess at the password, then confirms that both got the same key. A listener learns nothing to test guesses against."}
	pointSharedKey = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "auth_shared_key", Source: sourceMLME,
		Doc: "The access point sends 128 random bytes, and the station must return them encrypted with the WEP key. " +
			"The kernel drops an answer that does not decrypt, so a wrong key meets silence."}
	pointAssoc = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "handle_assoc", Source: sourceMLME,
		Doc: "The station asks to join, naming the security that it chose. If the network offers that, it gets an id and a place in the kernel's table."}
	pointConnected = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ap_sta_set_authorized", Source: sourceStation,
		Doc: "The station's port is open: from now on the kernel passes its data."}

	pointEAPOLSent = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "wpa_send_eapol", Source: sourceWPA,
		Doc: "The access point leads the key handshakes, and repeats a message that gets no answer. Message 1 carries its random nonce; message 3 proves that it knows the key and delivers the group key."}
	pointEAPOLReceived = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "wpa_receive", Source: sourceWPA,
		Doc: "The station's answer is signed with the new key. A valid signature on message 2 proves that it knows the passphrase."}
	pointEAPOLDropped = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "wpa_verify_key_mic", Source: sourceWPA,
		Doc: "A handshake message fails its checks and is dropped in silence. With a wrong passphrase this happens to every message 2, until the handshake times out."}
	pointGroupRekey = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "wpa_rekey_gtk", Source: sourceWPA,
		Doc: "Every station knows the key for broadcasts, so it is replaced now and then. The new one is used once all stations have it."}
	pointMichaelFailure = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "michael_mic_failure",
		Source: sourceTKIP,
		Doc:    "A TKIP packet decrypted well but failed the Michael check, here or at a station: somebody forged it."}
	pointCountermeasures = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within,
		Name: "ieee80211_tkip_countermeasures_start", Source: sourceTKIP,
		Doc: "That was the second forgery within a minute. Michael is weak enough to guess, so all stations are " +
			"thrown out, the group key is replaced, and the network rests for a minute."}

	pointLeave = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "handle_deauth", Source: sourceMLME,
		Doc: "A station says that it is leaving, and its keys are dropped."}
	pointExpel = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "ap_sta_disconnect", Source: sourceStation,
		Doc: "The access point tells a station that it is not, or no longer, part of the network. The reason code says why."}
	pointSAQuery = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ap_sta_start_sa_query", Source: sourceStation,
		Doc: "Somebody asks to join with the address of a protected station. Only if that station fails to answer an encrypted question is its association given up."}

	pointEvent = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "hostapd_ctrl_iface_send", Source: "hostap: hostapd/ctrl_iface.c", Minor: true,
		Doc: "An event goes to the programs that are attached to the control socket, such as hostapd_cli."}
	pointReply = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "hostapd_ctrl_iface_receive", Source: "hostap: hostapd/ctrl_iface.c", Minor: true,
		Doc: "A command from the control socket gets its one reply."}
	pointHALAdd = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "Hostapd::addSingleAccessPoint",
		Source: sourceHAL,
		Doc:    "hostapd's AIDL service turns the framework's parcelables into the settings of one network."}
	pointHALRemove = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "Hostapd::removeAccessPointInternal",
		Source: sourceHAL, Minor: true,
		Doc: "The network ends, and its control socket with it. The daemon stays, ready for another."}
	pointStartAP = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "wpa_driver_nl80211_set_ap", Source: sourceDriver,
		Doc: "hostapd reaches the radio only by nl80211 messages, like any other program. This one carries the channel and the beacon to repeat."}
)

func replyPoint(string) *trace.Point { return pointReply }

// eapolWire marks nothing as secret: the keys in a handshake message are encrypted.
func eapolWire(packet []byte) trace.Wire { return trace.Wire{Protocol: trace.EAPOL, Bytes: packet} }

func outcome(status dot11.Status) string {
	if status == dot11.StatusSuccess || status == dot11.StatusSAEHashToElement {
		return "accepted"
	}
	return "refused, status " + strconv.Itoa(int(status))
}
