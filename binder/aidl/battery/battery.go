// Package battery is the contract between healthd and those who want to know
// about the battery: the registrar, its listener and the broadcasts.
//
// It models IBatteryPropertiesRegistrar and BatteryProperties in
// frameworks/native, and the constants of android.os.BatteryManager, in Android 5.1.
package battery

import (
	"errors"
	"fmt"
	"math"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/sim/trace"
)

// The names that servicemanager knows.
const (
	// RegistrarName is healthd's [Registrar].
	RegistrarName = "batteryproperties"
	// ServiceName is BatteryService, which answers only dumpsys.
	ServiceName = "battery"
)

// Property selects a figure that is read on request.
type Property int32

// The properties. A current is positive while it flows into the battery.
const (
	ChargeCounter  Property = 1 // µAh
	CurrentNow     Property = 2 // µA
	CurrentAverage Property = 3 // µA
	Capacity       Property = 4 // percent
	EnergyCounter  Property = 5 // nWh
)

func (p Property) String() string {
	return enumName(p, "CHARGE_COUNTER", "CURRENT_NOW", "CURRENT_AVERAGE", "CAPACITY", "ENERGY_COUNTER")
}

// Registrar is IBatteryPropertiesRegistrar.
type Registrar interface {
	// RegisterListener has a [Listener] told the properties now, and at every
	// update. Registering it again does nothing.
	RegisterListener(listener binder.Binder) error
	UnregisterListener(listener binder.Binder) error
	// GetProperty fails with binder.ErrNameNotFound if the hardware lacks the
	// property, and binder.ErrBadValue if there is no such property.
	GetProperty(id Property) (int64, error)
}

// Listener is IBatteryPropertiesListener. Its call is one-way.
type Listener interface {
	BatteryPropertiesChanged(props Properties) error
}

const source = "frameworks/native: services/batteryservice/"

var (
	registrarInterface = &binder.Interface[Registrar]{
		Descriptor: "android.os.IBatteryPropertiesRegistrar", Source: source + "IBatteryPropertiesRegistrar.cpp",
		Doc: "A call to healthd, the only process that reads the battery's files.",
	}
	listenerInterface = &binder.Interface[Listener]{
		Descriptor: "android.os.IBatteryPropertiesListener", Source: source + "IBatteryPropertiesListener.cpp",
		Dir: trace.Up, Native: true,
		Doc: "healthd pushes the new figures to system_server. The call is one-way, so that its one thread never waits.",
	}

	registerListener   = binder.Proc1(registrarInterface.Method(1, "registerListener"), Registrar.RegisterListener, binder.Object("listener"))
	unregisterListener = binder.Proc1(registrarInterface.Method(2, "unregisterListener"), Registrar.UnregisterListener, binder.Object("listener"))
	getProperty        = registrarInterface.Method(3, "getProperty").Handle(serveGetProperty)
	propertiesChanged  = binder.Proc1(listenerInterface.Method(1, "batteryPropertiesChanged").OneWay(),
		Listener.BatteryPropertiesChanged, binder.Value[Properties]("props"))

	propertyID = binder.Int[Property]("id")
)

// serveGetProperty replies with a status_t and an out parameter.
func serveGetProperty(server Registrar, data, reply *binder.Parcel) error {
	id := propertyID.Read(data)
	if data.Err() != nil {
		return data.Err()
	}
	value, err := server.GetProperty(id)
	status, isStatus := errors.AsType[binder.Status](err)
	if err != nil && !isStatus {
		return err
	}
	if err != nil {
		value = math.MinInt64
	}
	reply.WriteInt32("result", int32(status))
	reply.WriteBool("not null", true)
	reply.WriteInt64("value", value)
	return nil
}

// NewRegistrarStub returns the object to publish under [RegistrarName].
func NewRegistrarStub(p *binder.Process, server Registrar) *binder.Local {
	return registrarInterface.NewStub(p, server)
}

// NewListenerStub returns the listener for [Registrar.RegisterListener].
func NewListenerStub(p *binder.Process, server Listener) *binder.Local {
	return listenerInterface.NewStub(p, server)
}

// RegistrarProxy calls a [Registrar].
type RegistrarProxy struct{ binder.Binder }

// RegisterListener implements [Registrar].
func (p RegistrarProxy) RegisterListener(listener binder.Binder) error {
	return registerListener(p.Binder, listener)
}

// UnregisterListener implements [Registrar].
func (p RegistrarProxy) UnregisterListener(listener binder.Binder) error {
	return unregisterListener(p.Binder, listener)
}

// GetProperty implements [Registrar].
func (p RegistrarProxy) GetProperty(id Property) (value int64, err error) {
	var status binder.Status
	err = getProperty.Call(p.Binder, func(data *binder.Parcel) { propertyID.Write(data, id) }, func(reply *binder.Parcel) {
		status = binder.Status(reply.ReadInt32())
		if reply.ReadBool() {
			value = reply.ReadInt64()
		}
	})
	if err == nil && status != 0 {
		return 0, fmt.Errorf("battery property %s: %w", id, status)
	}
	return value, err
}

// ListenerProxy calls a [Listener].
type ListenerProxy struct{ binder.Binder }

// BatteryPropertiesChanged implements [Listener].
func (p ListenerProxy) BatteryPropertiesChanged(props Properties) error {
	return propertiesChanged(p.Binder, props)
}
