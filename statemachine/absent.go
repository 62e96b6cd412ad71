package statemachine

import (
	"errors"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/netmgmt"
)

// noNetd is the NetworkManagement of a machine that was given none.
type noNetd struct{}

var errNoNetd = errors.New("the machine has no NetworkManagement: set that in its Config to run a hotspot")

func (noNetd) SetListener(func(netmgmt.Event))                    {}
func (noNetd) StartAccessPoint(string, netmgmt.AccessPoint) error { return errNoNetd }
func (noNetd) StartTethering(string) error                        { return errNoNetd }
func (noNetd) StopAccessPoint(string) error                       { return nil }
func (noNetd) StopTethering(string) error                         { return nil }

// silence is the listener of a machine that was given none.
type silence struct{}

func (silence) WifiStateChanged(_, _ wifi.State)                                {}
func (silence) APStateChanged(_, _ wifi.APState)                                {}
func (silence) SupplicantConnectionChanged(bool)                                {}
func (silence) SupplicantStateChanged(wifi.SupplicantState, bool)               {}
func (silence) NetworkStateChanged(NetworkState)                                {}
func (silence) ScanAvailable(bool)                                              {}
func (silence) ScanResultsAvailable(bool)                                       {}
func (silence) RSSIChanged(dot11.DBm)                                           {}
func (silence) ConfiguredNetworksChanged(wifi.Configuration, wifi.ChangeReason) {}
