package nlclient

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/frame"
)

// HTStreams returns the most spatial streams that the radio has in any band, or 0 without 802.11n.
func (w *Wiphy) HTStreams() (streams uint8) {
	for _, part := range w.parts {
		for band := range part.Nested(unix.NL80211_ATTR_WIPHY_BANDS).All() {
			var ht frame.HTCapabilities
			copy(ht.MCS[:], band.Nested().Bytes(unix.NL80211_BAND_ATTR_HT_MCS_SET))
			streams = max(streams, ht.Rates().Streams())
		}
	}
	return streams
}
