package wifi

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// PolicyManager is the part of IWifiManager that says what Android 15 may do by itself, and how often apps may scan.
// A change needs NETWORK_SETTINGS.
type PolicyManager interface {
	// AllowAutojoin says whether selection may choose a network, saved or suggested.
	AllowAutojoin(id NetworkID, allowed bool) error
	// AllowAutojoinGlobal says whether it may choose any.
	AllowAutojoinGlobal(allowed bool) error
	IsAutojoinGlobalAllowed() (bool, error)
	// DisableEphemeralNetwork keeps selection off every network of a name, saved or not, for up to eight hours.
	DisableEphemeralNetwork(ssid dot11.SSID) error
	SetScanThrottleEnabled(enabled bool) error
	IsScanThrottleEnabled() (bool, error)
}

var (
	choice = binder.Bool("choice")

	allowAutojoin = newOrder2(contract.Method(40, "allowAutojoin"), PolicyManager.AllowAutojoin, networkID, choice)

	allowAutojoinGlobal = newOrder(contract.Method(41, "allowAutojoinGlobal"),
		PolicyManager.AllowAutojoinGlobal, choice)
	queryAutojoinGlobal = newQuery(contract.Method(42, "queryAutojoinGlobal"),
		PolicyManager.IsAutojoinGlobalAllowed, choice)
	setScanThrottleEnabled = newOrder(contract.Method(43, "setScanThrottleEnabled"),
		PolicyManager.SetScanThrottleEnabled, enable)
	isScanThrottleEnabled = newQuery(contract.Method(44, "isScanThrottleEnabled"),
		PolicyManager.IsScanThrottleEnabled, enable)
	disableEphemeralNetwork = newOrder(contract.Method(66, "disableEphemeralNetwork"),
		PolicyManager.DisableEphemeralNetwork, networkName)
)

var _ PolicyManager = Proxy{}

// AllowAutojoin implements [PolicyManager].
func (p Proxy) AllowAutojoin(id NetworkID, allowed bool) error {
	return allowAutojoin(p.Binder, id, allowed)
}

// AllowAutojoinGlobal implements [PolicyManager].
func (p Proxy) AllowAutojoinGlobal(allowed bool) error { return allowAutojoinGlobal(p.Binder, allowed) }

// IsAutojoinGlobalAllowed implements [PolicyManager].
func (p Proxy) IsAutojoinGlobalAllowed() (bool, error) { return queryAutojoinGlobal(p.Binder) }

// DisableEphemeralNetwork implements [PolicyManager].
func (p Proxy) DisableEphemeralNetwork(ssid dot11.SSID) error {
	return disableEphemeralNetwork(p.Binder, ssid)
}

// SetScanThrottleEnabled implements [PolicyManager].
func (p Proxy) SetScanThrottleEnabled(enabled bool) error {
	return setScanThrottleEnabled(p.Binder, enabled)
}

// IsScanThrottleEnabled implements [PolicyManager].
func (p Proxy) IsScanThrottleEnabled() (bool, error) { return isScanThrottleEnabled(p.Binder) }
