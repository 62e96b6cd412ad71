package supplicant

import (
	"cmp"
	"errors"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

// setPNO follows wpas_start_pno and wpas_stop_pno.
func (s *station) setPNO(on bool) error {
	const defaultInterval = 10 // seconds
	switch {
	case on == s.scanner.pno:
		return nil
	case !on:
		s.scanner.pno = false
		s.requestScan(0)
		return s.stopSchedScan()
	case s.state == stateInterfaceDisabled:
		return linux.ENETDOWN
	case s.link != nil && s.state != stateCompleted:
		return errors.New("a connection is being made")
	}
	var matches []dot11.SSID
	for n := range s.enabledNetworks() {
		if n.SSID() != "" {
			matches = append(matches, n.SSID())
		}
	}
	if len(matches) == 0 {
		return errors.New("no network is enabled")
	}
	if len(matches) > s.radio.MaxMatchSets {
		matches = nil // every network wakes the host, so that none is missed
	}
	hidden := s.hiddenSSIDs()
	scan := Scan{SSIDs: append(hidden[:min(len(hidden), max(s.radio.MaxSchedScanSSIDs-1, 0))], "")}
	interval := time.Duration(cmp.Or(max(s.config.Int("sched_scan_interval"), 0), defaultInterval)) * time.Second
	s.stopStraySchedScan()
	s.proc.Trace(pointPNO, "every %s", interval)
	err := s.device.StartSchedScan(s.limitFreqs(scan), interval, matches)
	if err == nil {
		s.scanner.pno, s.scanner.stray = true, false
	}
	return err
}

// restartPNO is for a scheduled scan that the kernel has ended, as a change of address does.
func (s *station) restartPNO() {
	if s.scanner.pno {
		s.scanner.pno = false
		s.logFailure("restart the scheduled scan", s.setPNO(true))
	}
}

func (s *station) stopSchedScan() error {
	err := s.device.StopSchedScan()
	s.scanner.stray = err != nil
	return err
}

func (s *station) stopStraySchedScan() {
	if s.scanner.stray {
		s.logFailure("stop the scheduled scan", s.stopSchedScan())
	}
}

func (s *station) SchedScanResults() {
	s.stopStraySchedScan()
	var job *scanJob
	if s.scanner.pno {
		job = &scanJob{join: true}
	}
	s.takeResults(Scan{}, job)
}
