package statemachine

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/service/netmgmt"
	"github.com/wifistack/wifistack/service/scanning"
)

// Native is what the machine needs of [native.WifiNative], which documents the
// methods. They may wait.
type Native interface {
	InterfaceName() string
	LoadDriver() error
	UnloadDriver() error
	IsDriverLoaded() bool
	StartDriver() error
	StopDriver() error

	StartSupplicant() error
	StopSupplicant() error
	KillSupplicant() error
	StartMonitoring(listen func(native.Event)) error
	StopMonitoring()
	Ping() error
	StatusNoEvents() (native.Status, error)

	MACAddress() (dot11.MAC, error)
	Set(name string, value native.Value) error
	EnableSaveConfig() error
	SetAutoConnect(on bool) error
	SetPowerSave(on bool) error
	SetCountryCode(dot11.Country) error
	SetMaxTxPower(limit dot11.DBm) error

	Scan(kind native.ScanType, freqs []dot11.Freq) error
	ScanResults() ([]native.ScanResult, error)
	SetPNO(on bool) error

	ListNetworks() ([]native.Network, error)
	AddNetwork() (native.NetworkID, error)
	SetNetworkVariable(native.NetworkID, native.Variable, native.Value) error
	GetNetworkVariable(native.NetworkID, native.Variable) (native.Value, error)
	RemoveNetwork(native.NetworkID) error
	EnableNetworkWithoutConnect(native.NetworkID) error
	DisableNetwork(native.NetworkID) error
	SelectNetwork(native.NetworkID) error
	SaveConfig() error

	Disconnect() error
	Reconnect() error
	Reassociate() error
	Roam(bssid dot11.MAC) error
	SignalPoll() (native.Signal, error)
	SetSignalMonitor(threshold dot11.DBm, hysteresis int) error
	PacketCountPoll() (native.PacketCounts, error)

	RequestDHCP() (native.Lease, error)
	RenewDHCP() (native.Lease, error)
	StopDHCP()
}

// ElementReader is a [Native] that can fetch beacons' elements. Without it, every
// network that the supplicant finds is taken to be 20 MHz wide.
type ElementReader interface {
	ScanElements(ids []int) (map[int][]byte, error)
}

// NetworkManagement is what the machine needs of [netmgmt.Service]. Its methods may wait.
type NetworkManagement interface {
	SetListener(func(netmgmt.Event))
	StartAccessPoint(iface string, ap netmgmt.AccessPoint) error
	StopAccessPoint(iface string) error
	StartTethering(iface string) error
	StopTethering(iface string) error
}

// Scanner is what the machine needs of [scanning.Service]. Its methods must not wait.
type Scanner interface {
	scanning.Scanner
	Enable()
	Disable()
	CachedResults() []wifi.ScanResult
	StartPNO(settings scanning.PNOSettings, found func([]wifi.ScanResult, error))
	StopPNO()
}
