package warden

import (
	"io"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

// Native is what the warden and its managers need of WifiNative. Its methods may wait, and are called on the
// Wi-Fi thread. There is room for one client interface and one hotspot.
type Native interface {
	clientmode.Native

	SetStatusListener(wifinative.StatusListener)

	// SetupInterfaceForClientInScanMode starts the vendor HAL if need be, and returns an interface that is up
	// and that wificond can scan on. listen runs on the Wi-Fi thread.
	SetupInterfaceForClientInScanMode(listen func(wifinative.InterfaceEvent)) (wifinative.Iface, error)
	// SwitchClientInterfaceToConnectivityMode starts the supplicant and gives it the interface. If that
	// fails, the interface is torn down.
	SwitchClientInterfaceToConnectivityMode(wifinative.Iface) error
	// SwitchClientInterfaceToScanMode takes the interface from the supplicant, and stops that.
	SwitchClientInterfaceToScanMode(wifinative.Iface) error
	// TeardownInterface works whichever daemons have died, and for an interface that is already gone. After
	// the last interface the vendor HAL is stopped, which unloads the driver.
	TeardownInterface(wifinative.Iface)

	// Scanner scans on the client interface of the moment, and fails while there is none. Unlike the rest, it
	// is called on the scanning service's thread.
	Scanner() wifinative.Scanner
	DeviceWiphyCapabilities(wifinative.Iface) (wifinative.Capabilities, error)
	// ChannelsForBand returns where the country lets a hotspot start at once. It needs some interface.
	ChannelsForBand(dot11.Band) ([]dot11.Freq, error)
	// SetCountryCode needs some interface.
	SetCountryCode(dot11.Country) error
	// SetLowLatencyMode keeps the radio from dozing, whatever SetPowerSave says. It needs some interface.
	SetLowLatencyMode(enable bool) error
	// SetMaxTxPower limits an interface's transmit power until it is torn down. It is ours, not Android's.
	SetMaxTxPower(wifinative.Iface, dot11.DBm) error

	// SetupInterfaceForSoftAPMode starts the vendor HAL and hostapd if need be, and returns an interface
	// beside the client's.
	SetupInterfaceForSoftAPMode(listen func(wifinative.InterfaceEvent)) (wifinative.Iface, error)
	SetAPMACAddress(wifinative.Iface, dot11.MAC) error
	StartSoftAP(wifinative.Iface, wifinative.SoftAP, wifinative.SoftAPListener) error
	ForceClientDisconnect(wifinative.Iface, dot11.MAC, wifi.BlockReason) error

	Dump(io.Writer)
}
