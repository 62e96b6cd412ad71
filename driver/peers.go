package driver

import (
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/air"
)

// peer is the other end of a link, after mac80211's struct sta_info.
type peer struct {
	addr  dot11.MAC
	flags cfg80211.StationFlags
	aid   uint16
	ht    bool
	key   dataKey

	signal            dot11.DBm // 0 until a frame is heard
	since, lastActive time.Duration
	counters          cfg80211.StationInfo
	frames, beacons   average

	sequences [2]uint16 // of QoS data: packets, then EAPOL
	last      frameID   // of the last frame received
	early     causal.Queue[air.Rx]

	dozing bool
	held   heldPackets
}

func (p *peer) associated() bool { return p.flags&cfg80211.Associated != 0 }

func (p *peer) authorized() bool { return p.flags&cfg80211.Authorized != 0 }

// average is mac80211's ewma_signal: each level counts for an eighth. It keeps ten bits of fraction.
type average int32

func (a *average) add(level dot11.DBm) {
	if scaled := average(level) << 10; *a == 0 {
		*a = scaled
	} else {
		*a += (scaled - *a) / 8
	}
}

func (a average) level() dot11.DBm { return dot11.DBm((a + 1<<9) >> 10) }

// frameID tells a retransmission from a new frame.
type frameID struct {
	kind     frame.Kind
	tid      uint8
	sequence uint16
	set      bool
}

// heard notes a frame, and reports false for a repeat of the last, whose
// acknowledgement was lost (IEEE 802.11-2020 10.3.2.14).
func (p *peer) heard(f *frame.Frame, rx *air.Rx, now time.Duration) bool {
	p.signal, p.lastActive = rx.Signal, now
	p.frames.add(rx.Signal)
	if !f.Addr1.IsGroup() {
		id := frameID{f.Kind, f.TID(), f.Sequence, true}
		if f.Flags&frame.Retry != 0 && id == p.last {
			return false
		}
		p.last = id
		if f.Kind.HasPayload() {
			p.counters.RxRate = rateInfo(rx.Rate)
		}
	}
	p.counters.RxPackets++
	p.counters.RxBytes += uint64(len(rx.Bytes))
	return true
}

// sent notes the outcome of a frame to the peer.
func (p *peer) sent(status air.Status, now time.Duration) {
	p.counters.TxRetries += uint32(status.Retries)
	if status.Acked {
		p.signal, p.lastActive = status.AckSignal, now
	} else {
		p.counters.TxFailed++
	}
}

// rate returns the speed of packets to the peer.
func (p *peer) rate() air.Rate {
	if p.signal == 0 {
		return air.BestRate(air.Sensitivity, p.ht)
	}
	return air.BestRate(p.signal, p.ht)
}

func rateInfo(rate air.Rate) cfg80211.RateInfo {
	return cfg80211.RateInfo{Rate: cfg80211.Rate(rate.Kbps / 100), HT: rate.HT, MCS: rate.MCS}
}

// peerTable keeps an interface's peers by address and by age.
type peerTable struct {
	byAddr map[dot11.MAC]*peer
	list   []*peer
}

func (a *adapter) addPeer(addr dot11.MAC) *peer {
	p := &peer{addr: addr, since: a.proc.Now(), lastActive: a.proc.Now()}
	if a.peers.byAddr == nil {
		a.peers.byAddr = map[dot11.MAC]*peer{}
	}
	a.peers.byAddr[addr], a.peers.list = p, append(a.peers.list, p)
	a.iface.NewStation(addr)
	return p
}

func (a *adapter) removePeer(p *peer) {
	if a.bss != nil {
		p.held, a.bss.stale = heldPackets{}, true
		a.setDozing(p, false)
	}
	delete(a.peers.byAddr, p.addr)
	a.peers.list = slices.DeleteFunc(a.peers.list, func(other *peer) bool { return other == p })
	a.iface.DelStation(p.addr)
}

func (a *adapter) removePeers() {
	for len(a.peers.list) > 0 {
		a.removePeer(a.peers.list[0])
	}
}

func (a *adapter) AddStation(params *cfg80211.StationParams) error {
	if a.peers.byAddr[params.Addr] != nil {
		return unix.EEXIST
	}
	a.addPeer(params.Addr)
	return a.ChangeStation(params)
}

func (a *adapter) ChangeStation(params *cfg80211.StationParams) error {
	p := a.peers.byAddr[params.Addr]
	if p == nil {
		return unix.ENOENT
	}
	wasOpen := p.authorized()
	p.flags, p.ht = params.Apply(p.flags), p.ht || params.HT
	if params.AID != 0 {
		p.aid = params.AID
	}
	if p.authorized() && !wasOpen {
		a.replayEarly(p)
		if a.link != nil {
			a.planDoze()
		}
	}
	return nil
}

func (a *adapter) DelStation(addr dot11.MAC) error {
	switch p := a.peers.byAddr[addr]; {
	case addr == dot11.Broadcast():
		a.removePeers()
	case p == nil:
		return unix.ENOENT
	default:
		a.removePeer(p)
	}
	return nil
}

func (a *adapter) Stations() []cfg80211.StationInfo {
	now := a.proc.Now()
	infos := make([]cfg80211.StationInfo, len(a.peers.list))
	for i, p := range a.peers.list {
		info := p.counters
		info.Addr, info.Flags, info.Signal, info.TxRate = p.addr, p.flags, p.signal, rateInfo(p.rate())
		info.Connected, info.Inactive = now-p.since, now-p.lastActive
		info.SignalAvg, info.BeaconSignalAvg = p.frames.level(), p.beacons.level()
		infos[i] = info
	}
	return infos
}
