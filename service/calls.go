package service

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/internal/shellcmd"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/sim/trace"
)

// enforce checks the uid that the Binder driver vouches for: an app cannot forge it.
func (s *Service) enforce(name permission.Name) error {
	return s.permissions.Enforce(s.ipc.Caller().UID, name, "WifiService")
}

// enter is enforce for a call that shows in the trace.
func (s *Service) enter(point *trace.Point, name permission.Name) error {
	err := s.enforce(name)
	if s.proc.Tracing() {
		s.proc.Trace(point, "uid %d %s %s", s.ipc.Caller().UID, shellcmd.Choose(err == nil, "holds", "lacks"),
			name[len("android.permission."):])
	}
	return err
}

// mayLocate reports whether the caller may learn which access points are near.
func (s *Service) mayLocate() bool {
	return s.scans == nil || s.permissions.CanAccessLocation(s.ipc.Caller().UID)
}

// read answers a question from any app with ACCESS_WIFI_STATE.
func read[T any](s *Service, answer func() T) (value T, err error) {
	err = s.enforce(permission.AccessWifiState)
	if err == nil {
		value = answer()
	}
	return value, err
}

// change carries out a request from a holder of a permission.
func (s *Service) change(name permission.Name, request func() error) error {
	if err := s.enforce(name); err != nil {
		return err
	}
	return request()
}

// SetWifiEnabled implements [wifi.Manager].
func (s *Service) SetWifiEnabled(enabled bool) error {
	if err := s.enter(traceSetWifiEnabled, permission.ChangeWifiState); err != nil {
		return err
	}
	s.settings.WifiOn = enabled
	s.controller.SetWifiEnabled(enabled)
	return nil
}

// WifiState implements [wifi.Manager].
func (s *Service) WifiState() (wifi.State, error) { return read(s, s.machine.WifiState) }

// PingSupplicant implements [wifi.Manager].
func (s *Service) PingSupplicant() error {
	return s.change(permission.AccessWifiState, s.machine.PingSupplicant)
}

// StartScan implements [wifi.Manager].
func (s *Service) StartScan() error {
	if err := s.enter(traceStartScan, permission.ChangeWifiState); err != nil {
		return err
	}
	if s.scans == nil {
		return s.machine.StartScan()
	}
	if !s.mayLocate() {
		return wifi.Errorf(wifi.Busy, "scanning needs ACCESS_FINE_LOCATION, and location switched on")
	}
	if err := s.machine.CheckScanAvailable(); err != nil {
		return err
	}
	uid := s.ipc.Caller().UID
	accepted := s.scans.StartScan(scanning.Caller{
		UID: uid, Package: s.permissions.Package(uid), Background: s.permissions.Background(uid),
		Privileged: s.permissions.Check(uid, permission.NetworkSettings),
	})
	if !accepted {
		return scanning.Throttled()
	}
	return nil
}

// ScanResults implements [wifi.Manager].
func (s *Service) ScanResults() ([]wifi.ScanResult, error) {
	if err := s.enter(traceScanResults, permission.AccessWifiState); err != nil || !s.mayLocate() {
		return nil, err
	}
	return s.machine.ScanResults(), nil
}

// IsScanAlwaysAvailable implements [wifi.Manager].
func (s *Service) IsScanAlwaysAvailable() (bool, error) {
	return read(s, func() bool { return s.settings.ScanAlwaysAvailable })
}

// SetScanAlwaysAvailable implements [wifi.Manager].
func (s *Service) SetScanAlwaysAvailable(available bool) error {
	return s.change(permission.NetworkSettings, func() error {
		s.settings.ScanAlwaysAvailable = available
		s.controller.SetScanAlwaysAvailable(available)
		return nil
	})
}

// SetSleepPolicy implements [wifi.Manager].
func (s *Service) SetSleepPolicy(policy wifi.SleepPolicy) error {
	return s.change(permission.NetworkSettings, func() error {
		if policy < wifi.SleepWhenScreenOff || policy > wifi.SleepNever {
			return wifi.Errorf(wifi.InvalidArguments, "there is no sleep policy %d", int32(policy))
		}
		s.settings.sleep = &policy
		s.controller.SetSleepPolicy(policy)
		return nil
	})
}

// CountryCode implements [wifi.Manager].
func (s *Service) CountryCode() (dot11.Country, error) { return read(s, s.machine.CountryCode) }

// SetCountryCode implements [wifi.Manager].
func (s *Service) SetCountryCode(country dot11.Country) error {
	return s.change(permission.ConnectivityInternal, func() error {
		err := s.machine.SetCountryCode(country)
		if err == nil {
			s.settings.Country = s.machine.CountryCode()
		}
		return err
	})
}

// SetMaxTxPower implements [wifi.Manager].
func (s *Service) SetMaxTxPower(limit dot11.DBm) error {
	return s.change(permission.ChangeWifiState, func() error {
		err := s.machine.SetMaxTxPower(limit)
		if err == nil {
			s.settings.maxTxPower = &limit
		}
		return err
	})
}
