package supplicant

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// IfaceInfo names an interface. Its Type is 0 for a station, and 1 for Wi-Fi Direct.
type IfaceInfo struct {
	Type int32
	Name string
}

// StateChangeData is SupplicantStateChangeData.
type StateChangeData struct {
	// State is StaIfaceCallbackState, whose numbers are the framework's too.
	State wifi.SupplicantState
	ID    NetworkID
	SSID  dot11.SSID
	BSSID dot11.MAC
	// KeyMgmt and Frequency are set from the association on.
	KeyMgmt   KeyMgmtMask
	Frequency dot11.Freq
}

// AssociationRejectionData is an access point's refusal, or its silence.
type AssociationRejectionData struct {
	SSID     dot11.SSID
	BSSID    dot11.MAC
	Status   dot11.Status
	TimedOut bool
}

// PMKSACacheData is a master key for the framework to keep, since the supplicant forgets it with the network.
type PMKSACacheData struct {
	BSSID dot11.MAC
	// Expiration is in seconds since boot.
	Expiration int64
	// Entry means nothing to the framework.
	Entry []byte
}

// BSSTMData is BssTmData: a BSS transition request, and what became of it.
type BSSTMData struct {
	Status BSSTMStatus
	Flags  BSSTMFlags
	// AssocRetryDelay is how many milliseconds to keep away from the access point that asked.
	AssocRetryDelay int32
}

// SignalPollResult is a reading of a link.
type SignalPollResult struct {
	RSSI           dot11.DBm
	TxRate, RxRate int32 // Mbit/s
	Frequency      dot11.Freq
}

// ConnectionCapabilities is the best that both ends of a link can do.
type ConnectionCapabilities struct {
	Technology           Technology
	Width                dot11.Width // WifiChannelWidthInMhz has the same numbers
	TxStreams, RxStreams int32
	LegacyMode           LegacyMode
}

// text is a byte[] that Go holds as a string.
func text[T ~string](name string) binder.Codec[T] {
	return binder.Codec[T]{
		Write: func(p *binder.Parcel, v T) { p.WriteBytes(name, []byte(v)) },
		Read:  func(p *binder.Parcel) T { return T(p.ReadBytes()) },
	}
}

func mac(name string) binder.Codec[dot11.MAC] {
	return binder.Codec[dot11.MAC]{
		Write: func(p *binder.Parcel, v dot11.MAC) {
			p.WriteBytes(name, v[:])
			p.Describe(v)
		},
		Read: func(p *binder.Parcel) (v dot11.MAC) {
			raw := p.ReadBytes()
			if len(raw) != len(v) {
				p.Fail(binder.BadParcelableException.Errorf("%s has %d bytes, not 6", name, len(raw)))
			}
			copy(v[:], raw)
			return v
		},
	}
}

// absent is a field that always has its default: false, 0, or -1 for a null array.
func absent[T any](name string, value int32) binder.Field[T] {
	return binder.Reserved[T](binder.Int[int32](name), value)
}

var (
	ssid = binder.Codec[dot11.SSID]{
		Write: func(p *binder.Parcel, v dot11.SSID) {
			p.WriteBytes("ssid", []byte(v))
			p.Describe(v)
		},
		Read: text[dot11.SSID]("ssid").Read,
	}
	country         = text[dot11.Country]("code")
	networkID       = binder.Int[NetworkID]("id")
	keyIndex        = binder.Int[int32]("keyIdx")
	frequency       = binder.Int[dot11.Freq]("frequencyMhz")
	reasonCode      = binder.Int[dot11.Reason]("reasonCode")
	serializedEntry = binder.SecretBytes("serializedEntry")
)

// Short names for the tables below.
type (
	change    = StateChangeData
	rejection = AssociationRejectionData
	poll      = SignalPollResult
	abilities = ConnectionCapabilities
)

var ifaceInfo = binder.Structured("ifaceInfo",
	binder.FieldOf(binder.Int[int32]("type"), func(v *IfaceInfo) *int32 { return &v.Type }),
	binder.FieldOf(binder.String[string]("name"), func(v *IfaceInfo) *string { return &v.Name }),
)

var stateChangeData = binder.Structured("stateChangeData",
	binder.FieldOf(binder.Int[wifi.SupplicantState]("newState"),
		func(v *change) *wifi.SupplicantState { return &v.State }),
	binder.FieldOf(networkID, func(v *change) *NetworkID { return &v.ID }),
	binder.FieldOf(ssid, func(v *change) *dot11.SSID { return &v.SSID }),
	binder.FieldOf(mac("bssid"), func(v *change) *dot11.MAC { return &v.BSSID }),
	binder.FieldOf(binder.Int[KeyMgmtMask]("keyMgmtMask"), func(v *change) *KeyMgmtMask { return &v.KeyMgmt }),
	binder.FieldOf(frequency, func(v *change) *dot11.Freq { return &v.Frequency }),
	absent[change]("filsHlpSent", 0),
)

var associationRejectionData = binder.Structured("assocRejectData",
	binder.FieldOf(ssid, func(v *rejection) *dot11.SSID { return &v.SSID }),
	binder.FieldOf(mac("bssid"), func(v *rejection) *dot11.MAC { return &v.BSSID }),
	binder.FieldOf(binder.Int[dot11.Status]("statusCode"), func(v *rejection) *dot11.Status { return &v.Status }),
	binder.FieldOf(binder.Bool("timedOut"), func(v *rejection) *bool { return &v.TimedOut }),
	absent[rejection]("isMboAssocDisallowedReasonCodePresent", 0),
	absent[rejection]("mboAssocDisallowedReason", 0),
	absent[rejection]("isOceRssiBasedAssocRejectAttrPresent", 0),
	binder.Reserved[rejection](binder.Structured("oceRssiBasedAssocRejectData",
		absent[struct{}]("deltaRssi", 0), absent[struct{}]("retryDelayS", 0)), struct{}{}),
)

var pmksaCacheData = binder.Structured("pmkSaData",
	binder.FieldOf(mac("bssid"), func(v *PMKSACacheData) *dot11.MAC { return &v.BSSID }),
	binder.FieldOf(binder.Long[int64]("expirationTimeInSec"), func(v *PMKSACacheData) *int64 { return &v.Expiration }),
	binder.FieldOf(serializedEntry, func(v *PMKSACacheData) *[]byte { return &v.Entry }),
)

var bssTMData = binder.Structured("tmData",
	binder.FieldOf(binder.Int[BSSTMStatus]("status"), func(v *BSSTMData) *BSSTMStatus { return &v.Status }),
	binder.FieldOf(binder.Int[BSSTMFlags]("flags"), func(v *BSSTMData) *BSSTMFlags { return &v.Flags }),
	binder.FieldOf(binder.Int[int32]("assocRetryDelayMs"), func(v *BSSTMData) *int32 { return &v.AssocRetryDelay }),
	absent[BSSTMData]("mboTransitionReason", 0),
	absent[BSSTMData]("mboCellPreference", 0),
)

var signalPollResult = binder.Structured("result",
	absent[poll]("linkId", 0),
	binder.FieldOf(binder.Int[dot11.DBm]("currentRssiDbm"), func(v *poll) *dot11.DBm { return &v.RSSI }),
	binder.FieldOf(binder.Int[int32]("txBitrateMbps"), func(v *poll) *int32 { return &v.TxRate }),
	binder.FieldOf(binder.Int[int32]("rxBitrateMbps"), func(v *poll) *int32 { return &v.RxRate }),
	binder.FieldOf(frequency, func(v *poll) *dot11.Freq { return &v.Frequency }),
)

var connectionCapabilities = binder.Structured("capabilities",
	binder.FieldOf(binder.Int[Technology]("technology"), func(v *abilities) *Technology { return &v.Technology }),
	binder.FieldOf(binder.Int[dot11.Width]("channelBandwidth"), func(v *abilities) *dot11.Width { return &v.Width }),
	binder.FieldOf(binder.Int[int32]("maxNumberTxSpatialStreams"), func(v *abilities) *int32 { return &v.TxStreams }),
	binder.FieldOf(binder.Int[int32]("maxNumberRxSpatialStreams"), func(v *abilities) *int32 { return &v.RxStreams }),
	binder.FieldOf(binder.Int[LegacyMode]("legacyMode"), func(v *abilities) *LegacyMode { return &v.LegacyMode }),
	absent[abilities]("apTidToLinkMapNegotiationSupported", 0),
	absent[abilities]("vendorData", -1),
)
