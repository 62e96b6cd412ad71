package importer

import (
	"cmp"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// sight reads a beacon or a probe response.
func sight(f frame.Frame, p packet) (sighting, bool) {
	beacon, err := frame.ParseBeacon(f.Body)
	ssid, named := beacon.Elements.SSID()
	if err != nil || !named || f.IsProtected() || f.Fragment != 0 {
		return sighting{}, false
	}
	country, _ := beacon.Elements.Country()
	return sighting{
		identity: identity{bssid: f.BSSID(), ssid: ssid},
		freq:     frequency(beacon.Elements, p.freq), signal: p.signal, country: country,
		capability: beacon.Capability, elements: beacon.Elements, isResponse: f.Kind == frame.KindProbeResponse,
	}, true
}

// frequency prefers the channel that a network names, since a radio also hears its neighbouring channels.
func frequency(es frame.Elements, heardOn dot11.Freq) dot11.Freq {
	if freq := es.Primary6GHz(); freq != 0 {
		return freq
	}
	if heardOn.Band() == dot11.Band6GHz {
		return heardOn
	}
	channel, _ := es.Channel()
	return cmp.Or(channelFreq(channel), heardOn)
}

// channelFreq is for a channel number without a band, which is taken to be 2.4 or 5 GHz.
func channelFreq(channel dot11.Channel) dot11.Freq {
	return cmp.Or(channel.Freq(dot11.Band2GHz), channel.Freq(dot11.Band5GHz))
}

// nontransmitted returns the other networks in a beacon, which a scan lists as if each had its own.
func nontransmitted(carrier sighting) []sighting {
	var all []sighting
	for _, profile := range carrier.elements.BareProfiles(carrier.bssid) {
		ssid, named := profile.Elements.SSID()
		if !named {
			continue
		}
		seen := carrier
		seen.bssid, seen.ssid, seen.capability = profile.BSSID, ssid, frame.Capability(profile.Capability)
		seen.elements = inherit(carrier.elements, profile.Elements)
		all = append(all, seen)
	}
	return all
}

// inherit returns the carrier's elements that a profile neither replaces nor disowns, then the profile's own.
func inherit(carrier, profile frame.Elements) frame.Elements {
	var es frame.Elements
	for e := range carrier.All() {
		replaced := profile.Get(e.ID()) != nil
		switch extension, isExtension := e.Extension(); {
		case e.ID() == frame.IDVendor:
			_, replaced = profile.FindVendor(e.Vendor())
		case isExtension:
			_, replaced = profile.FindExtension(extension)
		}
		if !replaced && !profile.Disowns(e) {
			es = append(es, e...)
		}
	}
	return append(es, profile.Without(frame.IDNontransmitted, frame.IDBSSIDIndex)...)
}
