package wifiservice

import (
	"github.com/wifistack/wifistack/binder/aidl/activity"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configmanager"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// ConfiguredNetworks implements [wifi.Manager]. An app of today gets none.
func (s *Service) ConfiguredNetworks() (list []wifi.Configuration, err error) {
	c := s.caller()
	err = c.enforce(permission.AccessWifiState)
	if err != nil || !c.mayLocate() || !c.isTargetSDKLessThanQOrPrivileged() {
		return nil, err
	}
	for _, saved := range s.networks.SavedNetworks() {
		config := saved.Configuration()
		if config.ID == s.warden.Status().NetworkID && config.Status == wifi.StatusEnabled {
			config.Status = wifi.StatusCurrent
		}
		if !c.isPrivileged() {
			config.RandomizedMAC = wifi.RedactedMAC()
		}
		list = append(list, config)
	}
	return list, nil
}

// idToUpdate returns the network that an app means to change, or NoNetwork if it has left the id out.
func idToUpdate(config wifi.Configuration) wifi.NetworkID {
	if config.ID != 0 || config.Status != wifi.StatusCurrent {
		return config.ID
	}
	return wifi.NoNetwork
}

// AddOrUpdateNetwork implements [wifi.Manager].
func (s *Service) AddOrUpdateNetwork(config wifi.Configuration) (wifi.NetworkID, error) {
	c := s.enter(traceAddNetwork)
	return idOf(callIf(s, c.enforceControl("addOrUpdateNetwork"), func() (configmanager.Result, error) {
		if id := idToUpdate(config); id != wifi.NoNetwork {
			return s.networks.UpdateNetwork(id, network.FromConfiguration(config), c.uid)
		}
		return s.networks.AddOrUpdateNetwork(network.FromConfiguration(config), c.uid)
	}))
}

func idOf(result configmanager.Result, err error) (wifi.NetworkID, error) {
	if err != nil {
		return wifi.NoNetwork, err
	}
	return result.ID, nil
}

// Save implements [wifi.Manager].
func (s *Service) Save(config wifi.Configuration) (wifi.NetworkID, error) {
	c := s.enter(traceSave)
	return idOf(callIf(s, c.enforceSettings(), func() (configmanager.Result, error) {
		result, err := s.networks.UpdateBeforeSaveNetwork(idToUpdate(config), network.FromConfiguration(config), c.uid)
		if err == nil && result.CredentialChanged {
			s.tryNewCredentials(s.networks.ConfiguredNetwork(result.ID))
		}
		return result, err
	}))
}

// RemoveNetwork implements [wifi.Manager].
func (s *Service) RemoveNetwork(id wifi.NetworkID) error {
	c := s.enter(traceRemoveNetwork)
	return s.runIf(c.enforceControl("removeNetwork"), func() error { return s.networks.RemoveNetwork(id, c.uid) })
}

// EnableNetwork implements [wifi.Manager].
func (s *Service) EnableNetwork(id wifi.NetworkID) error {
	c := s.caller()
	return s.runIf(c.enforceControl("enableNetwork"), func() error {
		return s.networks.EnableNetwork(id, false, c.uid)
	})
}

// DisableNetwork implements [wifi.Manager].
func (s *Service) DisableNetwork(id wifi.NetworkID) error {
	c := s.caller()
	return s.runIf(c.enforceControl("disableNetwork"), func() error { return s.networks.DisableNetwork(id, c.uid) })
}

// AllowAutojoin implements [wifi.PolicyManager].
func (s *Service) AllowAutojoin(id wifi.NetworkID, allowed bool) error {
	return s.runIf(s.caller().enforceSettings(), func() error {
		config, err := s.network(id)
		if err != nil {
			return err
		}
		switch config.Origin {
		case network.Specifier:
			return wifi.Errorf(wifi.InvalidArguments, "network %d is an app's request, never joined unasked", id)
		case network.Suggestion:
			return s.suggestions.AllowAutojoin(config, allowed)
		default:
			return s.networks.AllowAutojoin(id, allowed)
		}
	})
}

// DisableEphemeralNetwork implements [wifi.PolicyManager].
func (s *Service) DisableEphemeralNetwork(ssid dot11.SSID) error {
	c := s.caller()
	return s.runIf(c.enforceSettings(), func() error {
		s.networks.UserTemporarilyDisabledNetwork(ssid, c.uid)
		return nil
	})
}

func (s *Service) network(id wifi.NetworkID) (*network.Config, error) {
	config := s.networks.ConfiguredNetwork(id)
	if config == nil {
		return nil, wifi.Errorf(wifi.NoSuchNetwork, "no network has the id %d; list the saved ones", id)
	}
	return config, nil
}

// networkUpdates is ClientModeImpl's OnNetworkUpdateListener: a network that changes may no longer be the one
// to be on.
type networkUpdates struct {
	configmanager.BaseListener
	s *Service
}

func (n networkUpdates) OnNetworkRemoved(config *network.Config) {
	n.s.leave(config.ID, "the network was removed")
	n.s.warden.RemoveNetworkCachedData(config.ID)
}

func (n networkUpdates) OnNetworkUpdated(config, old *network.Config, credentialChanged bool) {
	if credentialChanged {
		n.s.warden.RemoveNetworkCachedData(config.ID)
		n.s.client.noteNewCredentials(config.ID)
	}
	if config.Metered && !old.Metered {
		n.s.leave(config.ID, "the network was marked metered")
	}
	if a := n.s.agent; a != nil && a.network == config.ID && old.Metered && !config.Metered {
		a.capabilities |= aidl.NotMetered
		n.s.updateAgent(n.s.warden.Status())
	}
}

// OnNetworkTemporarilyDisabled, like the next, keeps a link without internet until there is a better one.
func (n networkUpdates) OnNetworkTemporarilyDisabled(config *network.Config, reason network.DisableReason) {
	if !reason.KeepsLink() {
		n.s.leave(config.ID, "the network was disabled for a while: "+reason.String())
	}
}

func (n networkUpdates) OnNetworkPermanentlyDisabled(config *network.Config, reason network.DisableReason) {
	if !reason.KeepsLink() {
		n.s.leave(config.ID, "the network was disabled: "+reason.String())
	}
}

// OnConfiguredNetworksChanged tells apps that something has changed, but not what: a name gives a place away.
func (n networkUpdates) OnConfiguredNetworksChanged(_ *network.Config, change configmanager.ChangeReason) {
	reason := wifi.ChangeReason(change)
	intent := activity.Intent{Action: wifi.ActionConfiguredNetworksChanged}.
		WithBool(wifi.ExtraMultipleChanges, true).WithInt(wifi.ExtraChangeReason, int32(reason))
	n.s.broadcasts.Send(intent.WithNote(reason), permission.AccessWifiState)
}
