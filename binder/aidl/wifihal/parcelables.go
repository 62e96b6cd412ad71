package wifihal

import (
	"time"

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
	// Time is since boot, and is sent in milliseconds.
	Time time.Duration
}

// LinkStats is StaLinkLayerLinkStats. All packets are sent as best effort, and the fields not named here as zero.
type LinkStats struct {
	Freq dot11.Freq
	// RSSI is the average of the beacons.
	RSSI                  dot11.DBm
	Rx, Tx, Lost, Retries int64
}

const word = 4

// structured is a parcelable of stable AIDL. Its size comes first, so that a reader can skip fields that it does
// not know. size returns that of the fields.
func structured[T any](name string, size func(T) int, fields binder.Codec[T]) binder.Codec[T] {
	return binder.Codec[T]{
		Write: func(p *binder.Parcel, v T) {
			p.Begin(name)
			p.WriteBool("present", true)
			p.WriteInt32("size", int32(word+size(v)))
			fields.Write(p, v)
			p.End()
		},
		Read: func(p *binder.Parcel) T {
			if !p.ReadBool() {
				p.Fail(binder.NullPointerException.Errorf("%s must not be null", name))
			}
			end := p.Remaining()
			end -= int(p.ReadInt32())
			v := fields.Read(p)
			for p.Err() == nil && p.Remaining() > end {
				p.ReadInt32()
			}
			if p.Remaining() != end {
				p.Fail(binder.ErrBadValue)
			}
			return v
		},
	}
}

// measured is [structured] for what is sent so rarely that it can be written twice.
func measured[T any](name string, fields binder.Codec[T]) binder.Codec[T] {
	size := func(v T) int {
		var scratch binder.Parcel
		fields.Write(&scratch, v)
		return len(scratch.Bytes())
	}
	return structured(name, size, fields)
}

func fixed[T any](size int) func(T) int { return func(T) int { return size } }

// readArray reads a byte array of a fixed length.
func readArray(p *binder.Parcel, length int) []byte {
	bytes := p.ReadBytes()
	if len(bytes) != length {
		p.Fail(binder.ErrBadValue)
		return make([]byte, length)
	}
	return bytes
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

	ifaceTypes = binder.List("types", binder.Int[IfaceType]("type"))
	limit      = measured("limit", binder.Codec[Limit]{
		Write: func(p *binder.Parcel, l Limit) {
			ifaceTypes.Write(p, l.Types)
			p.WriteInt32("maxIfaces", l.MaxIfaces)
		},
		Read: func(p *binder.Parcel) Limit { return Limit{Types: ifaceTypes.Read(p), MaxIfaces: p.ReadInt32()} },
	})
	combinations = binder.List("availableCombinations", measured("combination", binder.List("limits", limit)))
	chipMode     = measured("mode", binder.Codec[ChipMode]{
		Write: func(p *binder.Parcel, m ChipMode) {
			p.WriteInt32("id", m.ID)
			combinations.Write(p, m.Combinations)
		},
		Read: func(p *binder.Parcel) ChipMode {
			return ChipMode{ID: p.ReadInt32(), Combinations: combinations.Read(p)}
		},
	})

	usableChannel = structured("channel", fixed[UsableChannel](3*word), binder.Codec[UsableChannel]{
		Write: func(p *binder.Parcel, c UsableChannel) {
			p.WriteInt32("channel", int32(c.Freq))
			p.WriteInt32("channelBandwidth", int32(dot11.Width20))
			p.WriteInt32("ifaceModeMask", int32(c.Roles))
		},
		Read: func(p *binder.Parcel) UsableChannel {
			freq := dot11.Freq(p.ReadInt32())
			p.ReadInt32()
			return UsableChannel{Freq: freq, Roles: Roles(p.ReadInt32())}
		},
	})
)
