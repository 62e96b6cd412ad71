package wifinative

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// Event is news from the supplicant, as WifiMonitor hands it on. Networks have the framework's ids.
type Event interface {
	// What returns WifiMonitor's name for the event.
	What() string
}

// StateChange is the supplicant's move to another state.
type StateChange struct {
	State     wifi.SupplicantState
	Network   wifi.NetworkID
	SSID      dot11.SSID
	BSSID     dot11.MAC
	Frequency dot11.Freq
}

// TargetBSSID names the access point that the supplicant has begun to associate with.
type TargetBSSID struct{ BSSID dot11.MAC }

// AssociatedBSSID names the access point that has accepted the phone.
type AssociatedBSSID struct{ BSSID dot11.MAC }

// Connection means that the keys are in place, so that data can flow.
type Connection struct {
	Network wifi.NetworkID
	SSID    dot11.SSID
	BSSID   dot11.MAC
	// Security is what was negotiated.
	Security dot11.Security
}

// Disconnection is the end of a link, or of an attempt at one.
type Disconnection struct {
	SSID             dot11.SSID
	BSSID            dot11.MAC
	Reason           dot11.Reason
	LocallyGenerated bool
}

// AssociationRejection is an access point's refusal, or its silence.
type AssociationRejection struct {
	SSID     dot11.SSID
	BSSID    dot11.MAC
	Status   dot11.Status
	TimedOut bool
}

// AuthFailure is the kind of an [AuthenticationFailure]: WifiManager.ERROR_AUTH_FAILURE_*.
type AuthFailure int32

// The kinds.
const (
	AuthFailureTimeout       AuthFailure = 1
	AuthFailureWrongPassword AuthFailure = 2
	AuthFailureEAP           AuthFailure = 3
)

// AuthenticationFailure means that the phone and the access point could not prove themselves to each other.
type AuthenticationFailure struct {
	SSID   dot11.SSID
	BSSID  dot11.MAC
	Reason AuthFailure
}

// NetworkNotFound means that a scan of the supplicant's own did not find the network.
type NetworkNotFound struct{ SSID dot11.SSID }

// FrequencyChange means that the access point has moved to another channel.
type FrequencyChange struct{ Frequency dot11.Freq }

// AuxiliaryEvent is a remark of the supplicant's about an attempt, such as which EAP method it has chosen.
type AuxiliaryEvent struct {
	BSSID dot11.MAC
	// TLSFailure marks the reason why it does not trust the server.
	TLSFailure bool
	// Text is safe for a terminal.
	Text string
}

// BSSTransition is an access point's request to move on (802.11v), which the supplicant has already answered.
type BSSTransition struct {
	// Status is that answer. With 0 the supplicant has accepted, and now roams by itself.
	Status uint8
	// DisassociationImminent means that the access point will soon end the link, whatever the answer.
	DisassociationImminent bool
}

// What implements [Event].
func (AuxiliaryEvent) What() string { return "AUXILIARY_SUPPLICANT_EVENT" }

// What implements [Event].
func (BSSTransition) What() string { return "MBO_OCE_BSS_TM_HANDLING_DONE" }

// What implements [Event].
func (StateChange) What() string { return "SUPPLICANT_STATE_CHANGE_EVENT" }

// What implements [Event].
func (TargetBSSID) What() string { return "TARGET_BSSID_EVENT" }

// What implements [Event].
func (AssociatedBSSID) What() string { return "ASSOCIATED_BSSID_EVENT" }

// What implements [Event].
func (Connection) What() string { return "NETWORK_CONNECTION_EVENT" }

// What implements [Event].
func (Disconnection) What() string { return "NETWORK_DISCONNECTION_EVENT" }

// What implements [Event].
func (AssociationRejection) What() string { return "ASSOCIATION_REJECTION_EVENT" }

// What implements [Event].
func (AuthenticationFailure) What() string { return "AUTHENTICATION_FAILURE_EVENT" }

// What implements [Event].
func (NetworkNotFound) What() string { return "NETWORK_NOT_FOUND_EVENT" }

// What implements [Event].
func (FrequencyChange) What() string { return "BSS_FREQUENCY_CHANGED_EVENT" }
