package mac80211

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/trace"
)

// mac80211's timetable for ad-hoc networks.
const (
	ibssScanPause = 2 * time.Second
	ibssPatience  = 7 * time.Second  // of searching, before it founds a network of its own
	ibssUpkeep    = 30 * time.Second // between looks at who is still there
)

var (
	traceIBSSScan = point(trace.Down, "ieee80211_request_ibss_scan", mac+"scan.c",
		"The kernel scans on its own account, for an ad-hoc network with the name that it was given.")
	traceIBSSCreate = point(trace.Within, "ieee80211_sta_create_ibss", mac+"ibss.c",
		"Nobody has this network yet, so the interface founds it. The network's clock starts at zero.")
	traceIBSSJoin = point(trace.Within, "ieee80211_sta_join_ibss", mac+"ibss.c",
		"Joining needs no frame: the interface takes the network's BSSID and clock, and beacons like the others.")
	traceIBSSMerge = point(trace.Up, "ieee80211_rx_bss_info", mac+"ibss.c",
		"Another network has the same name and a clock that is further on. The younger network gives way.")
)

// work is the next step of searching, or of upkeep once there is a network.
func (a *adHoc) work() {
	switch {
	case a.cell != nil:
		a.detached(a.upkeep)
	case a.proc.Now()-a.wish.asked > ibssUpkeep: // a search that the channel's rules keep from ending is upkeep too
		a.detached(a.search)
	default:
		a.search()
	}
}

// search is ieee80211_sta_find_ibss.
func (a *adHoc) search() {
	w, now := a.wish, a.proc.Now()
	target := cfg80211.Target{SSID: w.SSID, BSSID: w.BSSID}
	if w.FixedChannel {
		target.Freq = w.Channel.Freq
	}
	w.work.Reset(ibssScanPause)
	switch found, ok := a.iface.FindIBSS(target, w.Privacy); {
	case ok:
		a.join(found.BSSID, found.Freq, frame.Beacon{
			Timestamp: found.TSF, Interval: found.BeaconInterval, Elements: found.IEs,
		})
	case w.FixedChannel && !w.BSSID.IsZero(): // whatever exists is the same network
		a.found()
	case now-w.scanned >= ibssScanPause:
		a.scan()
	case now-w.asked >= ibssPatience:
		a.found()
	}
}

// upkeep forgets silent peers. A member that is alone looks for others of the same name elsewhere.
func (a *adHoc) upkeep() {
	w, now := a.wish, a.proc.Now()
	w.work.Reset(ibssUpkeep)
	a.expirePeers()
	active := a.firstStation(func(s *station) bool { return now-s.lastActive < ibssUpkeep })
	if active == nil && !w.FixedChannel && now-w.scanned >= ibssUpkeep {
		a.scan()
	}
}

func (a *adHoc) found() {
	w := a.wish
	bssid := w.BSSID
	if bssid.IsZero() {
		bssid = dot11.MAC(binary.LittleEndian.AppendUint64(nil, a.proc.Rand().Uint64()))
		bssid[0] = bssid[0]&^1 | 2 // one station's, and locally administered
	}
	a.proc.Trace(traceIBSSCreate, "%s", bssid)
	a.enterCell(&cell{bssid: bssid, interval: w.BeaconInterval}, w.Channel, legacySet(w.BasicRates), 0)
}

// join enters the network that a beacon describes, and leaves any other.
func (a *adHoc) join(bssid dot11.MAC, freq dot11.Freq, beacon frame.Beacon) {
	const shortestInterval = 10
	var basic phy.LegacyRates
	if a.wish.Channel.Narrow == 0 { // otherwise the numbers stand for other rates
		basic = basicIn(beacon.Elements)
	}
	a.proc.Trace(traceIBSSJoin, "%s on %d MHz", bssid, freq)
	joined := &cell{bssid: bssid, interval: max(beacon.Interval, shortestInterval)}
	a.enterCell(joined, a.channelAt(freq), basic, beacon.Timestamp)
}

// channelAt returns as much of the width that user space asked for as may be used around a primary channel.
func (a *adHoc) channelAt(freq dot11.Freq) cfg80211.ChannelDef {
	asked := a.wish.Channel
	span := asked.Span()
	switch {
	case freq == asked.Freq:
	case asked.Width == dot11.Width40:
		span.Primary, span.Center1 = freq, freq+asked.Center1-asked.Freq
	default:
		span, _ = phy.Around(freq, min(asked.Width, dot11.Width160))
	}
	if !span.Valid() {
		span = phy.Span{Primary: freq}
	}
	channel := channelOf(span.Fit(func(s phy.Span) bool { return a.mayBeaconOn(channelOf(s, true)) }), asked.HT)
	channel.Narrow = asked.Narrow
	return channel
}

func (a *adHoc) mayBeaconOn(channel cfg80211.ChannelDef) bool {
	return a.wiphy.MayBeaconAsPeer(channel, a.wish.HandlesDFS) && a.mayUse(channel) == nil
}

// beaconHeard hands the beacon to the thread: any of them can bring a new peer or an older network.
func (a *adHoc) beaconHeard(rx Rx) {
	rx.Bytes = slices.Clone(rx.Bytes)
	a.detached(func() {
		a.hw.QueueWork(func() { a.networkHeard(rx) })
	})
}

// networkHeard takes a beacon or a probe response, and keeps its bytes.
func (a *adHoc) networkHeard(rx Rx) {
	f, err := frame.Parse(rx.Bytes)
	beacon, bodyErr := frame.ParseBeacon(f.Body)
	if cmp.Or(err, bodyErr) != nil || a.wish == nil || !a.mayBePeer(f.Addr2) {
		return
	}
	a.iface.InformBSS(rx.Freq, rx.Signal, rx.Bytes)
	if a.cell != nil && f.Addr3 != a.cell.bssid && a.givesWayTo(f.Addr3, rx.Freq, beacon) {
		a.proc.Trace(traceIBSSMerge, "%s into %s", a.cell.bssid, f.Addr3)
		a.join(f.Addr3, rx.Freq, beacon)
	}
	if !a.isOwnCell(f.Addr3) || rx.Freq != a.channel.Freq {
		return
	}
	a.setTSF(max(a.tsf(), beacon.Timestamp)) // all follow the fastest clock (IEEE 802.11-2020 11.1.5)
	a.peerAnnounced(&f, &rx, beacon.Elements)
	a.followSwitch(beacon.Elements)
}

// givesWayTo reports whether another network is the same but older, and so is to be merged into.
func (a *adHoc) givesWayTo(bssid dot11.MAC, freq dot11.Freq, beacon frame.Beacon) bool {
	const tie = 10_000 // µs; a beacon takes time to arrive, so two networks of one age each seem older to themselves
	const kind = frame.CapESS | frame.CapIBSS | frame.CapPrivacy
	w, now := a.wish, a.tsf()
	ssid, _ := beacon.Elements.SSID()
	switch {
	case ssid != w.SSID, beacon.Capability&kind != a.capability(), bssid.IsGroup(), bssid.IsZero():
		return false
	case !w.BSSID.IsZero(), w.FixedChannel && freq != w.Channel.Freq, a.switching != nil:
		return false
	}
	return beacon.Timestamp > now || now-beacon.Timestamp < tie && bytes.Compare(bssid[:], a.cell.bssid[:]) < 0
}

// ibssScan is an errand of the kernel's own, of which user space hears nothing.
type ibssScan struct {
	scanErrand
	member *adHoc
}

func (a *adHoc) scan() {
	w := a.wish
	channels := a.searchChannels()
	if w.scan != nil || len(channels) == 0 {
		w.scanned = a.proc.Now()
		return
	}
	a.proc.Trace(traceIBSSScan, "%s, channels: %d", w.SSID, len(channels))
	request := &cfg80211.ScanRequest{
		Channels: channels, SSIDs: []dot11.SSID{w.SSID}, BSSID: dot11.Broadcast(), Source: a.addr,
	}
	w.scan = &ibssScan{scanErrand{vif: a.vif, request: request}, a}
	w.work.Stop()
	a.addErrand(w.scan)
}

// searchChannels returns those on which a network could be joined.
func (a *adHoc) searchChannels() (channels []cfg80211.Channel) {
	if w := a.wish; w.FixedChannel {
		return []cfg80211.Channel{a.wiphy.Channel(w.Channel.Freq)}
	}
	for _, band := range a.desc.Bands {
		for _, freq := range band.Freqs {
			c := a.wiphy.Channel(freq)
			if band.ID != dot11.Band6GHz && c.Flags&(cfg80211.Disabled|cfg80211.NoIR) == 0 {
				channels = append(channels, c)
			}
		}
	}
	return channels
}

func (s *ibssScan) start() {
	s.started = true
	scan := s.vif.newScan(s.request, s.done)
	scan.Heard = s.member.networkHeard
	s.vif.hw.Scan(scan)
}

func (s *ibssScan) drop() {
	if s.started {
		s.vif.hw.DropScan()
	} else {
		s.done(true)
	}
}

func (s *ibssScan) done(bool) {
	if w := s.member.wish; w != nil {
		w.scan, w.scanned = nil, s.vif.proc.Now()
		w.work.Reset(0)
	}
	s.vif.errandDone(s)
}
