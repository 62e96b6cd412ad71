package wifiservice

import (
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/permission"
)

// SetWifiEnabled implements [wifi.Manager].
func (s *Service) SetWifiEnabled(enabled bool) error {
	c := s.enter(traceSetWifiEnabled)
	err := c.enforceControl("setWifiEnabled")
	if err == nil && s.settings.airplane && !c.isPrivileged() {
		err = c.refuse("setWifiEnabled", "in airplane mode only Settings can switch Wi-Fi")
	}
	return s.runIf(err, func() error {
		s.log.Info(fmt.Sprintf("setWifiEnabled package=%s uid=%d enable=%t", c.pkg(), c.uid, enabled))
		s.settings.WifiOn, s.settings.wifiInAirplane = enabled, enabled && s.settings.airplane
		if enabled && c.holds(permission.NetworkSettings) {
			s.connectivity.SetAutoJoinEnabledExternal(true)
		}
		s.applyToggles()
		return nil
	})
}

// WifiState implements [wifi.Manager].
func (s *Service) WifiState() (wifi.State, error) {
	return read(s, func() wifi.State { return s.client.state })
}

// PingSupplicant implements [wifi.Manager]. As in Android, it only says whether Wi-Fi is on.
func (s *Service) PingSupplicant() error {
	state, err := s.WifiState()
	if err == nil && state != wifi.StateEnabled {
		return errWifiOff
	}
	return err
}

var errWifiOff = wifi.Errorf(wifi.Busy, "Wi-Fi is off; switch it on first")

// IsScanAlwaysAvailable implements [wifi.Manager].
func (s *Service) IsScanAlwaysAvailable() (bool, error) {
	return read(s, func() bool { return s.settings.ScanAlwaysAvailable })
}

// SetScanAlwaysAvailable implements [wifi.Manager].
func (s *Service) SetScanAlwaysAvailable(available bool) error {
	return s.runIf(s.caller().enforceSettings(), func() error {
		s.settings.ScanAlwaysAvailable = available
		s.applyToggles()
		return nil
	})
}

// SetSleepPolicy implements [wifi.Manager], by refusing all but what the phone does anyway.
func (s *Service) SetSleepPolicy(policy wifi.SleepPolicy) error {
	err := s.caller().enforceSettings()
	if err == nil && policy != wifi.SleepNever {
		return wifi.Errorf(wifi.Unsupported, "Android 15 has no sleep policy: Wi-Fi stays on; use android 5.1")
	}
	return err
}

// CountryCode implements [wifi.Manager]. It gives away where the phone is, though only roughly.
func (s *Service) CountryCode() (dot11.Country, error) {
	c := s.caller()
	if c.holds(permission.NetworkSettings) || c.holds(permission.AccessFineLocation) {
		return s.settings.Country, nil
	}
	err := c.enforce(permission.AccessCoarseLocation)
	if err != nil {
		return "", err
	}
	return s.settings.Country, nil
}

// SetCountryCode implements [wifi.Manager].
func (s *Service) SetCountryCode(country dot11.Country) error {
	return s.runIf(s.caller().enforceSettings(), func() error {
		err := s.setCountry(country)
		if err == nil {
			s.settings.ownCountry = "" // the shell's is over
		}
		return err
	})
}

func (s *Service) setCountry(code dot11.Country) error {
	country := dot11.Country(strings.ToUpper(string(code)))
	isLetters := len(country) == 2 && strings.Trim(string(country), "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == ""
	if !isLetters && country != dot11.WorldDomain {
		return wifi.Errorf(wifi.InvalidArguments, "%q is not a country; give two letters, such as US", string(code))
	}
	err := s.warden.SetCountryCode(country)
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "cannot set the country: %v", err)
	}
	s.settings.Country = country
	return nil
}

// SetMaxTxPower implements [wifi.Manager].
func (s *Service) SetMaxTxPower(limit dot11.DBm) error {
	return s.runIf(s.caller().enforceControl("setMaxTxPower"), func() error {
		const most = 30
		if limit < 0 || limit > most {
			return wifi.Errorf(wifi.InvalidArguments, "the transmit power is 0 to %d dBm, not %d", most, limit)
		}
		err := s.warden.SetMaxTxPower(limit)
		if err != nil {
			return wifi.Errorf(wifi.InternalError, "cannot limit the transmit power: %v", err)
		}
		s.settings.maxTxPower = &limit
		return nil
	})
}

// AllowAutojoinGlobal implements [wifi.PolicyManager].
func (s *Service) AllowAutojoinGlobal(allowed bool) error {
	return s.runIf(s.caller().enforceSettings(), func() error {
		s.connectivity.SetAutoJoinEnabledExternal(allowed)
		return nil
	})
}

// IsAutojoinGlobalAllowed implements [wifi.PolicyManager].
func (s *Service) IsAutojoinGlobalAllowed() (bool, error) {
	return read(s, s.connectivity.AutoJoinEnabledExternal)
}
