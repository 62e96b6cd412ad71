package air

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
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

// steps are the minimum input levels of IEEE 802.11-2020 tables 17-18 and 19-23,
// fastest first, with the rates that each allows.
var steps = [...]struct {
	level      dot11.DBm
	legacy, ht uint32
	mcs        uint8
}{
	{-61, 54000, 130000, 15},
	{-62, 54000, 117000, 14},
	{-63, 54000, 104000, 13},
	{-65, 54000, 78000, 12},
	{-66, 48000, 78000, 12},
	{-70, 36000, 52000, 11},
	{-74, 24000, 26000, 3},
	{-77, 18000, 19500, 2},
	{-79, 12000, 13000, 1},
	{-81, 9000, 6500, 0},
	{-82, 6000, 6500, 0},
}

// BestRate returns the fastest rate that a signal supports, for a peer with or
// without 802.11n. Two spatial streams are taken to cost 3 dB.
func BestRate(signal dot11.DBm, ht bool) Rate {
	i := 0
	for i < len(steps)-1 && signal < steps[i].level {
		i++
	}
	if ht {
		return Rate{Kbps: steps[i].ht, HT: true, MCS: steps[i].mcs}
	}
	return Rate{Kbps: steps[i].legacy}
}

// Airtime returns how long a frame of size bytes takes, with preamble and FCS.
func (r Rate) Airtime(size int) time.Duration {
	const fcs = 4
	preamble := 20 * time.Microsecond
	if r.Kbps < 6000 {
		preamble = 192 * time.Microsecond
	}
	return preamble + time.Duration((size+fcs)*8000/int(max(r.Kbps, 1)))*time.Microsecond
}
