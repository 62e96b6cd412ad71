package supplicant

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/config"
)

// apScanMode is the setting ap_scan: who looks for an access point.
type apScanMode int

const (
	driverJoins apScanMode = iota // the driver; ours never does, so nothing is joined
	daemonJoins                   // the daemon, by priority
	joinInOrder                   // each network is asked for by name, and the first in the file wins
)

func (s *station) apScan() apScanMode {
	if mode := apScanMode(s.config.Int("ap_scan")); mode == driverJoins || mode == joinInOrder {
		return mode
	}
	return daemonJoins
}

func (s *station) enabledNetworks() iter.Seq[*config.Network] {
	return func(yield func(*config.Network) bool) {
		for _, n := range s.config.Networks {
			if !n.Disabled() && !yield(n) {
				return
			}
		}
	}
}

func (s *station) hasEnabledNetwork() bool {
	return slices.ContainsFunc(s.config.Networks, func(n *config.Network) bool { return !n.Disabled() })
}

func (s *station) isSaved(ssid dot11.SSID) bool {
	return slices.ContainsFunc(s.config.Networks, func(n *config.Network) bool { return n.SSID() == ssid })
}

// names reports whether a network's settings mean b. One without an SSID means
// the access point that its bssid names, or else any open one.
func names(n *config.Network, b *bss) bool {
	if b.ssid.IsHidden() || n.SSID() != "" && n.SSID() != b.ssid || !n.AllowsBSS(b.BSSID, b.Freq) {
		return false
	}
	if n.SSID() != "" {
		return true
	}
	_, pinned := n.Get("bssid")
	return pinned || !b.private() && n.Lists("key_mgmt", "NONE")
}

// connect follows wpa_supplicant_fast_associate: a recent scan saves making another.
func (s *station) connect() {
	if s.state == stateInterfaceDisabled {
		return
	}
	valid := time.Duration(s.config.Int("scan_res_valid_for_connect")) * time.Second
	found := false
	if s.table.update != 0 && s.proc.Now()-s.table.updated <= valid && s.apScan() != driverJoins {
		found = s.selectNetwork()
	}
	if !found {
		s.requestScan(0)
	}
}

// selectNetwork follows wpa_supplicant_pick_network, and reports whether there
// is an access point to go to or to stay with.
func (s *station) selectNetwork() bool {
	var best *link
	var refusals []string
	for n := range s.enabledNetworks() {
		if s.pauseLeft(n) > 0 {
			continue
		}
		for _, b := range s.table.entries {
			if b.update != s.table.update || !s.usesBand(b.Freq.Band()) || !names(n, b) {
				continue
			}
			if l, err := s.newLink(n, b); err != nil {
				refusals = append(refusals, fmt.Sprintf("Skipping %s (SSID='%s'): %s", b.BSSID, escape(b.ssid), err))
			} else if best == nil || s.compareChoices(l, best) < 0 {
				best = l
			}
		}
	}
	if best != nil && s.ignored.requested(best.BSSID, s.proc.Now()) {
		s.log.Info(s.name + ": Only ignored access points fit, so the ignore list is cleared")
		s.ignored = nil
	}
	switch {
	case best == nil:
		for _, refusal := range refusals {
			s.proc.Trace(pointSkip, "%s", refusal)
			s.say("%s", refusal)
		}
		return false
	case s.link == nil || s.reassociate || s.worthLeavingFor(best):
		s.proc.Trace(pointSelect, "%s, %s at %d dBm", best.SSID, best.BSSID, best.bss.Signal)
		s.join(best)
	}
	return true
}

// priority is the setting of that name, unless the order of the file counts instead.
func (s *station) priority(n *config.Network) int {
	if s.apScan() == joinInOrder {
		return -int(n.ID())
	}
	return n.Int("priority")
}

// compareChoices puts the better one first.
func (s *station) compareChoices(a, b *link) int {
	now := s.proc.Now()
	return cmp.Or(
		cmp.Compare(s.ignored.penalty(a.BSSID, now), s.ignored.penalty(b.BSSID, now)),
		cmp.Compare(s.priority(b.network), s.priority(a.network)),
		compareResults(&a.bss.ScanResult, &b.bss.ScanResult),
	)
}

// worthLeavingFor follows wpa_supplicant_need_to_roam. The better the present
// signal, the more another has to beat it by.
func (s *station) worthLeavingFor(other *link) bool {
	l := s.link
	if other.network != l.network {
		return s.priority(other.network) > s.priority(l.network)
	}
	if other.bss == l.bss {
		return false
	}
	level := s.signal()
	margin := min(max((level+95)/5, 1), 5)
	gain := other.bss.Signal - level
	if level-l.bss.noise() > greatSNR || gain < margin {
		return false
	}
	s.proc.Trace(pointNeedToRoam, "to %s: %d dBm against %d, a gain of %d dB where a move needs %d",
		other.BSSID, other.bss.Signal, level, gain, margin)
	return true
}

// signal is that of the link: as the driver measures it, or else as the last scan did.
func (s *station) signal() dot11.DBm {
	if stats, err := s.device.LinkStats(s.link.BSSID); err == nil {
		return stats.Signal
	}
	return s.link.bss.Signal
}
