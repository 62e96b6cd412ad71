package native

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// Event is something that the supplicant reported. It is one of this package's
// types whose name ends in Event, passed by value.
type Event interface{ event() }

// SupplicantConnectedEvent is the first event after [Monitor.Start].
type SupplicantConnectedEvent struct{}

// SupplicantDisconnectedEvent is the last event: the daemon exited, died or hangs.
type SupplicantDisconnectedEvent struct {
	// Why is empty if the daemon itself said that it is terminating.
	Why string
}

// ConnectedEvent says that the link is ready for data.
type ConnectedEvent struct {
	BSSID     dot11.MAC
	NetworkID NetworkID
}

// DisconnectedEvent says that the link is gone.
type DisconnectedEvent struct {
	BSSID            dot11.MAC
	Reason           dot11.Reason
	LocallyGenerated bool
}

// StateChangeEvent reports the supplicant's new state.
type StateChangeEvent struct {
	State     State
	NetworkID NetworkID
	BSSID     dot11.MAC
	SSID      dot11.SSID
}

// ScanStartedEvent says that the radio began a scan, whoever asked for it.
type ScanStartedEvent struct{}

// ScanResultsEvent says that [WifiNative.ScanResults] has news.
type ScanResultsEvent struct{}

// ScanFailedEvent says that the kernel refused a scan.
type ScanFailedEvent struct {
	Code  int  // a negative errno
	Retry bool // the supplicant will try again by itself
}

// NetworkNotFoundEvent says that a scan showed none of the enabled networks.
type NetworkNotFoundEvent struct{}

// AssociatingEvent says that the supplicant chose an access point.
type AssociatingEvent struct{ BSSID dot11.MAC }

// AssociatedEvent says that the access point accepted; keys may be still to come.
type AssociatedEvent struct{ BSSID dot11.MAC }

// AuthRejectEvent says that authentication was refused. With [dot11.AuthSAE] and
// transaction 2, this is what a wrong WPA3 password looks like.
type AuthRejectEvent struct {
	BSSID       dot11.MAC
	Algorithm   dot11.AuthAlgorithm
	Transaction int
	Status      dot11.Status
}

// AssocRejectEvent says that association was refused.
type AssocRejectEvent struct {
	BSSID  dot11.MAC
	Status dot11.Status
}

// AuthFailureEvent says that the 4-way handshake failed as it does with a wrong
// passphrase, or that EAP failed.
type AuthFailureEvent struct{}

// PauseReason says why the supplicant paused a network.
type PauseReason string

// The common reasons.
const (
	PauseWrongKey   PauseReason = "WRONG_KEY"
	PauseConnFailed PauseReason = "CONN_FAILED"
	PauseAuthFailed PauseReason = "AUTH_FAILED"
)

// TempDisabledEvent says that the supplicant will leave a network alone for a while.
type TempDisabledEvent struct {
	NetworkID NetworkID
	SSID      dot11.SSID
	Failures  int
	Duration  time.Duration
	Reason    PauseReason
}

// ReenabledEvent says that a network's pause is over.
type ReenabledEvent struct {
	NetworkID NetworkID
	SSID      dot11.SSID
}

// NetworkAddedEvent follows ADD_NETWORK, from any client.
type NetworkAddedEvent struct{ NetworkID NetworkID }

// NetworkRemovedEvent follows REMOVE_NETWORK, from any client. A supplicant that
// terminates also sends one for each network, though they stay saved.
type NetworkRemovedEvent struct{ NetworkID NetworkID }

// SignalChangeEvent says that the signal crossed the monitored threshold.
type SignalChangeEvent struct {
	Above  bool
	Signal dot11.DBm
}

// ChannelSwitchEvent says that the link has moved to another channel.
type ChannelSwitchEvent struct{ Freq dot11.Freq }

// DriverHungEvent asks for the driver and the supplicant to be restarted.
type DriverHungEvent struct{}

func (SupplicantConnectedEvent) event()    {}
func (SupplicantDisconnectedEvent) event() {}
func (ConnectedEvent) event()              {}
func (DisconnectedEvent) event()           {}
func (StateChangeEvent) event()            {}
func (ScanStartedEvent) event()            {}
func (ScanResultsEvent) event()            {}
func (ScanFailedEvent) event()             {}
func (NetworkNotFoundEvent) event()        {}
func (AssociatingEvent) event()            {}
func (AssociatedEvent) event()             {}
func (AuthRejectEvent) event()             {}
func (AssocRejectEvent) event()            {}
func (AuthFailureEvent) event()            {}
func (TempDisabledEvent) event()           {}
func (ReenabledEvent) event()              {}
func (NetworkAddedEvent) event()           {}
func (NetworkRemovedEvent) event()         {}
func (SignalChangeEvent) event()           {}
func (ChannelSwitchEvent) event()          {}
func (DriverHungEvent) event()             {}
