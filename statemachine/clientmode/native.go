package clientmode

import (
	"io"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/ipclient"
)

// Native is what the machine needs of WifiNative, for an interface in connectivity mode. Its methods may wait.
type Native interface {
	// RegisterHandler has handle hear the supplicant's events, on the Wi-Fi thread. nil ends that.
	RegisterHandler(iface wifinative.Iface, handle func(wifinative.Event))

	// ConnectToNetwork makes the network the supplicant's only one, and selects it.
	ConnectToNetwork(wifinative.Iface, wifinative.Network) error
	// RoamToNetwork moves to the network's BSSID without leaving first. For another network than the
	// current one it is ConnectToNetwork.
	RoamToNetwork(wifinative.Iface, wifinative.Network) error
	// SetNetworkBSSID pins the current network to an access point, or to none for a zero address.
	SetNetworkBSSID(wifinative.Iface, dot11.MAC) error
	// DisableNetwork stops the supplicant from trying the current network. With none it does nothing.
	DisableNetwork(wifinative.Iface) error
	RemoveAllNetworks(wifinative.Iface) error
	// RemoveNetworkCachedData forgets the master keys kept for a network.
	RemoveNetworkCachedData(wifi.NetworkID)
	Disconnect(wifinative.Iface) error
	Reassociate(wifinative.Iface) error
	EnableStaAutoReconnect(iface wifinative.Iface, enable bool) error

	MACAddress(wifinative.Iface) (dot11.MAC, error)
	StaFactoryMACAddress(wifinative.Iface) (dot11.MAC, error)
	// SetStaMACAddress ends any link first.
	SetStaMACAddress(wifinative.Iface, dot11.MAC) error
	SetPowerSave(iface wifinative.Iface, enable bool) error

	// These fail without a link.
	SignalPoll(wifinative.Iface) (wifinative.Link, error)
	LinkLayerStats(wifinative.Iface) (wifinative.Counters, error)
	ConnectionCapabilities(wifinative.Iface) (wifinative.Capabilities, error)
}

// IPClient is what the machine needs of [ipclient.Client], which documents the methods. None waits.
type IPClient interface {
	StartProvisioning(ipclient.Provisioning)
	CompletedPreDhcpAction()
	UpdateLayer2Information(bssid dot11.MAC)
	ConfirmConfiguration()
	Stop()
	Shutdown()
	Dump(io.Writer)
}
