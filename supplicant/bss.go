package supplicant

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

const (
	ageingPeriod = 10 * time.Second
	// greatSNR is where a stronger signal stops making a link better.
	greatSNR = 25
)

// bss is an access point that a scan found, like struct wpa_bss. A hidden one
// has two entries once it has answered to its name.
type bss struct {
	ScanResult
	ssid   dot11.SSID
	id     int
	heard  time.Duration // when
	update int           // the number of the last scan that listed it
	misses int           // scans in a row that should have listed it
}

type bssKey struct {
	bssid dot11.MAC
	ssid  dot11.SSID
}

type bssTable struct {
	entries []*bss // by id
	index   map[bssKey]*bss
	nextID  int
	update  int // counts the scans
	updated time.Duration
	ageing  *sim.Timer
	// grace is how long the entries outlast the interface's going down, and clearing counts it off.
	grace    time.Duration
	clearing *sim.Timer
}

func (b *bss) key() bssKey              { return bssKey{b.BSSID, b.ssid} }
func (b *bss) elements() frame.Elements { return b.IEs }

func (b *bss) flags() string {
	return frame.SupplicantFlags(frame.Capability(b.Capability), b.IEs)
}

func (r *ScanResult) private() bool { return frame.Capability(r.Capability)&frame.CapPrivacy != 0 }

// noise is hostap's guess for a driver that does not measure it.
func (r *ScanResult) noise() dot11.DBm {
	if r.Freq.Band() == dot11.Band2GHz {
		return -89
	}
	return -92
}

func (r *ScanResult) snr() int { return int(r.Signal - r.noise()) }

// compareResults puts first the secured, then the strong; among the very
// strong, a higher band wins.
func compareResults(a, b *ScanResult) int {
	return cmp.Or(
		cmp.Compare(bit(b.private()), bit(a.private())),
		cmp.Compare(min(b.snr(), greatSNR), min(a.snr(), greatSNR)),
		cmp.Compare(b.Freq.Band(), a.Freq.Band()),
		cmp.Compare(b.Signal, a.Signal),
	)
}

func bit(on bool) int {
	if on {
		return 1
	}
	return 0
}

// updateBSSes follows wpa_bss_update_start, _scan_res and _end.
func (s *station) updateBSSes(results []ScanResult, scan Scan) {
	t, now := &s.table, s.proc.Now()
	t.update++
	t.updated = now
	if t.index == nil {
		t.index = make(map[bssKey]*bss, len(results))
	}
	s.proc.Trace(pointUpdateBSS, "%d access points", len(results))
	slices.SortStableFunc(results, func(a, b ScanResult) int { return compareResults(&a, &b) })
	var fresh []*bss
	wanted := s.resultFilter()
	for _, r := range results {
		ssid, ok := frame.Elements(r.IEs).SSID()
		if !ok || !wanted(ssid, now-r.Age) {
			continue
		}
		if s.log.shows(ctrl.Excessive) {
			s.log.Detail(ctrl.Excessive, "%s ssid='%s' freq=%d level=%d", r.BSSID, escape(ssid), r.Freq, r.Signal)
		}
		b := t.index[bssKey{r.BSSID, ssid}]
		switch {
		case b == nil:
			b = &bss{ssid: ssid}
			t.index[bssKey{r.BSSID, ssid}] = b
			fresh = append(fresh, b)
		case b.update == t.update && b.Age <= r.Age: // it has moved, and this is its old channel
			continue
		}
		r.IEs, r.BeaconIEs = keepOrCopy(b.IEs, r.IEs), keepOrCopy(b.BeaconIEs, r.BeaconIEs)
		b.ScanResult = r
		b.heard = now - r.Age
		b.update = t.update
		b.misses = 0
	}
	s.expireMissingBSSes(scan)
	s.addBSSes(fresh)
}

// keepOrCopy returns elements that are equal to heard but not part of it, which would hold on to the whole scan.
func keepOrCopy(old, heard []byte) []byte {
	if slices.Equal(old, heard) {
		return old
	}
	return slices.Clone(heard)
}

// resultFilter applies filter_ssids and ignore_old_scan_res.
func (s *station) resultFilter() func(ssid dot11.SSID, heard time.Duration) bool {
	named := func(n *config.Network) bool { return n.SSID() != "" }
	onlySaved := s.config.Int("filter_ssids") != 0 && slices.ContainsFunc(s.config.Networks, named)
	onlyNew := s.config.Int("ignore_old_scan_res") != 0
	return func(ssid dot11.SSID, heard time.Duration) bool {
		return (!onlySaved || s.isSaved(ssid)) && (!onlyNew || heard >= s.scanner.triggered)
	}
}

func (s *station) expireMissingBSSes(scan Scan) {
	limit := s.config.Int("bss_expiration_scan_count")
	anyName := len(scan.SSIDs) == 0 || slices.Contains(scan.SSIDs, "")
	s.removeBSSes(func(b *bss) bool {
		sought := slices.Contains(scan.Freqs, b.Freq) && (anyName || slices.Contains(scan.SSIDs, b.ssid))
		if b.update == s.table.update || !sought {
			return false
		}
		b.misses++
		return b.misses >= limit
	})
}

// addBSSes numbers the new entries. A full table gives up first what this scan
// did not list, then the worst of the new ones, but no saved network.
func (s *station) addBSSes(fresh []*bss) {
	t := &s.table
	excess := len(t.entries) + len(fresh) - max(s.config.Int("bss_max_count"), 1)
	s.removeBSSes(func(b *bss) bool {
		drop := excess > 0 && b.update != t.update
		excess -= bit(drop)
		return drop
	})
	for i := len(fresh) - 1; i >= 0 && excess > 0; i-- {
		if !s.isSaved(fresh[i].ssid) {
			delete(t.index, fresh[i].key())
			fresh = slices.Delete(fresh, i, i+1)
			excess--
		}
	}
	for _, b := range fresh {
		b.id = t.nextID
		t.nextID++
		t.entries = append(t.entries, b)
		s.emit(bssAdded{b})
	}
	if len(t.entries) > 0 && !t.ageing.Pending() {
		t.ageing.Repeat(ageingPeriod, ageingPeriod)
	}
}

// removeBSSes spares the access point in use.
func (s *station) removeBSSes(unwanted func(*bss) bool) {
	t := &s.table
	t.entries = slices.DeleteFunc(t.entries, func(b *bss) bool {
		if s.link != nil && s.link.bss == b || !unwanted(b) {
			return false
		}
		delete(t.index, b.key())
		s.emit(bssRemoved{b})
		return true
	})
	if len(t.entries) == 0 {
		t.ageing.Stop()
	}
}

// planClearing is for an interface that has gone down. If that is only for a new address, the join
// that follows can still do without a scan.
func (s *station) planClearing() {
	if s.table.grace == 0 {
		s.clearBSSes()
	} else {
		s.table.clearing = s.loop.AfterFunc(s.table.grace, s.clearBSSes)
	}
}

// clearBSSes follows wpas_clear_disabled_interface.
func (s *station) clearBSSes() { s.removeBSSes(func(*bss) bool { return true }) }

func (s *station) flushBSSes(age time.Duration) {
	now := s.proc.Now()
	s.removeBSSes(func(b *bss) bool { return now-b.heard >= age })
}

func (s *station) expireOldBSSes() {
	s.flushBSSes(time.Duration(s.config.Int("bss_expiration_age")) * time.Second)
}

// byBSSID returns the newest entry with that address, or nil.
func (t *bssTable) byBSSID(bssid dot11.MAC) *bss {
	for _, b := range slices.Backward(t.entries) {
		if b.BSSID == bssid {
			return b
		}
	}
	return nil
}

// from returns the entries whose id is at least id.
func (t *bssTable) from(id int) []*bss {
	i, _ := slices.BinarySearchFunc(t.entries, id, func(b *bss, id int) int { return cmp.Compare(b.id, id) })
	return t.entries[i:]
}
