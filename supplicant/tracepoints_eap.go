package supplicant

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceEAPOL = "hostap: src/eapol_supp/eapol_supp_sm.c"
	sourceTLS   = "hostap: src/crypto/tls_openssl.c"
	sourceEAP   = "hostap: src/eap_peer/"
)

var (
	pointEAPOLStart = point(trace.Down, "eapol_sm_txStart", sourceEAPOL,
		"The station asks the access point to begin EAP. Most begin by themselves, right after the association.")
	pointEAPOLLogoff = point(trace.Down, "eapol_sm_txLogoff", sourceEAPOL,
		"The station gives up its access. It stays associated, but no data passes until it authenticates again.")
	pointEAPReceived = minor(trace.Up, "eapol_sm_rx_eapol", sourceEAPOL,
		"An EAP packet arrives. The access point only asks who is there; after that it relays for a RADIUS server.")
	pointEAPSent = minor(trace.Down, "eapol_sm_txSuppRsp", sourceEAPOL,
		"Each EAP request gets one response. A long TLS message takes several rounds.")
	pointEAPSilence = point(trace.Within, "eapol_port_timers_tick", sourceEAPOL,
		"The station has answered, and nothing more has come. No frame says why: the access point is waiting too.")
	pointEAPMethod = point(trace.Within, "eap_sm_allowMethod", sourceEAP+"eap.c",
		"The server proposes a method. The station takes it, or answers with those that it would take.")
	pointTLSSetup = point(trace.Within, "tls_connection_set_params", sourceTLS,
		"A certificate or key of the saved network cannot be loaded, so the station has to decline every method.")
	pointVerify = point(trace.Within, "tls_verify_cb", sourceTLS,
		"The station checks the server's certificate. Only this keeps it from giving its password to an impostor.")
	pointTunnel = point(trace.Within, "eap_peer_tls_process_helper", sourceEAP+"eap_tls_common.c",
		"The TLS handshake is over. Station and server share a secret that the access point has not seen.")
	pointPhase2 = point(trace.Down, "eap_peer_tls_encrypt", sourceEAP+"eap_tls_common.c",
		"Inside the tunnel, the station gives its real identity and shows that it knows the password.")
	pointEAPEnded = point(trace.Up, "wpa_supplicant_eapol_cb", "hostap: wpa_supplicant/wpas_glue.c",
		"EAP is over. On success the station has a master key, and the server gives the access point the same one.")
	pointCachedKey = point(trace.Within, "pmksa_cache_set_current", "hostap: src/rsn_supp/pmksa_cache.c",
		"The association request names a master key from an earlier run of EAP, in the hope of saving another.")
	pointSkipEAP = point(trace.Within, "eapol_sm_notify_cached", sourceEAPOL,
		"The access point goes straight to the 4-way handshake, with the cached key. No server is asked.")
	pointCacheMiss = point(trace.Within, "eapol_sm_abort_cached", sourceEAPOL,
		"The access point begins EAP although a cached key was named. It has forgotten the key, or never had it.")
)
