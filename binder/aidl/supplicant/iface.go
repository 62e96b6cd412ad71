package supplicant

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// StaIface is ISupplicantStaIface: an interface in station mode.
type StaIface interface {
	// AddNetwork returns a [StaNetwork], which is disabled and has no settings.
	AddNetwork() (binder.Binder, error)
	// Disconnect also keeps the daemon from joining, until Reassociate or a Select.
	Disconnect() error
	// EnableAutoReconnect says whether the daemon may look for a network by itself when a link ends.
	EnableAutoReconnect(enable bool) error
	GetConnectionCapabilities() (ConnectionCapabilities, error)
	GetKeyMgmtCapabilities() (KeyMgmtMask, error)
	GetMACAddress() (dot11.MAC, error)
	ListNetworks() ([]NetworkID, error)
	// Reassociate chooses an access point anew. With a link, that is a roam.
	Reassociate() error
	// RegisterCallback adds a [StaIfaceCallback], for as long as it and the interface last.
	RegisterCallback(callback binder.Binder) error
	RemoveNetwork(id NetworkID) error
	SetCountryCode(code dot11.Country) error
	SetPowerSave(enable bool) error
	// GetSignalPollResults returns one result for each link, so none while disconnected.
	GetSignalPollResults() ([]SignalPollResult, error)
}

var (
	iface = &binder.Interface[StaIface]{
		Descriptor: descriptor + "ISupplicantStaIface", Source: source + "ISupplicantStaIface.aidl",
		Doc: "This object in the supplicant stands for wlan0. Its calls take the place of the old text commands.",
	}

	addNetwork = binder.Func0(iface.Method(3, "addNetwork"),
		StaIface.AddNetwork, binder.Object("network"))
	disconnect = binder.Proc0(iface.Method(6, "disconnect"),
		StaIface.Disconnect)
	enableAutoReconnect = binder.Proc1(iface.Method(7, "enableAutoReconnect").Minor(),
		StaIface.EnableAutoReconnect, binder.Bool("enable"))
	getConnectionCapabilities = binder.Func0(iface.Method(12, "getConnectionCapabilities").Minor(),
		StaIface.GetConnectionCapabilities, connectionCapabilities)
	getKeyMgmtCapabilities = binder.Func0(iface.Method(14, "getKeyMgmtCapabilities").Minor(),
		StaIface.GetKeyMgmtCapabilities, binder.Int[KeyMgmtMask]("keyMgmtMask"))
	getMACAddress = binder.Func0(iface.Method(15, "getMacAddress").Minor(),
		StaIface.GetMACAddress, mac("macAddress"))
	listNetworks = binder.Func0(iface.Method(26, "listNetworks").Minor(),
		StaIface.ListNetworks, binder.List("ids", networkID))
	reassociate = binder.Proc0(iface.Method(27, "reassociate"),
		StaIface.Reassociate)
	registerCallback = binder.Proc1(iface.Method(29, "registerCallback").Minor(),
		StaIface.RegisterCallback, binder.Object("callback"))
	removeNetwork = binder.Proc1(iface.Method(35, "removeNetwork").Minor(),
		StaIface.RemoveNetwork, networkID)
	setCountryCode = binder.Proc1(iface.Method(39, "setCountryCode").Minor(),
		StaIface.SetCountryCode, country)
	setPowerSave = binder.Proc1(iface.Method(42, "setPowerSave").Minor(),
		StaIface.SetPowerSave, binder.Bool("enable"))
	getSignalPollResults = binder.Func0(iface.Method(62, "getSignalPollResults").Minor(),
		StaIface.GetSignalPollResults, binder.List("results", signalPollResult))
)

// NewStaIfaceStub returns an object whose calls go to server.
func NewStaIfaceStub(p *binder.Process, server StaIface) *binder.Local {
	return iface.NewStub(p, server)
}

// StaIfaceProxy calls a [StaIface].
type StaIfaceProxy struct{ binder.Binder }

// AddNetwork implements [StaIface].
func (p StaIfaceProxy) AddNetwork() (binder.Binder, error) { return addNetwork(p.Binder) }

// Disconnect implements [StaIface].
func (p StaIfaceProxy) Disconnect() error { return disconnect(p.Binder) }

// EnableAutoReconnect implements [StaIface].
func (p StaIfaceProxy) EnableAutoReconnect(enable bool) error {
	return enableAutoReconnect(p.Binder, enable)
}

// GetConnectionCapabilities implements [StaIface].
func (p StaIfaceProxy) GetConnectionCapabilities() (ConnectionCapabilities, error) {
	return getConnectionCapabilities(p.Binder)
}

// GetKeyMgmtCapabilities implements [StaIface].
func (p StaIfaceProxy) GetKeyMgmtCapabilities() (KeyMgmtMask, error) {
	return getKeyMgmtCapabilities(p.Binder)
}

// GetMACAddress implements [StaIface].
func (p StaIfaceProxy) GetMACAddress() (dot11.MAC, error) { return getMACAddress(p.Binder) }

// ListNetworks implements [StaIface].
func (p StaIfaceProxy) ListNetworks() ([]NetworkID, error) { return listNetworks(p.Binder) }

// Reassociate implements [StaIface].
func (p StaIfaceProxy) Reassociate() error { return reassociate(p.Binder) }

// RegisterCallback implements [StaIface].
func (p StaIfaceProxy) RegisterCallback(callback binder.Binder) error {
	return registerCallback(p.Binder, callback)
}

// RemoveNetwork implements [StaIface].
func (p StaIfaceProxy) RemoveNetwork(id NetworkID) error { return removeNetwork(p.Binder, id) }

// SetCountryCode implements [StaIface].
func (p StaIfaceProxy) SetCountryCode(code dot11.Country) error {
	return setCountryCode(p.Binder, code)
}

// SetPowerSave implements [StaIface].
func (p StaIfaceProxy) SetPowerSave(enable bool) error { return setPowerSave(p.Binder, enable) }

// GetSignalPollResults implements [StaIface].
func (p StaIfaceProxy) GetSignalPollResults() ([]SignalPollResult, error) {
	return getSignalPollResults(p.Binder)
}
