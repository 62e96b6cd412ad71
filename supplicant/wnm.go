package supplicant

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

const (
	// candidateAge is how lately a candidate must have been heard to spare a scan.
	candidateAge = 10 * time.Second
	// weakCandidate is the signal below which a candidate must at least be no worse than the link.
	weakCandidate = dot11.DBm(-80)
	maxCandidates = 10
)

// steering is a BSS transition request of 802.11v that is yet to be answered, after wnm_sta.c.
type steering struct {
	frame.BTMRequest
	toAll    bool // a broadcast gets no answer
	received time.Duration
	scan     *scanJob // the one made for it
}

func offersSteering(es frame.Elements) bool {
	return es.HasExtendedCapability(frame.ExtCapBSSTransition)
}

// beacons returns the time that some beacon intervals take.
func (l *link) beacons(count int) time.Duration {
	return time.Duration(count) * time.Duration(l.bss.BeaconInterval) * frame.TimeUnit
}

// steeringReceived follows ieee802_11_rx_bss_trans_mgmt_req.
func (s *station) steeringReceived(body []byte, toAll bool) {
	request, err := frame.ParseBTMRequest(body)
	if err != nil || s.config.Int("disable_btm") != 0 || s.next != nil {
		return
	}
	l := s.link
	l.steering = &steering{BTMRequest: request, toAll: toAll, received: s.proc.Now()}
	threat, imminent := "", request.Mode&frame.BTMDisassocImminent != 0
	if imminent {
		threat = ", and disassociation in " + l.beacons(int(request.DisassocTimer)).Round(time.Millisecond).String()
	}
	s.proc.Trace(pointSteering, "from %s, candidates: %d%s", l.BSSID, len(request.Candidates), threat)
	s.emit(steeringRequested{request})
	switch listed := request.Mode&frame.BTMPreferredList != 0; {
	case listed && len(request.Candidates) > 0:
		l.steering.Candidates = byPreference(request.Candidates)
		s.weighCandidates(false)
		return
	case listed:
		s.answerSteering(frame.BTMRejectNoCandidates, dot11.MAC{}, "its list is empty")
	case request.Mode&frame.BTMESSDisassocImminent != 0:
		s.answerSteering(frame.BTMAccept, dot11.MAC{}, "the session with the network ends")
	default:
		s.answerSteering(frame.BTMRejectUnspecified, dot11.MAC{}, "it names no candidate")
	}
	if imminent && request.DisassocTimer != 0 {
		s.scanner.background = true
		s.requestScan(0)
	}
}

// byPreference follows wnm_sort_cand_list. Those with no preference come last.
func byPreference(candidates []frame.NeighborReport) []frame.NeighborReport {
	candidates = slices.Clone(candidates[:min(len(candidates), maxCandidates)])
	slices.SortStableFunc(candidates, func(a, b frame.NeighborReport) int {
		first, _ := a.Preference()
		second, _ := b.Preference()
		return cmp.Compare(second, first)
	})
	return candidates
}

// resumeSteering follows wnm_scan_process. job is the scan that has ended, or nil for another program's.
func (s *station) resumeSteering(job *scanJob) {
	if s.link == nil || s.link.steering == nil {
		return
	}
	if pending := s.link.steering; s.next != nil || s.proc.Now()-pending.received > scanTimeout {
		s.link.steering = nil
	} else {
		s.weighCandidates(job != nil && job == pending.scan)
	}
}

// weighCandidates moves to the first that will do. If none does, it looks for them once, and then declines.
func (s *station) weighCandidates(searched bool) {
	l := s.link
	var last error
	for _, candidate := range l.steering.Candidates {
		target, err := s.linkTo(candidate)
		if err == nil {
			s.followSteering(target)
			return
		}
		last = fmt.Errorf("%s %w", candidate.BSSID, err)
		s.proc.Trace(pointCandidate, "%s", last)
	}
	switch {
	case searched:
		s.answerSteering(frame.BTMRejectNoCandidates, dot11.MAC{}, last.Error())
	case s.scanner.job == nil && s.scanner.manual == nil: // else the end of that scan leads here again
		s.scanForCandidates()
	}
}

// linkTo follows compare_scan_neighbor_results. Its error completes a sentence about the candidate.
func (s *station) linkTo(candidate frame.NeighborReport) (*link, error) {
	l := s.link
	b := s.table.index[bssKey{candidate.BSSID, l.SSID}]
	switch preference, given := candidate.Preference(); {
	case given && preference == 0:
		return nil, errors.New("is excluded by the request")
	case b == l.bss:
		return l, nil
	case b == nil || s.proc.Now()-b.heard > candidateAge:
		return nil, errors.New("has not been heard lately in this network")
	case !names(l.network, b) || !s.usesBand(b.Freq.Band()):
		return nil, errors.New("is ruled out by the saved network's bssid or frequencies")
	case s.ignored.requested(b.BSSID, s.proc.Now()):
		return nil, errors.New("is on the ignore list")
	case b.Signal < weakCandidate && b.Signal < s.signal():
		return nil, fmt.Errorf("does not have sufficient signal level (%d)", b.Signal)
	}
	target, err := s.newLink(l.network, b)
	if err != nil {
		return nil, fmt.Errorf("does not match the saved network: %w", err)
	}
	return target, nil
}

// scanForCandidates follows wnm_set_scan_freqs: it visits only their channels, if it knows any.
func (s *station) scanForCandidates() {
	l := s.link
	job := &scanJob{Scan: Scan{SSIDs: s.probedSSIDs()}, manual: true}
	for _, c := range s.channels() {
		if slices.ContainsFunc(l.steering.Candidates, func(r frame.NeighborReport) bool { return r.Freq() == c.Freq }) {
			job.Freqs = append(job.Freqs, c.Freq)
		}
	}
	l.steering.scan = job
	s.proc.Trace(pointCandidateScan, "%s", job.Scan)
	s.triggerScan(job)
}

// followSteering follows wnm_bss_tm_connect.
func (s *station) followSteering(target *link) {
	if target == s.link {
		s.answerSteering(frame.BTMAccept, target.BSSID, "the station is with the preferred candidate already")
		return
	}
	why := fmt.Sprintf("%s is heard at %d dBm", target.BSSID, target.bss.Signal)
	s.answerSteering(frame.BTMAccept, target.BSSID, why)
	s.proc.Sleep(reportTime)
	s.proc.Trace(pointSteered, "from %s to %s", s.link.BSSID, target.BSSID)
	s.join(target)
}

// answerSteering follows wnm_send_bss_transition_mgmt_resp.
func (s *station) answerSteering(status frame.BTMStatus, target dot11.MAC, why string) {
	pending := s.link.steering
	s.link.steering = nil
	verdict := fmt.Sprintf("reject, status %d: %s", status, why)
	if status == frame.BTMAccept {
		verdict = "accept: " + why
	}
	s.proc.Trace(pointSteeringAnswer, "%s", verdict)
	s.log.Info(s.name + ": WNM: BSS Transition Management Response: " + verdict)
	s.emit(steeringAnswered{pending.BTMRequest, status})
	if !pending.toAll {
		response := frame.BTMResponse{Token: pending.Token, Status: status, Target: target}
		s.logFailure("send a BSS Transition Management Response", s.sendAction(response.Append(nil)))
	}
}

// querySteering asks the access point for a request. withList tells it what the station has heard.
func (s *station) querySteering(reason uint8, withList bool) error {
	switch {
	case s.state != stateCompleted:
		return errNotConnected
	case !offersSteering(s.link.bss.elements()):
		return errors.New("the access point does not offer BSS transition management")
	case s.config.Int("disable_btm") != 0:
		return errors.New("disable_btm is set")
	}
	query := frame.BTMQuery{Token: 1, Reason: reason}
	if withList {
		query.Candidates = s.ownCandidates()
	}
	s.proc.Trace(pointSteeringQuery, "reason %d, candidates: %d", reason, len(query.Candidates))
	return s.sendAction(query.Append(nil))
}

// ownCandidates follows wnm_add_cand_list.
func (s *station) ownCandidates() (reports []frame.NeighborReport) {
	const best = 255
	heard := slices.DeleteFunc(slices.Clone(s.table.entries), func(b *bss) bool { return !names(s.link.network, b) })
	slices.SortStableFunc(heard, func(a, b *bss) int { return compareResults(&a.ScanResult, &b.ScanResult) })
	for i, b := range heard[:min(len(heard), maxCandidates)] {
		report := frame.NeighborReport{
			BSSID: b.BSSID, Info: frame.InfoReachable, Class: frame.OperatingClass(b.Freq),
			Channel: b.Freq.Channel(), PHY: phyType(b),
		}
		reports = append(reports, report.WithPreference(uint8(best-i)))
	}
	return reports
}

func phyType(b *bss) frame.PHYType {
	switch op := (Overrides{}).operation(b.elements(), b.Freq); {
	case op.HE:
		return frame.PHYHE
	case op.VHT:
		return frame.PHYVHT
	case op.HT:
		return frame.PHYHT
	case b.Freq.Band() == dot11.Band2GHz:
		return frame.PHYERP
	}
	return frame.PHYOFDM
}
