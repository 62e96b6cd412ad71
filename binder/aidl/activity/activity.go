// Package activity is the contract for broadcasts: the [Intent] that is sent,
// IActivityManager, which passes it on, and IIntentReceiver, which gets it.
//
// It models android.app.IActivityManager and android.content.Intent in
// frameworks/base of Android 5.1. The transaction codes are Android's, but the
// Parcels hold only what is modelled: a filter is a list of actions, and there
// are no ordered broadcasts, components or users.
package activity

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/sim/trace"
)

// ServiceName is the name under which servicemanager knows the service.
const ServiceName = "activity"

// ActionAirplaneModeChanged announces airplane mode's switch, whose position is the boolean extra "state".
const ActionAirplaneModeChanged = "android.intent.action.AIRPLANE_MODE"

// The actions that announce the screen's state. They are not sticky.
const (
	ActionScreenOn  = "android.intent.action.SCREEN_ON"
	ActionScreenOff = "android.intent.action.SCREEN_OFF"
)

// Permission is a name such as "android.permission.ACCESS_WIFI_STATE".
type Permission string

// Manager is IActivityManager, as far as broadcasts need it.
type Manager interface {
	// RegisterReceiver has receiver sent each broadcast with one of the actions,
	// starting with the sticky ones. It returns the first of those, or nil.
	// With a nil receiver it does only that.
	RegisterReceiver(receiver binder.Binder, actions []string) (*Intent, error)
	// UnregisterReceiver does nothing if receiver is not registered.
	UnregisterReceiver(receiver binder.Binder) error
	// BroadcastIntent sends intent to the receivers that hold required, or to
	// all if that is "". A sticky one is also kept for later receivers.
	BroadcastIntent(intent Intent, required Permission, sticky bool) error
}

// Receiver is IIntentReceiver. Its call is one-way.
type Receiver interface {
	PerformReceive(intent Intent, initialSticky bool) error
}

var (
	managerInterface = &binder.Interface[Manager]{
		Descriptor: "android.app.IActivityManager",
		Source:     "frameworks/base: core/java/android/app/ActivityManagerNative.java",
		Doc:        "A call to ActivityManagerService, which keeps the list of who wants which broadcast.",
	}
	receiverInterface = &binder.Interface[Receiver]{
		Descriptor: "android.content.IIntentReceiver", Dir: trace.Up,
		Source: "frameworks/base: core/java/android/content/IIntentReceiver.aidl",
		Doc:    "The broadcast crosses into the app's process. The call is one-way, so that a slow app cannot hold up system_server.",
	}

	receiverCodec = binder.Object("receiver")
	intentCodec   = binder.Value[Intent]("intent")

	registerReceiver = binder.Func2(managerInterface.Method(12, "registerReceiver").Minor(), Manager.RegisterReceiver,
		receiverCodec, binder.List("filter", binder.String[string]("action")), binder.Nullable[Intent]("sticky"))
	unregisterReceiver = binder.Proc1(managerInterface.Method(13, "unregisterReceiver").Minor(), Manager.UnregisterReceiver,
		receiverCodec)
	broadcastIntent = binder.Proc3(managerInterface.Method(14, "broadcastIntent"), Manager.BroadcastIntent,
		intentCodec, binder.String[Permission]("requiredPermission"), binder.Bool("sticky"))
	performReceive = binder.Proc2(receiverInterface.Method(1, "performReceive").OneWay(), Receiver.PerformReceive,
		intentCodec, binder.Bool("sticky"))
)

// NewManagerStub returns an object of p whose calls go to server.
func NewManagerStub(p *binder.Process, server Manager) *binder.Local {
	return managerInterface.NewStub(p, server)
}

// NewReceiverStub returns an object of p whose calls go to server.
func NewReceiverStub(p *binder.Process, server Receiver) *binder.Local {
	return receiverInterface.NewStub(p, server)
}

// ManagerProxy is the client's side of [Manager].
type ManagerProxy struct{ binder.Binder }

// RegisterReceiver implements [Manager].
func (p ManagerProxy) RegisterReceiver(receiver binder.Binder, actions []string) (*Intent, error) {
	return registerReceiver(p.Binder, receiver, actions)
}

// UnregisterReceiver implements [Manager].
func (p ManagerProxy) UnregisterReceiver(receiver binder.Binder) error {
	return unregisterReceiver(p.Binder, receiver)
}

// BroadcastIntent implements [Manager].
func (p ManagerProxy) BroadcastIntent(intent Intent, required Permission, sticky bool) error {
	return broadcastIntent(p.Binder, intent, required, sticky)
}

// ReceiverProxy is the sender's side of [Receiver].
type ReceiverProxy struct{ binder.Binder }

// PerformReceive implements [Receiver].
func (p ReceiverProxy) PerformReceive(intent Intent, initialSticky bool) error {
	return performReceive(p.Binder, intent, initialSticky)
}
