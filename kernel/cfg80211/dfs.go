package cfg80211

import (
	"math"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

// Dynamic frequency selection: on a channel that is shared with radar, an access
// point must listen before it starts, go on listening, and stay away for half an
// hour once it has heard any. This keeps the account, for all of a kernel's
// radios together. Moving the network is user space's job.
const (
	nonOccupancy = 30 * time.Minute
	// preCACGrace is how long a check stays good on a channel that nobody uses. Under ETSI's rules it stays for ever.
	preCACGrace = 2 * time.Second
)

// DFSState is what is known of radar on a channel. The values are those of enum nl80211_dfs_state.
type DFSState uint8

// The states.
const (
	DFSUsable      DFSState = iota // after an availability check
	DFSUnavailable                 // radar was heard
	DFSAvailable                   // checked
)

// RadarOps is for a driver that can hear radar. It does so during a check, and while
// it runs an access point where [Wiphy.NeedsRadarWatch], and calls [Wiphy.RadarDetected].
type RadarOps interface {
	// StartCAC tunes to a channel and listens, sending nothing, until EndCAC.
	StartCAC(iface *Interface, channel ChannelDef) error
	EndCAC(iface *Interface)
}

type dfs struct {
	findings []finding // for the channels that are not DFSUsable
	assumed  []dot11.Freq
	timer    *sim.Timer
}

type finding struct {
	freq  dot11.Freq
	state DFSState
	since time.Duration
}

func (d *dfs) state(freq dot11.Freq) (state DFSState, since time.Duration) {
	for _, f := range d.findings {
		if f.freq == freq {
			return f.state, f.since
		}
	}
	if slices.Contains(d.assumed, freq) {
		return DFSAvailable, 0
	}
	return DFSUsable, 0
}

// AssumeChecked has the availability check of some 20 MHz channels count as done
// until radar is heard there. It is for a device that was on before its world began.
func (c *Core) AssumeChecked(freqs ...dot11.Freq) { c.dfs.assumed = append(c.dfs.assumed, freqs...) }

// record notes a finding for the parts of a channel that are shared with radar.
func (w *Wiphy) record(channel ChannelDef, state DFSState) {
	d := &w.core.dfs
	for _, freq := range channel.Span().Channels() {
		if w.Channel(freq).Flags&Radar != 0 {
			d.assumed = without(d.assumed, freq)
			d.findings = slices.DeleteFunc(d.findings, func(f finding) bool { return f.freq == freq })
			d.findings = append(d.findings, finding{freq, state, w.core.proc.Now()})
		}
	}
	w.core.reviewFindingsSoon()
}

// reviewFindingsSoon follows a new finding, and an access point's leaving its channel.
func (c *Core) reviewFindingsSoon() {
	if len(c.dfs.findings) > 0 {
		causal.Detached(c.proc, func() { c.dfs.timer.Reset(preCACGrace) })
	}
}

// reviewFindings lets those go that have run out, like cfg80211_dfs_channels_update_work.
func (c *Core) reviewFindings() {
	var kept []finding
	next := time.Duration(math.MaxInt64)
	for _, f := range c.dfs.findings {
		switch left := f.since + nonOccupancy - c.proc.Now(); {
		case f.state == DFSUnavailable && left <= 0:
			c.announceRadar(RadarEvent{Kind: NOPFinished, Channel: ChannelDef{Freq: f.freq}}, nil)
		case f.state == DFSUnavailable:
			kept, next = append(kept, f), min(next, left)
		case c.law.domain.DFS != DFSETSI && !c.watches(f.freq):
			c.announceRadar(RadarEvent{Kind: PreCACExpired, Channel: ChannelDef{Freq: f.freq}}, nil)
		default:
			kept = append(kept, f)
		}
	}
	c.dfs.findings = kept
	if next <= nonOccupancy {
		c.dfs.timer.Reset(next)
	}
}

// watches reports whether an access point is on a 20 MHz channel, or on its way there.
func (c *Core) watches(freq dot11.Freq) bool {
	for _, w := range c.wiphys {
		for _, i := range w.interfaces {
			inUse := slices.Concat(i.channel.Span().Channels(), i.switchingTo.Span().Channels())
			if i.kind.sendsBeacons() && slices.Contains(inUse, freq) {
				return true
			}
		}
	}
	return false
}

// announceRadar tells the listeners of every radio but one, which may be nil.
func (c *Core) announceRadar(event RadarEvent, except *Wiphy) {
	for _, w := range c.wiphys {
		if w != except {
			causal.Aside(c.proc, func() { c.emit(Origin{Namespace: w.ns, Wiphy: w.index}, event) })
		}
	}
}

// StartCAC begins the availability check of a channel. A [RadarEvent] ends it.
func (c control) StartCAC(channel ChannelDef) error {
	i, w := c.i, c.i.wiphy
	noRadarKnown := w.all(channel, func(c Channel) bool { return c.DFS != DFSUnavailable })
	switch {
	case !i.dev.IsUp():
		return linux.ENETDOWN
	case !i.mustWatch(channel), !noRadarKnown:
		return linux.EINVAL
	case i.ap != nil, i.beaconsAsPeer(), i.check.Pending():
		return linux.EBUSY
	case !w.desc.Features.Has(FeatureRadar):
		return linux.EOPNOTSUPP
	}
	var duration time.Duration
	for _, freq := range channel.Span().Channels() {
		duration = max(duration, w.Channel(freq).CAC)
	}
	i.proc.Trace(pointStartCAC, "%s, for %s", channel.Span(), duration)
	if err := w.ops.(RadarOps).StartCAC(i, channel); err != nil {
		return err
	}
	i.channel = channel
	i.check = i.proc.AfterFunc(duration, func() { i.endCAC(CACFinished) })
	return nil
}

// mustWatch reports whether the interface may use a channel only with a watch for radar.
func (i *Interface) mustWatch(channel ChannelDef) bool {
	w := i.wiphy
	return i.kind.sendsBeacons() && w.core.law.domain.DFS != DFSUnset && w.Usable(channel) && w.NeedsRadarWatch(channel)
}

func (i *Interface) abortCAC() {
	if i.check.Pending() {
		i.check.Stop()
		i.endCAC(CACAborted)
	}
}

func (i *Interface) endCAC(outcome RadarKind) {
	w, event := i.wiphy, RadarEvent{Kind: outcome, Channel: i.channel}
	w.ops.(RadarOps).EndCAC(i)
	i.channel = ChannelDef{}
	if outcome == CACAborted {
		i.emit(event)
		return
	}
	i.proc.Trace(pointCACDone, "%s", event.Channel.Span())
	w.record(event.Channel, DFSAvailable)
	i.emit(event)
	w.core.announceRadar(event, w)
}

// RadarDetected reports radar somewhere on the channel that the radio watches. Unlike
// the other reports it calls an operation, EndCAC, so it must not be made from inside one.
func (w *Wiphy) RadarDetected(channel ChannelDef) {
	w.core.proc.Trace(pointRadar, "%s", channel.Span())
	for _, i := range w.interfaces {
		i.abortCAC()
	}
	w.record(channel, DFSUnavailable)
	w.core.announceRadar(RadarEvent{Kind: RadarDetected, Channel: channel}, nil)
}

// ReportRadar takes user space's word that there is radar on a channel, and tells the other radios.
func (c control) ReportRadar(channel ChannelDef) error {
	w := c.i.wiphy
	switch {
	case !c.i.mustWatch(channel):
		return linux.EINVAL
	case w.Channel(channel.Freq).DFS != DFSUnavailable:
		w.record(channel, DFSUnavailable)
		w.core.announceRadar(RadarEvent{Kind: RadarDetected, Channel: channel}, w)
	}
	return nil
}
