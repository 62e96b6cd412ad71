package hostapd

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/phymode"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/sae"
)

// offer is what the network says of itself, and what follows from that for a
// station that wants to join. The second is read from the first, so the two
// cannot disagree.
type offer struct {
	capability frame.Capability
	// elements follow the SSID in a probe response. In a beacon the TIM goes in at timAt.
	elements frame.Elements
	timAt    int

	rsn, wpa frame.RSN // each is zero without a valid element
	// What of the two can be served. There are no akms unless there are ciphers.
	akms     []dot11.AKM
	pairwise []dot11.Cipher // best first
	group    dot11.Cipher

	open, wep bool
	wmm       bool
	mode      phymode.Mode
	rates     []frame.Rate
	sae       sae.Policy

	domain                         frame.MobilityDomain
	neighborReports, bssTransition bool
}

func newOffer(c *Config, channels channelList) *offer {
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
	o.capability = cmp.Or(frame.Capability(c.AdvertisedCapability), ownCapability(c.Freq, secured || c.usesWEP()))
	if c.SpectrumManagement && c.AdvertisedCapability == 0 && len(channels.radarChannels(c.span())) > 0 {
		o.capability |= frame.CapSpectrumMgmt
	}
	if c.NeighborReports && c.AdvertisedCapability == 0 {
		o.capability |= frame.CapRadioMeasure
	}
	measurements, _ := es.RMCapabilities()
	o.neighborReports = measurements&frame.RMNeighborReport != 0
	o.bssTransition = es.HasExtendedCapability(frame.ExtCapBSSTransition)
	o.open = !secured && o.capability&frame.CapPrivacy == 0
	o.wep = !secured && !o.open && c.usesWEP()
	o.wmm = es.HasWMM()
	o.mode = offeredMode(c.span(), es)
	o.rates = es.Rates()
	if len(o.rates) == 0 {
		o.rates = frame.BandRates(c.Freq.Band())
	}
	o.readSuites(c)
	if o.servesSAE() {
		o.sae = saePolicy(c, o)
	}
	return o
}

func (o *offer) readSuites(c *Config) {
	o.rsn, _ = o.elements.RSN()
	o.wpa, _ = o.elements.WPA()
	o.group = cmp.Or(o.rsn.Group, o.wpa.Group)
	for _, cipher := range rsn.Ciphers {
		if o.rsn.HasPairwise(cipher) || o.wpa.HasPairwise(cipher) {
			o.pairwise = append(o.pairwise, cipher)
		}
	}
	if len(o.pairwise) == 0 || !slices.Contains(rsn.Ciphers, o.group) {
		return
	}
	var inDomain bool
	o.domain, inDomain = o.elements.MobilityDomain()
	for _, akm := range slices.Concat(o.rsn.AKMs, o.wpa.AKMs) {
		if c.canServe(akm) && !o.serves(akm) && (inDomain || !isFT(akm)) {
			o.akms = append(o.akms, akm)
		}
	}
}

// offeredMode reads the generations from the elements.
func offeredMode(span Span, es frame.Elements) phymode.Mode {
	ht, _ := es.HTCapabilities()
	vht, hasVHT := es.VHTCapabilities()
	_, hasHE := es.HECapabilities()
	band := span.Primary.Band()
	m := phymode.Mode{Operation: frame.Operation{Span: span}, HTInfo: ht.Info, VHTInfo: vht.Info}
	m.HT = es.HasWMM() && es.Get(frame.IDHTCapabilities) != nil && band != dot11.Band6GHz && span.Primary != channel14
	m.VHT = m.HT && hasVHT && band == dot11.Band5GHz
	m.HE = hasHE && (m.HT || band == dot11.Band6GHz)
	return m
}

// needsHT reports whether the channel must allow more than the rates from before 802.11n.
func (o *offer) needsHT() bool { return o.mode.HT || o.mode.HE || o.mode.Width != dot11.Width20 }

// widest returns the widest channel that the generations can describe.
func (o *offer) widest() dot11.Width {
	switch {
	case o.mode.VHT, o.mode.HE && !o.mode.HT:
		return dot11.Width80Plus80
	case o.mode.HT:
		return dot11.Width40
	}
	return dot11.Width20
}

func (o *offer) serves(akm dot11.AKM) bool { return slices.Contains(o.akms, akm) }

func (o *offer) servesSAE() bool { return slices.ContainsFunc(o.akms, isSAE) }
func (o *offer) servesFT() bool  { return slices.ContainsFunc(o.akms, isFT) }

// needsKeys reports whether a station's port stays closed until it has a key of its own.
func (o *offer) needsKeys() bool { return !o.open && !o.wep }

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
	if c.Freq == channel14 {
		rates = slices.DeleteFunc(rates, func(rate frame.Rate) bool { return phy.LegacySet([]byte{rate})&phy.CCK == 0 })
	}
	if slices.ContainsFunc(c.AKMs, isSAE) {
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
	if band == dot11.Band2GHz && c.Freq != channel14 {
		es = es.WithERP()
	}
	es = es.WithExtendedRates(rates)
	if len(c.rsnPairwise()) > 0 {
		es = es.WithRSN(ownRSN(c))
	}
	if c.NeighborReports {
		es = es.WithRMCapabilities(frame.RMNeighborReport)
	}
	if c.usesFT() {
		es = es.WithMobilityDomain(frame.MobilityDomain{ID: c.FT.Domain})
	}
	es = withMode(es, c.mode(), c.BSSTransition)
	for _, n := range c.Colocated {
		es = es.WithNeighbors(frame.Neighbor{Freq: n.Freq, BSSID: n.BSSID, ShortSSID: frame.ShortSSID(n.SSID), SameSSID: n.SSID == c.SSID, Colocated: true})
	}
	es = es.WithRSNX(rsnx)
	if len(c.WPAPairwise) > 0 {
		es = es.WithWPA(frame.RSN{Group: c.group(), Pairwise: c.WPAPairwise, AKMs: c.legacyAKMs()})
	}
	if c.usesWMM() {
		es = es.WithWMMParameters()
	}
	return append(es, c.VendorElements...)
}

// withMode appends the generations' elements, and the extended capabilities in their place among those.
func withMode(es frame.Elements, mode phymode.Mode, bssTransition bool) frame.Elements {
	if !bssTransition {
		return mode.Append(es)
	}
	older, newer := mode, mode
	older.VHT, older.HE, newer.HT = false, false, false
	return newer.Append(older.Append(es).WithExtendedCapabilities(nil, frame.ExtCapBSSTransition))
}

func ownRSN(c *Config) frame.RSN {
	r := frame.RSN{Group: c.group(), Pairwise: c.rsnPairwise(), AKMs: c.AKMs}
	if c.usesWMM() {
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
