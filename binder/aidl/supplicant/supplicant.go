// Package supplicant is the Binder contract between system_server and wpa_supplicant. It models the
// AIDL files of android.hardware.wifi.supplicant, version 3, which is Android 15's.
//
// Methods have their real codes, and fail with a [binder.ServiceSpecificError]: see [StatusOf]. Only those
// that joining a network takes are here; the others are answered with UNKNOWN_TRANSACTION.
// ISupplicantStaNetworkCallback is left out whole, as it tells only of SIM cards, of trust on first use and of
// the Transition Disable KDE.
package supplicant

import "github.com/wifistack/wifistack/binder"

// ServiceName is the daemon's name with servicemanager.
const ServiceName = descriptor + "ISupplicant/default"

const (
	descriptor = "android.hardware.wifi.supplicant."
	source     = "hardware/interfaces: wifi/supplicant/aidl/android/hardware/wifi/supplicant/"
)

// Supplicant is ISupplicant, the daemon's front door.
type Supplicant interface {
	// AddStaInterface returns a [StaIface]: the one of that name, if there is one already.
	AddStaInterface(name string) (binder.Binder, error)
	RemoveInterface(info IfaceInfo) error
	// Terminate is one-way. The daemon leaves its networks and exits.
	Terminate() error
}

var (
	root = &binder.Interface[Supplicant]{
		Descriptor: descriptor + "ISupplicant", Source: source + "ISupplicant.aidl",
		Doc: "The supplicant starts with no interface. The framework gives it wlan0, and gets an object for that.",
	}

	addStaInterface = binder.Func1(root.Method(2, "addStaInterface"),
		Supplicant.AddStaInterface, binder.String[string]("ifName"), binder.Object("iface"))
	removeInterface = binder.Proc1(root.Method(10, "removeInterface"),
		Supplicant.RemoveInterface, ifaceInfo)
	terminate = binder.Proc0(root.Method(13, "terminate").OneWay(),
		Supplicant.Terminate)
)

// NewStub returns an object whose calls go to server.
func NewStub(p *binder.Process, server Supplicant) *binder.Local {
	return root.NewStub(p, server)
}

// Proxy calls a [Supplicant].
type Proxy struct{ binder.Binder }

// AddStaInterface implements [Supplicant].
func (p Proxy) AddStaInterface(name string) (binder.Binder, error) {
	return addStaInterface(p.Binder, name)
}

// RemoveInterface implements [Supplicant].
func (p Proxy) RemoveInterface(info IfaceInfo) error { return removeInterface(p.Binder, info) }

// Terminate implements [Supplicant].
func (p Proxy) Terminate() error { return terminate(p.Binder) }
