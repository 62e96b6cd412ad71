package wifi

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// SoftAPManager is the part of IWifiManager for Android 15's hotspots. All but the local-only one are for Settings.
type SoftAPManager interface {
	SoftAPConfiguration() (SoftAPConfiguration, error)
	// SetSoftAPConfiguration stores the settings. A hotspot that is on takes those that need no restart.
	SetSoftAPConfiguration(config SoftAPConfiguration) error
	// StartTetheredHotspot returns at once, and uses the stored settings for nil. [Manager.SetWifiApEnabled] stops it.
	StartTetheredHotspot(config *SoftAPConfiguration) error
	// SoftAPInfo and SoftAPClients are our own. In Android only the callback tells.
	SoftAPInfo() (SoftAPInfo, error)
	SoftAPClients() ([]dot11.MAC, error)
	// RegisterSoftAPCallback tells a [SoftAPCallback] the state, the info and the clients, and then each change.
	RegisterSoftAPCallback(callback binder.Binder) error
	// UnregisterSoftAPCallback does nothing if callback is not registered.
	UnregisterSoftAPCallback(callback binder.Binder) error

	// StartLocalOnlyHotspot asks for a hotspot without internet, which apps share. callback is a
	// [LocalOnlyHotspotCallback], and holds it until it is stopped or the app dies.
	StartLocalOnlyHotspot(callback binder.Binder) error
	// StopLocalOnlyHotspot does nothing if callback does not hold the hotspot.
	StopLocalOnlyHotspot(callback binder.Binder) error
}

var (
	softAPConfig = binder.Value[SoftAPConfiguration]("softApConfig")
	softAPInfo   = binder.Value[SoftAPInfo]("info")

	getSoftApConfiguration = newQuery(contract.Method(57, "getSoftApConfiguration"),
		SoftAPManager.SoftAPConfiguration, softAPConfig)
	setSoftApConfiguration = newOrder(contract.Method(58, "setSoftApConfiguration"),
		SoftAPManager.SetSoftAPConfiguration, softAPConfig)
	startTetheredHotspot = newOrder(contract.Method(59, "startTetheredHotspot"),
		SoftAPManager.StartTetheredHotspot, binder.Nullable[SoftAPConfiguration]("softApConfig"))
	getSoftApInfo    = newQuery(contract.Method(60, "getSoftApInfo").Minor(), SoftAPManager.SoftAPInfo, softAPInfo)
	getSoftApClients = newQuery(contract.Method(61, "getSoftApClients").Minor(), SoftAPManager.SoftAPClients, clients)

	registerSoftApCallback = newOrder(contract.Method(62, "registerSoftApCallback"),
		SoftAPManager.RegisterSoftAPCallback, callback)
	unregisterSoftApCallback = newOrder(contract.Method(63, "unregisterSoftApCallback"),
		SoftAPManager.UnregisterSoftAPCallback, callback)
	startLocalOnlyHotspot = newOrder(contract.Method(64, "startLocalOnlyHotspot"),
		SoftAPManager.StartLocalOnlyHotspot, callback)
	stopLocalOnlyHotspot = newOrder(contract.Method(65, "stopLocalOnlyHotspot"),
		SoftAPManager.StopLocalOnlyHotspot, callback)
)

var _ SoftAPManager = Proxy{}

// SoftAPConfiguration implements [SoftAPManager].
func (p Proxy) SoftAPConfiguration() (SoftAPConfiguration, error) {
	return getSoftApConfiguration(p.Binder)
}

// SetSoftAPConfiguration implements [SoftAPManager].
func (p Proxy) SetSoftAPConfiguration(config SoftAPConfiguration) error {
	return setSoftApConfiguration(p.Binder, config)
}

// StartTetheredHotspot implements [SoftAPManager].
func (p Proxy) StartTetheredHotspot(config *SoftAPConfiguration) error {
	return startTetheredHotspot(p.Binder, config)
}

// SoftAPInfo implements [SoftAPManager].
func (p Proxy) SoftAPInfo() (SoftAPInfo, error) { return getSoftApInfo(p.Binder) }

// SoftAPClients implements [SoftAPManager].
func (p Proxy) SoftAPClients() ([]dot11.MAC, error) { return getSoftApClients(p.Binder) }

// RegisterSoftAPCallback implements [SoftAPManager].
func (p Proxy) RegisterSoftAPCallback(callback binder.Binder) error {
	return registerSoftApCallback(p.Binder, callback)
}

// UnregisterSoftAPCallback implements [SoftAPManager].
func (p Proxy) UnregisterSoftAPCallback(callback binder.Binder) error {
	return unregisterSoftApCallback(p.Binder, callback)
}

// StartLocalOnlyHotspot implements [SoftAPManager].
func (p Proxy) StartLocalOnlyHotspot(callback binder.Binder) error {
	return startLocalOnlyHotspot(p.Binder, callback)
}

// StopLocalOnlyHotspot implements [SoftAPManager].
func (p Proxy) StopLocalOnlyHotspot(callback binder.Binder) error {
	return stopLocalOnlyHotspot(p.Binder, callback)
}
