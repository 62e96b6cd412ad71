package dot11

import "strconv"

// Width is how much spectrum a channel takes. The values are those of Android's
// ScanResult.CHANNEL_WIDTH_*, so the zero value is 20 MHz.
type Width uint8

// The widths.
const (
	Width20 Width = iota
	Width40
	Width80
	Width160
	Width80Plus80 // two 80 MHz segments that do not touch
)

// MHz returns the width of all the channel's segments together.
func (w Width) MHz() int { return 20 << min(w, Width160) }

func (w Width) String() string {
	if w == Width80Plus80 {
		return "80+80 MHz"
	}
	return strconv.Itoa(w.MHz()) + " MHz"
}

// Format is what must be known, besides its MCS index, to name a rate. The zero
// value is that of 802.11n on 20 MHz with the long guard interval, and of the
// rates before 802.11n.
type Format struct {
	VHT, HE bool // 802.11ac, 802.11ax
	// Streams counts the spatial streams of a VHT or HE rate. An HT index includes them.
	Streams uint8
	Width   Width
	ShortGI bool // HT and VHT only
}
