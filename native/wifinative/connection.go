package wifinative

import (
	"errors"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/dot11"
)

var errNotAssociated = errors.New("the interface is not associated")

// abortScan frees the radio for the supplicant's own scan. A join can do without, so it only warns.
func (n *Native) abortScan() {
	if n.wificond.scanning {
		n.warn("abort the scan", scanner{n.wificond}.AbortScan())
	}
}

// ConnectToNetwork makes the network the supplicant's only one, and selects it.
func (n *Native) ConnectToNetwork(name Iface, network Network) error {
	n.proc.Trace(traceConnect, "%s", network.SSID)
	n.abortScan()
	return n.supplicantDaemon.check(n.supplicant.connectToNetwork(name, network))
}

// RoamToNetwork moves to the network's BSSID without leaving first.
func (n *Native) RoamToNetwork(name Iface, network Network) error {
	n.proc.Trace(traceRoam, "%s at %s", network.SSID, network.BSSID)
	n.abortScan()
	return n.supplicantDaemon.check(n.supplicant.roamToNetwork(name, network))
}

// SetNetworkBSSID pins the current network to an access point, or to none for a zero address.
func (n *Native) SetNetworkBSSID(name Iface, bssid dot11.MAC) error {
	return n.supplicantDaemon.check(n.supplicant.setCurrentNetworkBSSID(name, bssid))
}

// DisableNetwork stops the supplicant from trying the current network.
func (n *Native) DisableNetwork(name Iface) error {
	return n.supplicantDaemon.check(n.supplicant.disableCurrentNetwork(name))
}

// RemoveAllNetworks leaves the supplicant with none.
func (n *Native) RemoveAllNetworks(name Iface) error {
	return n.supplicantDaemon.check(n.supplicant.removeAllNetworks(name))
}

// RemoveNetworkCachedData forgets the master keys kept for a network.
func (n *Native) RemoveNetworkCachedData(id wifi.NetworkID) { n.supplicant.removeNetworkCachedData(id) }

// Disconnect ends the link, or the attempt at one.
func (n *Native) Disconnect(name Iface) error {
	n.proc.Trace(traceDisconnect, "%s", name)
	return n.supplicantDaemon.check(n.supplicant.disconnect(name))
}

// Reassociate has the supplicant choose an access point of its network anew.
func (n *Native) Reassociate(name Iface) error {
	return n.supplicantDaemon.check(n.supplicant.reassociate(name))
}

// EnableStaAutoReconnect says whether the supplicant may rejoin by itself.
func (n *Native) EnableStaAutoReconnect(name Iface, enable bool) error {
	return n.supplicantDaemon.check(n.supplicant.enableAutoReconnect(name, enable))
}

// MACAddress returns the address that the interface has now.
func (n *Native) MACAddress(name Iface) (dot11.MAC, error) {
	addr, err := n.supplicant.macAddress(name)
	return addr, n.supplicantDaemon.check(err)
}

// SignalPoll measures the link.
func (n *Native) SignalPoll(name Iface) (Link, error) {
	link, err := n.supplicant.signalPoll(name)
	return link, n.supplicantDaemon.check(err)
}

// ConnectionCapabilities returns what the link uses.
func (n *Native) ConnectionCapabilities(name Iface) (Capabilities, error) {
	capabilities, err := n.supplicant.connectionCapabilities(name)
	return capabilities, n.supplicantDaemon.check(err)
}

// callStation makes a call to the client interface's object in the vendor HAL.
func (n *Native) callStation(name Iface, do func(wifihal.StaIfaceProxy) error) error {
	c, err := n.clientNamed(name)
	if err != nil {
		return err
	}
	return n.hal.check(do(c.hal()))
}

// StaFactoryMACAddress returns the address that the interface was made with.
func (n *Native) StaFactoryMACAddress(name Iface) (addr dot11.MAC, err error) {
	err = n.callStation(name, func(station wifihal.StaIfaceProxy) (err error) {
		addr, err = station.GetFactoryMACAddress()
		return err
	})
	return addr, err
}

// SetStaMACAddress ends any link, and gives the interface another address.
func (n *Native) SetStaMACAddress(name Iface, addr dot11.MAC) error {
	n.proc.Trace(traceSetStaMAC, "%s", addr)
	if n.supplicantDaemon.inUse {
		n.warn("disconnect", n.supplicantDaemon.check(n.supplicant.disconnect(name)))
	}
	return n.callStation(name, func(station wifihal.StaIfaceProxy) error { return station.SetMACAddress(addr) })
}

// LinkLayerStats returns the link's counters, for all access categories together.
func (n *Native) LinkLayerStats(name Iface) (sum Counters, err error) {
	n.proc.Trace(traceLinkStats, "%s", name)
	var stats wifihal.LinkLayerStats
	err = n.callStation(name, func(station wifihal.StaIfaceProxy) (err error) {
		stats, err = station.GetLinkLayerStats()
		return err
	})
	if err == nil && len(stats.Links) == 0 {
		err = errNotAssociated
	}
	for _, link := range stats.Links {
		for _, packets := range [...]wifihal.PacketStats{link.BestEffort, link.Background, link.Video, link.Voice} {
			sum.TxSuccess += uint64(packets.Tx)
			sum.TxRetries += uint64(packets.Retries)
			sum.TxLost += uint64(packets.Lost)
			sum.RxSuccess += uint64(packets.Rx)
		}
	}
	return sum, err
}
