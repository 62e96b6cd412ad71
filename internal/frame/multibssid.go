package frame

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// Profile is a network that sends no beacons of its own, but is described in the Multiple
// BSSID element of another's (IEEE 802.11-2020 9.4.2.45).
type Profile struct {
	BSSID      dot11.MAC
	Capability uint16
	// Elements are its own, and those that it inherits.
	Elements Elements
}

// Profiles returns the networks that a beacon or probe response from transmitter speaks for.
func (es Elements) Profiles(transmitter dot11.MAC) []Profile {
	profiles := es.BareProfiles(transmitter)
	for n := range profiles {
		profiles[n].Elements = es.inheritedBy(profiles[n].Elements)
	}
	return profiles
}

// BareProfiles is Profiles without the elements that they inherit.
func (es Elements) BareProfiles(transmitter dot11.MAC) (profiles []Profile) {
	const lastIndex = 46
	for _, own := range es.profileParts() {
		index := own.elements.Get(IDBSSIDIndex).Data()
		if len(index) == 0 || index[0] == 0 || index[0] > lastIndex {
			continue
		}
		// The networks' addresses differ only in their last bits, and count round there.
		bssid, mask := transmitter, byte(1<<own.bits-1)
		bssid[5] = bssid[5]&^mask | (bssid[5]+index[0])&mask
		profiles = append(profiles, Profile{bssid, le.Uint16(own.elements.First().Data()), own.elements})
	}
	return profiles
}

// profilePart is what one network has of its own, and how many bits of the address tell the networks apart.
type profilePart struct {
	bits     uint8
	elements Elements
}

// profileParts collects the profiles. One that does not fit into its element goes on at the start of the next.
func (es Elements) profileParts() (parts []profilePart) {
	const subProfile, mostBits = 0, 8
	open := false // the last element ended with a profile
	for e := range es.All() {
		if e.ID() != IDMultipleBSSID || len(e.Data()) < 4 || e.Data()[0] == 0 || e.Data()[0] > mostBits {
			continue
		}
		continues := open
		for sub := range Elements(e.Data()[1:]).All() {
			data := sub.Data()
			begins := len(data) >= 4 && ElementID(data[0]) == IDNontransmitted && data[1] == 2
			open = sub.ID() == subProfile && (begins || continues)
			if open && begins {
				parts = append(parts, profilePart{e.Data()[0], slices.Clone(data)})
			} else if open {
				parts[len(parts)-1].elements = append(parts[len(parts)-1].elements, data...)
			}
			continues = false
		}
	}
	return parts
}

// elementKind tells elements apart as inheritance does: by their identifier, and its extension if they have one.
type elementKind struct {
	id        ElementID
	extension ExtensionID
}

func (e Element) kind() elementKind {
	extension, _ := e.Extension()
	return elementKind{e.ID(), extension}
}

// inheritedBy returns the transmitter's elements with a profile's in their places (IEEE 802.11-2020 11.1.3.8.4).
func (es Elements) inheritedBy(own Elements) (whole Elements) {
	pending := slices.Collect(own.All())
	withheld := append(own.notInherited(), elementKind{id: IDMultipleBSSID})
	for _, e := range pending {
		withheld = append(withheld, e.kind())
	}
	take := func(wanted func(elementKind) bool) {
		pending = slices.DeleteFunc(pending, func(e Element) bool {
			if wanted(e.kind()) {
				whole = append(whole, e...)
			}
			return wanted(e.kind())
		})
	}
	for e := range es.All() {
		if !slices.Contains(withheld, e.kind()) {
			whole = append(whole, e...)
		}
		take(func(kind elementKind) bool { return kind == e.kind() })
	}
	take(func(kind elementKind) bool { return kind.id != IDNontransmitted && kind.extension != ExtNonInheritance })
	return whole
}

// Disowns reports whether a profile's Non-Inheritance element names one of the transmitter's.
func (es Elements) Disowns(e Element) bool { return slices.Contains(es.notInherited(), e.kind()) }

// notInherited reads the Non-Inheritance element: a list of identifiers, and one of extensions.
func (es Elements) notInherited() (kinds []elementKind) {
	data, _ := es.FindExtension(ExtNonInheritance)
	if len(data) == 0 || len(data) < 2+int(data[0]) {
		return nil
	}
	ids, rest := data[1:1+int(data[0])], data[1+int(data[0]):]
	if len(rest) < 1+int(rest[0]) {
		return nil
	}
	for _, id := range ids {
		kinds = append(kinds, elementKind{id: ElementID(id)})
	}
	for _, id := range rest[1 : 1+int(rest[0])] {
		kinds = append(kinds, elementKind{IDExtension, ExtensionID(id)})
	}
	return kinds
}
