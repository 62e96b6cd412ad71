package supplicant

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/internal/support"
)

// checkGlobal reports whether a global setting of c does less than it says.
func (s *station) checkGlobal(c *config.Config, name string) (support.Shortfall, bool) {
	if name == "ctrl_interface" {
		return s.checkControlDir(c)
	}
	value, _ := c.Get(name)
	shortfall, found := s.check(support.Global, name, value)
	if !found || !slices.Contains(c.Names(), name) {
		return support.Shortfall{}, false
	}
	standard, hasStandard := new(config.Config).Get(name)
	return shortfall, !hasStandard || value != standard
}

// checkNetwork does the same for a network, which holds no setting that has its default value.
func (s *station) checkNetwork(n *config.Network, name string) (support.Shortfall, bool) {
	value, _ := n.Get(name)
	shortfall, found := s.check(support.Network, name, value)
	return shortfall, found && slices.Contains(n.Names(), name)
}

// check adds to the table what depends on the driver.
func (s *station) check(table support.Table, name, value string) (support.Shortfall, bool) {
	_, canChange := s.device.(AddressChanger)
	if !canChange && (name == "mac_addr" || name == "preassoc_mac_addr") && (value == "1" || value == "2") {
		return support.Shortfall{Name: name, Class: support.Inert, Why: errFixedAddress.Error()}, true
	}
	return table.Check(name, value)
}

// checkControlDir is for ctrl_interface, which counts only at the start, and only without [Options.ControlDir].
func (s *station) checkControlDir(c *config.Config) (support.Shortfall, bool) {
	value, _ := c.Get("ctrl_interface")
	shortfall := support.Shortfall{Name: "ctrl_interface", Class: support.Effective}
	switch {
	case path.Clean(configuredControlDir(c)) != path.Clean(s.controlDir):
		shortfall.Why = fmt.Sprintf("the control socket's folder was settled at the start, as %q", s.controlDir)
	case strings.Contains(value, " GROUP="):
		shortfall.Class = support.Partial
		shortfall.Why = "only its owner can use the control socket"
	}
	return shortfall, shortfall.Why != ""
}

// finding is a shortfall, with the ids of the networks that have it. A global setting has none.
type finding struct {
	support.Shortfall
	networks []string
}

// findings goes through the whole configuration.
func (s *station) findings() (all []finding) {
	for _, name := range s.config.Names() {
		if shortfall, found := s.checkGlobal(s.config, name); found {
			all = append(all, finding{Shortfall: shortfall})
		}
	}
	for _, n := range s.config.Networks {
		for _, name := range n.Names() {
			shortfall, found := s.checkNetwork(n, name)
			if !found {
				continue
			}
			i := slices.IndexFunc(all, func(f finding) bool { return f.Shortfall == shortfall && f.networks != nil })
			if i < 0 {
				i = len(all)
				all = append(all, finding{Shortfall: shortfall})
			}
			all[i].networks = append(all[i].networks, strconv.Itoa(int(n.ID())))
		}
	}
	return all
}

// warnOfFile gives one warning for each setting of a file that was just read.
func (s *station) warnOfFile() {
	const mostIDs = 8
	for _, f := range s.findings() {
		where := s.configFile
		if len(f.networks) > 0 {
			where += ", network " + strings.Join(f.networks[:min(len(f.networks), mostIDs)], ", ")
		}
		if len(f.networks) > mostIDs {
			where += fmt.Sprintf(" and %d more", len(f.networks)-mostIDs)
		}
		s.warn(where + ": " + f.Error())
	}
}

// admit decides on a value that a command asks for, given what a check has found.
func (s *station) admit(shortfall support.Shortfall, found bool) error {
	switch {
	case !found:
	case shortfall.Refused():
		return shortfall
	default:
		s.warn(shortfall.Error())
	}
	return nil
}

// warn tells the log and the monitors, like wpa_msg with MSG_WARNING.
func (s *station) warn(text string) {
	s.log.Warn(s.name + ": " + text)
	s.notifyAt(ctrl.Warning, pointRoutineEvent, text)
}

// unsupportedLine is our addition to STATUS, for the user who was not attached when the file was read.
func (s *station) unsupportedLine() string {
	var names []string
	for _, f := range s.findings() {
		names = append(names, f.Name)
	}
	if len(names) == 0 {
		return ""
	}
	slices.Sort(names)
	return "unsupported_settings=" + strings.Join(slices.Compact(names), " ") + "\n"
}
