package supplicant

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

func (s *station) network(id string) (*config.Network, error) {
	if number, err := strconv.Atoi(id); err == nil {
		if n := s.config.Network(config.NetworkID(number)); n != nil {
			return n, nil
		}
	}
	return nil, errors.New("no network has that id: see LIST_NETWORKS")
}

// networks also takes the word for all of them.
func (s *station) networks(id, all string) ([]*config.Network, error) {
	if id == all {
		return slices.Clone(s.config.Networks), nil
	}
	n, err := s.network(id)
	if err != nil {
		return nil, err
	}
	return []*config.Network{n}, nil
}

// switchable is [station.networks] for the commands that enable or disable, which leave such blocks alone.
func (s *station) switchable(id, all string) ([]*config.Network, error) {
	networks, err := s.networks(id, all)
	if err == nil && id != all && persistent(networks[0]) {
		return nil, errors.New("disabled=2 marks a stored Wi-Fi Direct group: set it to 1 for an ordinary network")
	}
	return slices.DeleteFunc(networks, persistent), err
}

func (s *station) listNetworks(args string) string {
	last := -1
	if text, ok := strings.CutPrefix(args, "LAST_ID="); ok {
		last, _ = strconv.Atoi(text)
	}
	var r reply
	r.add("network id / ssid / bssid / flags\n")
	first := sort.Search(len(s.config.Networks), func(i int) bool { return int(s.config.Networks[i].ID()) > last })
	const usualRow = 32
	r.Grow(min((len(s.config.Networks)-first)*usualRow, ctrl.MaxReply))
	var row []byte
	for _, n := range s.config.Networks[first:] {
		row = s.appendRow(row[:0], n)
		if r.Len()+len(row) >= ctrl.MaxReply {
			break
		}
		r.Write(row)
	}
	return r.String()
}

// appendRow does without fmt, as the framework lists all networks before each change.
func (s *station) appendRow(row []byte, n *config.Network) []byte {
	bssid, pinned := n.Get("bssid")
	if !pinned {
		bssid = "any"
	}
	row = strconv.AppendInt(row, int64(n.ID()), 10)
	row = append(append(row, '\t'), escape(n.SSID())...)
	row = append(append(row, '\t'), bssid...)
	row = append(append(row, '\t'), s.flagsOf(n)...)
	return append(row, '\n')
}

func (s *station) flagsOf(n *config.Network) (flags string) {
	if s.uses(n) {
		flags += "[CURRENT]"
	}
	if n.Disabled() {
		flags += "[DISABLED]"
	}
	if s.pauseLeft(n) > 0 {
		flags += "[TEMP-DISABLED]"
	}
	if persistent(n) {
		flags += "[P2P-PERSISTENT]"
	}
	return flags
}

func (s *station) setNetwork(args string) error {
	id, rest, _ := strings.Cut(args, " ")
	name, value, ok := strings.Cut(rest, " ")
	if !ok {
		return errors.New("it takes a network's id, a name and a value")
	}
	n, err := s.network(id)
	if err != nil {
		return err
	}
	return s.configure(n, name, value)
}

// pinBSSID follows wpa_supplicant_ctrl_iface_bssid, where zeros mean any.
func (s *station) pinBSSID(args string) error {
	id, text, _ := strings.Cut(args, " ")
	bssid, err := dot11.ParseMAC(text)
	if err != nil {
		return err
	}
	if bssid.IsZero() {
		text = "any"
	}
	return s.setNetwork(id + " bssid " + text)
}

// copySetting follows wpa_supplicant_ctrl_iface_dup_network. It copies secrets too.
func (s *station) copySetting(args string) error {
	from, rest, _ := strings.Cut(args, " ")
	to, name, _ := strings.Cut(rest, " ")
	source, err := s.network(from)
	if err != nil {
		return err
	}
	value, ok := source.Get(name)
	if !ok {
		return errors.New("it takes two ids and the name of a setting that the first network has")
	}
	return s.setNetwork(to + " " + name + " " + value)
}

func (s *station) getNetwork(args string) string {
	id, name, _ := strings.Cut(args, " ")
	if n, err := s.network(id); err == nil {
		if value, ok := n.Public(name); ok {
			return value
		}
	}
	return ctrl.Fail
}

// chooseNetwork follows wpa_supplicant_ctrl_iface_select_network.
func (s *station) chooseNetwork(args string) error {
	id, _, _ := strings.Cut(args, " ")
	chosen, err := s.switchable(id, "any")
	if err != nil {
		return err
	}
	if id == "any" {
		s.choose(nil)
	} else {
		s.choose(chosen[0])
	}
	return nil
}

// enableNetworks follows wpa_supplicant_enable_network.
func (s *station) enableNetworks(args string) error {
	id, option, _ := strings.Cut(args, " ")
	networks, err := s.switchable(id, "all")
	for _, n := range networks {
		n.SetDisabled(false)
		s.pardon(n)
	}
	if len(networks) > 0 && option != "no-connect" && !s.idle && s.link == nil && s.next == nil {
		s.connect()
	}
	return err
}

// disableNetworks follows wpa_supplicant_ctrl_iface_disable_network.
func (s *station) disableNetworks(id string) error {
	networks, err := s.switchable(id, "all")
	for _, n := range networks {
		s.disable(n)
	}
	return err
}

// removeNetworks follows wpa_supplicant_ctrl_iface_remove_network.
func (s *station) removeNetworks(id string) error {
	networks, err := s.networks(id, "all")
	for _, n := range networks {
		s.removeNetwork(n)
	}
	return err
}

func (s *station) listMasterKeys() string {
	var r reply
	r.add("Index / AA / PMKID / expiration (in seconds) / opportunistic\n")
	index, now := 0, s.proc.Now()
	for _, n := range s.config.Networks {
		for _, entry := range s.historyOf(n).masterKeys.Entries(now) {
			index++
			r.add(fmt.Sprintf("%d %s %x %d 0\n", index, entry.Peer, entry.PMKID, (entry.Expires-now)/time.Second))
		}
	}
	return r.String()
}
