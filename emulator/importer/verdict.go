package importer

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// settle moves the candidates that were read the right way into the survey, as one network each.
func (c *captureState) settle() error {
	c.countDoubts()
	kept := slices.DeleteFunc(c.candidates.networks, func(n *network) bool {
		return n.sender != nil && (n.reading != n.sender.choice() || n.reading == trimmed && n.sender.source.verified)
	})
	for _, n := range c.withoutCopies(kept) {
		n.origin = origin{}
		err := c.merge(n)
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *captureState) countDoubts() {
	var failed, edited, misfits int
	for _, s := range c.senders {
		doubted := s.trailer - s.verified
		switch {
		case s.choice() == whole:
			misfits += doubted
			continue
		case s.source.verified:
			failed += doubted + s.both
		default:
			edited += doubted + s.both
		}
		misfits += s.bare
	}
	c.notes.add(malformed, misfits, "")
	c.notes.add(failedFCS, failed, "")
	c.notes.add(editedFCS, edited, "")
}

// withoutCopies keeps one name for each BSSID where wrong checksums leave damage unseen: a second name there is a
// misread first. A hidden network's beacons have no name, and stay for [survey.revealHidden].
func (c *captureState) withoutCopies(all []*network) []*network {
	type face struct {
		bssid    dot11.MAC
		nameless bool
	}
	best := map[face]*network{}
	for _, n := range all {
		key := face{n.bssid, n.ssid.IsHidden()}
		other := best[key]
		if other == nil || other.reading == trimmed && (n.reading != trimmed || n.times > other.times) {
			best[key] = n
		}
	}
	return slices.DeleteFunc(all, func(n *network) bool {
		named := best[face{n.bssid, false}]
		if n.ssid.IsHidden() && named != nil && (n.reading == trimmed || named.reading == trimmed) {
			n.freq = named.freq // one of the two may have been heard from a neighbouring channel
		}
		isCopy := n.reading == trimmed && n.ssid != best[face{n.bssid, n.ssid.IsHidden()}].ssid
		if isCopy {
			c.notes.add(secondName, 1, n.label())
		}
		return isCopy
	})
}
