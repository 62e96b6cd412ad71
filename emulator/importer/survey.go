package importer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
)

// weakest is the lowest signal that a world file takes.
const weakest = -120

// identity tells one network from another.
type identity struct {
	bssid dot11.MAC
	ssid  dot11.SSID
	// listedFreq is set for text, where blanked addresses make different networks
	// look alike. In a capture, a network that changes channel stays the same.
	listedFreq dot11.Freq
	// redactedAt is the line of an entry whose address is partly or wholly unknown.
	redactedAt int
	// origin keeps the readings of a capture's frames apart, until one is chosen.
	origin
}

// sighting is one beacon, probe response or entry of a scan.
type sighting struct {
	identity
	freq       dot11.Freq
	width      shownWidth // from text; a capture has it in its elements
	signal     dot11.DBm  // zero if unknown
	capability frame.Capability
	elements   frame.Elements
	country    dot11.Country
	isResponse bool
	packet     int // its number in a capture
	// rebuilt marks elements that were made from text, and not captured.
	rebuilt bool
	// unaddressed marks an entry of a list that gives no BSSID.
	unaddressed bool
}

// network is all the sightings of one identity.
type network struct {
	sighting
	heard  [-weakest + 1]uint32 // how often at each level, by its negative
	times  int
	hidden bool
}

// survey collects networks in the order of their first sighting.
type survey struct {
	networks []*network
	index    map[identity]*network
	// names are those by which stations have asked to join.
	names map[dot11.MAC]dot11.SSID
	notes notes
	limit int // on networks
}

func newSurvey(limit int) *survey {
	return &survey{limit: limit, index: map[identity]*network{}, names: map[dot11.MAC]dot11.SSID{}}
}

var errTooMany = fmt.Errorf("more than %d networks, which is the most that a world holds: import a part of the file", worldfile.MaxAccessPoints)

// find returns the network with an identity, which is empty if it is new.
func (s *survey) find(id identity) (*network, error) {
	if n := s.index[id]; n != nil {
		return n, nil
	}
	if len(s.networks) == s.limit {
		return nil, errTooMany
	}
	n := &network{}
	s.networks, s.index[id] = append(s.networks, n), n
	return n, nil
}

func (s *survey) add(seen sighting) error {
	n, err := s.find(seen.identity)
	if err != nil {
		return err
	}
	n.times++
	if seen.signal < 0 {
		n.heard[-max(seen.signal, weakest)]++
	}
	n.update(seen)
	return nil
}

// merge adds all the sightings of a network from another survey.
func (s *survey) merge(other *network) error {
	n, err := s.find(other.identity)
	if err != nil {
		return err
	}
	n.addLevels(other)
	later := other.sighting
	if later.packet < n.packet {
		n.sighting, later = later, n.sighting
	}
	n.update(later)
	return nil
}

// update keeps the latest of a network's sightings. As in Linux's scan results, a
// probe response counts for more than a beacon.
func (n *network) update(seen sighting) {
	if seen.isResponse || !n.isResponse || seen.freq != n.freq {
		seen.freq, seen.elements = cmp.Or(seen.freq, n.freq), append(n.elements[:0], seen.elements...)
		n.sighting = seen
	}
}

func (n *network) addLevels(other *network) {
	for level, times := range other.heard {
		n.heard[level] += times
	}
}

// medianSignal is not swayed by the odd reading, and is zero if there was none.
func (n *network) medianSignal() dot11.DBm {
	total := 0
	for _, times := range n.heard {
		total += int(times)
	}
	passed := 0
	for level, times := range n.heard {
		passed += int(times)
		if 2*passed >= total {
			return dot11.DBm(-level)
		}
	}
	return 0
}

// revealHidden joins each nameless network with the name that it has elsewhere in the input.
func (s *survey) revealHidden() {
	type radio struct {
		bssid      dot11.MAC
		freq       dot11.Freq
		redactedAt int
	}
	named := map[radio]*network{}
	for _, n := range s.networks {
		if !n.ssid.IsHidden() {
			named[radio{n.bssid, n.freq, n.redactedAt}] = n
		}
	}
	s.networks = slices.DeleteFunc(s.networks, func(n *network) bool {
		if !n.ssid.IsHidden() {
			return false
		}
		if twin := named[radio{n.bssid, n.freq, n.redactedAt}]; twin != nil {
			twin.hidden = true
			twin.addLevels(n)
			return true
		}
		if name, found := s.names[n.bssid]; found {
			n.ssid, n.hidden = name, true
		}
		return false
	})
}
