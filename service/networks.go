package service

import (
	"cmp"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/permission"
)

// ConfiguredNetworks implements [wifi.Manager].
func (s *Service) ConfiguredNetworks() ([]wifi.Configuration, error) {
	if err := s.enforce(permission.AccessWifiState); err != nil || !s.mayLocate() {
		return nil, err
	}
	return s.machine.ConfiguredNetworks()
}

// AddOrUpdateNetwork implements [wifi.Manager].
func (s *Service) AddOrUpdateNetwork(config wifi.Configuration) (wifi.NetworkID, error) {
	err := cmp.Or(s.enter(traceAddNetwork, permission.ChangeWifiState), checkAddress(config))
	if err != nil {
		return wifi.NoNetwork, err
	}
	return s.machine.AddOrUpdateNetwork(config)
}

// checkAddress refuses a choice of address that this release could only ignore.
func checkAddress(config wifi.Configuration) error {
	if choice := config.MACRandomization; choice != wifi.RandomizationAuto && choice != wifi.RandomizationNone {
		return wifi.Errorf(wifi.Unsupported, "this phone has no random addresses for networks; use android 15")
	}
	return nil
}

// Save implements [wifi.Manager].
func (s *Service) Save(config wifi.Configuration) (wifi.NetworkID, error) {
	err := cmp.Or(s.enter(traceSave, permission.ChangeWifiState), checkAddress(config))
	if err != nil {
		return wifi.NoNetwork, err
	}
	return s.machine.Save(config)
}

// RemoveNetwork implements [wifi.Manager].
func (s *Service) RemoveNetwork(id wifi.NetworkID) error {
	return s.change(permission.ChangeWifiState, func() error { return s.machine.RemoveNetwork(id) })
}

// EnableNetwork implements [wifi.Manager].
func (s *Service) EnableNetwork(id wifi.NetworkID) error {
	return s.change(permission.ChangeWifiState, func() error { return s.machine.EnableNetwork(id) })
}

// DisableNetwork implements [wifi.Manager].
func (s *Service) DisableNetwork(id wifi.NetworkID) error {
	return s.change(permission.ChangeWifiState, func() error { return s.machine.DisableNetwork(id) })
}

// Connect implements [wifi.Manager].
func (s *Service) Connect(id wifi.NetworkID) error {
	if err := s.enter(traceConnect, permission.ChangeWifiState); err != nil {
		return err
	}
	return s.machine.Connect(id)
}

// Disconnect implements [wifi.Manager].
func (s *Service) Disconnect() error {
	return s.change(permission.ChangeWifiState, s.machine.Disconnect)
}

// Reconnect implements [wifi.Manager].
func (s *Service) Reconnect() error { return s.change(permission.ChangeWifiState, s.machine.Reconnect) }

// Reassociate implements [wifi.Manager].
func (s *Service) Reassociate() error {
	return s.change(permission.ChangeWifiState, s.machine.Reassociate)
}

// ConnectionInfo implements [wifi.Manager].
func (s *Service) ConnectionInfo() (wifi.Info, error) {
	info, err := read(s, s.machine.ConnectionInfo)
	if err == nil && !s.mayLocate() {
		info.SSID, info.BSSID, info.MAC, info.NetworkID = "", wifi.RedactedMAC(), wifi.RedactedMAC(), wifi.NoNetwork
	}
	return info, err
}

// DhcpInfo implements [wifi.Manager].
func (s *Service) DhcpInfo() (wifi.DhcpInfo, error) { return read(s, s.machine.DhcpInfo) }

// PacketCounts implements [wifi.Manager].
func (s *Service) PacketCounts() (wifi.PacketCounts, error) {
	if err := s.enforce(permission.AccessWifiState); err != nil {
		return wifi.PacketCounts{}, err
	}
	return s.machine.PacketCounts()
}
