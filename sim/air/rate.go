package air

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// Rate is the speed at which a frame is sent.
type Rate struct {
	Kbps uint32
	// HT marks an 802.11n rate. With it, or with VHT or HE, MCS is the rate's index.
	HT  bool
	MCS uint8
	dot11.Format
}

// BasicRate returns the rate that every station on freq understands, which
// carries management and group frames.
func BasicRate(freq dot11.Freq) Rate {
	if freq.Band() == dot11.Band2GHz {
		return Rate{Kbps: 1000}
	}
	return Rate{Kbps: 6000}
}

// BestRate returns the fastest rate that a signal supports, for a peer with or
// without 802.11n. Two spatial streams are taken to cost 3 dB.
func BestRate(signal dot11.DBm, ht bool) Rate {
	choice := phy.Choice{Legacy: phy.OFDM}
	if ht {
		choice.HT = phy.MCSSet{0xff, 0xff}
	}
	return Rate(choice.Best(signal))
}

// Airtime returns how long a frame of size bytes takes, with preamble and FCS.
func (r Rate) Airtime(size int) time.Duration { return phy.Airtime(r.Kbps, size) }
