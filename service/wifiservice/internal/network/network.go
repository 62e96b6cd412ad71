// Package network is a network as Android 15's service knows it, with what has been learnt about it.
//
// It models WifiConfiguration.java and SecurityParams.java in packages/modules/Wifi. Apps get the shorter
// [wifi.Configuration].
package network

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// Origin says who brought a network. Only a saved one is stored and listed.
type Origin uint8

// The origins.
const (
	Saved      Origin = iota
	Suggestion        // an app's WifiNetworkSuggestion
	Specifier         // an app's request with a WifiNetworkSpecifier
)

// Provisioner is the creator of the networks that a phone came with: a world file's, and those migrated.
const Provisioner = "wifistack"

// Config is WifiConfiguration. WifiConfigManager owns each one, and hands out pointers that are only for reading.
type Config struct {
	ID   wifi.NetworkID
	SSID dot11.SSID
	// Security lists the kinds that may be used, the one that it was saved with first.
	Security []SecurityParams
	// Passphrase is as in [wifi.Configuration].
	Passphrase string
	// Enterprise is set for a network with 802.1X. It is replaced whole, and never changed.
	Enterprise *wifi.EnterpriseConfig
	Hidden     bool
	// BSSID, if set, is the only access point to use.
	BSSID dot11.MAC
	// Priority is kept for apps. Selection has not read it since Android 8.
	Priority      int32
	AllowAutojoin bool
	Metered       bool
	Shared        bool
	// Trusted is false only for a suggestion that says so.
	Trusted bool
	// Static, if its address is valid, takes the place of DHCP.
	Static wifi.DhcpInfo

	Origin      Origin
	CreatorUID  sim.UID
	CreatorName string
	// These say who last changed the network, and who last asked to join it.
	LastUpdateUID, LastConnectUID sim.UID
	LastUpdateName                string
	LastUpdated                   time.Time

	MACRandomization wifi.MACRandomization
	RandomizedMAC    dot11.MAC
	// MACExpires and MACModified are about a non-persistent address. The zero time is never.
	MACExpires, MACModified time.Time

	// These are ConnectivityService's findings.
	ValidatedInternetAccess, NoInternetAccessExpected bool
	NoInternetAccessReports                           int

	Associations int
	// LastConnected and LastDisconnected are zero for never.
	LastConnected, LastDisconnected time.Time
	// Current is set while the phone is on this network, and UserSelected if it is there by request.
	Current, UserSelected bool
	// RecentlyConnected marks one of the last few that were joined.
	RecentlyConnected bool
	// When there are too many networks, those with a low priority go first, and then those long unused.
	DeletionPriority, RebootsSinceLastUse int32

	Status SelectionStatus

	// Stored is what a store held of this network that has no field here, to be written back unchanged.
	Stored Unmodelled
}

// HasNoInternetAccess reports whether the network has been joined, and was not found to reach the internet the
// last time. One that has never been joined gets the benefit of the doubt.
func (c *Config) HasNoInternetAccess() bool {
	return c.Status.HasEverConnected && !c.ValidatedInternetAccess
}

// SelectionStatus is WifiConfiguration.NetworkSelectionStatus.
type SelectionStatus struct {
	State  State
	Reason DisableReason
	// Counts has the failures of each kind since the network last worked.
	Counts [DisableReasons]int
	// DisabledAt and DisabledUntil are times since the world began. Only a temporary state has an end.
	DisabledAt, DisabledUntil time.Duration
	HasEverConnected          bool
	// CaptivePortalDetected is the opposite of Android's hasNeverDetectedCaptivePortal.
	HasEverValidatedInternetAccess, CaptivePortalDetected bool

	// ConnectChoice is the key of the network that the user chose over this one, and ConnectChoiceRSSI the
	// signal that it had then.
	ConnectChoice     Key
	ConnectChoiceRSSI dot11.DBm

	// Candidate is the best access point of the latest selection, if SeenInLastSelection.
	Candidate           wifi.ScanResult
	CandidateSecurity   SecurityParams
	SeenInLastSelection bool
	// LastUsedSecurity has no type until the network has been tried.
	LastUsedSecurity SecurityParams
}

// State says whether selection may choose a network. The values are Android's.
type State int32

// The states.
const (
	Enabled State = iota
	TemporarilyDisabled
	PermanentlyDisabled
)

// DisableReason says why a network is disabled. The values are Android's.
type DisableReason int32

// The reasons.
const (
	DisabledNone DisableReason = iota
	DisabledAssociationRejection
	DisabledAuthenticationFailure
	DisabledDHCPFailure
	DisabledNoInternetTemporary
	DisabledNoCredentials
	DisabledNoInternetPermanent
	DisabledByWifiManager
	DisabledByWrongPassword
	DisabledNoSubscription
	DisabledPrivateEAPError
	DisabledNetworkNotFound
	DisabledConsecutiveFailures
	DisabledTransitionDisable
	DisabledUnwantedLowRSSI
	DisabledRepeatedNUDFailures
	// DisableReasons is how many there are.
	DisableReasons
)

// KeepsLink reports whether a phone that is on the network stays there when it is disabled for this reason.
func (r DisableReason) KeepsLink() bool {
	return r == DisabledNoInternetTemporary || r == DisabledNoInternetPermanent
}
