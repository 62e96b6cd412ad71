package wifihal

import (
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// The sizes in a parcel. A nested parcelable has a header: that it is present, and its size.
const (
	header         = 2 * word
	categories     = 4 // best effort, background, video and voice
	packetsSize    = 8 * word
	contentionSize = 4 * word
	linkSize       = 8*word + categories*(header+packetsSize) + categories*(header+contentionSize)
)

func ifaceSize(links []LinkStats) int { return word + len(links)*(header+linkSize) }

func statsSize(s LinkLayerStats) int { return header + ifaceSize(s.Links) + 3*word }

var (
	packetStats = structured("pktStats", fixed[LinkStats](packetsSize), binder.Codec[LinkStats]{
		Write: func(p *binder.Parcel, l LinkStats) {
			p.WriteInt64("rxMpdu", l.Rx)
			p.WriteInt64("txMpdu", l.Tx)
			p.WriteInt64("lostMpdu", l.Lost)
			p.WriteInt64("retries", l.Retries)
		},
		Read: func(p *binder.Parcel) LinkStats {
			return LinkStats{Rx: p.ReadInt64(), Tx: p.ReadInt64(), Lost: p.ReadInt64(), Retries: p.ReadInt64()}
		},
	})
	// noContention has no samples, as the air has no contention. Reading it skips any such parcelable.
	noContention = structured("contentionTimeStats", fixed[struct{}](contentionSize), binder.Codec[struct{}]{
		Write: func(p *binder.Parcel, _ struct{}) {
			p.WriteInt32("contentionTimeMinInUsec", 0)
			p.WriteInt32("contentionTimeMaxInUsec", 0)
			p.WriteInt32("contentionTimeAvgInUsec", 0)
			p.WriteInt32("contentionNumSamples", 0)
		},
		Read: func(*binder.Parcel) struct{} { return struct{}{} },
	})
	linkStats = structured("link", fixed[LinkStats](linkSize),
		binder.Codec[LinkStats]{Write: writeLink, Read: readLink})
	ifaceStats     = structured("iface", ifaceSize, binder.List("links", linkStats))
	linkLayerStats = structured("stats", statsSize, binder.Codec[LinkLayerStats]{Write: writeStats, Read: readStats})
)

func writeLink(p *binder.Parcel, l LinkStats) {
	const allTheTime, inUse = 100, 2
	p.WriteInt32("linkId", 0)
	p.WriteInt32("radioId", 0)
	p.WriteInt32("frequencyMhz", int32(l.Freq))
	p.WriteInt32("beaconRx", 0)
	p.WriteInt32("avgRssiMgmt", int32(l.RSSI))
	packetStats.Write(p, l)
	for range categories - 1 {
		packetStats.Write(p, LinkStats{})
	}
	p.WriteInt32("timeSliceDutyCycleInPercent", allTheTime)
	for range categories {
		noContention.Write(p, struct{}{})
	}
	p.WriteInt32("peers", 0)
	p.WriteInt32("state", inUse)
}

// readLink adds the categories up.
func readLink(p *binder.Parcel) (l LinkStats) {
	p.ReadInt32() // linkId
	p.ReadInt32() // radioId
	l.Freq = dot11.Freq(p.ReadInt32())
	p.ReadInt32() // beaconRx
	l.RSSI = dot11.DBm(p.ReadInt32())
	for range categories {
		c := packetStats.Read(p)
		l.Rx, l.Tx, l.Lost, l.Retries = l.Rx+c.Rx, l.Tx+c.Tx, l.Lost+c.Lost, l.Retries+c.Retries
	}
	return l
}

func writeStats(p *binder.Parcel, s LinkLayerStats) {
	ifaceStats.Write(p, s.Links)
	p.WriteInt32("radios", 0)
	p.WriteInt64("timeStampInMs", s.Time.Milliseconds())
}

func readStats(p *binder.Parcel) (s LinkLayerStats) {
	s.Links = ifaceStats.Read(p)
	for radios := p.ReadCount(); radios > 0 && p.Err() == nil; radios-- {
		noContention.Read(p)
	}
	s.Time = time.Duration(p.ReadInt64()) * time.Millisecond
	return s
}
