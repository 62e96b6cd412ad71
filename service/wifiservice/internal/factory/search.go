package factory

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

const (
	scanInterval     = 10 * time.Second // PERIODIC_SCAN_INTERVAL_MS
	maxResultAge     = 30 * time.Second // CACHED_SCAN_RESULTS_MAX_AGE_IN_MILLIS
	maxApprovedScans = 3                // USER_APPROVED_SCAN_RETRY_MAX
)

// search is a request for which no access point has been chosen.
type search struct {
	*Request
	id wifi.RequestID
	// approved is set if the user need not be asked.
	approved bool
	// matches are strongest first.
	matches []wifi.ScanResult
	scans   int
	paused  bool
}

func securityOf(s wifi.NetworkSpecifier) dot11.Security { return cmp.Or(s.Security, dot11.Open) }

// fits follows doesScanResultMatchWifiNetworkSpecifier. An access point that hides its name cannot be joined.
func fits(s wifi.NetworkSpecifier, r wifi.ScanResult) bool {
	return s.Matches(r.SSID, r.BSSID) && strings.Trim(string(r.SSID), "\x00") != "" &&
		slices.Contains(network.Offered(r), securityOf(s))
}

func (f *Factory) startSearch(r *Request) {
	f.lastID++
	s := &search{Request: r, id: f.lastID, approved: f.approvals.cover(f.packageOf(r), r.Specifier)}
	s.approved = s.approved && !f.config.Networks.IsNetworkTemporarilyDisabledByUser(r.Specifier.SSID)
	f.search = s
	if s.approved {
		f.note(traceApproved, "the user has let %s use this network before", f.packageOf(r))
	} else {
		f.note(traceAsk, "request %d waits for the user", s.id)
		f.tellSettings()
	}
	f.handleScanResults(f.config.Scanner.CachedResults())
	f.startScan()
}

func (f *Factory) stopSearch() {
	shown := f.search != nil && !f.search.approved
	f.search = nil
	f.nextScan.Stop()
	if shown {
		f.tellSettings()
	}
}

func (f *Factory) tellSettings() {
	f.config.Broadcasts.Send(activity.Intent{Action: wifi.ActionNetworkRequest}, permission.NetworkSettings)
}

func (f *Factory) startScan() {
	s := f.search
	if s == nil {
		return
	}
	s.scans++
	settings := scanning.Settings{Type: scanning.HighAccuracy}
	if s.Specifier.Hidden {
		settings.Hidden = []dot11.SSID{s.Specifier.SSID}
	}
	f.proc.Trace(traceScan, "scan %d for %s", s.scans, s.Specifier)
	f.config.Scanner.StartScan(settings, func(results []wifi.ScanResult, err error) {
		f.loop.Post(func() { f.scanEnded(s, results, err) })
	})
}

func (f *Factory) scanEnded(s *search, results []wifi.ScanResult, err error) {
	if f.search != s {
		return
	}
	if err != nil {
		f.log.Note("Scan failure received: %v", err)
	}
	f.handleScanResults(results)
	switch {
	case f.search != s, s.paused:
	case !s.approved:
		// The user may take for ever.
		causal.Detached(f.proc, func() { f.nextScan.Reset(scanInterval) })
	case s.scans < maxApprovedScans:
		f.nextScan.Reset(scanInterval)
	default:
		f.fail(wifi.RequestFailedNotFound, "three scans did not find the network; move closer, and ask again")
	}
	f.settle()
}

// handleScanResults brings the matches up to date, and joins the best if the user need not be asked.
func (f *Factory) handleScanResults(results []wifi.ScanResult) {
	s := f.search
	before := s.matches
	s.matches = nil
	for _, r := range slices.Concat(results, before) {
		if fits(s.Specifier, r) && f.proc.Now()-r.Timestamp < maxResultAge && !lists(s.matches, r) {
			s.matches = append(s.matches, r)
		}
	}
	slices.SortStableFunc(s.matches, func(a, b wifi.ScanResult) int { return cmp.Compare(b.Level, a.Level) })
	isNew := func(r wifi.ScanResult) bool { return !lists(before, r) }
	if len(s.matches) == len(before) && !slices.ContainsFunc(s.matches, isNew) {
		return
	}
	f.note(traceMatches, "%d access points fit %s", len(s.matches), s.Specifier)
	if s.approved {
		f.choose(s.matches[0]) // there were none before, so there is one now
	} else {
		f.tellSettings()
	}
}

func lists(results []wifi.ScanResult, r wifi.ScanResult) bool {
	return slices.ContainsFunc(results, func(other wifi.ScanResult) bool { return other.BSSID == r.BSSID })
}

// SetScreenOn pauses a search's scans while nobody is looking.
func (f *Factory) SetScreenOn(on bool) {
	if f.search == nil {
		return
	}
	f.search.paused = !on
	f.nextScan.Stop()
	if on {
		f.startScan()
	}
}

// Pending returns the request that waits for the user, or nil.
func (f *Factory) Pending() *wifi.PendingRequest {
	s := f.search
	if s == nil || s.approved {
		return nil
	}
	return &wifi.PendingRequest{ID: s.id, Package: f.packageOf(s.Request), Matches: slices.Clone(s.matches)}
}

func (f *Factory) checkPending(id wifi.RequestID) error {
	if pending := f.Pending(); pending == nil || pending.ID != id {
		return wifi.Errorf(wifi.InvalidArguments, "request %d does not wait for an answer; look again", id)
	}
	return nil
}

// Select is the user's pick among the matches of a request.
func (f *Factory) Select(id wifi.RequestID, ssid dot11.SSID) error {
	if err := f.checkPending(id); err != nil {
		return err
	}
	at := slices.IndexFunc(f.search.matches, func(r wifi.ScanResult) bool { return r.SSID == ssid })
	if at < 0 {
		return wifi.Errorf(wifi.NoSuchNetwork, "\"%s\" is not among the request's matches; pick one of those", ssid)
	}
	f.note(traceSelect, "the user picked \"%s\" for %s", ssid, f.packageOf(f.search.Request))
	f.choose(f.search.matches[at])
	f.settle()
	return nil
}

// Reject is the user's no to a request.
func (f *Factory) Reject(id wifi.RequestID) error {
	if err := f.checkPending(id); err != nil {
		return err
	}
	f.note(traceReject, "request %d", id)
	f.fail(wifi.RequestFailedUserReject, "the user said no")
	return nil
}

// choose ends the search with an access point.
func (f *Factory) choose(chosen wifi.ScanResult) {
	s := f.search
	f.approve(s, chosen.SSID)
	f.stopSearch()
	f.startJoining(s.Request, accessPoint{chosen.SSID, chosen.BSSID, securityOf(s.Specifier)})
}
