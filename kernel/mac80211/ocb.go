package mac80211

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	ocbUpkeep  = time.Minute
	ocbSilence = 4 * time.Minute // after which a peer is forgotten
)

var traceOCBPeer = point(trace.Up, "ieee80211_ocb_rx_no_sta", mac+"ocb.c",
	"A packet from a stranger is taken as it comes. The new entry only keeps the rate and the counters.")

// ocb talks outside the context of a BSS (IEEE 802.11-2020 11.18), after struct ieee80211_if_ocb. Passing
// vehicles have no time to join anything, so there are only data frames, in the clear, with the wildcard BSSID.
type ocb struct {
	basicMode
	upkeep *delayed.Work // nil while it has no channel
}

func (l *local) JoinOCB(iface *cfg80211.Interface, channel cfg80211.ChannelDef) error {
	o := l.find(iface.ID()).mode.(*ocb)
	if err := o.claimChannel(channel); err != nil {
		return err
	}
	o.basic, o.upkeep = mandatoryRates(channel), o.newTimer(o.expirePeers)
	o.detached(o.expirePeers)
	o.iface.SetCarrier(true)
	return nil
}

func (l *local) LeaveOCB(iface *cfg80211.Interface) { l.find(iface.ID()).dropNetwork() }

func (o *ocb) clear() {
	o.upkeep.Stop()
	o.upkeep = nil
}

func (o *ocb) needs(config *Config) {
	o.basicMode.needs(config)
	config.Groups = config.Groups || o.channel.Freq != 0
}

func (o *ocb) abilities() abilities { return o.basicMode.abilities().onChannel(o.channel) }

// transmit needs no entry for the destination, which may never have spoken.
func (o *ocb) transmit(bytes []byte) {
	if packet, ok := parsePacket(bytes); ok && o.channel.Freq != 0 {
		o.dataFrame(packet, o.station(packet.Destination)).send()
	}
}

func (*ocb) dataHeader(packet frame.Ethernet, _ *station) frame.Header {
	return packet.Direct(frame.KindData, dot11.Broadcast())
}

func (o *ocb) accepts(f *frame.Frame) bool {
	return f.Kind.HasPayload() && f.IsDirect() && f.Addr3 == dot11.Broadcast() && o.mayBePeer(f.Addr2)
}

func (o *ocb) notice(f *frame.Frame) {
	if o.station(f.Addr2) != nil {
		return
	}
	if o.hasAllPeers() { // on a busy road, the longest silent has most likely driven off
		o.quietest().remove()
	}
	o.proc.Trace(traceOCBPeer, "%s", f.Addr2)
	o.addPeer(f.Addr2, cfg80211.Authorized)
}

// quietest returns a peer of the radio, which has no other interface beside this one.
func (o *ocb) quietest() *station {
	return slices.MinFunc(o.stations.list, func(a, b *station) int { return cmp.Compare(a.lastActive, b.lastActive) })
}

func (*ocb) acceptsPacket(*rxFrame) bool            { return true }
func (o *ocb) packetReceived(packet frame.Ethernet) { o.passUp(packet) }

func (o *ocb) expirePeers() {
	for _, s := range o.ownStations() {
		if o.proc.Now()-s.lastActive > ocbSilence {
			s.remove()
		}
	}
	o.detached(func() { o.upkeep.Reset(ocbUpkeep) })
}

// slowed returns what a rate comes to on the interface's channel, which may be a narrow one.
func (v *vif) slowed(rate Rate) Rate {
	rate.Kbps >>= v.bss.channel.Narrow
	return rate
}
