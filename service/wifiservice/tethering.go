package wifiservice

import (
	"slices"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// tethering is TetheredSoftApTracker: the state of the phone's own hotspot, and who follows it.
type tethering struct {
	store     *configstore.SoftAP
	state     wifi.APState
	failure   wifi.StartFailure
	info      wifi.SoftAPInfo
	clients   []dot11.MAC
	callbacks callbackList
}

func (t *tethering) active() bool { return t.state == wifi.APEnabling || t.state == wifi.APEnabled }

// onAir reports whether news of clients is about this hotspot, and not the local-only one.
func (t *tethering) onAir() bool { return t.state == wifi.APEnabled || t.state == wifi.APDisabling }

// WifiApState implements [wifi.Manager].
func (s *Service) WifiApState() (wifi.APState, error) {
	return read(s, func() wifi.APState { return s.tethering.state })
}

// SoftAPConfiguration implements [wifi.SoftAPManager].
func (s *Service) SoftAPConfiguration() (wifi.SoftAPConfiguration, error) {
	return callIf(s, s.caller().enforceSettings(), s.loadSoftAP)
}

func (s *Service) loadSoftAP() (wifi.SoftAPConfiguration, error) {
	config, err := s.tethering.store.Load()
	return config, asRefusal(err)
}

// SetSoftAPConfiguration implements [wifi.SoftAPManager].
func (s *Service) SetSoftAPConfiguration(config wifi.SoftAPConfiguration) error {
	return s.runIf(s.caller().enforceSettings(), func() error { return s.storeSoftAP(config) })
}

func (s *Service) storeSoftAP(config wifi.SoftAPConfiguration) error {
	err := config.Validate()
	if err == nil {
		err = asRefusal(s.tethering.store.Save(config))
	}
	if err == nil {
		s.warden.UpdateSoftAPConfiguration(config)
	}
	return err
}

// WifiApConfiguration implements [wifi.Manager].
func (s *Service) WifiApConfiguration() (wifi.APConfiguration, error) {
	config, err := s.SoftAPConfiguration()
	return config.APConfiguration, err
}

// SetWifiApConfiguration implements [wifi.Manager]. The stored limits and lists stay.
func (s *Service) SetWifiApConfiguration(basic wifi.APConfiguration) error {
	return s.runIf(s.caller().enforceSettings(), func() error { return s.storeBasics(basic) })
}

func (s *Service) storeBasics(basic wifi.APConfiguration) error {
	config, err := s.loadSoftAP()
	if err != nil {
		config = wifi.SoftAPConfiguration{} // the store refuses if that would lose anything
	}
	config.APConfiguration, config.Bands = basic, 0
	return s.storeSoftAP(config)
}

// SetWifiApEnabled implements [wifi.Manager].
func (s *Service) SetWifiApEnabled(config *wifi.APConfiguration, enabled bool) error {
	point := traceStopSoftAP
	if enabled {
		point = traceStartTethering
	}
	return s.runIf(s.enter(point).enforceSettings(), func() (err error) {
		if config != nil {
			err = s.storeBasics(*config)
		}
		switch {
		case err != nil:
		case enabled:
			err = s.startTethering(nil)
		case !s.localOnly.held():
			s.warden.StopSoftAP()
		}
		return err
	})
}

// StartTetheredHotspot implements [wifi.SoftAPManager].
func (s *Service) StartTetheredHotspot(config *wifi.SoftAPConfiguration) error {
	return s.runIf(s.enter(traceStartTethering).enforceSettings(), func() error { return s.startTethering(config) })
}

// startTethering takes the place of any local-only hotspot: the user comes before an app.
func (s *Service) startTethering(config *wifi.SoftAPConfiguration) error {
	if s.tethering.active() {
		return wifi.Errorf(wifi.Busy, "the hotspot is already on; stop it first")
	}
	checked, err := s.checkedOrStored(config)
	if err != nil {
		return err
	}
	s.stopAllLocalOnly()
	s.tethering.state = wifi.APEnabling
	s.warden.StartSoftAP(warden.Hotspot{Config: checked})
	return nil
}

// checkedOrStored does not check stored settings again: an older release allowed passphrases that this one does not.
func (s *Service) checkedOrStored(config *wifi.SoftAPConfiguration) (wifi.SoftAPConfiguration, error) {
	if config == nil {
		return s.loadSoftAP()
	}
	return *config, config.Validate()
}

// SoftAPInfo implements [wifi.SoftAPManager].
func (s *Service) SoftAPInfo() (wifi.SoftAPInfo, error) {
	return callIf(s, s.caller().enforceSettings(), func() (wifi.SoftAPInfo, error) { return s.tethering.info, nil })
}

// SoftAPClients implements [wifi.SoftAPManager].
func (s *Service) SoftAPClients() ([]dot11.MAC, error) {
	return callIf(s, s.caller().enforceSettings(), func() ([]dot11.MAC, error) {
		return slices.Clone(s.tethering.clients), nil
	})
}

// RegisterSoftAPCallback implements [wifi.SoftAPManager].
func (s *Service) RegisterSoftAPCallback(callback binder.Binder) error {
	return s.runIf(s.caller().enforceSettings(), func() error {
		t := &s.tethering
		err := t.callbacks.register(s.loop, callback, func() {})
		if err != nil {
			return asRefusal(err)
		}
		proxy := wifi.SoftAPCallbackProxy{Binder: callback}
		s.warn("tell of the hotspot", proxy.OnStateChanged(t.state, t.failure))
		s.warn("tell of the hotspot", proxy.OnConnectedClientsOrInfoChanged(t.info, t.clients))
		return nil
	})
}

// UnregisterSoftAPCallback implements [wifi.SoftAPManager].
func (s *Service) UnregisterSoftAPCallback(callback binder.Binder) error {
	return s.runIf(s.caller().enforceSettings(), func() error {
		s.tethering.callbacks.unregister(callback)
		return nil
	})
}

func (s *Service) tellOfTethering(tell func(wifi.SoftAPCallback) error) {
	s.tethering.callbacks.each(s.proc, func(b binder.Binder) error { return tell(wifi.SoftAPCallbackProxy{Binder: b}) })
}

func (r reports) OnSoftAPStateChanged(change warden.SoftAPState) {
	s := r.s
	if change.LocalOnly {
		s.followLocalOnly(change)
		return
	}
	s.tethering.state, s.tethering.failure = change.State, change.Failure
	s.tellOfTethering(func(c wifi.SoftAPCallback) error { return c.OnStateChanged(change.State, change.Failure) })
	intent := stateChange(wifi.ActionAPStateChanged, change.State, change.Previous).WithNote(change.State)
	if change.State == wifi.APFailed {
		intent = intent.WithInt(wifi.ExtraAPFailureReason, int32(change.Failure))
	}
	s.broadcasts.SendSticky(intent)
}

func (r reports) OnSoftAPClientsOrInfoChanged(info wifi.SoftAPInfo, clients []dot11.MAC) {
	if r.s.tethering.onAir() {
		r.s.tethering.info, r.s.tethering.clients = info, clients
		r.s.tellOfTethering(func(c wifi.SoftAPCallback) error {
			return c.OnConnectedClientsOrInfoChanged(info, clients)
		})
	}
}

func (r reports) OnBlockedClientConnecting(client dot11.MAC, reason wifi.BlockReason) {
	if r.s.tethering.onAir() {
		r.s.tellOfTethering(func(c wifi.SoftAPCallback) error { return c.OnBlockedClientConnecting(client, reason) })
	}
}
