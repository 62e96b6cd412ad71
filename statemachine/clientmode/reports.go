package clientmode

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
)

// Phase is the connection as WifiConnectivityManager sees it: its WIFI_STATE_*.
type Phase string

// The phases.
const (
	Disconnected  Phase = "disconnected"
	Transitioning Phase = "transitioning"
	Connected     Phase = "connected"
)

// Outcome is how an attempt to join or roam ended. It stands for the pair of a level 2 failure code and
// reason in WifiMetrics.
type Outcome string

// The outcomes.
const (
	Success                Outcome = "success"
	ConnectNetworkFailed   Outcome = "the supplicant refused the network"
	NetworkNotFound        Outcome = "network not found"
	AssociationRejected    Outcome = "association rejected"
	AccessPointFull        Outcome = "access point unable to handle new stations"
	AssociationTimedOut    Outcome = "association timed out"
	AuthenticationTimedOut Outcome = "authentication timed out"
	WrongPassword          Outcome = "wrong password"
	EAPFailure             Outcome = "EAP failure"
	DHCPFailure            Outcome = "DHCP failure"
	LocalDisconnection     Outcome = "disconnected by the phone"
	RemoteDisconnection    Outcome = "disconnected by the access point"
	NoResponse             Outcome = "no response"
	// LinkEnded is for a connection that had worked. Android counts that as the end of an attempt too.
	LinkEnded Outcome = "link ended"
)

// Attempt is the end of an attempt: what reportConnectionAttemptEnd tells.
type Attempt struct {
	Network wifi.NetworkID
	SSID    dot11.SSID
	// BSSID is zero if no access point was reached.
	BSSID   dot11.MAC
	Outcome Outcome
	// Detail is what more is known of a failure, such as a status code, or is empty.
	Detail string
}

// Result is the outcome with its detail.
func (a Attempt) Result() string {
	if a.Detail == "" {
		return string(a.Outcome)
	}
	return string(a.Outcome) + " (" + a.Detail + ")"
}

// Status is all that the machine knows of its connection.
type Status struct {
	wifi.Info
	// Iface is set from the handshake on.
	Iface wifinative.Iface
	// Target is the network that is being joined, and TargetBSSID its access point, if one is chosen.
	Target      wifi.NetworkID
	TargetBSSID dot11.MAC
	// Connected is true in L3ConnectedState and RoamingState.
	Connected bool
	Traffic   Traffic
	Link      wifi.DhcpInfo
}

// Traffic is WifiInfo's packet counters, and their smoothed rates in packets a second.
type Traffic struct {
	TxSuccess, TxRetries, TxLost, RxSuccess                 uint64
	TxSuccessRate, TxRetriesRate, TxLostRate, RxSuccessRate float64
}
