package haltest

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

type network struct {
	id      int
	enabled bool
	// savedEnabled is what the last SAVE_CONFIG wrote, if there was one.
	savedEnabled *bool
	variables    map[string]string
}

// text returns a variable that is quoted or in hex.
func (n *network) text(name string) string {
	value := n.variables[name]
	if len(value) >= 2 && value[0] == '"' {
		return value[1 : len(value)-1]
	}
	raw, _ := hex.DecodeString(value)
	return string(raw)
}

func (n *network) set(name, value string) {
	switch {
	case name == "disabled":
		n.enabled = value == "0"
	case value == "NULL":
		delete(n.variables, name)
	default:
		n.variables[name] = value
	}
}

func (n *network) ssid() dot11.SSID { return dot11.SSID(n.text("ssid")) }

func (s *Supplicant) handleNetwork(verb, args string) string {
	switch verb {
	case "LIST_NETWORKS":
		return s.listNetworks(args)
	case "ADD_NETWORK":
		n := &network{id: s.nextID, variables: map[string]string{}}
		s.networks, s.nextID = append(s.networks, n), n.id+1
		s.Emit("CTRL-EVENT-NETWORK-ADDED " + strconv.Itoa(n.id))
		return strconv.Itoa(n.id) + "\n"
	case "SET_NETWORK", "GET_NETWORK", "ENABLE_NETWORK", "DISABLE_NETWORK", "SELECT_NETWORK", "REMOVE_NETWORK":
		id, rest, _ := strings.Cut(args, " ")
		at := slices.IndexFunc(s.networks, func(n *network) bool { return strconv.Itoa(n.id) == id })
		if at < 0 {
			return fail
		}
		return s.changeNetwork(verb, s.networks[at], rest)
	}
	return ctrl.Unknown
}

func (s *Supplicant) changeNetwork(verb string, n *network, args string) string {
	name, value, _ := strings.Cut(args, " ")
	switch verb {
	case "SET_NETWORK":
		if name == "psk" && len(value) < len(`"12345678"`) {
			return fail
		}
		n.set(name, value)
	case "GET_NETWORK":
		if name == "disabled" && !n.enabled {
			return "1"
		}
		value, set := n.variables[name]
		if !set {
			return fail
		}
		if name == "psk" || name == "sae_password" {
			return "*"
		}
		return value
	case "ENABLE_NETWORK":
		n.enabled = true
	case "SELECT_NETWORK":
		s.leave()
		for _, other := range s.networks {
			other.enabled = other == n
		}
		s.selected = n
		s.join.Reset(JoinTime)
	default:
		n.enabled = false
		if n == s.selected {
			s.leave()
			s.selected = nil
		}
		if verb == "REMOVE_NETWORK" {
			s.networks = slices.DeleteFunc(s.networks, func(other *network) bool { return other == n })
			s.Emit("CTRL-EVENT-NETWORK-REMOVED " + strconv.Itoa(n.id))
		}
	}
	return ok
}

func (s *Supplicant) listNetworks(args string) string {
	last, err := strconv.Atoi(strings.TrimPrefix(args, "LAST_ID="))
	if err != nil {
		last = -1
	}
	reply := "network id / ssid / bssid / flags\n"
	for _, n := range s.networks {
		var flags string
		if !n.enabled {
			flags = "[DISABLED]"
		} else if n == s.selected && s.joined != nil {
			flags = "[CURRENT]"
		}
		row := fmt.Sprintf("%d\t%s\t%s\t%s\n", n.id, escape(n.ssid()), cmp.Or(n.variables["bssid"], "any"), flags)
		if len(reply)+len(row) >= ctrl.MaxReply {
			break
		}
		if n.id > last {
			reply += row
		}
	}
	return reply
}

// The values of wpa_state that a join passes through.
const (
	stateDisconnected = 0
	stateDisabled     = 1
	stateAssociating  = 5
	stateHandshake    = 7
	stateCompleted    = 9
)

func (s *Supplicant) finishJoin() {
	n := s.selected
	at := slices.IndexFunc(s.AccessPoints, func(ap AccessPoint) bool { return ap.SSID == n.ssid() })
	if at < 0 {
		s.Emit("CTRL-EVENT-NETWORK-NOT-FOUND ")
		return
	}
	s.associate(&s.AccessPoints[at])
}

func (s *Supplicant) roam(bssid string) string {
	at := slices.IndexFunc(s.AccessPoints, func(ap AccessPoint) bool { return ap.BSSID.String() == bssid })
	if at < 0 || s.joined == nil {
		return fail
	}
	s.joined = nil
	s.associate(&s.AccessPoints[at])
	return ok
}

func (s *Supplicant) setDriverStopped(stopped bool) {
	s.leave()
	state := stateDisconnected
	s.stopped = stopped
	if stopped {
		state = stateDisabled
	}
	s.Emit(fmt.Sprintf("CTRL-EVENT-STATE-CHANGE id=-1 state=%d BSSID=%s SSID=", state, dot11.MAC{}))
}

// associate keeps the pointer, so that a test can change the link's signal.
func (s *Supplicant) associate(ap *AccessPoint) {
	n := s.selected
	s.changeState(stateAssociating, ap.BSSID)
	s.Emit("Associated with " + ap.BSSID.String())
	if ap.Passphrase != "" {
		s.changeState(stateHandshake, ap.BSSID)
	}
	if ap.Passphrase != n.text("psk") {
		s.Emit(fmt.Sprintf("CTRL-EVENT-DISCONNECTED bssid=%s reason=15", ap.BSSID))
		s.Emit("WPA: 4-Way Handshake failed - pre-shared key may be incorrect")
		s.Emit(fmt.Sprintf(`CTRL-EVENT-SSID-TEMP-DISABLED id=%d ssid="%s" auth_failures=1 duration=10 reason=WRONG_KEY`, n.id, escape(ap.SSID)))
		s.changeState(stateDisconnected, dot11.MAC{})
		return
	}
	s.joined = ap
	s.Emit(fmt.Sprintf("CTRL-EVENT-CONNECTED - Connection to %s completed [id=%d id_str=]", ap.BSSID, n.id))
	s.changeState(stateCompleted, ap.BSSID)
}

func (s *Supplicant) leave() {
	s.join.Stop()
	if s.joined != nil {
		s.Emit(fmt.Sprintf("CTRL-EVENT-DISCONNECTED bssid=%s reason=3 locally_generated=1", s.joined.BSSID))
		s.joined = nil
		s.changeState(stateDisconnected, dot11.MAC{})
	}
}

func (s *Supplicant) changeState(state int, bssid dot11.MAC) {
	s.Emit(fmt.Sprintf("CTRL-EVENT-STATE-CHANGE id=%d state=%d BSSID=%s SSID=%s", s.selected.id, state, bssid, escape(s.selected.ssid())))
}
