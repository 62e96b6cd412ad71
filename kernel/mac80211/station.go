package mac80211

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// station is the other end of a link, after struct sta_info.
type station struct {
	vif   *vif // which may be a VLAN
	addr  dot11.MAC
	flags cfg80211.StationFlags
	aid   uint16
	rates rateControl
	// Two pairwise keys can be installed at once, so that a new one loses no frame. One is for sending.
	keys    [2]slot
	sendKey cfg80211.KeyIndex
	// groupKeys are those that a peer in a network of equals sends with. It is nil until there is one.
	groupKeys *groupKeys
	direct    *directLink // nil unless it is a TDLS peer

	signal            dot11.DBm // 0 until a frame is heard
	since, lastActive time.Duration
	counters          cfg80211.StationInfo
	frames, beacons   average
	lastAck           time.Duration
	unacknowledged    uint32 // frames since then, or since the last report of them

	sequences [tids]uint16 // of QoS data
	last      frameID      // of the last frame received
	early     causal.Queue[Rx]

	doze             dozeState // an access point's account
	sessions         *blockAck // nil until there is any
	wantsFourAddress bool      // user space has been told
}

func (s *station) associated() bool { return s.flags&cfg80211.Associated != 0 }

func (s *station) authorized() bool { return s.flags&cfg80211.Authorized != 0 }

// average is mac80211's ewma_signal. It keeps ten bits of fraction.
type average int32

// A frame's level counts for an eighth of its average, and a beacon's for a quarter.
const frameWeight, beaconWeight = 8, 4

func (a *average) add(level dot11.DBm, weight average) {
	if scaled := average(level) << 10; *a == 0 {
		*a = scaled
	} else {
		*a += (scaled - *a) / weight
	}
}

func (a average) level() dot11.DBm { return dot11.DBm((a + 1<<9) >> 10) }

// frameID tells a retransmission from a new frame.
type frameID struct {
	kind     frame.Kind
	tid      uint8
	sequence uint16
	fragment uint8
	set      bool
}

// heard notes a frame, and reports false for a repeat of the last, whose
// acknowledgement was lost (IEEE 802.11-2020 10.3.2.14).
func (s *station) heard(f *frame.Frame, rx *Rx, now time.Duration) bool {
	s.signal, s.lastActive = rx.Signal, now
	s.frames.add(rx.Signal, frameWeight)
	if !f.Addr1.IsGroup() {
		id := frameID{f.Kind, f.TID(), f.Sequence, f.Fragment, true}
		if f.Flags&frame.Retry != 0 && id == s.last {
			return false
		}
		s.last = id
		if f.Kind.HasPayload() {
			s.counters.RxRate = rateInfo(rx.Rate)
		}
	}
	s.counters.RxPackets++
	s.counters.RxBytes += uint64(len(rx.Bytes))
	return true
}

// sent notes the outcome of a frame to the peer.
func (s *station) sent(status TxStatus, now time.Duration) {
	s.counters.TxRetries += uint32(status.Retries)
	if status.Acked {
		s.signal, s.lastActive = status.AckSignal, now
		s.lastAck, s.unacknowledged = now, 0
	} else {
		s.lost(now)
	}
}

// lost counts a frame that was never acknowledged, like ieee80211_lost_packet.
// A burst that falls into a short fade is no reason to give the peer up.
func (s *station) lost(now time.Duration) {
	const tooMany = 50
	tooLong := time.Second
	if s.isTDLS() {
		tooLong = tdlsLossWait
	}
	s.counters.TxFailed++
	s.unacknowledged++
	if s.associated() && s.unacknowledged >= tooMany && now-s.lastAck > tooLong {
		s.vif.bss.iface.CQMPacketLoss(s.addr, s.unacknowledged)
		s.unacknowledged = 0
	}
}

// apply takes what user space knows of a station from its association request.
func (s *station) apply(params *cfg80211.StationParams) {
	wasAssociated := s.associated()
	s.flags = params.Apply(s.flags)
	if s.associated() && !wasAssociated {
		s.counters.AssociatedAt = s.vif.proc.Now()
	}
	if params.AID != 0 {
		s.aid = params.AID
	}
	s.doze.listenInterval = cmp.Or(params.ListenInterval, s.doze.listenInterval)
	if params.UAPSD != nil {
		s.doze.uapsd = *params.UAPSD
	}
	if describesStation(params) {
		s.rates = rateControl{peer: abilitiesFrom(params)}
		s.rates.smps = smpsOf(&s.rates.peer)
	}
	s.refreshRates()
	if params.OperatingMode != nil {
		s.setOperatingMode(frame.OperatingMode(*params.OperatingMode))
	}
}

func describesStation(p *cfg80211.StationParams) bool {
	return p.Rates != nil || p.HT || p.HTCapabilities != nil || p.VHTCapabilities != nil || p.HECapabilities != nil
}

func abilitiesFrom(p *cfg80211.StationParams) abilities {
	a := abilities{legacy: cmp.Or(phy.LegacySet(p.Rates), phy.OFDM)}
	a.ht, a.hasHT = frame.ParseHTCapabilities(p.HTCapabilities)
	if p.HT && !a.hasHT {
		a.ht, a.hasHT = frame.TwoStreamHT(frame.HTSMPSMask), true
	}
	a.vht, a.hasVHT = frame.ParseVHTCapabilities(p.VHTCapabilities)
	a.he, a.hasHE = frame.ParseHECapabilities(p.HECapabilities)
	return a
}

// info is sta_set_sinfo.
func (s *station) info(now time.Duration) cfg80211.StationInfo {
	info := s.counters
	info.Addr, info.Flags, info.Signal, info.TxRate = s.addr, s.flags, s.signal, rateInfo(s.rate())
	info.Connected, info.Inactive = now-s.since, now-s.lastActive
	info.SignalAvg, info.BeaconSignalAvg = s.frames.level(), s.beacons.level()
	info.BSS = s.vif.bss.network
	if s.vif.bss.channel.Freq.Band() != dot11.Band2GHz { // the long slot is for 802.11b's sake
		info.BSS.ShortSlotTime = true
	}
	s.vif.mode.describeStation(s, &info)
	return info
}
