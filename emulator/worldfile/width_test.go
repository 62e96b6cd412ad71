package worldfile_test

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	. "github.com/wifistack/wifistack/emulator/worldfile" //nolint:revive // The tables read better without the prefix.
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/phymode"
)

// elementsOf returns the key for a beacon that describes a channel.
func elementsOf(freq dot11.Freq, width dot11.Width) string {
	span, _ := phy.Around(freq, width)
	return "elements: " + hex.EncodeToString(phymode.Usual(span).Append(nil))
}

func TestWidthsAndTheirDefaults(t *testing.T) {
	for keys, want := range map[string][2]int{
		"":                                 {2412, 0},
		"width: 40":                        {2412, 40},
		"width: 80":                        {5180, 80},
		"width: 160MHz":                    {5180, 160},
		"width: 80.0, channel: 157":        {5785, 80},
		"width: 160, security: enterprise": {5180, 160},
		"channel: 44, " + elementsOf(5220, dot11.Width80):            {5220, 80},
		"channel: 9, " + elementsOf(2452, dot11.Width40):             {2452, 40},
		"channel: 149, " + elementsOf(5745, dot11.Width160):          {5745, 80}, // the US reserves its upper half
		"width: 160, frequency: 6135, security: owe":                 {6135, 160},
		"width: 80, channel: 44, " + elementsOf(5220, dot11.Width80): {5220, 80},
	} {
		world, err := mustParse(t, "access_points: [{ssid: x, "+keys+"}]").Complete()
		require.NoError(t, err, keys)
		assert.Equal(t, want, [2]int{int(world.AccessPoints[0].Frequency), world.AccessPoints[0].Width}, keys)
		again, err := mustParse(t, string(world.Format())).Complete()
		require.NoError(t, err, keys)
		assert.Equal(t, world.AccessPoints, again.AccessPoints)
	}
}

func TestAnImpossibleWidthOrRadarNamesItsLineAndRemedy(t *testing.T) {
	const ap = "access_points:\n- name: ap\n  ssid: x\n  "
	for file, want := range map[string]string{
		ap + "width: 30": `w.yaml:4: width: expected 20, 40, 80 or 160 MHz`,
		ap + "channel: 6\n  width: 80": "w.yaml:5: width: 2.4 GHz has no room for 80 MHz: " +
			"use width 40, or a channel such as 36",
		ap + "channel: 165\n  width: 40":  "country US does not allow 40 MHz around channel 165: use width 20",
		ap + "channel: 132\n  width: 160": "channel 132 is part of no channel of 160 MHz: use width 80",
		ap + "width: 80\ncountry: '00'":   "country 00 allows no channel of 80 MHz on 5 GHz",
		ap + "width: 40\n  security: wep": "security wep rules out 802.11n",

		ap + "frequency: 7115\n  security: owe\n  width: 40": "use width 20, or a frequency such as 5955",

		ap + "width: 20\n  channel: 36\n  " + elementsOf(5180, dot11.Width80): "elements give this access point 80 MHz",

		ap + "channel: 36\nsteps:\n- radar: ap": `w.yaml:6: radar: "ap" is on channel 36, where it does not listen`,
		ap + "\nsteps:\n- radar: 36":            "36 is no radar channel in country US",
		ap + "\nsteps:\n- radar: 54":            "54 is no radar channel",
		ap + "\nsteps:\n- radar: pa":            `did you mean "ap"?`,
	} {
		_, err := Parse("w.yaml", []byte(file))
		assert.ErrorContains(t, err, want, file)
	}
	mustParse(t, ap+"channel: 36\n  width: 160\nsteps:\n- radar: ap")
}
