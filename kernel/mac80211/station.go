package mac80211

import (
	"cmp"
	"math"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// station is the other end of a link, after struct sta_info.
type station struct {
	vif   *vif
	addr  dot11.MAC
	flags cfg80211.StationFlags
	aid   uint16
	ht    bool
	key   slot

	signal            dot11.DBm // 0 until a frame is heard
	since, lastActive time.Duration
	counters          cfg80211.StationInfo
	frames, beacons   average

	sequences [tids]uint16 // of QoS data
	last      frameID      // of the last frame received
	early     causal.Queue[Rx]

	dozing bool
	held   heldFrames
}

func (s *station) associated() bool { return s.flags&cfg80211.Associated != 0 }

func (s *station) authorized() bool { return s.flags&cfg80211.Authorized != 0 }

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
func (s *station) heard(f *frame.Frame, rx *Rx, now time.Duration) bool {
	s.signal, s.lastActive = rx.Signal, now
	s.frames.add(rx.Signal)
	if !f.Addr1.IsGroup() {
		id := frameID{f.Kind, f.TID(), f.Sequence, true}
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
	} else {
		s.counters.TxFailed++
	}
}

// rate returns the speed of packets to the station.
func (s *station) rate() Rate {
	choice := phy.Choice{Legacy: phy.OFDM}
	if s.ht {
		choice.HT = phy.MCSSet{0xff, 0xff}
	}
	return choice.Best(cmp.Or(s.signal, math.MinInt8))
}

func rateInfo(rate Rate) cfg80211.RateInfo {
	return cfg80211.RateInfo{Rate: cfg80211.Rate(rate.Kbps / 100), HT: rate.HT, MCS: rate.MCS, Format: rate.Format}
}
