package wifi

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// Bands is a set of bands. The values are those of SoftApConfiguration.BAND_*.
type Bands int32

// The bands.
const (
	Band2GHz Bands = 1 << iota
	Band5GHz
	Band6GHz
)

// SoftAPConfiguration is all that Android 15 can be told about a hotspot: SoftApConfiguration.
type SoftAPConfiguration struct {
	APConfiguration
	// Bands is where the phone may choose a channel, if none is given. The default is 2.4 GHz.
	Bands Bands
	// BSSID is the hotspot's address. The default is a random one.
	BSSID dot11.MAC
	// MaxClients, if set, is a limit below the phone's own.
	MaxClients int32
	// ShutdownTimeout is how long the hotspot stays up without a client. The default is ten minutes.
	ShutdownTimeout time.Duration
	NoAutoShutdown  bool
	// Blocked clients are sent away. With ClientControlByUser, so are all but the Allowed.
	Blocked, Allowed    []dot11.MAC
	ClientControlByUser bool
}

// SoftAPInfo describes a hotspot that is on the air: SoftApInfo. The zero value is none.
type SoftAPInfo struct {
	BSSID     dot11.MAC
	Frequency dot11.Freq
	Width     dot11.Width
	Standard  Standard
	// ShutdownTimeout is zero if it stays up without a client.
	ShutdownTimeout time.Duration
}

// StartFailure says why a hotspot failed. The values are those of WifiManager.SAP_START_FAILURE_*.
type StartFailure int32

// The failures.
const (
	StartFailureGeneral StartFailure = iota
	StartFailureNoChannel
	StartFailureUnsupportedConfiguration
)

func (f StartFailure) String() string {
	return enumName(f, 0, "GENERAL NO_CHANNEL UNSUPPORTED_CONFIGURATION")
}

// BlockReason says why a hotspot sent a client away: WifiManager.SAP_CLIENT_BLOCK_REASON_CODE_*.
type BlockReason int32

// The reasons.
const (
	BlockedByUser BlockReason = iota
	BlockedNoMoreStations
)

func (r BlockReason) String() string { return enumName(r, 0, "BLOCKED_BY_USER NO_MORE_STAS") }
