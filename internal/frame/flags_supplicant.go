package frame

import (
	"encoding/binary"
	"errors"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
)

// Suites that only appear in scan results.
const (
	akmWPANone      dot11.AKM = 0x000fac00
	akmFILSSHA256   dot11.AKM = 0x000fac0e
	akmFILSSHA384   dot11.AKM = 0x000fac0f
	akmFTFILSSHA256 dot11.AKM = 0x000fac10
	akmFTFILSSHA384 dot11.AKM = 0x000fac11
	akmOSEN         dot11.AKM = 0x506f9a01
	akmDPP          dot11.AKM = 0x506f9a02

	extCapUTF8SSID = 48
)

// suiteName is how the supplicant and Android each spell a suite; empty if one does not know it.
type suiteName[S comparable] struct {
	suite               S
	supplicant, android string
}

// Both tables are in the order in which the supplicant lists suites.
var (
	akmNames = []suiteName[dot11.AKM]{
		{dot11.AKM8021X, "EAP", "EAP/SHA1"},
		{dot11.AKMPSK, "PSK", "PSK"},
		{akmWPANone, "None", ""},
		{dot11.AKMSAE, "SAE", "SAE"},
		{dot11.AKMFT8021X, "FT/EAP", "FT/EAP"},
		{dot11.AKMFTPSK, "FT/PSK", "FT/PSK"},
		{dot11.AKMFTSAE, "FT/SAE", "FT/SAE"},
		{dot11.AKM8021XSHA256, "EAP-SHA256", "EAP/SHA256"},
		{dot11.AKMPSKSHA256, "PSK-SHA256", "PSK-SHA256"},
		{dot11.AKMSuiteB, "EAP-SUITE-B", ""},
		{dot11.AKMSuiteB192, "EAP-SUITE-B-192", "EAP_SUITE_B_192"},
		{akmFILSSHA256, "FILS-SHA256", "EAP-FILS-SHA256"},
		{akmFILSSHA384, "FILS-SHA384", "EAP-FILS-SHA384"},
		{akmFTFILSSHA256, "FT-FILS-SHA256", ""},
		{akmFTFILSSHA384, "FT-FILS-SHA384", ""},
		{dot11.AKMOWE, "OWE", "OWE"},
		{akmDPP, "DPP", "DPP"},
		{akmOSEN, "OSEN", "OSEN"},
	}
	cipherNames = []suiteName[dot11.Cipher]{
		{dot11.CipherCCMP256, "CCMP-256", ""},
		{dot11.CipherGCMP256, "GCMP-256", "GCMP-256"},
		{dot11.CipherCCMP, "CCMP", "CCMP"},
		{dot11.CipherGCMP, "GCMP", ""},
		{dot11.CipherTKIP, "TKIP", "TKIP"},
		{dot11.CipherUseGroup, "NONE", "None"},
	}
)

// SupplicantFlags returns a network's flags as wpa_supplicant 2.10 prints them,
// such as "[WPA2-PSK-CCMP][ESS]". Android 5.1 passes this text on unchanged.
func SupplicantFlags(capability Capability, es Elements) string {
	var b strings.Builder
	flag := func(set bool, text string) {
		if set {
			b.WriteString(text)
		}
	}
	vendor := func(vendor VendorType) bool { _, ok := es.FindVendor(vendor); return ok }
	hasRSN, isMesh := es.Get(IDRSN) != nil, es.Get(IDMeshID) != nil

	wpa, err := es.WPA()
	b.WriteString(supplicantSuites("WPA", wpa, err))
	protocol := "WPA2"
	if isMesh {
		protocol = "RSN"
	}
	rsn, err := es.RSN()
	b.WriteString(supplicantSuites(protocol, rsn, err))
	flag(es.RSNX()&RSNXHashToElement != 0, "[SAE-H2E]")
	flag(es.RSNX()&RSNXSAEPK != 0, "[SAE-PK]")
	osen, err := es.osen()
	b.WriteString(supplicantSuites("OSEN", osen, err))
	flag(vendor(VendorOWETransition) && hasRSN, "[OWE-TRANS]")
	flag(vendor(VendorOWETransition) && !hasRSN, "[OWE-TRANS-OPEN]")
	b.WriteString(wpsFlag(es))
	flag(capability&CapPrivacy != 0 && !hasRSN && !vendor(VendorWPA) && !vendor(VendorOSEN), "[WEP]")
	flag(isMesh, "[MESH]")
	flag(capability&CapIBSS != 0, "[IBSS]")
	flag(capability&CapESS != 0, "[ESS]")
	flag(vendor(VendorP2P), "[P2P]")
	flag(vendor(VendorHS20) && hasRSN, "[HS20]")
	flag(es.Get(IDFILSIndication) != nil, "[FILS]")
	flag(es.Get(IDMultiBand) != nil, "[FST]")
	flag(es.HasExtendedCapability(extCapUTF8SSID), "[UTF-8]")
	return b.String()
}

// osen parses Hotspot 2.0's sign-up element: an RSN element without the version.
func (es Elements) osen() (RSN, error) {
	data, ok := es.FindVendor(VendorOSEN)
	if !ok {
		return RSN{}, ErrAbsent
	}
	return ParseRSN(append([]byte{rsnVersion, 0}, data...))
}

func supplicantSuites(protocol string, r RSN, err error) string {
	switch {
	case errors.Is(err, ErrAbsent):
		return ""
	case err != nil:
		return "[" + protocol + "-?]"
	}
	end := "]"
	if r.Capabilities&RSNPreauth != 0 {
		end = "-preauth]"
	}
	return "[" + protocol + "-" + supplicantNames(akmNames, r.AKMs) + "-" + supplicantNames(cipherNames, r.Pairwise) + end
}

func supplicantNames[S comparable](table []suiteName[S], suites []S) string {
	names := make([]string, 0, 4)
	for _, entry := range table {
		if slices.Contains(suites, entry.suite) {
			names = append(names, entry.supplicant)
		}
	}
	return strings.Join(names, "+")
}

// wpsFlag tells whether a WPS registrar is waiting for a button press or a PIN.
func wpsFlag(es Elements) string {
	const attrPasswordID, attrSelectedRegistrar, pushButton = 0x1012, 0x1041, "\x00\x04"
	var attrs []byte // they may be spread over several elements
	found := false
	for e := range es.All() {
		if e.Vendor() == VendorWPS {
			attrs, found = append(attrs, e.VendorData()...), true
		}
	}
	var selected, button bool
	for len(attrs) >= 4 {
		id, end := binary.BigEndian.Uint16(attrs), 4+int(binary.BigEndian.Uint16(attrs[2:]))
		if end > len(attrs) {
			break
		}
		selected = selected || id == attrSelectedRegistrar && end == 5 && attrs[4] != 0
		button = button || id == attrPasswordID && string(attrs[4:end]) == pushButton
		attrs = attrs[end:]
	}
	switch {
	case !found:
		return ""
	case selected && button:
		return "[WPS-PBC]"
	case selected:
		return "[WPS-PIN]"
	}
	return "[WPS]"
}
