package cfg80211

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim/trace"
)

// IBSSOps is for a driver that can be a member of an ad-hoc network. It sets the netdev's
// carrier, and finds and expires its peers itself. It honours [TxSettings.MulticastRate] too.
type IBSSOps interface {
	// JoinIBSS looks for the network, and founds it if there is none. Then, and after each
	// merge, it reports its own beacon to [Interface.InformBSS] and calls [Interface.IBSSJoined].
	JoinIBSS(iface *Interface, params *IBSSParams) error
	// LeaveIBSS also drops the stations and the keys.
	LeaveIBSS(iface *Interface)
}

// IBSSParams describes an ad-hoc network to join or found, after struct cfg80211_ibss_params.
type IBSSParams struct {
	SSID dot11.SSID
	// BSSID, if set, is the only one to have: the network then merges with no other.
	BSSID dot11.MAC
	// Channel is where to found the network. Unless FixedChannel is set, one that exists elsewhere is joined there.
	Channel      ChannelDef
	FixedChannel bool
	// HandlesDFS says that user space will move the network after radar, without which radar's channels are closed.
	HandlesDFS bool

	// These two count only for the founder. Without BasicRates, the band's mandatory ones are basic.
	BeaconInterval uint16
	BasicRates     []Rate

	MulticastRate Rate   // as in [TxSettings]
	IEs           []byte // to add to the beacons
	HT, HTMask    []byte // as in [JoinOptions]

	Privacy bool
	// ControlPort keeps each peer's data out until ChangeStation sets [Authorized].
	ControlPort bool
	// Keys are WEP keys, the one to send with first. cfg80211 installs them.
	Keys []Key
}

// IBSSJoined reports the BSSID of the ad-hoc network that an interface has founded, joined or merged into.
type IBSSJoined struct{ BSSID dot11.MAC }

func (IBSSJoined) event() {}

// ibss is an interface's wish to be in an ad-hoc network, from the request to join until that to leave.
type ibss struct {
	ssid    dot11.SSID
	current *bssEntry // nil while it searches
}

var (
	pointJoinIBSS = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "__cfg80211_join_ibss", Source: "linux: net/wireless/ibss.c",
		Doc: "Every member of an ad-hoc network beacons, so the country's rules must allow that on the channel. " +
			"Finding the network is the driver's job.",
	}
	pointIBSSJoined = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_ibss_joined", Source: "linux: net/wireless/ibss.c",
		Doc: "The interface is in an ad-hoc network. Its BSSID changes again if the network merges into an older one.",
	}
	pointLeaveIBSS = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "__cfg80211_leave_ibss", Source: "linux: net/wireless/ibss.c",
		Doc: "The driver is to stop beaconing. Nobody is told: the others forget a silent peer after a minute.",
	}
)

// JoinIBSS joins or founds an ad-hoc network. An [IBSSJoined] event follows.
func (c control) JoinIBSS(params IBSSParams, port Port) error {
	i, w := c.i, c.i.wiphy
	if params.BeaconInterval < 10 || params.BeaconInterval > 10000 || params.SSID == "" {
		return linux.EINVAL
	}
	switch err := i.need(AdHoc); {
	case err != nil:
		return err
	case !w.desc.Features.Has(FeatureIBSS):
		return linux.EOPNOTSUPP
	case !w.allowsIBSS(&params):
		return linux.EINVAL
	case i.ibss != nil:
		return linux.EALREADY
	case !w.MayBeaconAsPeer(params.Channel, params.HandlesDFS):
		return linux.EINVAL
	case i.check.Pending(), !i.hasRoomFor(params.Channel):
		return linux.EBUSY
	}
	i.proc.Trace(pointJoinIBSS, "%d MHz %s", params.Channel.Freq, params.SSID)
	if err := w.ops.(IBSSOps).JoinIBSS(i, &params); err != nil {
		return err
	}
	i.ibss, i.port = &ibss{ssid: params.SSID}, port
	return cmp.Or(i.setMulticastRate(params.MulticastRate), i.installWEP(params.Keys))
}

func (w *Wiphy) allowsIBSS(p *IBSSParams) bool {
	return len(p.SSID) <= dot11.MaxSSIDLen && !p.BSSID.IsGroup() && w.mayBeacon(p.Channel) &&
		w.desc.Band(p.Channel.Freq.Band()).offers(RateMask{Legacy: p.BasicRates}) &&
		(p.MulticastRate == 0 || w.desc.hasRate(p.MulticastRate)) &&
		!slices.ContainsFunc(p.Keys, w.desc.unfitForJoining) && (p.Keys == nil || !p.Channel.HT) // HT forbids WEP
}

// installWEP installs keys that have been checked, and picks the first to send with.
func (i *Interface) installWEP(keys []Key) error {
	if len(keys) == 0 {
		return nil
	}
	for _, key := range keys {
		if err := i.ops.AddKey(&key); err != nil {
			return err
		}
	}
	return i.ops.SetDefaultKey(keys[0].Index)
}

// LeaveIBSS leaves the ad-hoc network, or stops looking for it. It is ENOLINK without one.
func (c control) LeaveIBSS() error {
	switch err := c.i.need(AdHoc); {
	case err != nil:
		return err
	case c.i.ibss == nil:
		return linux.ENOLINK
	}
	c.i.leaveIBSS()
	return nil
}

func (i *Interface) leaveIBSS() {
	if i.ibss == nil {
		return
	}
	i.proc.Trace(pointLeaveIBSS, "%s", i.ibss.ssid)
	i.wiphy.ops.(IBSSOps).LeaveIBSS(i)
	i.IBSSLost()
	i.ibss, i.port = nil, Port{}
	i.dropQoSMap()
	i.wiphy.networkEnded()
}

// FindIBSS returns the strongest fresh ad-hoc network of the BSS table that fits, with its TSF as it is by now.
func (i *Interface) FindIBSS(target Target, privacy bool) (BSS, bool) {
	want := frame.CapIBSS
	if privacy {
		want |= frame.CapPrivacy
	}
	e := i.wiphy.findAmong(target, func(c frame.Capability) bool {
		return c&(frame.CapESS|frame.CapIBSS|frame.CapPrivacy) == want
	})
	if e == nil {
		return BSS{}, false
	}
	found := e.BSS
	found.TSF = max(e.TSF, e.BeaconTSF) + uint64((i.proc.Now()-e.Seen)/time.Microsecond)
	return found, true
}

// IBSSJoined reports the network that the interface now beacons for.
func (i *Interface) IBSSJoined(bssid dot11.MAC, channel ChannelDef) {
	if i.ibss == nil {
		return
	}
	i.proc.Trace(pointIBSSJoined, "%s on %d MHz", bssid, channel.Freq)
	hold(&i.ibss.current, i.wiphy.table.entry(bssid, channel.Freq, []byte(i.ibss.ssid)))
	i.channel, i.switchingTo = channel, ChannelDef{}
	i.emit(IBSSJoined{BSSID: bssid})
}

// IBSSLost reports that the interface is in no network, and may be looking for one again.
func (i *Interface) IBSSLost() {
	if e := i.ibssEntry(); e != nil { // it may have been the last member, whom a search would find
		hold(&i.ibss.current, nil)
		i.wiphy.table = without(i.wiphy.table, e)
	}
	i.channel, i.switchingTo = ChannelDef{}, ChannelDef{}
	i.wiphy.core.reviewFindingsSoon()
}

// ibssEntry returns the ad-hoc network that the interface is in, or nil.
func (i *Interface) ibssEntry() *bssEntry {
	if i.ibss == nil {
		return nil
	}
	return i.ibss.current
}

func (i *Interface) inIBSS(bssid dot11.MAC) bool {
	e := i.ibssEntry()
	return e != nil && e.BSSID == bssid
}
