package radiusd

import "github.com/wifistack/wifistack/sim/trace"

const (
	radiusSource = "hostap: src/radius/radius_server.c"
	eapSource    = "hostap: src/eap_server/eap_server.c"
)

var (
	tpReceive = trace.Point{
		Layer: trace.Server, Dir: trace.Up, Name: "radius_server_receive_auth", Source: radiusSource,
		Doc: "An access point passes on what a station has said in EAP. The secret that it shares with " +
			"the server proves that the packet is from one of the network's own access points.",
	}
	tpDrop = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "radius_server_receive_auth", Source: radiusSource,
		Doc: "The server ignores a packet. The access point learns nothing from that: " +
			"it asks again, and in the end gives up.",
	}
	tpDuplicate = trace.Point{
		Layer: trace.Server, Dir: trace.Down, Name: "radius_server_request", Source: radiusSource,
		Doc: "The access point has asked again, so the reply was lost or late. EAP must not take a step twice, " +
			"and the server sends the reply that it has kept.",
	}
	tpSend = trace.Point{
		Layer: trace.Server, Dir: trace.Down, Name: "radius_server_encapsulate_eap", Source: radiusSource,
		Doc: "The server's EAP packet goes back in a RADIUS reply. An Access-Challenge asks for more. " +
			"An Access-Accept also gives the access point the key for the 4-way handshake.",
	}
	tpDecide = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "eap_sm_Policy_getDecision", Source: eapSource,
		Doc: "The method has ended, and the server admits the user or not. Only here is the reason known: " +
			"the access point gets a plain yes or no.",
	}
	tpTimeout = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "radius_server_session_timeout", Source: radiusSource,
		Doc: "A station has left in the middle of its conversation, which the server now forgets.",
	}
	tpIdentity = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "eap_user_get", Source: eapSource,
		Doc: "The station names its user. The first name travels in the open and may be anonymous; " +
			"the one inside the tunnel is the one that counts.",
	}
	tpMethod = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "eap_sm_Policy_getNextMethod", Source: eapSource,
		Doc: "The server proposes a method. A station that wants another answers with a Nak that names it.",
	}
	tpCertificate = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "tls_verify_cb", Source: "hostap: src/crypto/tls_openssl.c",
		Doc: "In EAP-TLS the user shows a certificate in place of a password. The server follows it up to its own CA.",
	}
	tpTLS = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "eap_server_tls_phase1",
		Source: "hostap: src/eap_server/eap_server_tls_common.c",
		Doc: "The TLS handshake ends: with keys that only the station and the server know, " +
			"or with an alert that says what one of them objects to.",
	}
	tpDoomed = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "eap_log_msg", Source: eapSource,
		Doc: "The server now knows that it will refuse, and why. The method may need another round to say so.",
	}
	tpStep = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "eap_server_sm_step", Source: eapSource, Minor: true,
		Doc: "The server's side of EAP has taken a step.",
	}
)
