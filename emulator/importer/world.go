package importer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/spectrum"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/rsn"
)

// world describes what the survey found.
func (s *survey) world() (worldfile.World, error) {
	s.revealHidden()
	for _, n := range s.networks {
		if n.freq == 0 {
			n.freq = dot11.Channel(1).Freq(dot11.Band2GHz)
			s.notes.add(noChannel, 1, n.label())
		}
	}
	world := worldfile.World{Country: s.country()}
	s.networks = slices.DeleteFunc(s.networks, func(n *network) bool {
		allowed := worldfile.Allows(world.Country, n.freq)
		if !allowed {
			s.notes.add(forbidden, 1, fmt.Sprintf("%s on %d MHz", n.label(), n.freq))
		}
		return !allowed
	})
	if len(s.networks) == 0 {
		return worldfile.World{}, s.notes.nothingFound("none is on a channel of 2.4, 5 or 6 GHz")
	}
	s.repairAddresses()
	s.announce6GHz()
	rules, _ := spectrum.Of(world.Country)
	for _, n := range s.networks {
		world.AccessPoints = append(world.AccessPoints, s.accessPoint(n, rules))
	}
	_, err := world.Complete()
	return world, err
}

func (n *network) label() string {
	switch {
	case n.ssid.IsHidden() && n.unaddressed:
		return fmt.Sprintf("line %d", n.redactedAt)
	case n.ssid.IsHidden():
		return n.bssid.String()
	}
	return string(n.ssid)
}

// country returns one that allows the most networks, and among those the one that most of them name.
func (s *survey) country() dot11.Country {
	onFreq, votes := map[dot11.Freq]int{}, map[dot11.Country]int{}
	for _, n := range s.networks {
		onFreq[n.freq]++
		votes[n.country]++
	}
	allowed := map[dot11.Country]int{}
	candidates := slices.DeleteFunc(spectrum.Countries(), func(c dot11.Country) bool { return c == dot11.WorldDomain })
	for _, country := range candidates {
		rules, _ := spectrum.Of(country)
		for freq, networks := range onFreq {
			if rules.Allows(freq) {
				allowed[country] += networks
			}
		}
	}
	return slices.MaxFunc(candidates, func(a, b dot11.Country) int { return cmp.Or(allowed[a]-allowed[b], votes[a]-votes[b]) })
}

// repairAddresses gives each network an address of its own. Those that are fine as they are come first.
func (s *survey) repairAddresses() {
	const groupBit, localBit = 1, 2
	taken := map[dot11.MAC]bool{}
	var broken []*network
	for _, n := range s.networks {
		switch {
		case n.unaddressed:
			s.notes.add(noAddress, 1, n.label())
		case n.redactedAt > 0 || n.bssid.IsZero():
			s.notes.add(redacted, 1, n.label())
			n.bssid[0] |= localBit
		case n.bssid.IsGroup():
			s.notes.add(groupAddress, 1, n.bssid.String())
		case taken[n.bssid]:
			s.notes.add(sharedAddress, 1, n.label())
		default:
			taken[n.bssid] = true
			continue
		}
		broken = append(broken, n)
	}
	spare := 0
	for _, n := range broken {
		for n.bssid[0] &^= groupBit; taken[n.bssid] || n.bssid.IsZero(); {
			spare++
			n.bssid = dot11.MAC{localBit, 0, 0, 1, byte(spare >> 8), byte(spare)}
		}
		taken[n.bssid] = true
	}
}

// announce6GHz has a network of a lower band report each 6 GHz channel that a scan
// would skip: one that is neither a preferred scanning channel nor reported already.
func (s *survey) announce6GHz() {
	const preferredEvery, firstPreferred = 16, 5
	var herald *network
	reported := map[dot11.Freq]bool{}
	for _, n := range s.networks {
		if n.freq.Band() == dot11.Band6GHz {
			continue
		}
		for _, neighbor := range n.elements.Neighbors() {
			reported[neighbor.Freq] = reported[neighbor.Freq] || neighbor.Colocated
		}
		if herald == nil || len(n.elements) < len(herald.elements) { // the one with the most room
			herald = n
		}
	}
	for _, n := range s.networks {
		switch {
		case n.freq.Band() != dot11.Band6GHz, n.freq.Channel()%preferredEvery == firstPreferred, reported[n.freq]:
		case herald == nil:
			s.notes.add(unannounced, 1, n.label())
		default:
			reported[n.freq] = true
			herald.elements = herald.elements.WithNeighbors(frame.Neighbor{Freq: n.freq, BSSID: n.bssid, ShortSSID: frame.ShortSSID(n.ssid), Colocated: true})
			s.notes.add(announced, 1, n.label())
		}
	}
}

func (s *survey) accessPoint(n *network, rules spectrum.Rules) worldfile.AccessPoint {
	ap := worldfile.AccessPoint{SSID: n.ssid, BSSID: n.bssid, Hidden: n.hidden, Frequency: n.freq, Signal: n.medianSignal()}
	span := s.settleWidth(n, rules)
	elements := s.replayable(n)
	var joinable bool
	ap.Security, joinable = security(n.capability, elements)
	if ap.Security == dot11.WEP {
		ap.Passphrase = wepPlaceholder
	} else if ap.Security.NeedsPassphrase() {
		ap.Passphrase = Placeholder
	}
	if usual, _ := phy.Around(n.freq, span.Width); !n.rebuilt || !isOrdinary(n) || span != usual {
		ap.Elements, ap.Capability = elements, uint16(n.capability)
	}
	// The elements have the last word, since those of the width may have been cut off.
	if width := rules.Fit(elements.Operation(n.freq).Span).Width; width != dot11.Width20 {
		ap.Width = width.MHz()
	}
	if !joinable {
		s.notes.add(cannotBeJoined, 1, n.label())
	}
	if ap.Security == worldfile.Enterprise && offers8021X(elements) {
		s.notes.add(needsUsers, 1, n.label())
	}
	if ap.Hidden {
		s.notes.add(revealed, 1, n.label())
	}
	if ap.Signal == 0 {
		s.notes.add(noSignal, 1, n.label())
	}
	return ap
}

// replayable returns the elements that stay true from one beacon to the next.
func (s *survey) replayable(n *network) frame.Elements {
	const channelSwitch, quiet, extendedChannelSwitch = 37, 40, 60
	var kept frame.Elements
	if n.elements.Get(frame.IDRates) == nil {
		rates := frame.BandRates(n.freq.Band())
		kept = kept.WithRates(rates)
		if n.rebuilt && n.freq.Band() != dot11.Band6GHz {
			kept = kept.WithDSParams(n.freq.Channel()).WithExtendedRates(rates)
		}
	}
	for e := range n.elements.All() {
		switch e.ID() {
		case frame.IDSSID, frame.IDTIM, channelSwitch, quiet, extendedChannelSwitch, frame.IDMultipleBSSID:
			continue
		default:
		}
		if len(kept)+len(e) > worldfile.MaxElementsLen {
			s.notes.add(longElements, 1, n.label())
			break
		}
		kept = append(kept, e...)
	}
	return kept
}

// isOrdinary reports whether our own hostapd gives an open or WPA2 network the
// same flags, so that the world file need not spell out its elements.
func isOrdinary(n *network) bool {
	const open, wpa2 = "[ESS]", "[WPA2-PSK-CCMP][ESS]"
	flags := frame.SupplicantFlags(n.capability, n.elements)
	rsn, _ := n.elements.RSN()
	return n.freq.Band() != dot11.Band6GHz && n.elements.Get(frame.IDReducedNeighbor) == nil &&
		(flags == open || flags == wpa2 && rsn.Group == dot11.CipherCCMP && len(rsn.AKMs) == 1 && !rsn.MFPCapable())
}

// security names a network's kind, and tells whether a phone has the ciphers to join it.
func security(capability frame.Capability, es frame.Elements) (kind dot11.Security, joinable bool) {
	const saeExtKey, ftSAEExtKey = 0x000fac18, 0x000fac19
	_, hasWPA := es.FindVendor(frame.VendorWPA)
	wpa, _ := es.WPA()
	rsn, err := es.RSN()
	served := capability&frame.CapESS != 0
	switch {
	case err == nil:
	case hasWPA && len(wpa.AKMs) > 0 && !wpa.HasAKM(dot11.AKMPSK):
		return worldfile.Enterprise, false
	case hasWPA:
		return dot11.WPA, served && hasCiphers(wpa)
	case capability&frame.CapPrivacy != 0:
		return dot11.WEP, served && es.Get(frame.IDRSN) == nil
	default:
		return dot11.Open, served
	}
	offers := func(akms ...dot11.AKM) bool { return slices.ContainsFunc(akms, rsn.HasAKM) }
	psk := offers(dot11.AKMPSK, dot11.AKMPSKSHA256, dot11.AKMFTPSK)
	sae := offers(dot11.AKMSAE, dot11.AKMFTSAE, saeExtKey, ftSAEExtKey)
	switch {
	case psk && sae:
		kind = dot11.WPA2WPA3
	case psk:
		kind = dot11.WPA2
	case sae:
		kind = dot11.WPA3
	case offers(dot11.AKMOWE):
		kind = dot11.OWE
	default:
		kind = worldfile.Enterprise
	}
	// Only the oldest suite goes with TKIP.
	newer := rsn.HasPairwise(dot11.CipherCCMP) && offers(dot11.AKMPSKSHA256, dot11.AKMSAE, dot11.AKMOWE)
	return kind, served && hasCiphers(rsn) && (newer || offers(dot11.AKMPSK))
}

// offers8021X reports whether a network has the plain suite of WPA2-Enterprise, which its users would join with.
func offers8021X(es frame.Elements) bool {
	offer, err := es.RSN()
	return err == nil && offer.HasAKM(dot11.AKM8021X) && offer.Group == dot11.CipherCCMP &&
		offer.HasPairwise(dot11.CipherCCMP)
}

func hasCiphers(offer frame.RSN) bool {
	known := func(cipher dot11.Cipher) bool { return slices.Contains(rsn.Ciphers, cipher) }
	return known(offer.Group) && slices.ContainsFunc(offer.Pairwise, known)
}
