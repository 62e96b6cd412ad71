package frame

import (
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
)

// ParseSupplicantFlags undoes [SupplicantFlags], in any letter case: it returns
// the least that a network with those flags advertises, and the flags and suites
// that it does not know. Flags name no group cipher, so [CompleteRSN] picks one.
func ParseSupplicantFlags(flags string) (capability Capability, es Elements, unknown []string) {
	var rsnx RSNX
	names := strings.FieldsFunc(strings.ToUpper(flags), func(r rune) bool { return r == '[' || r == ']' })
	tkip := slices.ContainsFunc(names, offersTKIP)
	for _, flag := range names {
		switch flag {
		case "ESS":
			capability |= CapESS
		case "IBSS":
			capability |= CapIBSS
		case "WEP":
			capability |= CapPrivacy
		case "SAE-H2E":
			rsnx |= RSNXHashToElement
		case "SAE-PK":
			rsnx |= RSNXSAEPK
		case "WPS", "WPS-PBC", "WPS-PIN", "WPS-AUTH":
			es = es.withWPS(flag != "WPS", flag == "WPS-PBC")
		case "OWE-TRANS", "OWE-TRANS-OPEN":
			es = es.WithVendor(VendorOWETransition)
		case "P2P":
			es = es.WithVendor(VendorP2P)
		case "HS20":
			es = es.WithVendor(VendorHS20, 0)
		case "MESH":
			es = es.With(IDMeshID)
		case "FILS":
			es = es.With(IDFILSIndication, 0, 0)
		case "UTF-8":
			es = es.With(IDExtendedCapabilities, append(make([]byte, extCapUTF8SSID/8), 1<<(extCapUTF8SSID%8))...)
		default:
			protocol, suites, _ := strings.Cut(flag, "-")
			if protocol != "WPA" && protocol != "WPA2" && protocol != "RSN" {
				unknown = append(unknown, flag)
				continue
			}
			r, strange := parseSuiteNames(suites)
			r = CompleteRSN(r, tkip)
			capability, unknown = capability|CapPrivacy, append(unknown, strange...)
			if protocol == "WPA" {
				es = es.WithWPA(r)
			} else {
				es = es.WithRSN(r)
			}
		}
	}
	return capability, es.WithRSNX(rsnx), unknown
}

func offersTKIP(flag string) bool {
	_, suites, _ := strings.Cut(flag, "-")
	r, _ := parseSuiteNames(suites)
	return r.HasPairwise(dot11.CipherTKIP)
}

// parseSuiteNames reads the likes of "PSK+PSK-SHA256-CCMP+TKIP-preauth".
func parseSuiteNames(text string) (r RSN, unknown []string) {
	text, preauth := strings.CutSuffix(text, "-PREAUTH")
	akms := text
	// Names have dashes of their own, so the ciphers start at the first dash that only ciphers follow.
	for at, c := range text {
		if c != '-' {
			continue
		}
		if ciphers, strange := suitesNamed(cipherNames, text[at+1:]); len(strange) == 0 {
			akms, r.Pairwise = text[:at], ciphers
			break
		}
	}
	r.AKMs, unknown = suitesNamed(akmNames, akms)
	if preauth {
		r.Capabilities |= RSNPreauth
	}
	return r, unknown
}

// ReservedSuite stands for one that is unknown here, so that its element is
// still whole, and its network does not pass for an open one.
const ReservedSuite = 0x000facff

// CompleteRSN fills in what an element needs and a list of scan results leaves out. Every station
// must be able to read broadcasts, so they use TKIP if the network offers it in this element or in its other.
func CompleteRSN(r RSN, offersTKIP bool) RSN {
	if len(r.AKMs) == 0 {
		r.AKMs = []dot11.AKM{ReservedSuite}
	}
	if len(r.Pairwise) == 0 {
		r.Pairwise = []dot11.Cipher{ReservedSuite}
	}
	switch {
	case r.Group != 0:
	case offersTKIP:
		r.Group = dot11.CipherTKIP
	case r.HasPairwise(dot11.CipherCCMP):
		r.Group = dot11.CipherCCMP
	default:
		r.Group = r.Pairwise[0]
	}
	if r.HasAKM(dot11.AKMSAE) || r.HasAKM(dot11.AKMOWE) { // neither may be offered without it
		r.Capabilities |= RSNMFPCapable
		if !r.HasAKM(dot11.AKMPSK) {
			r.Capabilities |= RSNMFPRequired
		}
	}
	return r
}

func suitesNamed[S comparable](table []suiteName[S], names string) (suites []S, unknown []string) {
	for name := range strings.FieldsFuncSeq(names, func(r rune) bool { return r == '+' }) {
		switch at := slices.IndexFunc(table, func(n suiteName[S]) bool { return strings.EqualFold(n.supplicant, name) }); {
		case at < 0:
			unknown = append(unknown, name)
		case !slices.Contains(suites, table[at].suite):
			suites = append(suites, table[at].suite)
		}
	}
	return suites, unknown
}

// withWPS appends the WPS element of a configured access point.
func (es Elements) withWPS(selectedRegistrar, pushButton bool) Elements {
	attrs := []byte{0x10, 0x4a, 0, 1, 0x10, 0x10, 0x44, 0, 1, 2} // version 1.0, configured
	if selectedRegistrar {
		attrs = append(attrs, 0x10, 0x41, 0, 1, 1)
	}
	if pushButton {
		attrs = append(attrs, 0x10, 0x12, 0, 2, 0, 4)
	}
	return es.WithVendor(VendorWPS, attrs...)
}
