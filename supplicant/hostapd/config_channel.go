package hostapd

import (
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/phymode"
)

// channel14 is for 802.11b alone.
const channel14 dot11.Freq = 2484

// span returns the configured channel, with a missing middle filled in.
func (c *Config) span() Span {
	if c.Center1 != 0 || c.Center2 != 0 {
		return Span{Primary: c.Freq, Width: c.Width, Center1: c.Center1, Center2: c.Center2}
	}
	if advertised := c.advertisedSpan().Narrowed(c.Width); advertised.Width == c.Width {
		return advertised
	}
	span, _ := phy.Around(c.Freq, c.Width)
	return span
}

func (c *Config) advertisedSpan() Span {
	return frame.Elements(c.AdvertisedElements).Operation(c.Freq).Span
}

// tune puts the network on a channel, and keeps what it advertises true.
func (c *Config) tune(span Span) {
	if len(c.AdvertisedElements) > 0 && c.advertisedSpan() != span {
		c.AdvertisedElements = phymode.Retune(c.AdvertisedElements, span)
	}
	if len(c.AdvertisedElements) > 0 && span.Primary.Band() == dot11.Band6GHz {
		c.AdvertisedElements = phymode.Complete6GHz(c.AdvertisedElements, span)
	}
	c.Freq, c.Width, c.Center1, c.Center2 = span.Primary, span.Width, span.Center1, span.Center2
}

// mode returns the generations that the settings ask for, with those that they build on.
func (c *Config) mode() phymode.Mode {
	m := phymode.Mode{Operation: frame.Operation{Span: c.span()}, HTInfo: c.HTCapab, VHTInfo: c.VHTCapab}
	if c.forbidsHT() || c.Freq == channel14 {
		return m
	}
	switch c.Freq.Band() {
	case dot11.Band2GHz:
		m.HT, m.HE = c.HT || c.HE, c.HE
	case dot11.Band5GHz:
		m.HT, m.VHT, m.HE = c.HT || c.VHT || c.HE, c.VHT || c.HE, c.HE
	case dot11.Band6GHz:
		m.HE = true
	}
	return m
}

func (c *Config) usesWMM() bool {
	mode := c.mode()
	return c.WMM || mode.HT || mode.HE
}

func (c *Config) checkChannel() error {
	if !c.span().OnGrid() {
		return fmt.Errorf("channel %d is the primary of no such channel of %s; "+
			"choose a narrower one, or correct ht_capab and the centr_freq keys", c.Freq.Channel(), c.Width)
	}
	switch mode, own := c.mode(), len(c.AdvertisedElements) == 0; {
	case !own:
	case c.Width != dot11.Width20 && c.forbidsHT():
		return errors.New("WEP and TKIP allow only 20 MHz; add CCMP, or choose that width")
	case c.Width >= dot11.Width80 && !mode.VHT && !mode.HE:
		return fmt.Errorf("a channel of %s needs ieee80211ac=1 or ieee80211ax=1", c.Width)
	case c.Width == dot11.Width40 && !mode.HT && !mode.HE:
		return errors.New("a channel of 40 MHz needs ieee80211n=1")
	}
	return nil
}

// The values of vht_oper_chwidth and he_oper_chwidth.
const (
	chwidthUseHT = iota // 20 or 40 MHz, as ht_capab says
	chwidth80
	chwidth160
	chwidth80Plus80
)

// operKeys returns span as the values of vht_oper_chwidth and the two vht_oper_centr_freq keys.
func operKeys(span Span) (chwidth int, seg0, seg1 dot11.Channel) {
	return max(int(span.Width)-int(dot11.Width40), chwidthUseHT), span.Center().Channel(), span.Center2.Channel()
}
