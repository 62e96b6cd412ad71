package selector

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// The first nine figures are those that Android's own tests expect of its predictor.
func TestPredictedThroughput(t *testing.T) {
	const unreported = -1
	ac, ax := Radio{wifi.Standard11AC, dot11.Width80}, Radio{wifi.Standard11AX, dot11.Width160}
	for name, c := range map[string]struct {
		radio    Radio
		standard wifi.Standard
		width    dot11.Width
		level    dot11.DBm
		freq     dot11.Freq
		load     int
		want     int
	}{
		"a full channel":         {ac, wifi.Standard11AC, dot11.Width20, 0, 2412, 255, 0},
		"80 MHz at its best":     {ac, wifi.Standard11AC, dot11.Width80, -50, 5180, 0, 866},
		"weak":                   {ac, wifi.Standard11AC, dot11.Width80, -80, 5180, 0, 41},
		"weak, the default load": {ac, wifi.Standard11AC, dot11.Width80, -80, 5180, unreported, 31},
		"20 MHz":                 {ac, wifi.Standard11AC, dot11.Width20, -20, 2437, 0, 192},
		"legacy":                 {ac, wifi.StandardLegacy, dot11.Width20, -50, 5180, 0, 54},
		"legacy and weak":        {ac, wifi.StandardLegacy, dot11.Width20, -80, 5180, unreported, 11},
		"802.11n":                {ac, wifi.Standard11N, dot11.Width20, -50, 2437, 0, 144},
		"40 MHz under load":      {ac, wifi.Standard11AC, dot11.Width40, -66, 5180, 80, 103},

		"2.4 GHz is assumed busy":      {ac, wifi.Standard11N, dot11.Width20, -50, 2437, unreported, 90},
		"no better than the radio":     {ac, wifi.Standard11AX, dot11.Width160, -30, 5180, 0, 866},
		"802.11ax":                     {ax, wifi.Standard11AX, dot11.Width80, -30, 5180, 0, 1200},
		"6 GHz makes up for its width": {ax, wifi.Standard11AX, dot11.Width80, -80, 5955, 0, 144},
	} {
		elements := frame.Elements{}.WithHTCapabilities(frame.TwoStreamHT(0))
		if c.load != unreported {
			elements = elements.With(frame.IDBSSLoad, 1, 0, byte(c.load), 0, 0)
		}
		assert.Equal(t, c.want, predictThroughput(c.radio, wifi.ScanResult{
			Standard: c.standard, ChannelWidth: c.width, Level: c.level, Frequency: c.freq,
			Elements: wifi.Elements(elements),
		}), name)
	}
}

func TestScores(t *testing.T) {
	// At -60 dBm on 5 GHz the signal gives its most, 60, and 433 Mbit/s give 120.
	const plain = 60 + 120 + 40 + 500 + 1000 + 1000 + 1000
	for name, c := range map[string]struct {
		change func(*Candidate)
		want   int
	}{
		"saved and secure":          {func(*Candidate) {}, plain},
		"louder is no better":       {func(c *Candidate) { c.Level = -30 }, plain},
		"4 a dB below sufficient":   {func(c *Candidate) { c.Level = -75 }, plain - 20},
		"2.4 GHz saturates earlier": {func(c *Candidate) { c.Frequency = 2412 }, plain - 12},
		"slowly beyond 800":         {func(c *Candidate) { c.Throughput = 1120 }, plain - 120 + 221 + 20},
		"speed has a limit":         {func(c *Candidate) { c.Throughput = 9000 }, plain - 120 + 320},
		"open":                      {func(c *Candidate) { c.secure = false }, plain - 40},
		"suggested":                 {func(c *Candidate) { c.saved = false }, plain - 500},
		"metered":                   {func(c *Candidate) { c.metered = true }, plain - 1000},
		"untrusted":                 {func(c *Candidate) { c.trusted = false }, plain - 2500},
		"current":                   {func(c *Candidate) { c.current = true }, plain + 36},
		"current and slow":          {func(c *Candidate) { c.current, c.Throughput = true, 0 }, plain - 120 + 16},
		"the user's last choice":    {func(c *Candidate) { c.lastSelected, c.metered = true, true }, 1_000_180},
		"no internet":               {func(c *Candidate) { c.noInternet = true }, 0},
		"none expected":             {func(c *Candidate) { c.noInternet, c.noInternetExpected = true, true }, plain},
		"current without internet":  {func(c *Candidate) { c.noInternet, c.current = true, true }, plain - 180},
	} {
		candidate := Candidate{
			ScanResult: wifi.ScanResult{Level: -60, Frequency: 5180}, Throughput: 433,
			secure: true, saved: true, trusted: true, usedSinceBoot: true,
		}
		c.change(&candidate)
		assert.Equal(t, c.want, scoreCandidate(candidate, true).total, name)
	}
}
