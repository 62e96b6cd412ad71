package hostapd

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// Tracking is how a daemon remembers the stations that it hears, so that others can steer them to it.
type Tracking struct {
	Max    int           // track_sta_max_num; zero remembers none
	MaxAge time.Duration // track_sta_max_age; default 3 minutes
}

// Steering keeps off a station that one of [Config.Peers] has heard, so that it joins that one.
type Steering struct {
	// These name the peers' interface: no_probe_resp_if_seen_on and no_auth_if_seen_on.
	NoProbeResponseIfSeenOn, NoAuthIfSeenOn string

	// The real daemon lacks the rest, and so can lock out a station that the peer hears but cannot serve.

	// MinSignal, unless zero, is how well the peer must have heard the station.
	MinSignal dot11.DBm
	// Patience, unless zero, is how often a station is refused. It is then left alone until it has joined the peer.
	Patience int
}

// sighting is a station that was heard, like struct hostapd_sta_info.
type sighting struct {
	addr   dot11.MAC
	at     time.Duration
	signal dot11.DBm
	// refusals counts how often a peer has sent it here in vain.
	refusals int
}

// Track replaces [Config.Tracking].
func (d *Daemon) Track(tracking Tracking) { d.config.Tracking = tracking }

// track follows sta_track_add.
func (b *bss) track(addr dot11.MAC, signal dot11.DBm) {
	limit := b.config.Tracking.Max
	if limit <= 0 {
		return
	}
	seen := b.sighting(addr)
	if seen == nil {
		seen = &sighting{addr: addr}
	}
	seen.at, seen.signal = b.proc.Now(), signal
	b.sightings = append(slices.DeleteFunc(b.sightings, func(other *sighting) bool { return other == seen }), seen)
	b.sightings = slices.Delete(b.sightings, 0, max(len(b.sightings)-limit, 0))
}

func (b *bss) sighting(addr dot11.MAC) *sighting {
	if i := slices.IndexFunc(b.sightings, func(seen *sighting) bool { return seen.addr == addr }); i >= 0 {
		return b.sightings[i]
	}
	return nil
}

func (b *bss) isRecent(seen *sighting) bool {
	return b.proc.Now()-seen.at <= cmp.Or(b.config.Tracking.MaxAge, 3*time.Minute)
}

// peers returns the other access points that are on the air.
func (b *bss) peers() (peers []*bss) {
	if b.config.Peers == nil {
		return nil
	}
	for _, d := range b.config.Peers() {
		if d.bss != nil && d.bss != b {
			peers = append(peers, d.bss)
		}
	}
	return peers
}

// seenOn follows sta_track_seen_on. Of the peers that would take the station, it returns the one that hears it best.
func (b *bss) seenOn(ifname string, addr dot11.MAC) (best *bss, bestSeen *sighting) {
	if ifname == "" {
		return nil, nil
	}
	rules := &b.config.Steering
	for _, peer := range b.peers() {
		switch seen := peer.sighting(addr); {
		case seen == nil || peer.config.Interface != ifname:
		case rules.Patience > 0 && seen.refusals >= rules.Patience:
			return nil, nil
		case !peer.isRecent(seen) || rules.MinSignal != 0 && seen.signal < rules.MinSignal:
		case !peer.config.Filter.admits(addr) || !peer.hasRoomFor(addr):
		case best == nil || seen.signal > bestSeen.signal:
			best, bestSeen = peer, seen
		}
	}
	return best, bestSeen
}

// describeSightings answers TRACK_STA_LIST, newest first.
func (b *bss) describeSightings() string {
	var w strings.Builder
	for _, seen := range slices.Backward(b.sightings) {
		if b.isRecent(seen) {
			fmt.Fprintf(&w, "%s %d %d\n", seen.addr, int((b.proc.Now() - seen.at).Seconds()), seen.signal)
		}
	}
	return w.String()
}
