package wifihal

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// LatencyMode says whether the station may doze.
type LatencyMode int32

// The modes.
const (
	LatencyNormal LatencyMode = iota
	LatencyLow
)

// Bands is WifiBand: a set of bands.
type Bands int32

// The bands. The channels of 5 GHz that are shared with radar count as one of their own.
const (
	Band2GHz Bands = 1 << iota
	Band5GHz
	Band5GHzDFS
	Band6GHz
)

// Roles is a set of WifiIfaceMode values.
type Roles int32

// The roles.
const (
	RoleStation Roles = 1 << iota
	RoleSoftAP
)

// Chip is IWifiChip. Once the HAL has stopped, its methods fail with [ErrorChipInvalid].
type Chip interface {
	// ConfigureChip puts the chip in one of its modes, which it needs before it has interfaces.
	ConfigureChip(mode int32) error
	// CreateAPIface returns an [APIface], and CreateStaIface a [StaIface]. They fail with [ErrorNotAvailable]
	// if the mode has no room for another.
	CreateAPIface() (binder.Binder, error)
	CreateStaIface() (binder.Binder, error)
	GetAvailableModes() ([]ChipMode, error)
	// GetUsableChannels returns the channels that the country allows in one of the roles. filter asks to
	// avoid what would disturb a cellular modem or another interface.
	GetUsableChannels(bands Bands, roles Roles, filter int32) ([]UsableChannel, error)
	RemoveAPIface(name string) error
	RemoveStaIface(name string) error
	SetCountryCode(dot11.Country) error
	SetLatencyMode(LatencyMode) error
	// SetMaxTxPower is ours. Android can only select one of the maker's tables, by selectTxPowerScenario.
	SetMaxTxPower(iface string, limit dot11.DBm) error
}

// firstOwnCode leaves room for the methods of later releases.
const firstOwnCode = 1000

var (
	chipInterface = &binder.Interface[Chip]{
		Descriptor: descriptor + "IWifiChip", Source: source + "IWifiChip.aidl",
		Doc: "This object in the vendor HAL stands for the chip. It makes the interfaces, and holds what they share.",
	}

	ifname      = binder.String[string]("ifname")
	ifaceObject = binder.Object("iface")

	configureChip = binder.Proc1(chipInterface.Method(1, "configureChip").Minor(), Chip.ConfigureChip,
		binder.Int[int32]("modeId"))
	createAPIface     = binder.Func0(chipInterface.Method(2, "createApIface"), Chip.CreateAPIface, ifaceObject)
	createStaIface    = binder.Func0(chipInterface.Method(7, "createStaIface"), Chip.CreateStaIface, ifaceObject)
	getAvailableModes = binder.Func0(chipInterface.Method(13, "getAvailableModes").Minor(), Chip.GetAvailableModes,
		binder.List("modes", chipMode))
	getUsableChannels = binder.Func3(chipInterface.Method(27, "getUsableChannels").Minor(), Chip.GetUsableChannels,
		binder.Int[Bands]("band"), binder.Int[Roles]("ifaceModeMask"), binder.Int[int32]("filterMask"),
		binder.List("channels", usableChannel))
	removeAPIface  = binder.Proc1(chipInterface.Method(30, "removeApIface"), Chip.RemoveAPIface, ifname)
	removeStaIface = binder.Proc1(chipInterface.Method(34, "removeStaIface"), Chip.RemoveStaIface, ifname)
	setCountryCode = binder.Proc1(chipInterface.Method(41, "setCountryCode"), Chip.SetCountryCode, countryCode)
	setLatencyMode = binder.Proc1(chipInterface.Method(42, "setLatencyMode"), Chip.SetLatencyMode,
		binder.Int[LatencyMode]("mode"))
	setMaxTxPower = binder.Proc2(chipInterface.Method(firstOwnCode, "setMaxTxPower").
			Doc("This method is wifistack's own. Android's HAL can only select one of the maker's power tables."),
		Chip.SetMaxTxPower, ifname, binder.Int[dot11.DBm]("dBm"))
)

// NewChipStub returns an object whose calls go to server.
func NewChipStub(p *binder.Process, server Chip) *binder.Local {
	return chipInterface.NewStub(p, server)
}

// ChipProxy calls a [Chip].
type ChipProxy struct{ binder.Binder }

// ConfigureChip implements [Chip].
func (p ChipProxy) ConfigureChip(mode int32) error { return configureChip(p.Binder, mode) }

// CreateAPIface implements [Chip].
func (p ChipProxy) CreateAPIface() (binder.Binder, error) { return createAPIface(p.Binder) }

// CreateStaIface implements [Chip].
func (p ChipProxy) CreateStaIface() (binder.Binder, error) { return createStaIface(p.Binder) }

// GetAvailableModes implements [Chip].
func (p ChipProxy) GetAvailableModes() ([]ChipMode, error) { return getAvailableModes(p.Binder) }

// GetUsableChannels implements [Chip].
func (p ChipProxy) GetUsableChannels(bands Bands, roles Roles, filter int32) ([]UsableChannel, error) {
	return getUsableChannels(p.Binder, bands, roles, filter)
}

// RemoveAPIface implements [Chip].
func (p ChipProxy) RemoveAPIface(name string) error { return removeAPIface(p.Binder, name) }

// RemoveStaIface implements [Chip].
func (p ChipProxy) RemoveStaIface(name string) error { return removeStaIface(p.Binder, name) }

// SetCountryCode implements [Chip].
func (p ChipProxy) SetCountryCode(country dot11.Country) error {
	return setCountryCode(p.Binder, country)
}

// SetLatencyMode implements [Chip].
func (p ChipProxy) SetLatencyMode(mode LatencyMode) error { return setLatencyMode(p.Binder, mode) }

// SetMaxTxPower implements [Chip].
func (p ChipProxy) SetMaxTxPower(iface string, limit dot11.DBm) error {
	return setMaxTxPower(p.Binder, iface, limit)
}
