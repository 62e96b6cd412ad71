package connectivity

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/sim/trace"
)

// Callback is a kind of news about a request: ConnectivityManager.CALLBACK_*.
type Callback int32

// The callbacks.
const (
	CallbackAvailable           Callback = 2
	CallbackLost                Callback = 4
	CallbackUnavailable         Callback = 5
	CallbackCapabilitiesChanged Callback = 6
	CallbackLinkChanged         Callback = 7
)

func (c Callback) String() string {
	return "CALLBACK_" + nameOf(c, "0 PRECHECK AVAILABLE LOSING LOST UNAVAIL CAP_CHANGED IP_CHANGED")
}

// Message is one piece of news. [CallbackAvailable] has both the capabilities and the link properties.
type Message struct {
	What         Callback
	Network      Network
	Capabilities *NetworkCapabilities
	Link         *LinkProperties
	// Failure and Cause explain [CallbackUnavailable]. Android gives the first to a listener of WifiManager's.
	Failure wifi.RequestFailure
	Cause   string
}

// Messenger is the app's end of a request. Its call is one-way.
type Messenger interface {
	Send(Message) error
}

var (
	messenger = &binder.Interface[Messenger]{
		Descriptor: "android.os.IMessenger", Dir: trace.Up,
		Source: "frameworks/base: core/java/android/os/IMessenger.aidl",
		Doc:    "ConnectivityService tells an app about a network, and does not wait for it.",
	}
	send = binder.Proc1(messenger.Method(1, "send").OneWay(), Messenger.Send, binder.Value[Message]("msg"))
)

// NewMessengerStub returns an object of p whose calls go to server.
func NewMessengerStub(p *binder.Process, server Messenger) *binder.Local {
	return messenger.NewStub(p, server)
}

// MessengerProxy is the service's side of [Messenger].
type MessengerProxy struct{ binder.Binder }

// Send implements [Messenger].
func (p MessengerProxy) Send(message Message) error { return send(p.Binder, message) }
