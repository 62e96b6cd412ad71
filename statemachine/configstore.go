package statemachine

import (
	"cmp"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/sim"
)

// network is a saved network, with what the framework has learnt about it.
type network struct {
	// Configuration has neither a passphrase nor a status; see describe. Its enterprise secrets are masked.
	wifi.Configuration
	eapState
	// disabled was asked for, by an app, by wpa_cli or in the file.
	disabled bool
	// parked is disabled in the supplicant only because another is being joined.
	parked bool
	// own says that the framework added it.
	own bool
	// unsaved says that the framework added it to the supplicant, and not to the file.
	unsaved bool
	// steered says that wpa_cli added or joined it, and that no app has changed it since.
	steered bool
	history
	// shunned is an access point that a roam failed to reach.
	shunned      dot11.MAC
	shunnedUntil time.Duration
}

func (n *network) nativeID() native.NetworkID { return native.NetworkID(n.ID) }

func (n *network) agreesWith(row native.Network) bool {
	disabled := row.Disabled && !n.parked
	return n.nativeID() == row.ID && n.SSID == row.SSID && n.BSSID == row.BSSID && n.disabled == disabled
}

// configStore is WifiConfigStore: a copy of the supplicant's networks. Anyone
// with wpa_cli can change those, so it is refreshed before it is relied on.
type configStore struct {
	host     *sim.Host
	native   Native
	changed  func(wifi.Configuration, wifi.ChangeReason)
	networks []*network // by id
	current  wifi.NetworkID
	log      *zap.Logger
	// readOnly says that the file had update_config=0 when last looked at.
	readOnly bool
	// untidy says that the file holds marks that the supplicant no longer has.
	untidy bool
}

// describe returns a network as apps see it.
func (s *configStore) describe(n *network) wifi.Configuration {
	c := n.Configuration
	if c.Security.NeedsPassphrase() {
		c.Passphrase = wifi.HiddenPassphrase
	}
	switch {
	case n.ID == s.current:
		c.Status = wifi.StatusCurrent
	case n.disabled:
		c.Status, c.DisableReason = wifi.StatusDisabled, wifi.DisabledByWifiManager
	case n.paused():
		c.Status, c.DisableReason = wifi.StatusDisabled, n.pauseReason
	default:
		c.Status = wifi.StatusEnabled
	}
	return c
}

func (s *configStore) announce(n *network, reason wifi.ChangeReason) {
	s.changed(s.describe(n), reason)
}

func (s *configStore) list() []wifi.Configuration {
	var list []wifi.Configuration
	for _, n := range s.networks {
		list = append(list, s.describe(n))
	}
	return list
}

// position returns where the network with an id is, or would be.
func (s *configStore) position(id wifi.NetworkID) (at int, found bool) {
	return slices.BinarySearchFunc(s.networks, id, func(n *network, id wifi.NetworkID) int {
		return cmp.Compare(n.ID, id)
	})
}

func (s *configStore) find(id wifi.NetworkID) *network {
	if at, found := s.position(id); found {
		return s.networks[at]
	}
	return nil
}

func (s *configStore) insert(n *network) {
	at, _ := s.position(n.ID)
	s.networks = slices.Insert(s.networks, at, n)
	s.announce(n, wifi.NetworkAdded)
}

// get is find for an app's request.
func (s *configStore) get(id wifi.NetworkID) (*network, error) {
	err := s.refresh(false)
	if err != nil {
		return nil, err
	}
	return s.require(id)
}

func (s *configStore) require(id wifi.NetworkID) (*network, error) {
	if n := s.find(id); n != nil {
		return n, nil
	}
	return nil, wifi.Errorf(wifi.NoSuchNetwork, "no saved network has the id %d", id)
}

// load reads the networks of a supplicant that has just started.
func (s *configStore) load() error {
	loaded := configStore{host: s.host, native: s.native, changed: func(wifi.Configuration, wifi.ChangeReason) {}}
	err := loaded.refresh(true)
	s.networks, s.current = loaded.networks, wifi.NoNetwork
	s.untidy = loaded.untidy
	return err
}

// refresh takes over what others have changed. Unless thorough, it reads the
// variables only of networks whose row in the list differs.
func (s *configStore) refresh(thorough bool) error {
	rows, err := s.native.ListNetworks()
	if err != nil {
		return err
	}
	if !thorough && slices.EqualFunc(s.networks, rows, (*network).agreesWith) {
		return nil
	}
	listed := make(map[native.NetworkID]bool, len(rows))
	for _, row := range rows {
		listed[row.ID] = true
	}
	for _, n := range slices.Clone(s.networks) {
		if !listed[n.nativeID()] {
			s.drop(n)
		}
	}
	for _, row := range rows {
		err = s.refreshRow(row, thorough)
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *configStore) refreshRow(row native.Network, thorough bool) error {
	n := s.find(wifi.NetworkID(row.ID))
	if n != nil && !thorough && n.agreesWith(row) {
		return nil
	}
	config, eap, words, err := s.readVariables(row)
	if err != nil {
		return err
	}
	gone, err := s.clearMarks(row, words)
	if err != nil || gone {
		return err
	}
	parked := slices.Contains(words, extraParked)
	disabled := row.Disabled && !parked
	switch {
	case n == nil:
		n = &network{Configuration: config, disabled: disabled}
		s.insert(n)
	case !sameSettings(n.Configuration, config) || n.disabled != disabled:
		n.Configuration, n.disabled, n.history = config, disabled, history{}
		s.announce(n, wifi.NetworkChanged)
	}
	n.parked, n.eapState = parked, eap
	return nil
}

func (s *configStore) drop(n *network) {
	if at := slices.Index(s.networks, n); at >= 0 {
		s.networks = slices.Delete(s.networks, at, at+1)
	}
	s.announce(n, wifi.NetworkRemoved)
}
