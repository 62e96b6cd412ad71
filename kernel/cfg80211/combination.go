package cfg80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// Limit is how many interfaces of some types a radio can have up at once, after struct ieee80211_iface_limit.
type Limit struct {
	Types []IfType
	Max   int
}

// Limits returns the radio's one combination of interfaces. Those in software are not limited,
// and an [OCB] interface combines with no other.
func (d *Description) Limits() (limits []Limit) {
	for _, limit := range []Limit{
		{[]IfType{AdHoc}, 1},
		{[]IfType{Station, AP, MeshPoint, P2PClient, P2PGO}, d.MaxInterfaces},
		{[]IfType{P2PDevice}, 1},
	} {
		limit.Types = slices.DeleteFunc(limit.Types, func(t IfType) bool { return !slices.Contains(d.IfTypes, t) })
		if len(limit.Types) > 0 {
			limits = append(limits, limit)
		}
	}
	return limits
}

// rivals returns the radio's other interfaces that are up and that its hardware knows of.
func (i *Interface) rivals() []*Interface {
	return slices.DeleteFunc(slices.Clone(i.wiphy.interfaces), func(other *Interface) bool {
		return other == i || other.kind.IsSoftware() || !other.dev.IsUp()
	})
}

// fitsAs reports whether the interface can be up with a type, like cfg80211_check_combinations.
func (i *Interface) fitsAs(kind IfType) bool {
	rivals := i.rivals()
	switch {
	case kind.IsSoftware(), len(rivals) == 0:
		return true
	case kind == OCB, rivals[0].kind == OCB:
		return false
	}
	for _, limit := range i.wiphy.desc.Limits() {
		if slices.Contains(limit.Types, kind) {
			alike := slices.DeleteFunc(rivals, func(r *Interface) bool { return !slices.Contains(limit.Types, r.kind) })
			return len(alike) < limit.Max
		}
	}
	return false
}

// addrTaken reports whether another interface would answer to the same frames. A P2P device has no links to confuse.
func (i *Interface) addrTaken(addr dot11.MAC) bool {
	clashes := func(other *Interface) bool { return other.kind != P2PDevice && other.dev.Addr() == addr }
	return !i.kind.IsSoftware() && i.kind != P2PDevice && slices.ContainsFunc(i.rivals(), clashes)
}

// hasRoomFor reports whether the radio can be on a channel for this interface beside those of its others.
func (i *Interface) hasRoomFor(channel ChannelDef) bool {
	var elsewhere []dot11.Freq
	for _, other := range i.rivals() {
		freq := other.channel.Freq
		if freq != 0 && freq != channel.Freq && !slices.Contains(elsewhere, freq) {
			elsewhere = append(elsewhere, freq)
		}
	}
	return len(elsewhere) <= i.wiphy.desc.ExtraChannels
}
