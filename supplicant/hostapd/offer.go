package hostapd

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/sae"
)

// htCapabilityInfo is 20 MHz only, with spatial multiplexing power save off.
const htCapabilityInfo = 0x000c

// offer is what the network says of itself, and what follows from that for a
// station that wants to join. The second is read from the first, so the two
// cannot disagree.
type offer struct {
	capability frame.Capability
	// elements follow the SSID in a probe response. In a beacon the TIM goes in at timAt.
	elements frame.Elements
	timAt    int

	rsn     frame.RSN   // zero without a valid RSN element
	akms    []dot11.AKM // those of rsn that can be served
	open    bool
	ht, wmm bool
	rates   []frame.Rate
	sae     sae.Policy
}

func newOffer(c *Config, channels []Channel) *offer {
	o := &offer{timAt: -1}
	advertised := frame.Elements(c.AdvertisedElements)
	if len(advertised) == 0 {
		advertised = ownElements(c, channels)
	}
	for e := range advertised.All() {
		if o.timAt < 0 && e.ID() >= frame.IDTIM {
			o.timAt = len(o.elements)
		}
		if e.ID() != frame.IDTIM && e.ID() != frame.IDSSID {
			o.elements = append(o.elements, e...)
		}
	}
	if o.timAt < 0 {
		o.timAt = len(o.elements)
	}
	es := o.elements
	_, wpa := es.FindVendor(frame.VendorWPA)
	secured := wpa || es.Get(frame.IDRSN) != nil
	o.capability = cmp.Or(frame.Capability(c.AdvertisedCapability), ownCapability(c.Freq, secured))
	o.open = !secured && o.capability&frame.CapPrivacy == 0
	o.wmm = es.HasWMM()
	o.ht = o.wmm && es.Get(frame.IDHTCapabilities) != nil && c.Freq.Band() != dot11.Band6GHz
	o.rates = es.Rates()
	if len(o.rates) == 0 {
		o.rates = frame.BandRates(c.Freq.Band())
	}
	o.rsn, _ = es.RSN()
	if o.rsn.HasPairwise(dot11.CipherCCMP) {
		o.akms = slices.DeleteFunc(slices.Clone(o.rsn.AKMs), func(akm dot11.AKM) bool { return !c.canServe(akm) })
	}
	if o.serves(dot11.AKMSAE) {
		o.sae = saePolicy(c, o)
	}
	return o
}

func (o *offer) serves(akm dot11.AKM) bool { return slices.Contains(o.akms, akm) }

func saePolicy(c *Config, o *offer) sae.Policy {
	policy := sae.Policy{
		HuntingAndPecking: !slices.Contains(o.rates, frame.SelectorH2EOnly),
		HashToElement:     o.elements.RSNX()&frame.RSNXHashToElement != 0,
	}
	for _, p := range slices.Concat([]SAEPassword{{Password: c.Passphrase}}, c.SAEPasswords) {
		if p.Password != "" {
			policy.Passwords = append(policy.Passwords, sae.NewPassword(c.SSID, p.Password, p.Identifier))
		}
	}
	return policy
}

func ownCapability(freq dot11.Freq, secured bool) frame.Capability {
	capability := frame.CapESS
	if freq.Band() == dot11.Band2GHz {
		capability |= frame.CapShortSlot
	}
	if secured {
		capability |= frame.CapPrivacy
	}
	return capability
}

// ownElements returns the elements after the SSID, in the order of IEEE 802.11-2020 table 9-32.
func ownElements(c *Config, channels []Channel) frame.Elements {
	band, channel := c.Freq.Band(), c.Freq.Channel()
	rates, rsnx := frame.BandRates(band), frame.RSNX(0)
	if slices.Contains(c.AKMs, dot11.AKMSAE) {
		identifiers := slices.ContainsFunc(c.SAEPasswords, func(p SAEPassword) bool { return p.Identifier != "" })
		if c.PWE == HashToElement || band == dot11.Band6GHz {
			rates = append(rates, frame.SelectorH2EOnly)
		}
		if c.PWE != HuntingAndPecking || band == dot11.Band6GHz || identifiers {
			rsnx = frame.RSNXHashToElement
		}
	}
	es := make(frame.Elements, 0, 192).WithRates(rates)
	if band != dot11.Band6GHz {
		es = es.WithDSParams(channel)
	}
	if c.AnnounceCountry {
		es = es.WithCountry(c.Country, channelRanges(channels))
	}
	if band == dot11.Band2GHz {
		es = es.WithERP()
	}
	es = es.WithExtendedRates(rates)
	if len(c.AKMs) > 0 {
		es = es.WithRSN(ownRSN(c))
	}
	if c.HT && band != dot11.Band6GHz {
		es = es.WithHTCapabilities(frame.TwoStreamHT(htCapabilityInfo)).WithHTOperation(phy.Span{Primary: c.Freq})
	}
	for _, n := range c.Colocated {
		es = es.WithNeighbors(frame.Neighbor{Freq: n.Freq, BSSID: n.BSSID, ShortSSID: frame.ShortSSID(n.SSID), SameSSID: n.SSID == c.SSID, Colocated: true})
	}
	es = es.WithRSNX(rsnx)
	if c.HT || c.WMM {
		es = es.WithWMMParameters()
	}
	return append(es, c.VendorElements...)
}

func ownRSN(c *Config) frame.RSN {
	r := frame.RSN{Group: dot11.CipherCCMP, Pairwise: []dot11.Cipher{dot11.CipherCCMP}, AKMs: c.AKMs}
	if c.HT || c.WMM {
		r.Capabilities |= frame.RSN16ReplayCounters
	}
	if c.MFP != MFPDisabled {
		r.Capabilities |= frame.RSNMFPCapable
	}
	if c.MFP == MFPRequired {
		r.Capabilities |= frame.RSNMFPRequired
	}
	return r
}

// channelRanges joins neighbouring channels that have the same power limit.
func channelRanges(channels []Channel) []frame.ChannelRange {
	var ranges []frame.ChannelRange
	for i, c := range channels {
		spacing := dot11.Freq(20)
		if c.Freq.Band() == dot11.Band2GHz {
			spacing = 5
		}
		if i > 0 && c.Freq == channels[i-1].Freq+spacing && c.MaxPower == channels[i-1].MaxPower {
			ranges[len(ranges)-1].Count++
		} else {
			ranges = append(ranges, frame.ChannelRange{First: c.Freq.Channel(), Count: 1, MaxPower: c.MaxPower})
		}
	}
	return ranges
}
