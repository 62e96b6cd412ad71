package cfg80211

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

// Initiator says on whose word the rules changed.
type Initiator uint8

// The initiators.
const (
	ByUser        Initiator = iota
	ByCore                  // the kernel has gone back to the world domain
	ByAccessPoint           // a station has joined one that names its country
)

// law is the rules in force and how they came to be, after the globals of net/wireless/reg.c.
type law struct {
	domain    Domain
	initiator Initiator
	user      dot11.Country // what the user last asked for
	hinted    *Wiphy        // whose access point named the country
	// beaconsHeard are the channels on which an access point has shown that sending is legal here.
	beaconsHeard []dot11.Freq
	approvals    []approval
	enforce      *sim.Timer
}

// approval is the maker's word on some channels, for or against.
type approval struct {
	country dot11.Country
	freqs   []dot11.Freq // ascending
	granted bool
}

func (l *law) note(country dot11.Country, freqs []dot11.Freq, granted bool) {
	if len(freqs) > 0 {
		freqs = slices.Clone(freqs)
		slices.Sort(freqs)
		l.approvals = append(l.approvals, approval{country, freqs, granted})
	}
}

// verdict returns the maker's word on a channel in the country in force, if there is one.
func (l *law) verdict(freq dot11.Freq) (granted, withheld bool) {
	for n := range l.approvals {
		a := &l.approvals[n]
		if _, listed := slices.BinarySearch(a.freqs, freq); listed && a.country == l.domain.Country {
			return a.granted, !a.granted
		}
	}
	return false, false
}

func (w *Wiphy) takesHints() bool { return w.desc.Features.Has(FeatureHints) }

// Domain returns the rules in force.
func (c *Core) Domain() Domain { return c.law.domain }

// Approve lets the device use, and speak first on, some 20 MHz channels while a
// country is in force, whatever the database says. It stands for the tables of
// its own with which a certified product comes.
func (c *Core) Approve(country dot11.Country, freqs ...dot11.Freq) {
	c.law.note(country, freqs, true)
}

// Withhold is the opposite of Approve: the device does not even listen there.
func (c *Core) Withhold(country dot11.Country, freqs ...dot11.Freq) {
	c.law.note(country, freqs, false)
}

// SetCountry puts a country's rules in force, and ends what they forbid. While an
// access point's country holds, only what both allow is. An unknown country is ENOENT.
func (c *Core) SetCountry(country dot11.Country) error {
	domain, ok := LookupDomain(country)
	if !ok {
		return linux.ENOENT
	}
	c.law.user = country
	switch {
	case country == c.law.domain.Country, c.law.domain.Country == intersection:
	case c.law.initiator == ByAccessPoint:
		c.setDomain(domain.intersect(c.law.domain), ByUser, nil)
	default:
		c.setDomain(domain, ByUser, nil)
	}
	return nil
}

// planCountryHint has a station that has just associated take its access point's country.
//
// Unlike in Linux, a CONNECT with a handshake waits for that to end. It joins far sooner here than on any real
// radio, so iwd would still be reading the rules that the end of its last link brought. A second change at that
// moment stalls iwd's queue of requests, and the handshake with it.
func (i *Interface) planCountryHint() {
	i.hintWaits = i.conn != nil && i.conn.request.ControlPort
	if !i.hintWaits {
		i.sendCountryHint()
	}
}

// portOpened follows user space's word that a peer may carry packets.
func (i *Interface) portOpened(peer dot11.MAC) {
	if i.hintWaits && i.connectedTo(peer) {
		i.hintWaits = false
		i.sendCountryHint()
	}
}

func (i *Interface) sendCountryHint() {
	if ies := i.current.IEs; i.wiphy.takesHints() {
		i.proc.AfterFunc(0, func() { i.wiphy.hintCountry(ies) }) // new rules call the driver, whose report this may be
	}
}

// hintCountry takes the word of the access point that a station has joined, like regulatory_hint_country_ie.
func (w *Wiphy) hintCountry(ies frame.Elements) {
	country, _ := ies.Country()
	domain, known := LookupDomain(country)
	l := &w.core.law
	// Another radio's access point keeps the say.
	settled := l.initiator == ByAccessPoint && (l.hinted != w || l.domain.Country == country)
	if known && country != dot11.WorldDomain && !settled {
		w.core.setDomain(domain, ByAccessPoint, w)
	}
}

// hintBeacon lets radios that do not know their country speak first where an
// access point does, like regulatory_hint_found_beacon. Radar's channels stay closed.
func (w *Wiphy) hintBeacon(freq dot11.Freq) {
	c := w.core
	if !w.takesHints() || c.law.domain.Country != dot11.WorldDomain {
		return
	}
	before := w.Channel(freq)
	if before.Flags&(NoIR|Radar) != NoIR {
		return
	}
	c.law.beaconsHeard = append(c.law.beaconsHeard, freq)
	causal.Aside(c.proc, func() {
		c.proc.Trace(pointBeaconHint, "%d MHz", freq)
		for _, other := range c.wiphys {
			if other.takesHints() && other.has(freq) {
				c.emit(Origin{Wiphy: other.index}, BeaconHint{Before: before, After: other.Channel(freq)})
			}
		}
	})
}

// networkEnded follows the end of a link or an access point, once the driver's report is over.
func (w *Wiphy) networkEnded() {
	if c := w.core; w.takesHints() {
		causal.Detached(c.proc, func() { c.proc.AfterFunc(0, c.forgetHints) })
	}
}

// forgetHints goes back to the user's country once nothing is connected or
// beaconing, for the device may be on its way to another. It is restore_regulatory_settings.
func (c *Core) forgetHints() {
	if c.law.domain.Country == dot11.WorldDomain && c.law.beaconsHeard == nil {
		return
	}
	for _, w := range c.wiphys {
		if slices.ContainsFunc(w.interfaces, (*Interface).inNetwork) {
			return
		}
	}
	// Linux passes through the world domain. What was learnt of radar outlasts that detour here.
	before, findings := c.law.domain.Country, c.dfs.findings
	world, _ := LookupDomain(dot11.WorldDomain)
	c.setDomain(world, ByCore, nil)
	if user, ok := LookupDomain(c.law.user); ok && user.Country != dot11.WorldDomain {
		c.setDomain(user, ByUser, nil)
	}
	if c.law.domain.Country == before {
		c.dfs.findings = findings
	}
}

// inNetwork counts a fast transition too, which in Linux races with the return to the world domain.
func (i *Interface) inNetwork() bool {
	return i.ap != nil || i.current != nil || i.conn != nil || i.roaming || i.beaconsAsPeer() || i.inOCB()
}

// setDomain is set_regdom. hinted is the radio that heard the country, or nil.
func (c *Core) setDomain(domain Domain, by Initiator, hinted *Wiphy) {
	const grace = time.Minute // REG_ENFORCE_GRACE_MS
	l := &c.law
	if domain.Country != l.domain.Country {
		c.dfs.findings = nil
	}
	l.domain, l.initiator, l.hinted, l.beaconsHeard = domain, by, hinted, nil
	c.proc.Trace(pointRegulatory, "country %s", domain.Country)
	var origin Origin
	if hinted != nil {
		origin.Wiphy = hinted.index
	}
	c.emit(origin, DomainChanged{Country: domain.Country, By: by})
	for _, w := range c.wiphys {
		w.ops.DomainChanged()
		if w.takesHints() {
			causal.Detached(c.proc, func() { l.enforce.Reset(grace) })
		} else {
			w.leaveForbidden()
		}
	}
}

func (c *Core) enforceLaw() {
	for _, w := range c.wiphys {
		w.leaveForbidden()
	}
}

// leaveForbidden ends the links and access points that the rules no longer allow.
func (w *Wiphy) leaveForbidden() {
	for _, i := range w.interfaces {
		beacons := i.ap != nil || i.beaconsAsPeer()
		if i.channel.Freq != 0 && (!w.Usable(i.channel) || beacons && !w.mayBeacon(i.channel)) {
			i.leave()
		}
	}
}
