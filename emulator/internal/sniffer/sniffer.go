// Package sniffer joins the air to radiotap, for a world's capture, a lab's, and hwsim0. Package radiotap cannot do
// that itself: mac80211 imports it, and must not reach the air.
package sniffer

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/radiotap"
	"github.com/wifistack/wifistack/sim/air"
)

// Header describes a transmission, as it is heard with a signal.
func Header(t air.Transmission, signal dot11.DBm) radiotap.Header {
	return radiotap.Header{TSF: t.Time, Freq: t.Freq, Rate: phy.Rate(t.Rate), Signal: signal}
}
