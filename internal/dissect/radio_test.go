package dissect_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dissect"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/phymode"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/sim/trace"
)

// body dissects a management frame, which must decode to its last byte, and returns the field for its body.
func body(t *testing.T, kind frame.Kind, content []byte) trace.Field {
	raw := append(frame.Management(kind, dot11.Broadcast(), dot11.MAC{2}, dot11.MAC{2}).Append(nil), content...)
	fields := dissect.Wire(trace.Wire{Protocol: trace.Dot11, Bytes: raw})
	checkFields(t, fields, 0, len(raw))
	assert.Len(t, fields, 2)
	assert.NotRegexp(t, `(?m)^(Truncated|Data):`, lines(fields))
	return fields[1]
}

func lines(fields []trace.Field) string {
	var all strings.Builder
	for _, field := range fields {
		all.WriteString(field.Name + ": " + field.Value + "\n" + lines(field.Children))
	}
	return all.String()
}

func TestTheElementsOfWideChannels(t *testing.T) {
	five, _ := phy.Around(5200, dot11.Width160)
	six, _ := phy.Around(6135, dot11.Width80)
	next, _ := phy.Around(5745, dot11.Width80)
	es := phymode.Usual(six).Append(phymode.Usual(five).Append(nil)).
		WithChannelSwitch(frame.ChannelSwitch{To: next, Count: 5, Quiet: true})
	assert.Subset(t, strings.Split(lines(body(t, frame.KindProbeRequest, es).Children), "\n"), []string{
		"HT Capabilities: 2 streams, 40 MHz, short GI 20, short GI 40",
		"HT Operation: channel 40, secondary below",
		"VHT Capabilities: 2 streams, MCS 0-9, 160 MHz, short GI 80, short GI 160",
		"VHT Operation: 160 MHz around channel 50",
		"HE Capabilities: 2 streams, MCS 0-11, 80 MHz",
		"HE Operation: channel 37, 80 MHz around channel 39, color 1",
		"Channel Switch Announcement: to channel 149 in 5 beacons",
		"Secondary Channel Offset: above",
		"Channel Switch Wrapper: 80 MHz around channel 155",
	})
}

func TestActionFrames(t *testing.T) {
	for digits, want := range map[string]string{
		"03 00 01 1610 0000 a000":     "ADDBA request, TID 5, 64 buffers",
		"03 01 01 2500 1610 0000":     "ADDBA response, request declined (37), TID 5, 64 buffers",
		"03 02 0058 2700":             "DELBA, TID 5, from the originator, timeout (39)",
		"04 04 01 80 24 05":           "Extended channel switch, to channel 36 in 5 beacons",
		"08 00 3412":                  "SA Query request",
		"0a 08 01 00 00 020000000001": "BSS transition response, accept, 02:00:00:00:00:01",
		"15 02 12":                    "Operating mode notification, 80 MHz, 2 streams",
		"1e 63":                       "30",
	} {
		assert.Equal(t, want, body(t, frame.KindAction, testenv.Hex(digits)).Value)
	}
}
