package worldfile

import (
	"cmp"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/spectrum"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/phymode"
)

// Bits of the capability field (IEEE 802.11-2020 9.4.1.4).
const (
	capabilityESS     = 0x0001
	capabilityPrivacy = 0x0010
)

// Advertisement is what an access point says of itself in beacons and probe responses.
type Advertisement struct {
	// Elements follow the SSID element, which is not among them.
	Elements   []byte
	Capability uint16
}

// Advertised returns what ap advertises in place of what hostapd would build:
// its Elements, or the few of a WEP or WPA network, or of an enterprise one with no users. It
// reports false if neither applies. Call it on a completed description.
func (ap AccessPoint) Advertised() (Advertisement, bool) {
	if !ap.advertises() {
		return Advertisement{}, false
	}
	elements, capability := ap.Elements, uint16(capabilityESS)
	if len(elements) == 0 {
		elements = ap.withManagement(ap.legacyElements())
	}
	if ap.NeighborReports {
		capability |= uint16(frame.CapRadioMeasure)
	}
	if ap.Security != "" && ap.Security != dot11.Open {
		capability |= capabilityPrivacy
	}
	return Advertisement{elements, cmp.Or(ap.Capability, capability)}, true
}

func (ap AccessPoint) advertises() bool {
	return len(ap.Elements) > 0 || ap.isLegacy() || ap.isOnlyListed()
}

// isOnlyListed is true of an enterprise network as an import describes one: it needs no RADIUS server.
func (ap AccessPoint) isOnlyListed() bool { return ap.Security == Enterprise && len(ap.Users) == 0 }

func (ap AccessPoint) isLegacy() bool { return ap.Security == WEP || ap.Security == WPA }

// Joinable reports whether stations can use ap's kind of security. With WEP and WPA, that takes a valid
// passphrase, and with [Enterprise] a user.
func (ap AccessPoint) Joinable() bool {
	if ap.isLegacy() {
		return checkPassphrase(ap.Security, ap.Passphrase) == nil
	}
	return !ap.isOnlyListed()
}

func (ap AccessPoint) legacyElements() []byte {
	elements := []byte{1, 8, 0x8c, 0x12, 0x98, 0x24, 0xb0, 0x48, 0x60, 0x6c, 3, 1, byte(ap.Channel)}
	switch ap.Security {
	case WPA:
		elements = append(elements, 221, 22, 0, 0x50, 0xf2, 1, 1, 0, 0, 0x50, 0xf2, 2, 1, 0, 0, 0x50, 0xf2, 2, 1, 0, 0, 0x50, 0xf2, 2)
	case Enterprise:
		elements = append(elements, 48, 20, 1, 0, 0, 0x0f, 0xac, 4, 1, 0, 0, 0x0f, 0xac, 4, 1, 0, 0, 0x0f, 0xac, 1, 0, 0)
	default: // WEP has only the Privacy bit
	}
	if span, _ := phy.Around(ap.Frequency, spectrum.Width(ap.Width)); span.Width != dot11.Width20 {
		elements = phymode.Usual(span).Append(elements).WithWMMParameters()
	}
	return elements
}

// withManagement adds what offers 802.11k and 802.11v. hostapd serves only what its beacons offer.
func (ap AccessPoint) withManagement(elements frame.Elements) frame.Elements {
	if ap.NeighborReports {
		elements = elements.WithRMCapabilities(frame.RMNeighborReport)
	}
	if ap.BSSTransition {
		elements = elements.WithExtendedCapabilities(nil, frame.ExtCapBSSTransition)
	}
	return elements
}
