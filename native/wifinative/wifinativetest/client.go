package wifinativetest

import (
	"errors"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
)

var (
	errNoLink    = errors.New("the interface is not associated")
	errNoNetwork = errors.New("the supplicant has no network")
)

// supplicant notes a call that needs the supplicant, and carries it out if it can.
func (n *Native) supplicant(method string, iface wifinative.Iface, do func()) error {
	err := n.call(method, n.isClient(iface) && n.State.Connectivity, wifinative.Supplicant)
	if err == nil {
		do()
	}
	return err
}

// RegisterHandler implements warden.Native.
func (n *Native) RegisterHandler(iface wifinative.Iface, handle func(wifinative.Event)) {
	if n.isClient(iface) {
		n.station.handle = handle
	}
}

func (n *Native) connect(network wifinative.Network) {
	_ = n.scanner.AbortScan() // the fake's never fails
	n.leave(dot11.ReasonDeauthLeaving)
	n.State.Network = network
	n.after(stepTime, n.authenticate)
}

// ConnectToNetwork implements warden.Native.
func (n *Native) ConnectToNetwork(iface wifinative.Iface, network wifinative.Network) error {
	return n.supplicant("ConnectToNetwork", iface, func() { n.connect(network) })
}

// RoamToNetwork implements warden.Native.
func (n *Native) RoamToNetwork(iface wifinative.Iface, network wifinative.Network) error {
	return n.supplicant("RoamToNetwork", iface, func() {
		if n.State.Network.SSID == "" || n.State.Network.ID != network.ID {
			n.connect(network)
			return
		}
		_ = n.scanner.AbortScan() // the fake's never fails
		n.State.Network.BSSID = network.BSSID
		n.after(stepTime, n.authenticate)
	})
}

// SetNetworkBSSID implements warden.Native.
func (n *Native) SetNetworkBSSID(iface wifinative.Iface, bssid dot11.MAC) error {
	err := n.supplicant("SetNetworkBSSID", iface, func() {})
	if err == nil && n.State.Network.SSID == "" {
		err = errNoNetwork
	}
	return assign(err, &n.State.Network.BSSID, bssid)
}

// DisableNetwork implements warden.Native.
func (n *Native) DisableNetwork(iface wifinative.Iface) error {
	return n.supplicant("DisableNetwork", iface, func() { n.leave(dot11.ReasonDeauthLeaving) })
}

// RemoveAllNetworks implements warden.Native.
func (n *Native) RemoveAllNetworks(iface wifinative.Iface) error {
	return n.supplicant("RemoveAllNetworks", iface, func() {
		n.leave(dot11.ReasonDeauthLeaving)
		n.State.Network = wifinative.Network{}
	})
}

// RemoveNetworkCachedData implements warden.Native. The fake keeps no keys.
func (n *Native) RemoveNetworkCachedData(wifi.NetworkID) {
	n.Calls = append(n.Calls, "RemoveNetworkCachedData")
}

// Disconnect implements warden.Native.
func (n *Native) Disconnect(iface wifinative.Iface) error {
	return n.supplicant("Disconnect", iface, func() { n.leave(dot11.ReasonDeauthLeaving) })
}

// Reassociate implements warden.Native.
func (n *Native) Reassociate(iface wifinative.Iface) error {
	return n.supplicant("Reassociate", iface, func() {
		if n.State.Network.SSID != "" {
			n.after(stepTime, n.authenticate)
		}
	})
}

// EnableStaAutoReconnect implements warden.Native.
func (n *Native) EnableStaAutoReconnect(iface wifinative.Iface, enable bool) error {
	return n.supplicant("EnableStaAutoReconnect", iface, func() { n.State.AutoReconnect = enable })
}

// SetPowerSave implements warden.Native.
func (n *Native) SetPowerSave(iface wifinative.Iface, enable bool) error {
	return n.supplicant("SetPowerSave", iface, func() { n.State.PowerSave = enable })
}

// MACAddress implements warden.Native.
func (n *Native) MACAddress(iface wifinative.Iface) (dot11.MAC, error) {
	return n.State.MAC, n.supplicant("MACAddress", iface, func() {})
}

// StaFactoryMACAddress implements warden.Native.
func (n *Native) StaFactoryMACAddress(iface wifinative.Iface) (dot11.MAC, error) {
	return factoryMAC, n.call("StaFactoryMACAddress", n.isClient(iface), wifinative.VendorHAL)
}

// SetStaMACAddress implements warden.Native.
func (n *Native) SetStaMACAddress(iface wifinative.Iface, addr dot11.MAC) error {
	err := n.call("SetStaMACAddress", n.isClient(iface), wifinative.VendorHAL)
	if err == nil {
		n.leave(dot11.ReasonDeauthLeaving)
	}
	return assign(err, &n.State.MAC, addr)
}

// link notes a call that needs a link, and returns its access point.
func (n *Native) link(method string, iface wifinative.Iface) (AccessPoint, error) {
	err := n.supplicant(method, iface, func() {})
	if err != nil {
		return AccessPoint{}, err
	}
	if at := n.find(n.State.BSSID); at >= 0 {
		return n.inRange[at], nil
	}
	return AccessPoint{}, errNoLink
}

// SignalPoll implements warden.Native.
func (n *Native) SignalPoll(iface wifinative.Iface) (wifinative.Link, error) {
	const rate = 54
	ap, err := n.link("SignalPoll", iface)
	return wifinative.Link{RSSI: ap.Signal, TxRate: rate, RxRate: rate, Frequency: ap.Frequency}, err
}

// LinkLayerStats implements warden.Native.
func (n *Native) LinkLayerStats(iface wifinative.Iface) (wifinative.Counters, error) {
	_, err := n.link("LinkLayerStats", iface)
	return n.Counters, err
}

// ConnectionCapabilities implements warden.Native. The fake's access points are from before 802.11n.
func (n *Native) ConnectionCapabilities(iface wifinative.Iface) (wifinative.Capabilities, error) {
	_, err := n.link("ConnectionCapabilities", iface)
	return wifinative.Capabilities{Standard: wifi.StandardLegacy, TxStreams: 1, RxStreams: 1}, err
}
