package wifiservice

import (
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configmanager"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// Settings are the user's choices, which Android keeps in Settings.Global. The service reads them when it
// starts, and writes each change.
type Settings struct {
	WifiOn              bool
	ScanAlwaysAvailable bool
	Country             dot11.Country

	airplane bool
	// wifiInAirplane is set when the user switches Wi-Fi on in airplane mode: WIFI_ENABLED_APM_OVERRIDE.
	wifiInAirplane bool
	unthrottled    bool
	// ownCountry is the phone's, once the shell has forced another.
	ownCountry dot11.Country
	maxTxPower *dot11.DBm // nil without a limit
}

// SetAirplaneMode moves that switch. A running service notices at the next broadcast of airplane mode.
func (s *Settings) SetAirplaneMode(on bool) {
	if on != s.airplane {
		s.airplane, s.wifiInAirplane = on, false
	}
}

// AirplaneMode reports whether that switch is on.
func (s *Settings) AirplaneMode() bool { return s.airplane }

// applyToggles tells the warden what the switches come to. Scans with Wi-Fi off are for finding the phone's
// place, so they need location.
func (s *Service) applyToggles() {
	set := s.settings
	s.warden.SetToggles(warden.Toggles{
		Wifi:     set.WifiOn && (!set.airplane || set.wifiInAirplane),
		ScanOnly: set.ScanAlwaysAvailable && !set.airplane && s.permissions.LocationEnabled(),
		Airplane: set.airplane,
	})
}

// StoreError is damage to one of a phone's files, which is left as it is.
type StoreError struct {
	// Path is the file's on the device.
	Path    string
	Line    int
	Problem string
}

func (e *StoreError) Error() string { return fmt.Sprintf("%s:%d: %s", e.Path, e.Line, e.Problem) }

// Provision readies a phone's files before it boots. It checks them, takes over the networks of a
// wpa_supplicant.conf, and saves these as if the user had. Damage is a [*StoreError].
func Provision(host *sim.Host, networks []wifi.Configuration) error {
	err := configmanager.Provision(host, networks)
	if damage, ok := errors.AsType[*configstore.LineError](err); ok {
		return &StoreError{damage.Path, damage.Line, damage.Problem}
	}
	return err
}
