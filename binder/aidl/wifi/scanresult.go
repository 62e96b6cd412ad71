package wifi

import (
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// ScanResult is an access point that a scan found.
type ScanResult struct {
	// SSID is empty, or all zero bytes, for a hidden network.
	SSID  dot11.SSID
	BSSID dot11.MAC
	// Capabilities lists the protection on offer, as in [WPA2-PSK-CCMP][ESS].
	Capabilities string
	Frequency    dot11.Freq
	Level        dot11.DBm
	// Timestamp is when it was last heard, since the world began.
	Timestamp time.Duration
	// ChannelWidth is that of the whole channel, whose primary 20 MHz are at Frequency.
	ChannelWidth dot11.Width
	// CenterFreq0 is the middle of a wide channel, or of the first half of 80+80 MHz.
	// CenterFreq1 is that of the second.
	CenterFreq0, CenterFreq1 dot11.Freq
	// Standard and Elements are left out by Android 5.1.
	Standard Standard
	Elements Elements
}

// ReadChannel sets the width and the centres from the elements of the beacon that was heard on r.Frequency.
func (r *ScanResult) ReadChannel(elements []byte) {
	span := frame.Elements(elements).Operation(r.Frequency).Span
	r.ChannelWidth, r.CenterFreq0, r.CenterFreq1 = span.Width, span.Center1, span.Center2
}

// Security reads the capabilities, and returns the best kind on offer. It is
// an enterprise kind only if the access point has nothing else.
func (r ScanResult) Security() dot11.Security {
	var psk, sae, owe, wpa bool
	other := dot11.Open
	for flag := range strings.SplitSeq(r.Capabilities, "]") {
		switch protocol, suites, _ := strings.Cut(strings.TrimPrefix(flag, "["), "-"); protocol {
		case "WEP":
			other = dot11.WEP
		case "WPA":
			other = SecurityEAP
			wpa = wpa || strings.Contains(suites, "PSK")
		case "WPA2", "RSN", "OSEN":
			other = SecurityEAP
			psk = psk || strings.Contains(suites, "PSK")
			sae = sae || strings.Contains(suites, "SAE")
			owe = owe || strings.Contains(suites, "OWE")
		}
	}
	switch {
	case psk && sae:
		return dot11.WPA2WPA3
	case psk:
		return dot11.WPA2
	case sae:
		return dot11.WPA3
	case owe:
		return dot11.OWE
	case wpa:
		return dot11.WPA
	case other == SecurityEAP:
		return r.EnterpriseSecurity()
	}
	return other
}

// EnterpriseSecurity returns the kind of 802.1X that the capabilities would stand for, if they have any.
// The framework spells its suites EAP/SHA1 and EAP/SHA256, and the supplicant EAP and EAP-SHA256. Only the
// framework tells whether management frames are protected, which WPA3 calls for.
func (r ScanResult) EnterpriseSecurity() dot11.Security {
	has := func(flag string) bool { return strings.Contains(r.Capabilities, flag) }
	switch {
	case has("TKIP"):
	case has("EAP/SHA256") && has("EAP/SHA1") && has("[MFPC]") && !has("[MFPR]"):
		return dot11.WPA2WPA3Enterprise
	case has("EAP/SHA256") && !has("EAP/SHA1") && has("[MFPR]"):
		return dot11.WPA3Enterprise
	case has("EAP-SHA256") && has("-EAP+"):
		return dot11.WPA2WPA3Enterprise
	case has("EAP-SHA256"):
		return dot11.WPA3Enterprise
	}
	return dot11.Enterprise
}

// CalculateSignalLevel turns a signal into one of so many bars, from 0.
func CalculateSignalLevel(rssi dot11.DBm, levels int) int {
	const weakest, strongest = -100, -55
	return int(min(max(rssi, weakest), strongest)-weakest) * max(levels-1, 0) / (strongest - weakest)
}
