// Package wifinativetest has a fake of Android 15's WifiNative, on which the state machines and the service can be
// tested alone, and the suite that the fake and the real one both pass.
package wifinativetest

import (
	"errors"
	"fmt"
	"io"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/service/scanning/scanningtest"
	"github.com/wifistack/wifistack/sim"
)

const (
	clientName  wifinative.Iface = "wlan0"
	hotspotName wifinative.Iface = "wlan1"
)

var (
	factoryMAC = dot11.MAC{0x00, 0x1a, 0x11, 0, 0, 1}
	radio      = wifinative.Capabilities{Standard: wifi.Standard11AX, Width: dot11.Width160, TxStreams: 2, RxStreams: 2}

	errNoInterface = errors.New("no such interface is set up")
	errTaken       = errors.New("there is room for one such interface")
)

// State is what a [Native] has been told.
type State struct {
	// Client and Hotspot say which interfaces exist, and Connectivity that the supplicant has the client's.
	Client, Connectivity, Hotspot bool
	// Network is the supplicant's, and BSSID the access point that the phone has a link to. Each may be zero.
	Network                              wifinative.Network
	BSSID                                dot11.MAC
	MAC, HotspotMAC                      dot11.MAC
	PowerSave, LowLatency, AutoReconnect bool
	Country                              dot11.Country
	// MaxTxPower is the latest limit, for either interface.
	MaxTxPower dot11.DBm
	// SoftAP is zero unless the hotspot is on the air.
	SoftAP  wifinative.SoftAP
	Clients []dot11.MAC
}

// Native is a fake WifiNative. It is also its own [Surroundings], through which a test sets the scene.
type Native struct {
	// State is for reading.
	State State
	// Calls lists the names of the methods that were called.
	Calls []string
	// Errors makes the method of a name fail, for as long as it has an entry.
	Errors map[string]error
	// Counters is what LinkLayerStats returns.
	Counters wifinative.Counters

	loop      *sim.Loop
	status    wifinative.StatusListener
	listeners map[wifinative.Iface]func(wifinative.InterfaceEvent)
	dead      map[wifinative.Daemon]bool
	inRange   []AccessPoint
	scanner   scanner
	station   station
	softAP    wifinative.SoftAPListener
}

// NewNative returns a fake that lives in p, with loop as its Wi-Fi thread.
func NewNative(p *sim.Process, loop *sim.Loop, inRange ...AccessPoint) *Native {
	n := &Native{
		Errors: map[string]error{}, loop: loop, dead: map[wifinative.Daemon]bool{},
		listeners: map[wifinative.Iface]func(wifinative.InterfaceEvent){},
	}
	n.scanner = scanner{Wificond: scanningtest.NewWificond(p), native: n}
	n.station.timer = loop.NewTimer(func() { n.station.next() })
	for _, ap := range inRange {
		n.SetAccessPoint(ap)
	}
	return n
}

// call notes a call, and says why it fails: by a test's wish, or for want of its interface or daemon.
func (n *Native) call(method string, exists bool, daemon wifinative.Daemon) error {
	n.Calls = append(n.Calls, method)
	switch {
	case n.Errors[method] != nil:
		return n.Errors[method]
	case !exists:
		return fmt.Errorf("%s: %w", method, errNoInterface)
	case n.dead[daemon]:
		return fmt.Errorf("%s: %s has died", method, daemon)
	}
	return nil
}

func (n *Native) isClient(iface wifinative.Iface) bool { return iface == clientName && n.State.Client }
func (n *Native) isHotspot(iface wifinative.Iface) bool {
	return iface == hotspotName && n.State.Hotspot
}
func (n *Native) has(iface wifinative.Iface) bool { return n.isClient(iface) || n.isHotspot(iface) }
func (n *Native) hasAny() bool                    { return n.State.Client || n.State.Hotspot }

// SetStatusListener implements warden.Native.
func (n *Native) SetStatusListener(listener wifinative.StatusListener) { n.status = listener }

func (n *Native) setUp(method string, iface wifinative.Iface, listen func(wifinative.InterfaceEvent)) error {
	err := n.call(method, true, "")
	if err != nil {
		return err
	}
	if n.dead[wifinative.VendorHAL] { // the new one knows no interface
		n.destroy(clientName)
		n.destroy(hotspotName)
	}
	if n.has(iface) {
		return errTaken
	}
	n.dead[wifinative.VendorHAL], n.dead[wifinative.Wificond] = false, false
	n.listeners[iface] = listen
	return nil
}

func (n *Native) destroy(iface wifinative.Iface) {
	if listen := n.listeners[iface]; n.has(iface) {
		n.tearDown(iface)
		n.loop.Post(func() { listen(wifinative.InterfaceDestroyed) })
	}
}

// SetupInterfaceForClientInScanMode implements warden.Native.
func (n *Native) SetupInterfaceForClientInScanMode(listen func(wifinative.InterfaceEvent)) (wifinative.Iface, error) {
	err := n.setUp("SetupInterfaceForClientInScanMode", clientName, listen)
	if err != nil {
		return "", err
	}
	n.State.Client, n.State.MAC = true, factoryMAC
	return clientName, nil
}

// SwitchClientInterfaceToConnectivityMode implements warden.Native.
func (n *Native) SwitchClientInterfaceToConnectivityMode(iface wifinative.Iface) error {
	err := n.call("SwitchClientInterfaceToConnectivityMode", n.isClient(iface), "")
	switch {
	case err != nil && n.isClient(iface):
		n.tearDown(iface)
	case err == nil && (!n.State.Connectivity || n.dead[wifinative.Supplicant]):
		n.State.Connectivity, n.State.AutoReconnect, n.dead[wifinative.Supplicant] = true, true, false
	}
	return err
}

// SwitchClientInterfaceToScanMode implements warden.Native.
func (n *Native) SwitchClientInterfaceToScanMode(iface wifinative.Iface) error {
	err := n.call("SwitchClientInterfaceToScanMode", n.isClient(iface), "")
	if err == nil {
		n.stopSupplicant()
	}
	return err
}

func (n *Native) stopSupplicant() {
	n.station.handle = nil
	n.leave(dot11.ReasonDeauthLeaving)
	n.State.Connectivity, n.State.Network = false, wifinative.Network{}
}

// TeardownInterface implements warden.Native.
func (n *Native) TeardownInterface(iface wifinative.Iface) {
	n.Calls = append(n.Calls, "TeardownInterface")
	n.tearDown(iface)
}

func (n *Native) tearDown(iface wifinative.Iface) {
	switch {
	case n.isClient(iface):
		n.stopSupplicant()
		n.scanner.end()
		n.State.Client = false
	case n.isHotspot(iface):
		n.stopSoftAP()
		n.State.Hotspot = false
	}
	delete(n.listeners, iface)
	n.State.LowLatency = n.State.LowLatency && n.hasAny()
}

// DeviceWiphyCapabilities implements warden.Native.
func (n *Native) DeviceWiphyCapabilities(iface wifinative.Iface) (wifinative.Capabilities, error) {
	return radio, n.call("DeviceWiphyCapabilities", n.has(iface), wifinative.Wificond)
}

// ChannelsForBand implements warden.Native. Every country has the 2.4 and 5 GHz channels of the United States.
func (n *Native) ChannelsForBand(band dot11.Band) (freqs []dot11.Freq, err error) {
	channels := map[dot11.Band][]dot11.Channel{
		dot11.Band2GHz: {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11},
		dot11.Band5GHz: {36, 40, 44, 48, 149, 153, 157, 161, 165},
	}
	for _, channel := range channels[band] {
		freqs = append(freqs, channel.Freq(band))
	}
	return freqs, n.call("ChannelsForBand", n.hasAny(), wifinative.VendorHAL)
}

// assign stores a setting unless its call has failed.
func assign[T any](err error, setting *T, value T) error {
	if err == nil {
		*setting = value
	}
	return err
}

// SetCountryCode implements warden.Native.
func (n *Native) SetCountryCode(country dot11.Country) error {
	return assign(n.call("SetCountryCode", n.hasAny(), wifinative.VendorHAL), &n.State.Country, country)
}

// SetLowLatencyMode implements warden.Native.
func (n *Native) SetLowLatencyMode(enable bool) error {
	return assign(n.call("SetLowLatencyMode", n.hasAny(), wifinative.VendorHAL), &n.State.LowLatency, enable)
}

// SetMaxTxPower implements warden.Native.
func (n *Native) SetMaxTxPower(iface wifinative.Iface, limit dot11.DBm) error {
	return assign(n.call("SetMaxTxPower", n.has(iface), wifinative.VendorHAL), &n.State.MaxTxPower, limit)
}

// Dump implements warden.Native.
func (n *Native) Dump(out io.Writer) {
	fmt.Fprintln(out, "Dump of WifiNative (a fake)")
	for _, iface := range []wifinative.Iface{clientName, hotspotName} {
		if n.has(iface) {
			fmt.Fprintln(out, iface)
		}
	}
}
