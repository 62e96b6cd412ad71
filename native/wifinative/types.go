package wifinative

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// Iface names a network interface, such as wlan0.
type Iface string

// Daemon names one of the native processes that Wi-Fi stands on, as ps shows it.
type Daemon string

// The daemons.
const (
	Supplicant Daemon = "wpa_supplicant"
	Hostapd    Daemon = "hostapd"
	Wificond   Daemon = "wificond"
	VendorHAL  Daemon = "wifi_hal"
)

// StatusListener hears that Wi-Fi has broken. Its methods run on the Wi-Fi thread.
type StatusListener interface {
	// OnDaemonDied is for a death that nobody asked for, and for a daemon that has ceased to answer.
	OnDaemonDied(Daemon)
	// OnSubsystemRestart means that the chip's firmware crashed, and came back without its state.
	OnSubsystemRestart()
}

// InterfaceEvent is what can befall an interface: WifiNative.InterfaceCallback.
type InterfaceEvent uint8

// The events. One that the framework asked for itself is not reported.
const (
	InterfaceUp InterfaceEvent = iota
	InterfaceDown
	InterfaceDestroyed
)

// Network is what the supplicant must know to join: a WifiConfiguration whose security has been chosen.
type Network struct {
	ID   wifi.NetworkID
	SSID dot11.SSID
	// BSSID is any access point if zero.
	BSSID dot11.MAC
	// Security is open, OWE, WEP, WPA2 (which covers the first WPA), WPA3, enterprise or WPA3-Enterprise.
	Security dot11.Security
	// Passphrase is as in [wifi.Configuration].
	Passphrase string
	// EAP is for the two enterprise kinds.
	EAP EAP
	// RequirePMF is the caller's to set with OWE and WPA3, unless it is lenient with a network in transition.
	RequirePMF bool
	Hidden     bool
	// HasEverConnected says that this passphrase has worked, so that a vague failure is not blamed on it.
	HasEverConnected bool
}

// Link is a reading of the current link: the signal poll, and the link layer's counters.
type Link struct {
	RSSI           dot11.DBm
	TxRate, RxRate int32 // Mbit/s
	Frequency      dot11.Freq
}

// Counters counts a link's packets: WifiLinkLayerStats.
type Counters struct {
	TxSuccess, TxRetries, TxLost, RxSuccess uint64
}

// Capabilities is what a radio can do, or what a link uses of that: DeviceWiphyCapabilities and
// ConnectionCapabilities.
type Capabilities struct {
	// Standard and Width are the best.
	Standard             wifi.Standard
	Width                dot11.Width
	TxStreams, RxStreams int32
}

// SoftAP is what hostapd must know: a SoftApConfiguration whose channel has been chosen.
type SoftAP struct {
	SSID dot11.SSID
	// Security is open, OWE, WPA2, WPA3, or both of those.
	Security   dot11.Security
	Passphrase string
	Hidden     bool
	Frequency  dot11.Freq
}

// SoftAPListener is WifiNative.SoftApHalCallback. Its methods run on the Wi-Fi thread.
type SoftAPListener interface {
	// OnFailure means that the hotspot is gone.
	OnFailure()
	// OnInfoChanged comes once it is on the air, and whenever it changes channel.
	OnInfoChanged(wifi.SoftAPInfo)
	OnConnectedClientsChanged(client dot11.MAC, connected bool)
}
