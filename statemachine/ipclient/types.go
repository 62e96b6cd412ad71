package ipclient

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// Provisioning says how to get a link its address: ProvisioningConfiguration.
type Provisioning struct {
	// SSID and BSSID say under which name the lease is remembered.
	SSID  dot11.SSID
	BSSID dot11.MAC
	// Static, if its address is valid, takes the place of DHCP.
	Static wifi.DhcpInfo
}

// Callbacks is IpClientCallbacks. Its methods must not wait. After Stop or Shutdown none is called
// about the provisioning that was stopped.
type Callbacks interface {
	// OnPreDhcpAction asks for the radio to stay awake. DHCP waits for CompletedPreDhcpAction.
	OnPreDhcpAction()
	OnPostDhcpAction()
	// OnNewDhcpResults gives the lease or the static configuration, or the zero value once there is none.
	OnNewDhcpResults(wifi.DhcpInfo)
	OnProvisioningSuccess()
	// OnProvisioningFailure means that no address came in time, or that it was lost.
	OnProvisioningFailure()
	// OnReachabilityFailure means that the gateway no longer answers.
	OnReachabilityFailure(LossReason)
}

// LossReason says how a loss of reachability came to light: ReachabilityLossReason.
type LossReason string

// The reasons.
const (
	LossRoam    LossReason = "ROAM"    // by the check after a roam: the new access point may be on another subnet
	LossConfirm LossReason = "CONFIRM" // by the check that ConfirmConfiguration asked for
	LossOrganic LossReason = "ORGANIC" // by ordinary traffic
)
