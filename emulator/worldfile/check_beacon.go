package worldfile

import "github.com/wifistack/wifistack/dot11"

// maxColocated is how many neighbour reports nl80211 takes in the longest beacon that hostapd builds.
const maxColocated = 114

// roomForColocated leaves space for the elements of 802.11ac and of the first WPA, where host has them.
func roomForColocated(host AccessPoint) int {
	room := maxColocated
	if host.Width > 40 {
		room -= 2
	}
	if host.WPAMixed {
		room -= 2
	}
	return room
}

// beaconInterval lets an access point that is off have any interval: only the kernel
// refuses a long one, and not before the access point starts.
func (c *checker) beaconInterval(path string, ap AccessPoint) {
	if ap.BeaconInterval != 0 && (ap.BeaconInterval < minBeaconInterval || !ap.Disabled) {
		c.between(path, "beacon_interval", int(ap.BeaconInterval), minBeaconInterval, maxBeaconInterval)
	}
}

// canStart checks an access point that a step switches on.
func (c *checker) canStart(path, key, name string) {
	if interval := c.routers[name].BeaconInterval; interval > maxBeaconInterval {
		c.fail(path, key, "%s cannot start with a beacon_interval of %d: give it one from %d to %d",
			quote(name), interval, minBeaconInterval, maxBeaconInterval)
	}
}

func (c *checker) colocated(path string, ap AccessPoint) {
	host, found := c.routers[ap.Colocated]
	c.announced[ap.Colocated]++
	switch {
	case ap.Colocated == "":
	case ap.frequency().Band() != dot11.Band6GHz:
		c.fail(path, "colocated", "applies only to a 6 GHz access point: put it on that one, naming this one")
	case !found:
		c.fail(path, "colocated", "no access point has the name %s: give one that name", quote(ap.Colocated))
	case host.frequency().Band() == dot11.Band6GHz:
		c.fail(path, "colocated", "%s is on 6 GHz too: name a 2.4 or 5 GHz access point", quote(ap.Colocated))
	case c.announced[ap.Colocated] > roomForColocated(host) && !host.advertises():
		c.fail(path, "colocated", "the beacon of %s has room to announce %d access points: name another",
			quote(ap.Colocated), roomForColocated(host))
	}
}

func (c *checker) elements(path string, ap AccessPoint) {
	if ap.Capability != 0 && len(ap.Elements) == 0 {
		c.fail(path, "capability", "applies only together with elements")
	}
	if len(ap.Elements) > MaxElementsLen {
		c.fail(path, "elements", "a beacon holds at most %d bytes of elements, and this has %d",
			MaxElementsLen, len(ap.Elements))
	}
	for rest := ap.Elements; len(rest) > 0; rest = rest[2+int(rest[1]):] {
		if len(rest) < 2 || len(rest) < 2+int(rest[1]) {
			c.fail(path, "elements", "the element at byte %d is cut short: each is an id, a length and that many bytes",
				len(ap.Elements)-len(rest))
			return
		}
		if rest[0] == 0 {
			c.fail(path, "elements", "leave out the SSID element: it is made from ssid and hidden")
		}
	}
}
