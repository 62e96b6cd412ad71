package driver

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// Radio is what the driver needs of its hardware. [air.Radio] implements it,
// and documents its methods.
type Radio interface {
	Attach(p *sim.Process, receive func(air.Rx))
	Detach()

	Tune(freq dot11.Freq)
	Freq() dot11.Freq
	Survey(freq dot11.Freq)
	Surveying() dot11.Freq
	SetFilter(filter air.Filter)
	SetPower(power dot11.DBm)

	Transmit(tx air.Tx) bool
	Beacon(frame []byte)
	Usage() air.Usage
}

// A Radio may have these methods of [air.Radio] too. Without the first there is
// no DFS, without the second a beacon with a rate or a power of its own goes through
// Transmit, and without the third the radio is on one channel at a time.
type (
	radarDetector interface {
		WatchRadar(freqs []dot11.Freq, detected func())
	}
	beaconSender interface {
		SendBeacon(frame []byte, kbps uint32, backoff dot11.DBm)
	}
	multiTuner interface {
		TuneAlso(freqs []dot11.Freq)
	}
)
