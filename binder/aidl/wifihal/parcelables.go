package wifihal

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// IfaceType is IfaceConcurrencyType.
type IfaceType int32

// The types.
const (
	IfaceSta IfaceType = iota
	IfaceAP
)

// ChipMode is a way to configure a chip.
type ChipMode struct {
	ID int32
	// Combinations lists the sets of interfaces that can exist together. Each is bounded by all its limits.
	Combinations [][]Limit
}

// Limit is ChipConcurrencyCombinationLimit: so many interfaces, each of one of the types.
type Limit struct {
	Types     []IfaceType
	MaxIfaces int32
}

// UsableChannel is WifiUsableChannel, for a width of 20 MHz.
type UsableChannel struct {
	Freq  dot11.Freq
	Roles Roles
}

// LinkLayerStats is StaLinkLayerStats. It is sent with no radios.
type LinkLayerStats struct {
	// Links is empty while the station is not associated.
	Links []LinkStats
	// TimeMillis is since boot.
	TimeMillis int64
}

// LinkStats is StaLinkLayerLinkStats, up to its packet counts.
type LinkStats struct {
	Freq dot11.Freq
	// RSSI is the average of the beacons.
	RSSI dot11.DBm
	// The access categories.
	BestEffort, Background, Video, Voice PacketStats
}

// PacketStats is StaLinkLayerIfacePacketStats.
type PacketStats struct{ Rx, Tx, Lost, Retries int64 }

// readArray reads a byte array of a fixed length.
func readArray(p *binder.Parcel, length int) []byte {
	bytes := p.ReadBytes()
	if len(bytes) != length {
		p.Fail(binder.ErrBadValue)
		return make([]byte, length)
	}
	return bytes
}

// only is a parcelable whose one field is the whole value.
func only[T any](name string, field binder.Codec[T]) binder.Codec[T] {
	return binder.Structured(name, binder.FieldOf(field, func(v *T) *T { return v }))
}

func packetStats(name string) binder.Codec[PacketStats] {
	return binder.Structured(name,
		binder.FieldOf(binder.Long[int64]("rxMpdu"), func(s *PacketStats) *int64 { return &s.Rx }),
		binder.FieldOf(binder.Long[int64]("txMpdu"), func(s *PacketStats) *int64 { return &s.Tx }),
		binder.FieldOf(binder.Long[int64]("lostMpdu"), func(s *PacketStats) *int64 { return &s.Lost }),
		binder.FieldOf(binder.Long[int64]("retries"), func(s *PacketStats) *int64 { return &s.Retries }))
}

var (
	macAddress = binder.Codec[dot11.MAC]{
		Write: func(p *binder.Parcel, addr dot11.MAC) {
			p.WriteBytes("mac", addr[:])
			p.Describe(addr)
		},
		Read: func(p *binder.Parcel) dot11.MAC { return dot11.MAC(readArray(p, len(dot11.MAC{}))) },
	}
	countryCode = binder.Codec[dot11.Country]{
		Write: func(p *binder.Parcel, country dot11.Country) { p.WriteBytes("code", []byte(country)) },
		Read:  func(p *binder.Parcel) dot11.Country { return dot11.Country(readArray(p, len("US"))) },
	}

	limit = binder.Structured("limit",
		binder.FieldOf(binder.List("types", binder.Int[IfaceType]("type")),
			func(l *Limit) *[]IfaceType { return &l.Types }),
		binder.FieldOf(binder.Int[int32]("maxIfaces"), func(l *Limit) *int32 { return &l.MaxIfaces }))
	chipMode = binder.Structured("mode",
		binder.FieldOf(binder.Int[int32]("id"), func(m *ChipMode) *int32 { return &m.ID }),
		binder.FieldOf(binder.List("availableCombinations", only("combination", binder.List("limits", limit))),
			func(m *ChipMode) *[][]Limit { return &m.Combinations }))

	usableChannel = binder.Structured("channel",
		binder.FieldOf(binder.Int[dot11.Freq]("channel"), func(c *UsableChannel) *dot11.Freq { return &c.Freq }),
		binder.Reserved[UsableChannel](binder.Int[dot11.Width]("channelBandwidth"), dot11.Width20),
		binder.FieldOf(binder.Int[Roles]("ifaceModeMask"), func(c *UsableChannel) *Roles { return &c.Roles }))

	linkStats = binder.Structured("link",
		binder.Reserved[LinkStats](binder.Int[int32]("linkId"), 0),
		binder.Reserved[LinkStats](binder.Int[int32]("radioId"), 0),
		binder.FieldOf(binder.Int[dot11.Freq]("frequencyMhz"), func(l *LinkStats) *dot11.Freq { return &l.Freq }),
		binder.Reserved[LinkStats](binder.Int[int32]("beaconRx"), 0),
		binder.FieldOf(binder.Int[dot11.DBm]("avgRssiMgmt"), func(l *LinkStats) *dot11.DBm { return &l.RSSI }),
		binder.FieldOf(packetStats("wmeBePktStats"), func(l *LinkStats) *PacketStats { return &l.BestEffort }),
		binder.FieldOf(packetStats("wmeBkPktStats"), func(l *LinkStats) *PacketStats { return &l.Background }),
		binder.FieldOf(packetStats("wmeViPktStats"), func(l *LinkStats) *PacketStats { return &l.Video }),
		binder.FieldOf(packetStats("wmeVoPktStats"), func(l *LinkStats) *PacketStats { return &l.Voice }))
	linkLayerStats = binder.Structured("stats",
		binder.FieldOf(only("iface", binder.List("links", linkStats)),
			func(s *LinkLayerStats) *[]LinkStats { return &s.Links }),
		binder.Reserved[LinkLayerStats](binder.List("radios", binder.Structured[struct{}]("radio")), nil),
		binder.FieldOf(binder.Long[int64]("timeStampInMs"), func(s *LinkLayerStats) *int64 { return &s.TimeMillis }))
)
