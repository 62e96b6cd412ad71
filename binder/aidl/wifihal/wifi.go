// Package wifihal is the Binder contract between system_server and the vendor HAL, which owns the Wi-Fi chip.
//
// It models the AIDL files of android.hardware.wifi in Android 15. Methods have their real codes. Those for
// Aware, Wi-Fi Direct, ranging, bridged hotspots, offloads and debugging are left out, and so are answered with
// UNKNOWN_TRANSACTION. One method is ours: [Chip.SetMaxTxPower].
package wifihal

import (
	"fmt"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/sim/trace"
)

// ServiceName is the HAL's name with servicemanager.
const ServiceName = descriptor + "IWifi/default"

const (
	descriptor = "android.hardware.wifi."
	source     = "hardware/interfaces: wifi/aidl/android/hardware/wifi/"
)

// Status is WifiStatusCode: the code of the [binder.ServiceSpecificError] with which a method fails.
type Status int32

// The codes.
const (
	ErrorChipInvalid  Status = 1
	ErrorIfaceInvalid Status = 2
	ErrorNotSupported Status = 4
	ErrorNotAvailable Status = 5
	ErrorInvalidArgs  Status = 7
	ErrorUnknown      Status = 9
)

// Errorf returns a failure with this code.
func (s Status) Errorf(format string, args ...any) error {
	return &binder.ServiceSpecificError{Code: int32(s), Message: fmt.Sprintf(format, args...)}
}

// Wifi is IWifi, the HAL's front door.
type Wifi interface {
	// GetChip returns a [Chip], which is good until Stop.
	GetChip(id int32) (binder.Binder, error)
	// GetChipIDs returns none unless the HAL is started.
	GetChipIDs() ([]int32, error)
	IsStarted() (bool, error)
	// RegisterEventCallback adds an [EventCallback]. Stop, and a Start that fails, forget them all.
	RegisterEventCallback(callback binder.Binder) error
	// Start loads the driver.
	Start() error
	// Stop removes every interface and unloads the driver.
	Stop() error
}

var (
	wifiInterface = &binder.Interface[Wifi]{
		Descriptor: descriptor + "IWifi", Source: source + "IWifi.aidl",
		Doc: "The framework never touches the driver. It asks the chip maker's HAL, a process of its own.",
	}

	getChip = binder.Func1(wifiInterface.Method(1, "getChip").Minor(), Wifi.GetChip,
		binder.Int[int32]("chipId"), binder.Object("chip"))
	getChipIDs = binder.Func0(wifiInterface.Method(2, "getChipIds").Minor(), Wifi.GetChipIDs,
		binder.List("chipIds", binder.Int[int32]("chipId")))
	isStarted = binder.Func0(wifiInterface.Method(3, "isStarted").Minor(), Wifi.IsStarted, binder.Bool("started"))
	register  = binder.Proc1(wifiInterface.Method(4, "registerEventCallback").Minor(), Wifi.RegisterEventCallback,
		binder.Object("callback"))
	start = binder.Proc0(wifiInterface.Method(5, "start"), Wifi.Start)
	stop  = binder.Proc0(wifiInterface.Method(6, "stop"), Wifi.Stop)
)

// NewStub returns the object to publish under [ServiceName].
func NewStub(p *binder.Process, server Wifi) *binder.Local { return wifiInterface.NewStub(p, server) }

// Proxy calls a [Wifi].
type Proxy struct{ binder.Binder }

// GetChip implements [Wifi].
func (p Proxy) GetChip(id int32) (binder.Binder, error) { return getChip(p.Binder, id) }

// GetChipIDs implements [Wifi].
func (p Proxy) GetChipIDs() ([]int32, error) { return getChipIDs(p.Binder) }

// IsStarted implements [Wifi].
func (p Proxy) IsStarted() (bool, error) { return isStarted(p.Binder) }

// RegisterEventCallback implements [Wifi].
func (p Proxy) RegisterEventCallback(callback binder.Binder) error {
	return register(p.Binder, callback)
}

// Start implements [Wifi].
func (p Proxy) Start() error { return start(p.Binder) }

// Stop implements [Wifi].
func (p Proxy) Stop() error { return stop(p.Binder) }

// EventCallback is IWifiEventCallback.
type EventCallback interface {
	// OnFailure means that the HAL could not start or stop.
	OnFailure(Status) error
	OnStart() error
	OnStop() error
	// OnSubsystemRestart means that the chip's firmware crashed, and came back without its state.
	OnSubsystemRestart(Status) error
}

var (
	eventInterface = &binder.Interface[EventCallback]{
		Descriptor: descriptor + "IWifiEventCallback", Source: source + "IWifiEventCallback.aidl",
		Dir: trace.Up, Native: true,
		Doc: "The vendor HAL tells the framework what has become of the chip.",
	}

	statusCode = binder.Int[Status]("status")

	onFailure = binder.Proc1(eventInterface.Method(1, "onFailure").OneWay(), EventCallback.OnFailure, statusCode)
	onStart   = binder.Proc0(eventInterface.Method(2, "onStart").OneWay().Minor(), EventCallback.OnStart)
	onStop    = binder.Proc0(eventInterface.Method(3, "onStop").OneWay().Minor(), EventCallback.OnStop)
	onRestart = binder.Proc1(eventInterface.Method(4, "onSubsystemRestart").OneWay(),
		EventCallback.OnSubsystemRestart, statusCode)
)

// NewEventCallbackStub returns the callback for [Wifi.RegisterEventCallback].
func NewEventCallbackStub(p *binder.Process, server EventCallback) *binder.Local {
	return eventInterface.NewStub(p, server)
}

// EventCallbackProxy calls an [EventCallback].
type EventCallbackProxy struct{ binder.Binder }

// OnFailure implements [EventCallback].
func (p EventCallbackProxy) OnFailure(status Status) error { return onFailure(p.Binder, status) }

// OnStart implements [EventCallback].
func (p EventCallbackProxy) OnStart() error { return onStart(p.Binder) }

// OnStop implements [EventCallback].
func (p EventCallbackProxy) OnStop() error { return onStop(p.Binder) }

// OnSubsystemRestart implements [EventCallback].
func (p EventCallbackProxy) OnSubsystemRestart(status Status) error {
	return onRestart(p.Binder, status)
}
