package manager

import (
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
)

var errHotspotStopped = errors.New("the local-only hotspot has stopped")

// HotspotReservation is an app's hold on the local-only hotspot: LocalOnlyHotspotReservation. The hotspot stops when
// every app has closed its reservation or died.
type HotspotReservation struct {
	// Config has the name and the passphrase that the phone made up, for the app to pass to its peers.
	Config  wifi.SoftAPConfiguration
	session session
}

// StartLocalOnlyHotspot starts Android 15's hotspot without internet, and waits until it is on the air. It needs
// CHANGE_WIFI_STATE, NEARBY_WIFI_DEVICES and an app in the foreground. If the hotspot fails, the error wraps a
// [wifi.LocalOnlyFailure]. After a timeout the request is taken back.
func (m *Manager) StartLocalOnlyHotspot(timeout time.Duration) (*HotspotReservation, error) {
	m.ctx.Process().Trace(traceStartLocalOnlyHotspot, "")
	r := &HotspotReservation{session: session{m: m}}
	r.session.stub = wifi.NewLocalOnlyHotspotCallbackStub(m.ctx.Binder(), localOnlyCallback{r})
	err := r.session.open(func(s wifi.Proxy) error { return s.StartLocalOnlyHotspot(r.session.stub) })
	if err == nil {
		err = r.session.awaitStart("the local-only hotspot to start", timeout)
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// AwaitStopped waits until the reservation is over, as it is when the user starts the phone's own hotspot.
func (r *HotspotReservation) AwaitStopped(timeout time.Duration) error {
	return r.session.awaitEnd("the local-only hotspot to stop", timeout)
}

// Close gives the reservation up.
func (r *HotspotReservation) Close() error {
	return r.session.close(errHotspotStopped, wifi.Proxy.StopLocalOnlyHotspot)
}

type localOnlyCallback struct{ *HotspotReservation }

func (c localOnlyCallback) OnHotspotStarted(config wifi.SoftAPConfiguration) error {
	c.Config = config
	c.session.start()
	return nil
}

func (c localOnlyCallback) OnHotspotStopped() error {
	c.session.end(errHotspotStopped)
	return nil
}

func (c localOnlyCallback) OnHotspotFailed(failure wifi.LocalOnlyFailure) error {
	remedy := "logcat has the cause"
	if failure == wifi.LocalOnlyIncompatibleMode {
		remedy = "ask from the foreground, while the phone's own hotspot is off"
	}
	c.session.end(fmt.Errorf("the local-only hotspot failed: %w; %s", failure, remedy))
	return nil
}
