package statemachine

import (
	"errors"

	"github.com/wifistack/wifistack/native"
)

// SELECT_NETWORK disables all other networks, and anyone with wpa_cli can have
// them saved like that. Android's cure is to enable every network whenever the
// supplicant starts, also those that the user disabled. Here the ones that are
// only parked carry a word in id_str, which goes into the file with them and so
// outlives any process.
const extraParked = "parked"

// selectOnly has the supplicant join one network, which parks the others until unpark.
func (s *configStore) selectOnly(target *network) error {
	err := s.parkAllBut(target)
	if err == nil {
		err = s.native.SelectNetwork(target.nativeID())
	}
	if errors.Is(err, native.ErrTimeout) && !target.NoAutoJoin && !s.readOnly {
		// The join is only late: once the supplicant is restarted, auto-join makes the same choice.
		return nil
	}
	return err
}

func (s *configStore) parkAllBut(target *network) error {
	for _, n := range s.networks {
		if n == target || n.disabled || n.parked {
			continue
		}
		err := s.edit(n.nativeID()).addWord(extraParked)
		if err != nil {
			return err
		}
		n.parked = true
	}
	return nil
}

// unpark enables the parked networks, in the file too.
func (s *configStore) unpark() error {
	for _, n := range s.networks {
		if !n.parked {
			continue
		}
		err := s.native.EnableNetworkWithoutConnect(n.nativeID())
		if err == nil {
			err = s.edit(n.nativeID()).removeWord(extraParked)
		}
		if err != nil && !errors.Is(err, native.ErrFailed) { // which means that somebody has removed it
			return err
		}
		n.parked, s.untidy = false, true
	}
	if !s.untidy {
		return nil
	}
	s.untidy = false
	return s.saveIfAllowed()
}
