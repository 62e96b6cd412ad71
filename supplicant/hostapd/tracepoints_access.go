package hostapd

import "github.com/wifistack/wifistack/sim/trace"

const (
	source8021X  = "hostap: src/ap/ieee802_1x.c"
	sourceRADIUS = "hostap: src/radius/radius_client.c"
)

// Who is let in.
var (
	pointACL = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "hostapd_check_acl",
		Source: "hostap: src/ap/ieee802_11_auth.c",
		Doc: "The router's MAC filter keeps this address out. " +
			"The station gets no probe response, and only status 1 if it asks to join, so it cannot tell why."}
	pointSteered = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "sta_track_seen_on",
		Source: "hostap: src/ap/beacon.c",
		Doc: "Band steering: a radio on a better band has heard this station too, so this one hides from it. " +
			"If it asks to join anyway, status 82 names the other."}
	pointFull = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ap_sta_add", Source: sourceStation,
		Doc: "The router has as many stations as it may, and answers with status 17. " +
			"One that left without a word keeps its place until it is missed."}
	pointFault = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ieee802_11_mgmt", Source: sourceMLME,
		Doc: "An injected fault has the router refuse a request that it would have granted."}
)

// IEEE 802.1X and RADIUS.
var (
	pointPortStart = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ieee802_1x_new_station",
		Source: source8021X,
		Doc: "The station is associated, but its port passes only EAPOL. " +
			"It opens once a RADIUS server has accepted the user."}
	pointPortCached = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "pmksa_cache_to_eapol_data",
		Source: "hostap: src/ap/pmksa_cache_auth.c",
		Doc: "The station names a master key from an earlier visit, and the router still has it. " +
			"The server is not asked, and the 4-way handshake follows at once."}
	pointEAPSent = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "ieee802_1x_send", Source: source8021X,
		Doc: "An EAP packet goes to the station. Only the first, which asks who the user is, " +
			"is the router's own; the rest are the server's."}
	pointEAPReceived = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "handle_eap_response",
		Source: source8021X, Minor: true,
		Doc: "The station answers an EAP request. The router passes the answer on without understanding it."}
	pointIdentity = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ieee802_1x_learn_identity",
		Source: source8021X,
		Doc:    "This name travels in the clear. It may be an anonymous one, with the real name inside the tunnel."}
	pointEAPOLOther = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "ieee802_1x_receive", Source: source8021X,
		Doc: "EAPOL packets are sorted by type. EAPOL-Start begins EAP anew, and what comes out of turn is dropped."}
	pointRADIUSSent = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "ieee802_1x_encapsulate_radius",
		Source: source8021X,
		Doc:    "The station's EAP packet goes to the RADIUS server, in a UDP datagram signed with a shared secret."}
	pointRADIUSReceived = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "ieee802_1x_receive_auth",
		Source: source8021X,
		Doc: "A challenge carries the server's next EAP request. An accept or a reject is its verdict, " +
			"and an accept brings the master key."}
	pointRADIUSAgain = &trace.Point{Layer: trace.Hostapd, Dir: trace.Down, Name: "radius_client_retransmit",
		Source: sourceRADIUS,
		Doc:    "The server has not answered. The request is sent again after 3 seconds, and then ever more slowly."}
	pointRADIUSDropped = &trace.Point{Layer: trace.Hostapd, Dir: trace.Up, Name: "radius_client_receive",
		Source: sourceRADIUS,
		Doc:    "A reply fails its checks and is dropped. A wrong shared secret thus looks like a silent server."}
	pointPortAbort = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ieee802_1x_abort_auth",
		Source: source8021X,
		Doc: "One side has been silent for too long. After a silent server EAP begins once more; " +
			"a silent station is thrown out."}
	pointPortFinished = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ieee802_1x_finished",
		Source: source8021X,
		Doc: "802.1X is over. After a success the master key is kept for the station's next visit; " +
			"after a failure the station is thrown out with reason 23."}
	pointReauth = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "eapol_auth_reauthenticate",
		Source: "hostap: src/eapol_auth/eapol_auth_sm.c",
		Doc:    "The user is checked again, and gets a new master key. Data flows meanwhile."}
	pointSessionOver = &trace.Point{Layer: trace.Hostapd, Dir: trace.Within, Name: "ap_handle_session_timer",
		Source: sourceStation,
		Doc:    "The time that the RADIUS server allowed this user is up."}
)
