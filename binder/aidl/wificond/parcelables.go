package wificond

import (
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// ScanType says what a scan should favour.
type ScanType int32

// The scan types. One that the radio lacks falls back to ScanTypeDefault.
const (
	ScanTypeDefault      ScanType = -1
	ScanTypeLowSpan      ScanType = 0
	ScanTypeLowPower     ScanType = 1
	ScanTypeHighAccuracy ScanType = 2
)

// SingleScanSettings describes one scan.
type SingleScanSettings struct {
	Type ScanType
	// Enable6GHzRNR also scans the 6 GHz channels that reduced neighbour reports name.
	Enable6GHzRNR bool
	// Freqs is every channel if empty.
	Freqs          []dot11.Freq
	HiddenNetworks []dot11.SSID
}

// wrapped is a parcelable with one field, as ChannelSettings and HiddenNetwork are.
func wrapped[T any](field binder.Codec[T]) binder.Codec[T] {
	return binder.Codec[T]{
		Write: func(p *binder.Parcel, v T) {
			p.WriteInt32("present", 1)
			field.Write(p, v)
		},
		Read: func(p *binder.Parcel) T {
			if p.ReadInt32() != 1 {
				p.Fail(binder.ErrBadValue)
			}
			return field.Read(p)
		},
	}
}

var (
	ssidBytes = binder.Codec[dot11.SSID]{
		Write: func(p *binder.Parcel, ssid dot11.SSID) {
			p.WriteBytes("ssid", []byte(ssid))
			p.Describe(ssid)
		},
		Read: func(p *binder.Parcel) dot11.SSID { return dot11.SSID(p.ReadBytes()) },
	}
	channelSettings = binder.List("channelSettings", wrapped(binder.Int[dot11.Freq]("frequency")))
	hiddenNetworks  = binder.List("hiddenNetworks", wrapped(ssidBytes))
	pnoNetworks     = binder.List("pnoNetworks", binder.Value[PnoNetwork]("network"))
)

// WriteToParcel implements [binder.Parcelable].
func (s *SingleScanSettings) WriteToParcel(p *binder.Parcel) {
	p.WriteInt32("scanType", int32(s.Type))
	p.WriteBool("enable6GhzRnr", s.Enable6GHzRNR)
	channelSettings.Write(p, s.Freqs)
	hiddenNetworks.Write(p, s.HiddenNetworks)
}

// ReadFromParcel implements [binder.Parcelable].
func (s *SingleScanSettings) ReadFromParcel(p *binder.Parcel) {
	s.Type = ScanType(p.ReadInt32())
	if s.Type < ScanTypeDefault || s.Type > ScanTypeHighAccuracy {
		p.Fail(binder.ErrBadValue)
	}
	s.Enable6GHzRNR = p.ReadBool()
	s.Freqs = channelSettings.Read(p)
	s.HiddenNetworks = hiddenNetworks.Read(p)
}

// PnoSettings describes a scheduled scan for preferred networks.
type PnoSettings struct {
	// Interval is sent in milliseconds.
	Interval time.Duration
	// A weaker access point is no match.
	Min2GHzRSSI, Min5GHzRSSI, Min6GHzRSSI dot11.DBm
	Networks                              []PnoNetwork
}

// WriteToParcel implements [binder.Parcelable].
func (s *PnoSettings) WriteToParcel(p *binder.Parcel) {
	p.WriteInt64("intervalMs", s.Interval.Milliseconds())
	p.WriteInt32("min2gRssi", int32(s.Min2GHzRSSI))
	p.WriteInt32("min5gRssi", int32(s.Min5GHzRSSI))
	p.WriteInt32("min6gRssi", int32(s.Min6GHzRSSI))
	pnoNetworks.Write(p, s.Networks)
}

// ReadFromParcel implements [binder.Parcelable].
func (s *PnoSettings) ReadFromParcel(p *binder.Parcel) {
	s.Interval = time.Duration(p.ReadInt64()) * time.Millisecond
	s.Min2GHzRSSI = dot11.DBm(p.ReadInt32())
	s.Min5GHzRSSI = dot11.DBm(p.ReadInt32())
	s.Min6GHzRSSI = dot11.DBm(p.ReadInt32())
	s.Networks = pnoNetworks.Read(p)
}

// PnoNetwork is a network to look for.
type PnoNetwork struct {
	SSID   dot11.SSID
	Hidden bool
	// Freqs is where it was seen before, if that is known.
	Freqs []dot11.Freq
}

// WriteToParcel implements [binder.Parcelable].
func (n *PnoNetwork) WriteToParcel(p *binder.Parcel) {
	p.WriteBool("isHidden", n.Hidden)
	ssidBytes.Write(p, n.SSID)
	freqList.Write(p, n.Freqs)
}

// ReadFromParcel implements [binder.Parcelable].
func (n *PnoNetwork) ReadFromParcel(p *binder.Parcel) {
	n.Hidden = p.ReadBool()
	n.SSID = ssidBytes.Read(p)
	n.Freqs = freqList.Read(p)
}

// NativeScanResult is an entry of the kernel's BSS table, with its elements unparsed.
type NativeScanResult struct {
	SSID     dot11.SSID
	BSSID    dot11.MAC
	Elements []byte
	Freq     dot11.Freq
	// SignalMBm is in hundredths of a dBm.
	SignalMBm int32
	// Seen is when it was last heard, since boot. It is sent as "tsf", in microseconds.
	Seen       time.Duration
	Capability uint16
	Associated bool
}

// WriteToParcel implements [binder.Parcelable].
func (r *NativeScanResult) WriteToParcel(p *binder.Parcel) {
	ssidBytes.Write(p, r.SSID)
	p.WriteBytes("bssid", r.BSSID[:])
	p.Describe(&r.BSSID)
	p.WriteBytes("infoElement", r.Elements)
	p.WriteInt32("frequency", int32(r.Freq))
	p.WriteInt32("signalMbm", r.SignalMBm)
	p.WriteInt64("tsf", r.Seen.Microseconds())
	p.WriteInt32("capability", int32(r.Capability))
	p.WriteBool("associated", r.Associated)
	p.WriteInt32("radioChainInfos", 0)
}

// ReadFromParcel implements [binder.Parcelable].
func (r *NativeScanResult) ReadFromParcel(p *binder.Parcel) {
	r.SSID = ssidBytes.Read(p)
	bssid := p.ReadBytes()
	copy(r.BSSID[:], bssid)
	r.Elements = p.ReadBytes()
	r.Freq = dot11.Freq(p.ReadInt32())
	r.SignalMBm = p.ReadInt32()
	r.Seen = time.Duration(p.ReadInt64()) * time.Microsecond
	r.Capability = uint16(p.ReadInt32())
	r.Associated = p.ReadBool()
	if chains := p.ReadInt32(); chains != 0 || len(bssid) != len(r.BSSID) {
		p.Fail(binder.ErrBadValue)
	}
}
