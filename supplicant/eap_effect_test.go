package supplicant_test

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
)

func heard(r *rig) string {
	r.during(soon, "")
	return strings.Join(r.seen, "\n")
}

// sentEAP returns the bytes of the station's responses, and how long the longest was.
func sentEAP(r *rig) (text string) {
	r.during(soon, "")
	longest := 0
	for _, step := range r.steps("eapol_sm_txSuppRsp") {
		text += string(step.Wire.Bytes)
		longest = max(longest, len(step.Wire.Bytes))
	}
	return fmt.Sprint(text, "longest: ", longest)
}

// offersKeyOnRoam reports whether the station names a key to an access point that it has never been with.
func offersKeyOnRoam(r *rig) string {
	events(time.Second, "", "ROAM "+farBSSID)(r)
	return fmt.Sprint("offered: ", len(r.steps("pmksa_cache_set_current")))
}

func enterprise(effects ...effect) []effect {
	for i := range effects {
		effects[i].security, effects[i].settings = dot11.Enterprise, login+"\n"+effects[i].settings
	}
	return effects
}

func allGlobalEffects() []effect {
	return slices.Concat(globalEffects, enterprise(
		effect{name: "okc", value: "1", probe: offersKeyOnRoam, want: "offered: 1"},
		effect{name: "cert_in_cb", value: "0", want: "shown: false",
			probe: func(r *rig) string { return fmt.Sprint("shown: ", strings.Contains(heard(r), " cert=30")) }},
		effect{name: "dot11RSNAConfigPMKReauthThreshold", value: "10", globals: "dot11RSNAConfigPMKLifetime=100",
			probe: events(30*time.Second, eapStarted), want: "3 events"},
	))
}

func allNetworkEffects() []effect {
	const joined, tls, certificate = "joined " + nearBSSID, "eap=TLS\n", "client_cert=\"/ana.pem\"\n"
	return slices.Concat(networkEffects, enterprise(
		effect{name: "identity", value: `"bo"`, probe: heard, want: "EAP-FAILURE"},
		effect{name: "password", value: `"wrong"`, probe: heard, want: "EAP-FAILURE"},
		effect{name: "anonymous_identity", value: `"nobody@uni.example"`, probe: sentEAP, want: "nobody@"},
		effect{name: "eap", value: "TTLS", probe: after(soon, status), want: "(EAP-TTLS)"},
		effect{name: "phase1", value: `"peapver=0"`, probe: after(soon, status), want: "EAP-PEAPv0"},
		effect{name: "phase2", value: `"auth=GTC"`, probe: after(soon, status), want: "method=GTC"},
		effect{name: "fragment_size", value: "100", probe: sentEAP, want: "longest: 114"},
		effect{name: "ca_cert", value: `"/other/ca.pem"`, probe: heard, want: "CERT-ERROR reason=1"},
		effect{name: "ca_path", value: `"/other"`, probe: heard, want: "CERT-ERROR reason=1"},
		effect{name: "subject_match", value: `"/CN=other"`, probe: heard, want: "CERT-ERROR reason=5"},
		effect{name: "altsubject_match", value: `"DNS:other"`, probe: heard, want: "CERT-ERROR reason=6"},
		effect{name: "domain_suffix_match", value: `"ni.example"`, probe: heard, want: "CERT-ERROR reason=9"},
		effect{name: "domain_match", value: `"uni.example"`, probe: heard, want: "CERT-ERROR reason=10"},
		effect{name: "client_cert", value: `"/ana.pem"`, settings: tls + `private_key="/ana.key"`,
			probe: joinedTo, want: joined},
		effect{name: "private_key", value: `"/ana.key"`, settings: tls + certificate, probe: joinedTo, want: joined},
		effect{name: "private_key_passwd", value: `"hunter2"`,
			settings: tls + certificate + `private_key="/locked.key"`, probe: joinedTo, want: joined},
		effect{name: "proactive_key_caching", value: "1", probe: offersKeyOnRoam, want: "offered: 1"},
	))
}
