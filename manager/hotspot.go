package manager

import (
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// ErrHotspotFailed means that the daemons could not start the hotspot.
var ErrHotspotFailed = errors.New("the hotspot failed to start; logcat has the cause")

// SetWifiApEnabled starts or stops the hotspot. It returns at once, and
// WIFI_AP_STATE_CHANGED reports the progress. A config that is not nil replaces
// the stored one.
func (m *Manager) SetWifiApEnabled(config *wifi.APConfiguration, enabled bool) error {
	m.ctx.Process().Trace(traceSetWifiApEnabled, "%t", enabled)
	return m.tell(func(s wifi.Proxy) error { return s.SetWifiApEnabled(config, enabled) })
}

// WifiApState says whether the hotspot is on.
func (m *Manager) WifiApState() (wifi.APState, error) { return ask(m, wifi.Proxy.WifiApState) }

// WifiApConfiguration returns the hotspot's stored settings.
func (m *Manager) WifiApConfiguration() (wifi.APConfiguration, error) {
	return ask(m, wifi.Proxy.WifiApConfiguration)
}

// SetWifiApConfiguration stores the settings for the hotspot's next start.
func (m *Manager) SetWifiApConfiguration(config wifi.APConfiguration) error {
	return m.tell(func(s wifi.Proxy) error { return s.SetWifiApConfiguration(config) })
}

// StartHotspot starts the hotspot, and waits until it is on the air. Before
// Android 15 the phone leaves its network for it. A hotspot that is on is restarted.
// After a timeout the request is taken back, so an error means that it does not come up.
func (m *Manager) StartHotspot(config wifi.APConfiguration, timeout time.Duration) error {
	if err := config.Validate(); err != nil {
		return err
	}
	on, err := m.hotspotIsOn()
	if on {
		// Settings that cannot be saved must not cost the hotspot that runs.
		err = m.SetWifiApConfiguration(config)
	}
	if on && err == nil {
		err = m.StopHotspot(timeout)
	}
	if err != nil {
		return err
	}
	return m.awaitHotspot(config.SSID, timeout, func() error { return m.SetWifiApEnabled(&config, true) })
}

func (m *Manager) awaitHotspot(ssid dot11.SSID, timeout time.Duration, request func() error) error {
	err := m.await("the hotspot to start", timeout, request,
		func(intent activity.Intent) (bool, error) {
			if state := apState(intent); intent.InitialSticky || state != wifi.APFailed {
				return state == wifi.APEnabled && !intent.InitialSticky, nil
			}
			if intent.HasExtra(wifi.ExtraAPFailureReason) {
				failure := wifi.StartFailure(intent.IntExtra(wifi.ExtraAPFailureReason, 0))
				return false, fmt.Errorf("%s: %s: %w", ssid, failure, ErrHotspotFailed)
			}
			return false, fmt.Errorf("%s: %w", ssid, ErrHotspotFailed)
		}, wifi.ActionAPStateChanged)
	if errors.Is(err, sim.ErrTimeout) {
		return errors.Join(err, m.SetWifiApEnabled(nil, false))
	}
	return err
}

// StopHotspot stops the hotspot, also one that has yet to start, and waits for
// that. After a timeout it is still stopping, and the error says so.
func (m *Manager) StopHotspot(timeout time.Duration) error {
	err := m.SetWifiApEnabled(nil, false)
	if err != nil {
		return err
	}
	on, err := m.hotspotIsOn()
	if !on {
		return err
	}
	return stillStopping(m.await("the hotspot to stop", timeout, func() error { return nil },
		func(intent activity.Intent) (bool, error) { return isOff(apState(intent)), nil }, wifi.ActionAPStateChanged))
}

func (m *Manager) hotspotIsOn() (on bool, err error) {
	var state wifi.APState
	m.aside(func() { state, err = m.WifiApState() })
	return err == nil && !isOff(state), err
}

func isOff(state wifi.APState) bool { return state == wifi.APDisabled || state == wifi.APFailed }

func apState(intent activity.Intent) wifi.APState {
	return wifi.APState(intent.IntExtra(wifi.ExtraWifiState, int32(wifi.APFailed)))
}
