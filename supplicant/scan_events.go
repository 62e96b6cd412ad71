package supplicant

import (
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
)

func (s *station) ScanStarted() {
	job := s.scanner.job
	switch {
	case s.link != nil && s.link.searching:
		return
	case job != nil && job.phase == scanTriggered:
		job.phase = scanRunning
	case s.state == stateInterfaceDisabled:
		return
	default:
		job = nil
		s.scanner.foreign = true
	}
	s.emit(scanBegun{job})
}

// ScanDone follows _wpa_supplicant_event_scan_results.
func (s *station) ScanDone(scan Scan, aborted bool) {
	if s.link != nil && s.link.searching {
		s.link.searching = false
		s.authenticate(s.link.auth)
		return
	}
	var job *scanJob
	if own := s.scanner.job; own != nil && own.phase == scanRunning {
		job = s.endScan()
	}
	s.scanner.foreign = false
	s.scheduleWork()
	if job != nil && job.flushed {
		// hostap says nothing, which would leave whoever asked for the scan waiting.
		s.emit(scanEnded{job})
		s.rest()
		return
	}
	if aborted {
		scan = Scan{} // it proves the absence of nothing
	}
	s.takeResults(scan, job)
}

// takeResults only notes the results of another program's scan, whose job is nil.
func (s *station) takeResults(scan Scan, job *scanJob) {
	if s.state == stateInterfaceDisabled {
		return
	}
	results, err := s.device.ScanResults()
	s.logFailure("get the scan results", err)
	if err == nil {
		s.updateBSSes(results, scan)
	}
	s.emit(scanEnded{job})
	s.resumeSteering(job)
	switch {
	case job == nil:
	case !job.join || s.idle || s.apScan() == driverJoins:
		s.rest()
	case !s.joining():
		s.actOnResults(job)
	}
}

// actOnResults follows wpas_select_network_from_last_scan.
func (s *station) actOnResults(job *scanJob) {
	found := s.selectNetwork()
	switch {
	case found:
	case job.again:
		s.requestScan(0)
	case s.link == nil:
		s.nothingFound()
	}
}

// nothingFound plans the next search: none before some network is worth trying.
func (s *station) nothingFound() {
	s.emit(networkNotFound{})
	if !s.hasEnabledNetwork() || s.scanner.pno {
		s.rest()
		return
	}
	delay := sim.Forever
	for n := range s.enabledNetworks() {
		delay = min(delay, s.pauseLeft(n))
	}
	if delay == 0 {
		delay = s.scanner.interval
	}
	// The searches to come belong to no request.
	causal.Detached(s.proc, func() { s.scanner.timer.Reset(delay) })
}
