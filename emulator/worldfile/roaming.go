package worldfile

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// maxDisassociate fits the request's timer, which counts beacons in 16 bits, at the shortest beacon interval.
const maxDisassociate = 15 * time.Minute

// Steer has a phone's access point ask it to move to another, with an 802.11v BSS transition request.
type Steer struct {
	Device string
	// To names the access point to move to.
	To string
	// Disassociate, if set, is how long the phone has before it is thrown out.
	Disassociate time.Duration
}

// Twin returns another access point of ap's network, to roam to. Its name, address, channel and place are left open.
func (ap AccessPoint) Twin() AccessPoint {
	return AccessPoint{
		SSID: ap.SSID, Security: ap.Security, Passphrase: ap.Passphrase, Hidden: ap.Hidden,
		RequirePMF: ap.RequirePMF, Users: ap.Users, RADIUS: ap.RADIUS,
		FastTransition: ap.FastTransition, NeighborReports: ap.NeighborReports, BSSTransition: ap.BSSTransition,
		Uplink: ap.Uplink, PortalAPI: ap.PortalAPI, PortalSession: ap.PortalSession,
	}
}

func roamingKeys() []key[AccessPoint] {
	return []key[AccessPoint]{
		field("fast_transition", boolean(), func(ap *AccessPoint) *bool { return &ap.FastTransition },
			"Offers 802.11r beside the usual suite. The routers of one SSID are one mobility domain. Default: false."),
		field("neighbor_reports", boolean(), func(ap *AccessPoint) *bool { return &ap.NeighborReports },
			"802.11k: names the other routers of its SSID to a client that asks. Default: false."),
		field("bss_transition", boolean(), func(ap *AccessPoint) *bool { return &ap.BSSTransition },
			"802.11v: lets a steer step ask a client to move. Default: false."),
		field("band_steering", boolean(), func(ap *AccessPoint) *bool { return &ap.BandSteering },
			"On 2.4 GHz: keeps off a client that a 5 GHz router of its SSID has heard. Default: false."),
	}
}

var transitionKinds = []dot11.Security{
	dot11.WPA2, dot11.WPA3, dot11.WPA2WPA3, Enterprise, dot11.WPA3Enterprise, dot11.WPA2WPA3Enterprise,
}

func (c *checker) roaming(path string, ap AccessPoint) {
	switch {
	case !ap.FastTransition:
	case !slices.Contains(transitionKinds, ap.Security):
		c.fail(path, "fast_transition", "802.11r hands on the keys of WPA2 and WPA3, which this network lacks: "+
			"remove it, or set security to wpa2, wpa3 or an enterprise kind")
	case ap.isOnlyListed():
		c.fail(path, "fast_transition", "a network with no users is only listed: add users")
	case len(ap.Elements) > 0:
		c.fail(path, "fast_transition", "needs the beacon that hostapd builds: remove elements")
	}
	const notOffered = "the elements do not offer this: remove it, or remove elements"
	elements := frame.Elements(ap.Elements)
	measurements, _ := elements.RMCapabilities()
	if len(elements) > 0 && ap.NeighborReports && measurements&frame.RMNeighborReport == 0 {
		c.fail(path, "neighbor_reports", notOffered)
	}
	if len(elements) > 0 && ap.BSSTransition && !elements.HasExtendedCapability(frame.ExtCapBSSTransition) {
		c.fail(path, "bss_transition", notOffered)
	}
	if ap.BandSteering && ap.band() != dot11.Band2GHz {
		c.fail(path, "band_steering",
			"applies only on 2.4 GHz: put it on the access point that clients should keep off")
	}
}

// band returns the band that ap is on, or will be on by default.
func (ap *AccessPoint) band() dot11.Band {
	switch {
	case ap.frequency() != 0:
		return ap.frequency().Band()
	case ap.Width > 40:
		return dot11.Band5GHz
	}
	return dot11.Band2GHz
}

func steerKind() stepKind {
	return kindOf("Has a phone's access point, which needs bss_transition, ask it to move to another.",
		[]string{"steer", "to"},
		need("steer", text[string](), func(s *Steer) *string { return &s.Device }, "The phone's name."),
		need("to", text[string](), func(s *Steer) *string { return &s.To }, "The access point to move to."),
		field("disassociate", nonZero(duration()), func(s *Steer) *time.Duration { return &s.Disassociate },
			"Throws the phone out if it is still there after this long. Default: never."),
	)
}

func (s Steer) check(c *checker, path string) {
	c.referOrRadio(path, "steer", s.Device, aPhone)
	c.refer(path, "to", s.To, aRouter)
	if s.Disassociate < 0 || s.Disassociate > maxDisassociate {
		c.fail(path, "disassociate", "expected a time of up to 15m, found %s", s.Disassociate)
	}
	if c.roles != nil && !c.canSteerTo(s.To) {
		c.fail(path, "steer",
			"no access point can send the request: give the one that the phone leaves bss_transition: true")
	}
}

func (c *checker) canSteerTo(target string) bool {
	for name, ap := range c.routers {
		if ap.BSSTransition && name != target {
			return true
		}
	}
	return false
}

func (Steer) control() {}
