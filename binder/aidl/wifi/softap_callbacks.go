package wifi

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim/trace"
)

// SoftAPCallback is ISoftApCallback. Its calls are one-way.
type SoftAPCallback interface {
	// OnStateChanged has a failure that means something only for [APFailed].
	OnStateChanged(state APState, failure StartFailure) error
	OnConnectedClientsOrInfoChanged(info SoftAPInfo, clients []dot11.MAC) error
	OnBlockedClientConnecting(client dot11.MAC, reason BlockReason) error
}

var softAPCallback = &binder.Interface[SoftAPCallback]{
	Descriptor: "android.net.wifi.ISoftApCallback", Dir: trace.Up,
	Source: "packages/modules/Wifi: framework/java/android/net/wifi/ISoftApCallback.aidl",
	Doc:    "system_server tells Settings of a change in the hotspot, and does not wait for it.",
}

var (
	onStateChanged = binder.Proc2(softAPCallback.Method(1, "onStateChanged").OneWay(),
		SoftAPCallback.OnStateChanged, binder.Int[APState]("state"), binder.Int[StartFailure]("failureReason"))
	onClientsOrInfoChanged = binder.Proc2(softAPCallback.Method(2, "onConnectedClientsOrInfoChanged").OneWay(),
		SoftAPCallback.OnConnectedClientsOrInfoChanged, softAPInfo, clients)
	onBlockedClientConnecting = binder.Proc2(softAPCallback.Method(4, "onBlockedClientConnecting").OneWay(),
		SoftAPCallback.OnBlockedClientConnecting, client, binder.Int[BlockReason]("blockedReason"))
)

// NewSoftAPCallbackStub returns an object of p whose calls go to server.
func NewSoftAPCallbackStub(p *binder.Process, server SoftAPCallback) *binder.Local {
	return softAPCallback.NewStub(p, server)
}

// SoftAPCallbackProxy is the service's side of [SoftAPCallback].
type SoftAPCallbackProxy struct{ binder.Binder }

// OnStateChanged implements [SoftAPCallback].
func (p SoftAPCallbackProxy) OnStateChanged(state APState, failure StartFailure) error {
	return onStateChanged(p.Binder, state, failure)
}

// OnConnectedClientsOrInfoChanged implements [SoftAPCallback].
func (p SoftAPCallbackProxy) OnConnectedClientsOrInfoChanged(info SoftAPInfo, clients []dot11.MAC) error {
	return onClientsOrInfoChanged(p.Binder, info, clients)
}

// OnBlockedClientConnecting implements [SoftAPCallback].
func (p SoftAPCallbackProxy) OnBlockedClientConnecting(client dot11.MAC, reason BlockReason) error {
	return onBlockedClientConnecting(p.Binder, client, reason)
}

// LocalOnlyHotspotCallback is ILocalOnlyHotspotCallback. Its calls are one-way.
type LocalOnlyHotspotCallback interface {
	// OnHotspotStarted has the name and the passphrase that the phone made up.
	OnHotspotStarted(config SoftAPConfiguration) error
	OnHotspotStopped() error
	OnHotspotFailed(failure LocalOnlyFailure) error
}

var localOnlyCallback = &binder.Interface[LocalOnlyHotspotCallback]{
	Descriptor: "android.net.wifi.ILocalOnlyHotspotCallback", Dir: trace.Up,
	Source: "packages/modules/Wifi: framework/java/android/net/wifi/ILocalOnlyHotspotCallback.aidl",
	Doc:    "system_server tells the app what became of its local-only hotspot, and does not wait for it.",
}

var (
	onHotspotStarted = binder.Proc1(localOnlyCallback.Method(1, "onHotspotStarted").OneWay(),
		LocalOnlyHotspotCallback.OnHotspotStarted, softAPConfig)
	onHotspotStopped = binder.Proc0(localOnlyCallback.Method(2, "onHotspotStopped").OneWay(),
		LocalOnlyHotspotCallback.OnHotspotStopped)
	onHotspotFailed = binder.Proc1(localOnlyCallback.Method(3, "onHotspotFailed").OneWay(),
		LocalOnlyHotspotCallback.OnHotspotFailed, binder.Int[LocalOnlyFailure]("reason"))
)

// NewLocalOnlyHotspotCallbackStub returns an object of p whose calls go to server.
func NewLocalOnlyHotspotCallbackStub(p *binder.Process, server LocalOnlyHotspotCallback) *binder.Local {
	return localOnlyCallback.NewStub(p, server)
}

// LocalOnlyHotspotCallbackProxy is the service's side of [LocalOnlyHotspotCallback].
type LocalOnlyHotspotCallbackProxy struct{ binder.Binder }

// OnHotspotStarted implements [LocalOnlyHotspotCallback].
func (p LocalOnlyHotspotCallbackProxy) OnHotspotStarted(config SoftAPConfiguration) error {
	return onHotspotStarted(p.Binder, config)
}

// OnHotspotStopped implements [LocalOnlyHotspotCallback].
func (p LocalOnlyHotspotCallbackProxy) OnHotspotStopped() error { return onHotspotStopped(p.Binder) }

// OnHotspotFailed implements [LocalOnlyHotspotCallback].
func (p LocalOnlyHotspotCallbackProxy) OnHotspotFailed(failure LocalOnlyFailure) error {
	return onHotspotFailed(p.Binder, failure)
}
