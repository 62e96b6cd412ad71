package service

import "github.com/wifistack/wifistack/internal/glance"

// Glance is for onlookers, and takes no step. Of a state machine that is not the stock one it has only the scan.
func (s *Service) Glance() glance.Wifi {
	if source, can := s.machine.(glance.Source); can {
		return source.Glance()
	}
	return glance.Wifi{Found: s.machine.ScanResults()}
}
