package clientmode

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// Listener hears what the machine does. Its methods run on the Wi-Fi thread, and may send the machine requests.
type Listener interface {
	OnPhaseChanged(Phase)
	OnAttemptEnded(Attempt)
	// OnL2Connected means that an access point has accepted the phone and its keys, also after a roam.
	OnL2Connected(Status)
	// OnLease is for each lease and each renewal, and for a static address.
	OnLease(Status)
	// OnDisconnected is for the end of a link, or of an attempt at one. It comes before OnAttemptEnded, which
	// is left out for a failed roam, and when the next attempt or the machine's stop was the cause.
	OnDisconnected(Loss)
	// OnSteered is for an access point's request to move on. A roam that follows is reported by OnL2Connected alone.
	OnSteered(Steering)

	// These are for apps.
	OnNetworkStateChanged(wifi.DetailedState)
	OnSupplicantStateChanged(state wifi.SupplicantState, authFailed bool)
	OnRSSIChanged(dot11.DBm)
}

// Steering is a BSS transition request, which the supplicant has answered.
type Steering struct {
	// Link is the one to the access point that asked.
	Link wifi.Info
	// Accepted means that the supplicant roams by itself, and Imminent that the access point will end the link.
	Accepted, Imminent bool
}

// Loss is the end of a link.
type Loss struct {
	// Status is the last that was known of it. Its Security is empty if the handshake never ended.
	Status Status
	Cause  LossCause
	// Reason is zero unless the supplicant gave one.
	Reason dot11.Reason
}

// LossCause says whose doing a [Loss] was.
type LossCause string

// The causes.
const (
	// LeftByPhone covers a signal that faded, too: it is the phone that gives up.
	LeftByPhone LossCause = "left by the phone"
	// SentAway is an abnormal disconnection: the access point ended a link that had worked.
	SentAway LossCause = "sent away by the access point"
	// Refused is the access point's ending of a link that had no address yet.
	Refused               LossCause = "refused by the access point"
	GatewayLostRepeatedly LossCause = "the gateway kept failing to answer"
	// LostInRoam is any end of a link between two access points.
	LostInRoam LossCause = "lost in a roam"
)
