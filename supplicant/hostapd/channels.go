package hostapd

import (
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// channelList is the radio's channels in one band, as the kernel last described them.
type channelList []Channel

func (d *Daemon) listChannels() (channelList, error) {
	list, err := d.driver.Channels(d.config.Freq.Band())
	if err != nil {
		return nil, fmt.Errorf("could not list the radio's channels: %w", err)
	}
	return list, nil
}

// get returns the zero Channel for one that is disabled.
func (list channelList) get(freq dot11.Freq) Channel {
	if i := slices.IndexFunc(list, func(c Channel) bool { return c.Freq == freq }); i >= 0 {
		return list[i]
	}
	return Channel{}
}

// permit returns why the rules forbid an access point on span, radar aside.
func (list channelList) permit(span Span) error {
	for _, freq := range span.Channels() {
		switch c := list.get(freq); {
		case c.Freq == 0:
			return refusal(span, freq, "DISABLED")
		case c.NoIR:
			return refusal(span, freq, "NO-IR")
		case c.No80 && span.Width >= dot11.Width80:
			return refusal(span, freq, "NO-80MHZ")
		case c.No160 && span.Width == dot11.Width160:
			return refusal(span, freq, "NO-160MHZ")
		}
	}
	switch primary := list.get(span.Primary); {
	case span.Width == dot11.Width20:
	case span.SecondaryAbove() && primary.No40Above:
		return refusal(span, span.Primary, "NO-HT40+")
	case !span.SecondaryAbove() && primary.No40Below:
		return refusal(span, span.Primary, "NO-HT40-")
	}
	return nil
}

func refusal(span Span, freq dot11.Freq, flag string) error {
	remedy := "another channel"
	if span.Width != dot11.Width20 {
		remedy = "another channel or a narrower one"
	}
	return fmt.Errorf("channel %d (%d MHz) not allowed for AP mode, flags: %s; choose %s, or a country that allows it",
		freq.Channel(), freq, flag, remedy)
}

// radarChannels returns the parts of span on which the radio must listen for radar.
func (list channelList) radarChannels(span Span) []Channel {
	var found []Channel
	for _, freq := range span.Channels() {
		if c := list.get(freq); c.Radar {
			found = append(found, c)
		}
	}
	return found
}

// dfsState returns the worst state of span's parts.
func (list channelList) dfsState(span Span) DFSState {
	state := DFSAvailable
	for _, c := range list.radarChannels(span) {
		if c.DFS == DFSUnavailable {
			return DFSUnavailable
		}
		state = min(state, c.DFS)
	}
	return state
}

// cacTime returns how long a check of span takes.
func (list channelList) cacTime(span Span) (longest time.Duration) {
	for _, c := range list.radarChannels(span) {
		longest = max(longest, c.CAC)
	}
	return longest
}

// candidates returns the permitted channels in a state, of the greatest width up to
// widest that has any. As in the real daemon, each has its lowest part as the primary.
func (list channelList) candidates(state DFSState, widest dot11.Width) []Span {
	var spans []Span
	for width := int(min(widest, dot11.Width160)); width >= 0 && len(spans) == 0; width-- {
		for _, c := range list {
			span, exists := phy.Around(c.Freq, dot11.Width(width))
			if exists && span.Channels()[0] == c.Freq && list.permit(span) == nil && list.dfsState(span) == state {
				spans = append(spans, span)
			}
		}
	}
	return spans
}
