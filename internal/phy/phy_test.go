package phy_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// The figures are from the rate tables of IEEE 802.11-2020 19.5 and 21.5, and 802.11ax-2021 27.5,
// as iw prints them.
func TestRatesAreTheStandards(t *testing.T) {
	for want, rate := range map[uint32]phy.Rate{
		6500:    phy.HTRate(0, dot11.Width20, false),
		72200:   phy.HTRate(7, dot11.Width20, true),
		130000:  phy.HTRate(15, dot11.Width20, false),
		300000:  phy.HTRate(15, dot11.Width40, true),
		29300:   phy.VHTRate(0, 1, dot11.Width80, false),
		866700:  phy.VHTRate(9, 2, dot11.Width80, true),
		3466700: phy.VHTRate(9, 4, dot11.Width160, true),
		8600:    phy.HERate(0, 1, dot11.Width20),
		286700:  phy.HERate(11, 2, dot11.Width20),
		1200900: phy.HERate(11, 2, dot11.Width80),
		2401900: phy.HERate(11, 2, dot11.Width160),
	} {
		assert.Equal(t, want, rate.Kbps, "%+v", rate)
	}
}

func TestTheRateFollowsSignalWidthAndAbility(t *testing.T) {
	ht, vht := phy.MCSSet{0xff, 0xff}, phy.MCSSet{0x3ff, 0x3ff}
	for name, c := range map[string]struct {
		choice phy.Choice
		signal dot11.DBm
		want   phy.Rate
	}{
		"only what is listed": {phy.Choice{Legacy: phy.LegacySet([]byte{0x82, 4})}, -30, phy.Rate{Kbps: 2000}},
		"legacy, weak":        {phy.Choice{Legacy: phy.OFDM}, -75, phy.Rate{Kbps: 18000}},
		"too weak for any":    {phy.Choice{HT: ht, Width: dot11.Width40}, -90, phy.HTRate(0, dot11.Width20, false)},
		"HT stops at 40 MHz":  {phy.Choice{HT: ht, Width: dot11.Width80}, -30, phy.HTRate(15, dot11.Width40, false)},
		"no MCS 9 on 20 MHz":  {phy.Choice{HT: ht, VHT: vht}, -30, phy.VHTRate(8, 2, dot11.Width20, false)},
		"width costs signal": {phy.Choice{VHT: vht, Width: dot11.Width80}, -55,
			phy.VHTRate(7, 2, dot11.Width80, false)},
		"the newest kind":   {phy.Choice{VHT: vht, HE: phy.MCSSet{0xfff}}, -30, phy.HERate(11, 1, dot11.Width20)},
		"nothing in common": {phy.Choice{}, -30, phy.Rate{}},
	} {
		assert.Equal(t, c.want, c.choice.Best(c.signal), name)
	}
}

func TestWideChannelsLieOnTheGrid(t *testing.T) {
	for _, c := range []struct {
		primary, center dot11.Freq // center 0: there is no such channel
		width           dot11.Width
	}{
		{2412, 2422, dot11.Width40}, {2462, 2452, dot11.Width40}, {2484, 0, dot11.Width40}, {2437, 0, dot11.Width80},
		{5200, 5190, dot11.Width40}, {5240, 5210, dot11.Width80}, {5320, 5250, dot11.Width160},
		{5720, 5690, dot11.Width80}, {5660, 0, dot11.Width160}, {5745, 5775, dot11.Width80}, {5160, 0, dot11.Width40},
		{5975, 6025, dot11.Width160}, {7115, 0, dot11.Width40}, {5935, 0, dot11.Width40},
	} {
		span, ok := phy.Around(c.primary, c.width)
		if assert.Equal(t, c.center != 0, ok, "%+v", c) && ok {
			assert.Equal(t, c.center, span.Center1)
			assert.Len(t, span.Channels(), c.width.MHz()/20)
			assert.Contains(t, span.Channels(), c.primary)
		}
	}
}

func TestANarrowerChannelKeepsThePrimary(t *testing.T) {
	split := phy.Span{Primary: 5220, Width: dot11.Width80Plus80, Center1: 5210, Center2: 5775}
	forty := phy.Span{Primary: 5220, Width: dot11.Width40, Center1: 5230}
	assert.True(t, split.Valid())
	assert.Equal(t, forty, split.Narrowed(dot11.Width40))
	assert.True(t, split.Holds(forty))
	assert.False(t, forty.Holds(split))
	assert.False(t, split.Holds(phy.Span{Primary: 5220, Width: dot11.Width40, Center1: 5210}))
	split.Center2 = 5290
	assert.False(t, split.Valid(), "segments that touch are 160 MHz")
}
