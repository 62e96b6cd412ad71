package scanning

import (
	"errors"
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// ssidLimit is what a [Wificond] may also offer. Without it, each scan is given all hidden networks.
type ssidLimit interface {
	// MaxSSIDsPerScan counts the wildcard too, which wificond adds.
	MaxSSIDsPerScan() (int, error)
}

type unknownLimit struct{}

func (unknownLimit) MaxSSIDsPerScan() (int, error) { return 0, errors.ErrUnsupported }

func limitOf(below Wificond) ssidLimit {
	if limit, known := below.(ssidLimit); known {
		return limit
	}
	return unknownLimit{}
}

// hiddenTurn returns the hidden networks that the next scan asks for. If the radio has no room for them all, they
// take turns, as in WificondScannerImpl.startSingleScan.
func (s *Service) hiddenTurn(hidden []dot11.SSID) []dot11.SSID {
	if len(hidden) <= 1 {
		return hidden
	}
	limit, err := s.limit.MaxSSIDsPerScan()
	room := limit - 1
	if err != nil || room <= 0 || len(hidden) <= room {
		s.nextHidden = 0
		return hidden
	}
	first := s.nextHidden
	if first >= len(hidden) {
		first = 0
	}
	s.nextHidden = (first + room) % len(hidden)
	return slices.Concat(hidden[first:], hidden[:first])[:room]
}
