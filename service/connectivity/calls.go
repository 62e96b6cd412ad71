package connectivity

import (
	"cmp"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

func (s *Service) caller() sim.UID { return s.ipc.Caller().UID }

func (s *Service) enforce(needed permission.Name) error {
	return s.config.Permissions.Enforce(s.caller(), needed, name)
}

// enforceSettings is for the calls that stand for the user.
func (s *Service) enforceSettings() error {
	if s.config.Permissions.Check(s.caller(), permission.NetworkStack) {
		return nil
	}
	return s.enforce(permission.NetworkSettings)
}

// capabilitiesFor hides what uid may not know, or has not asked for.
func (s *Service) capabilitiesFor(uid sim.UID, n *network, withLocation bool) *aidl.NetworkCapabilities {
	apps, c := s.config.Permissions, n.capabilities
	if !withLocation || !apps.CanAccessLocation(uid) {
		c.Wifi.SSID, c.Wifi.BSSID, c.Wifi.NetworkID = "", wifi.RedactedMAC(), wifi.NoNetwork
	}
	if !withLocation || !apps.CanAccessLocation(uid) || !apps.Check(uid, permission.LocalMACAddress) {
		c.Wifi.MAC = wifi.RedactedMAC()
	}
	return &c
}

// linkFor hides the portal's URLs from apps, as they may name the place.
func (s *Service) linkFor(uid sim.UID, n *network) *aidl.LinkProperties {
	link := n.link
	if !s.config.Permissions.Check(uid, permission.NetworkSettings) {
		link.CaptivePortalAPI, link.CaptivePortalData = "", nil
	}
	return &link
}

// ActiveNetwork implements [aidl.Manager].
func (s *Service) ActiveNetwork() (aidl.Network, error) {
	err := s.enforce(permission.AccessNetworkState)
	if err != nil || s.active == nil {
		return aidl.NoNetwork, err
	}
	return s.active.id, nil
}

// AllNetworks implements [aidl.Manager].
func (s *Service) AllNetworks() (all []aidl.Network, err error) {
	err = s.enforce(permission.AccessNetworkState)
	if err != nil {
		return nil, err
	}
	for _, n := range s.networks {
		if n.connected() {
			all = append(all, n.id)
		}
	}
	return all, nil
}

// NetworkCapabilities implements [aidl.Manager].
func (s *Service) NetworkCapabilities(id aidl.Network) (*aidl.NetworkCapabilities, error) {
	n, err := s.find(id), s.enforce(permission.AccessNetworkState)
	if err != nil || n == nil {
		return nil, err
	}
	return s.capabilitiesFor(s.caller(), n, false), nil
}

// LinkProperties implements [aidl.Manager].
func (s *Service) LinkProperties(id aidl.Network) (*aidl.LinkProperties, error) {
	n, err := s.find(id), s.enforce(permission.AccessNetworkState)
	if err != nil || n == nil {
		return nil, err
	}
	return s.linkFor(s.caller(), n), nil
}

// IsActiveNetworkMetered implements [aidl.Manager].
func (s *Service) IsActiveNetworkMetered() (bool, error) {
	return s.active == nil || !s.active.capabilities.Has(aidl.NotMetered), s.enforce(permission.AccessNetworkState)
}

// ReportNetworkConnectivity implements [aidl.Manager].
func (s *Service) ReportNetworkConnectivity(id aidl.Network, hasConnectivity bool) error {
	n, err := s.find(id), cmp.Or(s.enforce(permission.AccessNetworkState), s.enforce(permission.Internet))
	if id == aidl.NoNetwork {
		n = s.active
	}
	if err != nil || n == nil || hasConnectivity == n.result.Valid {
		return err
	}
	s.note(traceReport, "reportNetworkConnectivity(%s, %t) by %d", n.id, hasConnectivity, s.caller())
	n.monitor.ForceReevaluation(s.caller())
	return nil
}

// SetAcceptUnvalidated implements [aidl.Manager].
func (s *Service) SetAcceptUnvalidated(id aidl.Network, accept, always bool) error {
	n, err := s.find(id), s.enforceSettings()
	if err != nil || n == nil || n.everValidated {
		return err
	}
	s.note(traceAcceptUnvalidated, "network=%s accept=%t always=%t", id, accept, always)
	n.config.AcceptUnvalidated, n.config.AcceptPartialConnectivity = accept, accept
	n.answer(accept, always)
	return nil
}

// SetAcceptPartialConnectivity implements [aidl.Manager].
func (s *Service) SetAcceptPartialConnectivity(id aidl.Network, accept, always bool) error {
	n, err := s.find(id), s.enforceSettings()
	if err != nil || n == nil || n.result.Valid {
		return err
	}
	s.note(traceAcceptPartial, "network=%s accept=%t always=%t", id, accept, always)
	n.config.AcceptPartialConnectivity = accept
	if accept {
		n.monitor.AcceptPartialConnectivity()
	}
	n.answer(accept, always)
	return nil
}

// StartCaptivePortalApp implements [aidl.Manager].
func (s *Service) StartCaptivePortalApp(id aidl.Network) error {
	n, err := s.find(id), s.enforceSettings()
	if err == nil && n != nil && n.capabilities.Has(aidl.CaptivePortal) {
		n.monitor.LaunchCaptivePortalApp()
	}
	return err
}

// ReevaluateNetwork implements [aidl.Manager].
func (s *Service) ReevaluateNetwork(id aidl.Network) error {
	n, err := s.find(id), s.enforce(permission.NetworkStack)
	if err == nil && n != nil {
		n.monitor.ForceReevaluation(s.caller())
	}
	return err
}

// CaptivePortalAppResponse implements [aidl.Manager].
func (s *Service) CaptivePortalAppResponse(id aidl.Network, response aidl.AppResponse) error {
	n, err := s.find(id), s.enforce(permission.NetworkStack)
	if err != nil || n == nil {
		return err
	}
	s.note(traceAppResponse, "CaptivePortal App responded with %s", response)
	switch response {
	case aidl.AppUnwanted:
		n.answer(false, false)
	case aidl.AppDismissed, aidl.AppWantedAsIs:
		n.monitor.AppFinished(response == aidl.AppWantedAsIs)
	default:
		return binder.IllegalArgumentException.Errorf("unknown response %s; use one of the three", response)
	}
	return nil
}
