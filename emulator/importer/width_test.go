package importer_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
)

// widths has a word for each access point: its width, and on 2.4 GHz the side of a second half that is not the usual.
func widths(world worldfile.World) string {
	var words []string
	for _, ap := range world.AccessPoints {
		word := fmt.Sprint(cmp.Or(ap.Width, 20))
		if op := frame.Elements(ap.Elements).Operation(ap.Frequency); op.Width == dot11.Width40 && ap.Frequency < 3000 {
			word += fmt.Sprintf("@%d", op.Center1)
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func TestWidthsInIwScans(t *testing.T) {
	ht := func(side string) string { return "\tHT operation:\n\t\t * secondary channel offset: " + side + "\n" }
	vht := func(width string, first, second int) string {
		return ht("above") + fmt.Sprintf("\tVHT operation:\n\t\t * channel width: %s\n"+
			"\t\t * center freq segment 1: %d\n\t\t * center freq segment 2: %d\n", width, first, second)
	}
	const owe = "\tRSN:\t * Version: 1\n\t\t * Authentication suites: OWE\n"
	he := func(width string, first, second int) string {
		return owe + fmt.Sprintf("\tHE Operation:\n\t\t6 GHz Operation Information: 0x\n\t\t\tChannel Width: %s\n"+
			"\t\t\tCenter Frequency Segment 0: %d\n\t\t\tCenter Frequency Segment 1: %d\n", width, first, second)
	}
	for _, test := range []struct {
		freq              int
		lines, want, note string
	}{
		{2437, ht("no secondary"), "20", ""},
		{2437, ht("above"), "40", ""},
		{2437, ht("below"), "40@2427", ""},
		{2462, ht("above"), "20", "x from 40 MHz to 20 MHz"},
		{2412, vht("1 (80 MHz)", 42, 0), "40", ""},
		{5180, vht("0 (20 or 40 MHz)", 0, 0), "40", ""},
		{5180, vht("1 (80 MHz)", 42, 0), "80", ""},
		{5180, vht("1 (80 MHz)", 42, 50), "160", ""},
		{5180, vht("2 (160 MHz)", 50, 0), "160", ""},
		{5180, vht("1 (80 MHz)", 42, 155), "80", "x from 80+80 MHz to 80 MHz"},
		{5745, vht("1 (80 MHz)", 155, 163), "80", "x from 160 MHz to 80 MHz"},
		{6135, he("40 MHz", 35, 0), "40", ""},
		{6135, he("80+80 or 160 MHz", 39, 47), "160", ""},
		{6135, owe + "\tUnknown Extension ID (36): f0 3f 02 01 fc ff 25 02 27 00 06\n", "80", ""},
	} {
		scan := fmt.Sprintf("BSS 02:00:00:00:00:01(on wlan0)\n\tfreq: %d\n\tcapability: ESS (0x0001)\n"+
			"\tsignal: -50 dBm\n\tSSID: x\n%s", test.freq, test.lines)
		for _, form := range []string{scan, strings.ToUpper(strings.ReplaceAll(scan, "\t", ""))} {
			world, notes := load(t, []byte(form))
			assert.Equal(t, test.want, widths(world), form)
			assert.Equal(t, test.note == "", notes == "", notes)
			assert.Contains(t, strings.ToLower(notes), strings.ToLower(test.note))
		}
	}
}

func TestWidthsInLists(t *testing.T) {
	world, _ := load(t, []byte(airportList))
	assert.Equal(t, "40 80 40@2452 20 20 20", widths(world))

	world, notes := load(t, []byte("SSID  FREQ      BANDWIDTH  SECURITY\n"+
		"a     5180 MHz  80 MHz     WPA2\nb     6135 MHz  320 MHz    WPA3\nc     2412 MHz  0 MHz      WPA2\n"))
	assert.Equal(t, "80 160 20", widths(world))
	assert.Empty(t, world.AccessPoints[0].Elements, "a width alone needs none")
	assert.Contains(t, notes, "b from 320 MHz to 160 MHz")
}

func TestWidthsInSamples(t *testing.T) {
	for name, want := range map[string]string{
		"captures/beacon-dfs-ft-sae.pcapng":  "80",
		"iw-scan/wireless-tools-iw-scan.txt": "20 20 20 80 20 20 20 20",
	} {
		world, _ := load(t, sample(t, name))
		assert.Equal(t, want, widths(world), name)
	}
}
