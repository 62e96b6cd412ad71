package wifiservice

import (
	"fmt"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// localOnly is LohsSoftApTracker. Apps share one local-only hotspot, which runs while any of them holds it.
type localOnly struct {
	holders callbackList
	config  wifi.SoftAPConfiguration
	started bool
	// winding counts those that were told to stop and have yet to report it. Their news is for nobody.
	winding int
	// onAir says that the warden's latest news was of a local-only hotspot.
	onAir bool
}

func (l *localOnly) active() bool { return len(l.holders.entries) > 0 }

// enforceNearbyDevices is the rule since Android 13. Before it, knowing what is near took the location permission.
func (c caller) enforceNearbyDevices() error {
	if !c.s.permissions.TargetsBefore(c.uid, permission.Android13) {
		return c.enforce(permission.NearbyWifiDevices)
	}
	err := c.enforce(permission.AccessFineLocation)
	if err == nil && !c.s.permissions.LocationEnabled() {
		return binder.SecurityException.Errorf("Location mode is not enabled.")
	}
	return err
}

// StartLocalOnlyHotspot implements [wifi.SoftAPManager].
func (s *Service) StartLocalOnlyHotspot(callback binder.Binder) error {
	c := s.enter(traceStartLocalOnly)
	err := c.enforceChange()
	if err == nil {
		err = c.enforceNearbyDevices()
	}
	return s.runIf(err, func() error { return s.holdLocalOnly(c, callback, s.generateLocalOnlyConfig) })
}

func (s *Service) holdLocalOnly(c caller, callback binder.Binder, configure func() wifi.SoftAPConfiguration) error {
	l, app := &s.localOnly, wifi.LocalOnlyHotspotCallbackProxy{Binder: callback}
	if s.permissions.Background(c.uid) || s.tethering.active() {
		return app.OnHotspotFailed(wifi.LocalOnlyIncompatibleMode)
	}
	first := !l.active()
	err := l.holders.register(s.loop, callback, s.stopUnheldLocalOnly)
	switch {
	case err != nil:
		return err
	case first:
		l.config, l.started = configure(), false
		s.warden.StartSoftAP(warden.Hotspot{Config: l.config, LocalOnly: true})
	case l.started:
		return app.OnHotspotStarted(l.config)
	}
	return nil
}

// generateLocalOnlyConfig follows WifiApConfigStore.generateLocalOnlyHotspotConfig.
func (s *Service) generateLocalOnlyConfig() wifi.SoftAPConfiguration {
	// Characters that are easily mistaken for each other are left out.
	const alphabet, length = "23456789abcdefghijkmnpqrstuvwxyz", 15
	random, passphrase := s.proc.Rand(), make([]byte, length)
	for i := range passphrase {
		passphrase[i] = alphabet[random.IntN(len(alphabet))]
	}
	return wifi.SoftAPConfiguration{NoAutoShutdown: true, APConfiguration: wifi.APConfiguration{
		SSID:     dot11.SSID(fmt.Sprintf("AndroidShare_%d", 1000+random.IntN(9000))),
		Security: dot11.WPA2WPA3, Passphrase: string(passphrase),
	}}
}

// StopLocalOnlyHotspot implements [wifi.SoftAPManager].
func (s *Service) StopLocalOnlyHotspot(callback binder.Binder) error {
	return s.run(func() error {
		s.localOnly.holders.unregister(callback)
		s.stopUnheldLocalOnly()
		return nil
	})
}

func (s *Service) stopUnheldLocalOnly() {
	if l := &s.localOnly; !l.active() && l.config.SSID != "" {
		l.config = wifi.SoftAPConfiguration{}
		l.winding++
		if !s.tethering.active() { // which would have stopped it already
			s.warden.StopSoftAP()
		}
	}
}

func (s *Service) followLocalOnly(change warden.SoftAPState) {
	l := &s.localOnly
	tell := func(news func(wifi.LocalOnlyHotspotCallback) error) {
		l.holders.each(s.proc, func(b binder.Binder) error { return news(wifi.LocalOnlyHotspotCallbackProxy{Binder: b}) })
	}
	failedToStart := change.State == wifi.APFailed && change.Previous != wifi.APEnabled
	over := change.State == wifi.APDisabled || failedToStart
	switch {
	case l.winding > 0:
		if over {
			l.winding--
		}
		return
	case change.State == wifi.APEnabled:
		l.started = true
		tell(func(app wifi.LocalOnlyHotspotCallback) error { return app.OnHotspotStarted(l.config) })
	case over && l.started:
		tell(wifi.LocalOnlyHotspotCallback.OnHotspotStopped)
	case over && change.Failure == wifi.StartFailureNoChannel:
		tell(func(app wifi.LocalOnlyHotspotCallback) error { return app.OnHotspotFailed(wifi.LocalOnlyNoChannel) })
	case over:
		tell(func(app wifi.LocalOnlyHotspotCallback) error { return app.OnHotspotFailed(wifi.LocalOnlyGeneric) })
	}
	if over {
		l.holders.clear()
		l.config = wifi.SoftAPConfiguration{}
	}
}
