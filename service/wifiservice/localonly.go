package wifiservice

import (
	"fmt"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// localOnly is LohsSoftApTracker. Apps share one local-only hotspot, which runs while any of them holds it. The next
// is asked for only when the last has reported its end, so that news of one is never taken for the other's.
type localOnly struct {
	holders callbackList
	config  wifi.SoftAPConfiguration
	// exclusive is set if the first holder chose the settings. Its passphrase is not for others.
	exclusive bool
	state     wifi.APState
}

func (l *localOnly) held() bool    { return len(l.holders.entries) > 0 }
func (l *localOnly) running() bool { return l.state == wifi.APEnabling || l.state == wifi.APEnabled }

// enforceNearbyDevices is the rule since Android 13. Before it, knowing what is near took the location permission.
func (c caller) enforceNearbyDevices() error {
	apps := c.s.permissions
	switch {
	case !apps.TargetsBefore(c.uid, permission.Android13):
		return c.enforce(permission.NearbyWifiDevices)
	case !apps.LocationEnabled():
		return binder.SecurityException.Errorf("Location mode is not enabled.")
	case c.mayLocate():
		return nil
	}
	return c.enforce(permission.AccessFineLocation)
}

// StartLocalOnlyHotspot implements [wifi.SoftAPManager].
func (s *Service) StartLocalOnlyHotspot(callback binder.Binder) error {
	c := s.enter(traceStartLocalOnly)
	err := c.enforceChange()
	if err == nil {
		err = c.enforceNearbyDevices()
	}
	return s.runIf(err, func() error { return s.holdLocalOnly(c, callback, nil) })
}

// holdLocalOnly makes the settings up unless custom has some.
func (s *Service) holdLocalOnly(c caller, callback binder.Binder, custom *wifi.SoftAPConfiguration) error {
	l, app := &s.localOnly, wifi.LocalOnlyHotspotCallbackProxy{Binder: callback}
	refuse := func(failure wifi.LocalOnlyFailure, why string) error {
		s.log.Info(fmt.Sprintf("Cannot start localOnlyHotspot for uid=%d: %s", c.uid, why))
		return asRefusal(app.OnHotspotFailed(failure))
	}
	switch {
	case s.permissions.Background(c.uid):
		return refuse(wifi.LocalOnlyIncompatibleMode, "the app is in the background")
	case s.tethering.active():
		return refuse(wifi.LocalOnlyIncompatibleMode, "the phone's own hotspot is on")
	case l.held() && (l.exclusive || custom != nil):
		return refuse(wifi.LocalOnlyGeneric, "one is already on, and chosen settings cannot be shared")
	case l.held():
	case custom != nil:
		l.config, l.exclusive = *custom, true
	default:
		l.config, l.exclusive = s.generateLocalOnlyConfig(), false
	}
	err := l.holders.register(s.loop, callback, s.settleLocalOnly)
	if err == nil && l.state == wifi.APEnabled {
		err = app.OnHotspotStarted(l.config)
	}
	s.settleLocalOnly()
	return asRefusal(err)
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
		s.settleLocalOnly()
		return nil
	})
}

// settleLocalOnly starts the hotspot if it is held, and stops it if not.
func (s *Service) settleLocalOnly() {
	switch l := &s.localOnly; {
	case l.held() && l.state == wifi.APDisabled:
		l.state = wifi.APEnabling
		s.warden.StartSoftAP(warden.Hotspot{Config: l.config, LocalOnly: true})
	case !l.held() && l.running():
		l.state = wifi.APDisabling
		s.warden.StopSoftAP()
	}
}

// stopAllLocalOnly takes the hotspot from every holder.
func (s *Service) stopAllLocalOnly() {
	s.failLocalOnly(wifi.LocalOnlyIncompatibleMode)
	s.settleLocalOnly()
}

func (s *Service) failLocalOnly(failure wifi.LocalOnlyFailure) {
	s.tellHolders(func(app wifi.LocalOnlyHotspotCallback) error { return app.OnHotspotFailed(failure) })
	s.localOnly.holders.clear()
}

func (s *Service) tellHolders(news func(wifi.LocalOnlyHotspotCallback) error) {
	s.localOnly.holders.each(s.proc, func(b binder.Binder) error {
		return news(wifi.LocalOnlyHotspotCallbackProxy{Binder: b})
	})
}

func (s *Service) followLocalOnly(change warden.SoftAPState) {
	l := &s.localOnly
	switch {
	case !l.running(), change.State == wifi.APEnabling: // any holder waits for the next one
	case change.State == wifi.APEnabled:
		l.state = wifi.APEnabled
		s.tellHolders(func(app wifi.LocalOnlyHotspotCallback) error { return app.OnHotspotStarted(l.config) })
	default:
		s.endLocalOnly(change)
	}
	neverStarted := change.State == wifi.APFailed && change.Previous != wifi.APEnabled
	if change.State == wifi.APDisabled || neverStarted {
		l.state = wifi.APDisabled
		s.settleLocalOnly()
	}
}

// endLocalOnly tells the holders of an end that they did not ask for.
func (s *Service) endLocalOnly(change warden.SoftAPState) {
	l := &s.localOnly
	switch {
	case change.State != wifi.APFailed && l.state == wifi.APEnabled:
		s.tellHolders(wifi.LocalOnlyHotspotCallback.OnHotspotStopped)
		l.holders.clear()
	case change.Failure == wifi.StartFailureNoChannel:
		s.failLocalOnly(wifi.LocalOnlyNoChannel)
	default:
		s.failLocalOnly(wifi.LocalOnlyGeneric)
	}
	l.state = wifi.APDisabling
}
