// Package chantext spells channels as the control sockets of both daemons do.
package chantext

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// Width names a width. ht is false on a channel that has only the rates from before 802.11n.
func Width(width dot11.Width, ht bool) string {
	if !ht {
		return "20 MHz (no HT)"
	}
	return width.String()
}

// Secondary is 1 if the secondary channel is above the primary, -1 if it is below, and 0 if there is none.
func Secondary(span phy.Span) int {
	switch {
	case span.Width == dot11.Width20:
		return 0
	case span.SecondaryAbove():
		return 1
	}
	return -1
}

// Switch returns the event for a channel switch that has been announced, or has finished.
func Switch(span phy.Span, ht, finished bool) string {
	name, enabled := "CTRL-EVENT-STARTED-CHANNEL-SWITCH", 0
	if finished {
		name = "CTRL-EVENT-CHANNEL-SWITCH"
	}
	if ht {
		enabled = 1
	}
	return fmt.Sprintf("%s freq=%d ht_enabled=%d ch_offset=%d ch_width=%s cf1=%d cf2=%d",
		name, span.Primary, enabled, Secondary(span), Width(span.Width, ht), span.Center(), span.Center2)
}
