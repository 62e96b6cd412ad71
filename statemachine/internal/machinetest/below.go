package machinetest

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/native/wifinative/wifinativetest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/ipclient"
	"github.com/wifistack/wifistack/statemachine/ipclient/ipclienttest"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// Home is a WPA2 access point on 2.4 GHz.
func Home() wifinativetest.AccessPoint {
	return wifinativetest.AccessPoint{
		SSID: "HomeNet", BSSID: dot11.MAC{2, 0, 0, 1, 0, 1}, Frequency: 2437, Signal: -50,
		Security: dot11.WPA2, Passphrase: "correct horse",
	}
}

// Upstairs is a weaker access point of the same network, on 5 GHz.
func Upstairs() wifinativetest.AccessPoint {
	ap := Home()
	ap.BSSID[5], ap.Frequency, ap.Signal = 2, 5180, -70
	return ap
}

// Cafe is an open access point.
func Cafe() wifinativetest.AccessPoint {
	return wifinativetest.AccessPoint{SSID: "Cafe", BSSID: dot11.MAC{2, 0, 0, 2, 0, 1}, Frequency: 2412, Signal: -60}
}

// Target returns an access point's network, with an id and an address of its own.
func Target(ap wifinativetest.AccessPoint) clientmode.Target {
	id := ap.BSSID[3]
	return clientmode.Target{
		Network: clientmode.Network{
			ID: wifi.NetworkID(id), SSID: ap.SSID, Security: ap.Security, Passphrase: ap.Passphrase,
		},
		MAC: dot11.MAC{0x06, 0, 0, 0, 0, id},
	}
}

// Pocket is a hotspot.
func Pocket() warden.Hotspot {
	basics := wifi.APConfiguration{SSID: "Pocket", Security: dot11.WPA2, Passphrase: "battery staple"}
	return warden.Hotspot{Config: wifi.SoftAPConfiguration{APConfiguration: basics}}
}

// Guest is the address of a hotspot's client.
func Guest(n byte) dot11.MAC { return dot11.MAC{2, 0, 0, 9, 0, n} }

// Below is the fakes that the real machines stand on.
type Below struct {
	*wifinativetest.Native
	ipclienttest.Network
	// IPCallbacks has those of each IpClient that was made.
	IPCallbacks []ipclient.Callbacks
	// Serving counts the hotspots that have a DHCP server, and ServeError keeps one from starting.
	Serving    int
	ServeError error

	proc *sim.Process
	loop *sim.Loop
}

// NewBelow returns fakes with nothing in range.
func NewBelow(p *sim.Process, loop *sim.Loop) *Below {
	return &Below{Native: wifinativetest.NewNative(p, loop), proc: p, loop: loop}
}

// SetDHCP starts or stops the routers' DHCP servers.
func (b *Below) SetDHCP(running bool) { b.DeadDHCP = !running }

// SwitchOn returns an interface that the supplicant has.
func (b *Below) SwitchOn() (wifinative.Iface, error) {
	iface, err := b.SetupInterfaceForClientInScanMode(func(wifinative.InterfaceEvent) {})
	if err != nil {
		return "", err
	}
	return iface, b.SwitchClientInterfaceToConnectivityMode(iface)
}

// ClientModeConfig returns what a real ClientModeImpl needs.
func (b *Below) ClientModeConfig(iface wifinative.Iface, listener clientmode.Listener) clientmode.Config {
	return clientmode.Config{
		Iface: iface, Native: b.Native, Listener: listener,
		NewIPClient: func(_ wifinative.Iface, callbacks ipclient.Callbacks) clientmode.IPClient {
			b.IPCallbacks = append(b.IPCallbacks, callbacks)
			return ipclienttest.NewFake(b.proc, &b.Network, callbacks)
		},
	}
}

// NewWarden returns a real warden, which runs a real ClientModeImpl.
func (b *Below) NewWarden(listener warden.Listener) *warden.Warden {
	return warden.New(b.proc, b.loop, warden.Config{
		Native: b.Native, Listener: listener,
		NewClientMode: func(iface wifinative.Iface, listener clientmode.Listener) warden.ClientMode {
			return clientmode.New(b.proc, b.loop, b.ClientModeConfig(iface, listener))
		},
		ServeAddresses: func(wifinative.Iface, bool) (stop func(), err error) {
			if b.ServeError != nil {
				return nil, b.ServeError
			}
			b.Serving++
			return func() { b.Serving-- }, nil
		},
	})
}
