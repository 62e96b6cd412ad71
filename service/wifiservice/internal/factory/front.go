package factory

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

// Front does ConnectivityService's part of a request: it ties the request to an app's callback, tells that, and
// releases the request when the app dies. It belongs to the Wi-Fi thread.
type Front struct {
	factory *Factory
	remotes map[binder.Binder]*remote
}

// remote is a request of an app's, and its listener.
type remote struct {
	Request
	front    *Front
	callback wifi.NetworkCallbackProxy
	link     *binder.DeathLink // holds the reference to callback
}

// NewFront returns a front for f.
func NewFront(f *Factory) *Front { return &Front{factory: f, remotes: map[binder.Binder]*remote{}} }

// RequestNetwork serves the call of that name for the app uid, whose permission has been checked.
func (c *Front) RequestNetwork(specifier wifi.NetworkSpecifier, callback binder.Binder, uid sim.UID) error {
	err := specifier.Validate()
	if err != nil {
		return err
	}
	if c.remotes[callback] != nil {
		return wifi.Errorf(wifi.Busy, "the callback already has a request; release that, or use another")
	}
	r := &remote{front: c, callback: wifi.NetworkCallbackProxy{Binder: callback}}
	r.Request = Request{Specifier: specifier, UID: uid, Listener: r}
	r.link, err = callback.LinkToDeath(func() {
		c.factory.loop.Post(func() { c.release(callback, "the app died") })
	})
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "cannot watch the request's owner: %v", err)
	}
	c.remotes[callback] = r
	c.factory.NeedNetworkFor(&r.Request)
	return nil
}

// ReleaseNetworkRequest serves the call of that name.
func (c *Front) ReleaseNetworkRequest(callback binder.Binder) { c.release(callback, "the app let go") }

func (c *Front) release(callback binder.Binder, why string) {
	if r := c.remotes[callback]; r != nil {
		r.forget()
		c.factory.ReleaseNetworkFor(&r.Request, why)
	}
}

func (r *remote) forget() {
	delete(r.front.remotes, r.callback.Binder)
	r.link.Unlink()
}

func (r *remote) OnAvailable(info wifi.Info) {
	apps := r.front.factory.config.Permissions
	if !apps.CanAccessLocation(r.UID) {
		info.SSID, info.BSSID, info.NetworkID = "", wifi.RedactedMAC(), wifi.NoNetwork
	}
	if !apps.Check(r.UID, permission.LocalMACAddress) {
		info.MAC = wifi.RedactedMAC()
	}
	r.warn(r.callback.OnAvailable(info))
}

func (r *remote) OnUnavailable(failure wifi.RequestFailure, cause string) {
	r.warn(r.callback.OnUnavailable(failure, cause))
	r.forget()
}

func (r *remote) OnLost() {
	r.warn(r.callback.OnLost())
	r.forget()
}

// warn is for a call that did not reach the app. If it has died, the notice of that follows.
func (r *remote) warn(err error) {
	if err != nil {
		r.front.factory.log.Note("Failed to tell uid %d of its request: %v", r.UID, err)
	}
}
