package wifinativetest

import (
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
)

// SetupInterfaceForSoftAPMode implements warden.Native.
func (n *Native) SetupInterfaceForSoftAPMode(listen func(wifinative.InterfaceEvent)) (wifinative.Iface, error) {
	err := n.setUp("SetupInterfaceForSoftAPMode", hotspotName, listen)
	if err != nil {
		return "", err
	}
	n.State.Hotspot, n.State.HotspotMAC, n.dead[wifinative.Hostapd] = true, dot11.MAC{0x02, 0x1a, 0x11, 0, 0, 1}, false
	return hotspotName, nil
}

// SetAPMACAddress implements warden.Native.
func (n *Native) SetAPMACAddress(iface wifinative.Iface, addr dot11.MAC) error {
	return assign(n.call("SetAPMACAddress", n.isHotspot(iface), wifinative.VendorHAL), &n.State.HotspotMAC, addr)
}

// StartSoftAP implements warden.Native.
func (n *Native) StartSoftAP(iface wifinative.Iface, ap wifinative.SoftAP, listener wifinative.SoftAPListener) error {
	err := n.call("StartSoftAP", n.isHotspot(iface), wifinative.Hostapd)
	if err != nil {
		return err
	}
	n.State.SoftAP, n.softAP = ap, listener
	info := wifi.SoftAPInfo{BSSID: n.State.HotspotMAC, Frequency: ap.Frequency, Standard: wifi.Standard11N}
	n.tellSoftAP(func() { listener.OnInfoChanged(info) })
	return nil
}

// tellSoftAP drops a report that the hotspot's end overtakes.
func (n *Native) tellSoftAP(report func()) {
	n.loop.Post(func() {
		if n.softAP != nil {
			report()
		}
	})
}

func (n *Native) stopSoftAP() {
	n.State.SoftAP, n.State.Clients, n.softAP = wifinative.SoftAP{}, nil, nil
}

// FailHotspot takes the hotspot off the air, as when hostapd loses its interface.
func (n *Native) FailHotspot() {
	if listener := n.softAP; listener != nil {
		n.stopSoftAP()
		n.loop.Post(listener.OnFailure)
	}
}

// ForceClientDisconnect implements warden.Native.
func (n *Native) ForceClientDisconnect(iface wifinative.Iface, client dot11.MAC, _ wifi.BlockReason) error {
	err := n.call("ForceClientDisconnect", n.isHotspot(iface), wifinative.Hostapd)
	if err == nil && !slices.Contains(n.State.Clients, client) {
		err = errNoLink
	}
	if err == nil {
		n.LeaveHotspot(client)
	}
	return err
}

// JoinHotspot implements [Surroundings].
func (n *Native) JoinHotspot(client dot11.MAC) {
	if n.softAP != nil && !slices.Contains(n.State.Clients, client) {
		n.State.Clients = append(n.State.Clients, client)
		n.tellSoftAP(func() { n.softAP.OnConnectedClientsChanged(client, true) })
	}
}

// LeaveHotspot implements [Surroundings].
func (n *Native) LeaveHotspot(client dot11.MAC) {
	if at := slices.Index(n.State.Clients, client); at >= 0 {
		n.State.Clients = slices.Delete(n.State.Clients, at, at+1)
		n.tellSoftAP(func() { n.softAP.OnConnectedClientsChanged(client, false) })
	}
}
