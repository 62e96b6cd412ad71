package wifinative

import (
	"fmt"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/dot11"
)

// hotspotIface is the hotspot's interface.
type hotspotIface struct {
	netIface
	// started says that it is hostapd's.
	started bool
}

func (n *Native) hotspotNamed(name Iface) (*hotspotIface, error) {
	if n.hotspot == nil || n.hotspot.name != name {
		return nil, errNoIface("hotspot interface", name)
	}
	return n.hotspot, nil
}

// SetupInterfaceForSoftAPMode starts hostapd, and returns an interface beside the client's.
func (n *Native) SetupInterfaceForSoftAPMode(listen func(InterfaceEvent)) (Iface, error) {
	n.proc.Trace(traceSetupHotspot, "with hostapd")
	n.dropOrphans()
	if n.hotspot != nil {
		return "", errNoRoom
	}
	err := n.createHotspot(listen)
	if err != nil {
		n.stopHostapd()
		n.stopIfUnused()
		return "", fmt.Errorf("set up the hotspot's interface: %w", err)
	}
	n.log.Info("Successfully setup " + string(n.hotspot.name) + " for a hotspot")
	return n.hotspot.name, nil
}

func (n *Native) createHotspot(listen func(InterfaceEvent)) error {
	err := n.prepare()
	if err == nil {
		err = n.hostapdDaemon.start()
	}
	if err == nil {
		err = n.hostapdDaemon.check(n.hostapd.connect())
	}
	if err != nil {
		return err
	}
	n.proc.Trace(traceCreateAP, "one hotspot fits")
	proxy := func(object binder.Binder) wifihal.APIface { return wifihal.APIfaceProxy{Binder: object} }
	iface, err := n.createIface(wifihal.ChipProxy.CreateAPIface, proxy)
	if err != nil {
		return err
	}
	iface.listen = listen
	n.hotspot = &hotspotIface{netIface: iface}
	return nil
}

func (n *Native) tearDownHotspot() {
	h, d := n.hotspot, n.hostapdDaemon
	n.hotspot = nil
	if h.started && d.inUse {
		n.warn("take the hotspot off the air", d.check(n.hostapd.removeAccessPoint(h.name)))
	}
	n.stopHostapd()
	n.removeIface(&h.netIface, wifihal.ChipProxy.RemoveAPIface)
}

func (n *Native) stopHostapd() {
	n.hostapdDaemon.inUse = false
	n.hostapd.terminate()
	n.hostapdDaemon.stop()
}

// SetAPMACAddress sets the BSSID of a hotspot that has not started yet.
func (n *Native) SetAPMACAddress(name Iface, addr dot11.MAC) error {
	h, err := n.hotspotNamed(name)
	if err != nil {
		return err
	}
	n.proc.Trace(traceSetAPMAC, "%s", addr)
	return n.hal.check(wifihal.APIfaceProxy{Binder: h.object}.SetMACAddress(addr))
}

// StartSoftAP has hostapd put the hotspot on the air.
func (n *Native) StartSoftAP(name Iface, ap SoftAP, listener SoftAPListener) error {
	h, err := n.hotspotNamed(name)
	if err != nil {
		return err
	}
	n.proc.Trace(traceStartSoftAP, "%s on %d MHz", ap.SSID, ap.Frequency)
	err = n.hostapdDaemon.check(n.hostapd.addAccessPoint(name, ap, listener))
	h.started = h.started || err == nil
	return err
}

// ForceClientDisconnect has hostapd send a client away.
func (n *Native) ForceClientDisconnect(name Iface, client dot11.MAC, reason wifi.BlockReason) error {
	return n.hostapdDaemon.check(n.hostapd.forceClientDisconnect(name, client, reason))
}
