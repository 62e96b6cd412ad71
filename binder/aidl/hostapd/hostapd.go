// Package hostapd is the Binder contract between system_server and hostapd.
//
// It models the AIDL files of android.hardware.wifi.hostapd in Android 15. Methods have their real codes, and
// parcelables their real layout. setDebugParams is left out, and so is answered with UNKNOWN_TRANSACTION. A field
// that has no name here is sent as false or null, and a call that sets such a flag is refused.
package hostapd

import (
	"fmt"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim/trace"
)

// ServiceName is the HAL's name with servicemanager.
const ServiceName = descriptor + "IHostapd/default"

const (
	descriptor = "android.hardware.wifi.hostapd."
	source     = "hardware/interfaces: wifi/hostapd/aidl/android/hardware/wifi/hostapd/"
)

// Status is HostapdStatusCode: the code of the [binder.ServiceSpecificError] with which a method fails.
type Status int32

// The codes.
const (
	FailureUnknown Status = iota + 1
	FailureArgsInvalid
	FailureIfaceUnknown
	FailureIfaceExists
	FailureClientUnknown
)

// Errorf returns a failure with this code.
func (s Status) Errorf(format string, args ...any) error {
	return &binder.ServiceSpecificError{Code: int32(s), Message: fmt.Sprintf(format, args...)}
}

// Hostapd is IHostapd.
type Hostapd interface {
	// AddAccessPoint puts a network on the air, at once unless its channel must first be checked for radar.
	AddAccessPoint(IfaceParams, NetworkParams) error
	ForceClientDisconnect(iface string, client dot11.MAC, reason dot11.Reason) error
	// RegisterCallback adds a [Callback]. The daemon ends when the callback's process does.
	RegisterCallback(callback binder.Binder) error
	// RemoveAccessPoint is also needed after a failure. No callback about the network follows.
	RemoveAccessPoint(iface string) error
	// Terminate is one-way.
	Terminate() error
}

var (
	hostapdInterface = &binder.Interface[Hostapd]{
		Descriptor: descriptor + "IHostapd", Source: source + "IHostapd.aidl",
		Doc: "The framework tells hostapd about the hotspot in typed calls, where it once wrote a configuration file.",
	}

	ifaceName = binder.String[string]("ifaceName")

	addAccessPoint = binder.Proc2(hostapdInterface.Method(1, "addAccessPoint"),
		Hostapd.AddAccessPoint, ifaceParams, networkParams)
	forceClientDisconnect = binder.Proc3(hostapdInterface.Method(2, "forceClientDisconnect"),
		Hostapd.ForceClientDisconnect, ifaceName, mac("clientAddress"), binder.Int[dot11.Reason]("reasonCode"))
	registerCallback = binder.Proc1(hostapdInterface.Method(3, "registerCallback").Minor(),
		Hostapd.RegisterCallback, binder.Object("callback"))
	removeAccessPoint = binder.Proc1(hostapdInterface.Method(4, "removeAccessPoint"),
		Hostapd.RemoveAccessPoint, ifaceName)
	terminate = binder.Proc0(hostapdInterface.Method(6, "terminate").OneWay(), Hostapd.Terminate)
)

// NewStub returns the object to publish under [ServiceName].
func NewStub(p *binder.Process, server Hostapd) *binder.Local {
	return hostapdInterface.NewStub(p, server)
}

// Proxy calls a [Hostapd].
type Proxy struct{ binder.Binder }

// AddAccessPoint implements [Hostapd].
func (p Proxy) AddAccessPoint(iface IfaceParams, network NetworkParams) error {
	return addAccessPoint(p.Binder, iface, network)
}

// ForceClientDisconnect implements [Hostapd].
func (p Proxy) ForceClientDisconnect(iface string, client dot11.MAC, reason dot11.Reason) error {
	return forceClientDisconnect(p.Binder, iface, client, reason)
}

// RegisterCallback implements [Hostapd].
func (p Proxy) RegisterCallback(callback binder.Binder) error {
	return registerCallback(p.Binder, callback)
}

// RemoveAccessPoint implements [Hostapd].
func (p Proxy) RemoveAccessPoint(iface string) error { return removeAccessPoint(p.Binder, iface) }

// Terminate implements [Hostapd].
func (p Proxy) Terminate() error { return terminate(p.Binder) }

// Callback is IHostapdCallback. Its calls are one-way.
type Callback interface {
	// OnApInstanceInfoChanged comes once the network is on the air, and after each change of channel.
	OnApInstanceInfoChanged(ApInfo) error
	// OnConnectedClientsChanged comes when a client may send data, and when it no longer may.
	OnConnectedClientsChanged(ClientInfo) error
	// OnFailure means that the network went off the air unasked.
	OnFailure(iface, instance string) error
}

var (
	callbackInterface = &binder.Interface[Callback]{
		Descriptor: descriptor + "IHostapdCallback", Source: source + "IHostapdCallback.aidl", Dir: trace.Up,
		Native: true, Doc: "hostapd tells the framework of the hotspot's channel, its clients and its failure.",
	}

	onApInstanceInfoChanged = binder.Proc1(callbackInterface.Method(1, "onApInstanceInfoChanged").OneWay(),
		Callback.OnApInstanceInfoChanged, apInfo)
	onConnectedClientsChanged = binder.Proc1(callbackInterface.Method(2, "onConnectedClientsChanged").OneWay(),
		Callback.OnConnectedClientsChanged, clientInfo)
	onFailure = binder.Proc2(callbackInterface.Method(3, "onFailure").OneWay(),
		Callback.OnFailure, ifaceName, binder.String[string]("instanceName"))
)

// NewCallbackStub returns an object whose calls go to server.
func NewCallbackStub(p *binder.Process, server Callback) *binder.Local {
	return callbackInterface.NewStub(p, server)
}

// CallbackProxy calls a [Callback].
type CallbackProxy struct{ binder.Binder }

// OnApInstanceInfoChanged implements [Callback].
func (p CallbackProxy) OnApInstanceInfoChanged(info ApInfo) error {
	return onApInstanceInfoChanged(p.Binder, info)
}

// OnConnectedClientsChanged implements [Callback].
func (p CallbackProxy) OnConnectedClientsChanged(info ClientInfo) error {
	return onConnectedClientsChanged(p.Binder, info)
}

// OnFailure implements [Callback].
func (p CallbackProxy) OnFailure(iface, instance string) error {
	return onFailure(p.Binder, iface, instance)
}
