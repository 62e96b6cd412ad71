package supplicant

import (
	"strconv"

	"github.com/wifistack/wifistack/supplicant/config"
)

// What either front end can do with a station's networks.

// persistent reports whether a block is no network to join, but the stored keys of a Wi-Fi Direct group.
func persistent(n *config.Network) bool { return n.Disabled() && n.Int("disabled") == 2 }

func (s *station) uses(n *config.Network) bool { return s.link != nil && s.link.network == n }

// addNetwork follows wpa_supplicant_add_network.
func (s *station) addNetwork() *config.Network {
	n := s.config.AddNetwork()
	n.SetDisabled(true)
	s.emit(networkAdded{n})
	return n
}

// configure changes a setting, and drops what was derived from the old value.
func (s *station) configure(n *config.Network, name, value string) error {
	before, _ := n.Get(name)
	trial := new(config.Network) // so that a value that is refused changes nothing
	err := trial.Set(name, value)
	if err == nil {
		err = s.admit(s.checkNetwork(trial, name))
	}
	if err == nil {
		err = n.Set(name, value)
	}
	switch after, _ := n.Get(name); {
	case err != nil:
		return err
	case after == before || name == "bssid" || name == "priority":
	case name != "bgscan":
		s.dropSecrets(n)
	case s.uses(n):
		s.startBgscan()
	}
	return nil
}

// choose follows wpa_supplicant_select_network. With nil, any network will do.
func (s *station) choose(chosen *config.Network) {
	name := "any"
	if chosen != nil {
		name = strconv.Itoa(int(chosen.ID()))
	}
	s.proc.Trace(pointChoose, "network %s", name)
	for _, n := range s.config.Networks {
		switch {
		case persistent(n):
			s.quit(n)
		case chosen == nil || n == chosen:
			n.SetDisabled(false)
			s.pardon(n)
		default:
			n.SetDisabled(true)
			s.quit(n)
		}
	}
	if chosen == nil || s.link == nil && s.next == nil {
		s.requestConnection()
	}
}

// requestConnection follows wpas_request_connection.
func (s *station) requestConnection() {
	s.idle = false
	s.reassociate = true
	s.failures = 0
	s.connect()
}

// disable follows wpa_supplicant_disable_network.
func (s *station) disable(n *config.Network) {
	n.SetDisabled(true)
	wasInUse := s.quit(n)
	if wasInUse && s.link == nil {
		s.idle = !s.autoReconnect
		s.requestScan(settleDelay)
	}
}

// removeNetwork follows wpa_supplicant_remove_network.
func (s *station) removeNetwork(n *config.Network) {
	s.disable(n)
	s.forget(n)
	s.config.RemoveNetwork(n)
}

// quit reports whether there was a link to n, or an attempt at one, to end.
func (s *station) quit(n *config.Network) bool {
	planned, current := s.next != nil && s.next.network == n, s.uses(n)
	if planned {
		s.cancelJoin()
	}
	if current {
		s.leave()
	}
	return planned || current
}
