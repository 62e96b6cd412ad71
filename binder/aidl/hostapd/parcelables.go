package hostapd

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// BandMask is a set of bands.
type BandMask int32

// The bands.
const (
	Band2GHz BandMask = 1 << iota
	Band5GHz
	Band6GHz
)

// Bandwidth is ChannelBandwidth.
type Bandwidth int32

// The widths.
const (
	BandwidthAuto Bandwidth = iota + 1
	Bandwidth20NoHT
	Bandwidth20
	Bandwidth40
	Bandwidth80
	Bandwidth80P80
	Bandwidth160
)

// Generation is the newest standard that a network offers.
type Generation int32

// The generations.
const (
	GenerationLegacy Generation = 0
	Generation11N    Generation = 1
	Generation11AC   Generation = 2
	Generation11AX   Generation = 4
)

// Encryption is EncryptionType.
type Encryption int32

// The types. The missing one is OWE's transition mode, which takes a second interface.
const (
	EncryptionNone          Encryption = 0
	EncryptionWPA           Encryption = 1
	EncryptionWPA2          Encryption = 2
	EncryptionSAETransition Encryption = 3
	EncryptionSAE           Encryption = 4
	EncryptionOWE           Encryption = 6
)

// IfaceParams describes the radio's part of a network.
type IfaceParams struct {
	Name   string
	HwMode HwModeParams
	// Channels has one entry. A second would ask for a bridged hotspot.
	Channels []ChannelParams
}

// HwModeParams says which generations to offer.
type HwModeParams struct {
	Enable80211N, Enable80211AC, Enable80211AX bool
	Enable6GHzBand                             bool
	MaxBandwidth                               Bandwidth
}

// ChannelParams names a channel. There is no automatic channel selection.
type ChannelParams struct {
	Band    BandMask
	Channel int32
}

// NetworkParams describes a network's name and security.
type NetworkParams struct {
	SSID       dot11.SSID
	Hidden     bool
	Encryption Encryption
	Passphrase string
	// VendorElements are appended to beacons and probe responses.
	VendorElements []byte
}

// ApInfo describes a network that is on the air. Instance is Iface, unless that is a bridge.
type ApInfo struct {
	Iface, Instance string
	Freq            dot11.Freq
	Bandwidth       Bandwidth
	Generation      Generation
	BSSID           dot11.MAC
}

// ClientInfo tells of a client that came or went.
type ClientInfo struct {
	Iface, Instance string
	Client          dot11.MAC
	Connected       bool
}

func mac(name string) binder.Codec[dot11.MAC] {
	return binder.Codec[dot11.MAC]{
		Write: func(p *binder.Parcel, addr dot11.MAC) {
			p.WriteBytes(name, addr[:])
			p.Describe(addr)
		},
		Read: func(p *binder.Parcel) (addr dot11.MAC) {
			raw := p.ReadBytes()
			if len(raw) != len(addr) {
				p.Fail(FailureArgsInvalid.Errorf("%s must have %d bytes, not %d", name, len(addr), len(raw)))
			}
			copy(addr[:], raw)
			return addr
		},
	}
}

// unsupported is a flag, or the length of a list, that must be zero.
func unsupported[T any](name string) binder.Field[T] {
	return binder.Reserved[T](binder.Codec[int32]{
		Write: func(p *binder.Parcel, v int32) { p.WriteInt32(name, v) },
		Read: func(p *binder.Parcel) int32 {
			v := p.ReadInt32()
			if v > 0 {
				p.Fail(FailureArgsInvalid.Errorf("%s is not supported; leave it unset", name))
			}
			return v
		},
	}, 0)
}

var (
	ssid = binder.Codec[dot11.SSID]{
		Write: func(p *binder.Parcel, ssid dot11.SSID) {
			p.WriteBytes("ssid", append([]byte{}, ssid...))
			p.Describe(ssid)
		},
		Read: func(p *binder.Parcel) dot11.SSID { return dot11.SSID(p.ReadBytes()) },
	}
	vendorElements = binder.Codec[[]byte]{
		// The field is not nullable.
		Write: func(p *binder.Parcel, v []byte) { p.WriteBytes("vendorElements", append([]byte{}, v...)) },
		Read:  (*binder.Parcel).ReadBytes,
	}
	instance   = binder.String[string]("apIfaceInstance")
	vendorData = binder.Bytes("vendorData")

	hwModeParams = binder.Structured("hwModeParams",
		binder.FieldOf(binder.Bool("enable80211N"), func(v *HwModeParams) *bool { return &v.Enable80211N }),
		binder.FieldOf(binder.Bool("enable80211AC"), func(v *HwModeParams) *bool { return &v.Enable80211AC }),
		binder.FieldOf(binder.Bool("enable80211AX"), func(v *HwModeParams) *bool { return &v.Enable80211AX }),
		binder.FieldOf(binder.Bool("enable6GhzBand"), func(v *HwModeParams) *bool { return &v.Enable6GHzBand }),
		unsupported[HwModeParams]("enableHeSingleUserBeamformer"),
		unsupported[HwModeParams]("enableHeSingleUserBeamformee"),
		unsupported[HwModeParams]("enableHeMultiUserBeamformer"),
		unsupported[HwModeParams]("enableHeTargetWakeTime"),
		unsupported[HwModeParams]("enableEdmg"),
		unsupported[HwModeParams]("enable80211BE"),
		binder.FieldOf(binder.Int[Bandwidth]("maximumChannelBandwidth"),
			func(v *HwModeParams) *Bandwidth { return &v.MaxBandwidth }))

	channelParams = binder.Structured("channel",
		binder.FieldOf(binder.Int[BandMask]("bandMask"), func(v *ChannelParams) *BandMask { return &v.Band }),
		unsupported[ChannelParams]("acsChannelFreqRangesMhz"),
		unsupported[ChannelParams]("enableAcs"),
		binder.Reserved[ChannelParams](binder.Bool("acsShouldExcludeDfs"), false),
		binder.FieldOf(binder.Int[int32]("channel"), func(v *ChannelParams) *int32 { return &v.Channel }))

	ifaceParams = binder.Structured("ifaceParams",
		binder.FieldOf(binder.String[string]("name"), func(v *IfaceParams) *string { return &v.Name }),
		binder.FieldOf(hwModeParams, func(v *IfaceParams) *HwModeParams { return &v.HwMode }),
		binder.FieldOf(binder.List("channelParams", channelParams),
			func(v *IfaceParams) *[]ChannelParams { return &v.Channels }),
		binder.Reserved[IfaceParams](vendorData, nil))

	networkParams = binder.Structured("nwParams",
		binder.FieldOf(ssid, func(v *NetworkParams) *dot11.SSID { return &v.SSID }),
		binder.FieldOf(binder.Bool("isHidden"), func(v *NetworkParams) *bool { return &v.Hidden }),
		binder.FieldOf(binder.Int[Encryption]("encryptionType"),
			func(v *NetworkParams) *Encryption { return &v.Encryption }),
		binder.FieldOf(binder.Secret[string]("passphrase"), func(v *NetworkParams) *string { return &v.Passphrase }),
		unsupported[NetworkParams]("isMetered"),
		binder.FieldOf(vendorElements, func(v *NetworkParams) *[]byte { return &v.VendorElements }))

	apInfo = binder.Structured("apInfo",
		binder.FieldOf(ifaceName, func(v *ApInfo) *string { return &v.Iface }),
		binder.FieldOf(instance, func(v *ApInfo) *string { return &v.Instance }),
		binder.FieldOf(binder.Int[dot11.Freq]("freqMhz"), func(v *ApInfo) *dot11.Freq { return &v.Freq }),
		binder.FieldOf(binder.Int[Bandwidth]("channelBandwidth"), func(v *ApInfo) *Bandwidth { return &v.Bandwidth }),
		binder.FieldOf(binder.Int[Generation]("generation"), func(v *ApInfo) *Generation { return &v.Generation }),
		binder.FieldOf(mac("apIfaceInstanceMacAddress"), func(v *ApInfo) *dot11.MAC { return &v.BSSID }),
		binder.Reserved[ApInfo](vendorData, nil))

	clientInfo = binder.Structured("clientInfo",
		binder.FieldOf(ifaceName, func(v *ClientInfo) *string { return &v.Iface }),
		binder.FieldOf(instance, func(v *ClientInfo) *string { return &v.Instance }),
		binder.FieldOf(mac("clientAddress"), func(v *ClientInfo) *dot11.MAC { return &v.Client }),
		binder.FieldOf(binder.Bool("isConnected"), func(v *ClientInfo) *bool { return &v.Connected }))
)
