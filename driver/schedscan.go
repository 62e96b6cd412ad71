package driver

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// schedule is a scheduled scan: what Android calls preferred network offload.
type schedule struct {
	adapter *adapter
	request *cfg80211.SchedScanRequest
	timer   *timer
	plan    int
	rounds  int  // finished under the current plan
	due     bool // a round waits for the requested scan to end
}

func (a *adapter) StartSchedScan(request *cfg80211.SchedScanRequest) error {
	s := &a.scanner
	a.proc.Trace(traceSchedScan, "%d channels, %d networks", len(request.Channels), len(request.Matches))
	s.schedule = &schedule{adapter: a, request: request, timer: a.newTimer(s.scheduledRound)}
	s.schedule.timer.reset(request.Delay)
	return nil
}

func (a *adapter) StopSchedScan() {
	s := &a.scanner
	if s.schedule == nil {
		return
	}
	s.schedule.timer.stop()
	s.schedule = nil
	if s.round != nil && s.round != s.requested {
		s.release(s.round)
	}
}

func (s *scanner) scheduledRound() {
	c := s.schedule
	c.due = s.requested != nil
	if !c.due && s.round == nil {
		s.begin(&round{adapter: c.adapter, request: &c.request.ScanRequest, matches: c.request.Matches})
	}
}

// wants reports whether a beacon or probe response is of a network that the round looks for.
func (r *round) wants(f frame.Frame, signal dot11.DBm) bool {
	beacon, err := frame.ParseBeacon(f.Body)
	if err != nil || len(r.matches) == 0 {
		return err == nil
	}
	ssid, _ := beacon.Elements.SSID()
	return slices.ContainsFunc(r.matches, func(m cfg80211.MatchSet) bool {
		return (m.SSID == "" || m.SSID == ssid) && (m.MinRSSI == 0 || signal >= m.MinRSSI)
	})
}

// roundDone waits out the plan's interval, which runs from the end of one round to the start of the next.
func (s *scanner) roundDone(r *round) {
	c := s.schedule
	plan := c.request.Plans[c.plan]
	c.rounds++
	if c.rounds == plan.Iterations {
		c.plan, c.rounds = c.plan+1, 0
	}
	s.detached(func() { c.timer.reset(plan.Interval) })
	if r.reported > 0 {
		s.proc.Trace(traceSchedScanMatch, "%d frames matched", r.reported)
		c.adapter.iface.SchedScanResults()
	}
}
