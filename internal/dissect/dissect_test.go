package dissect_test

import (
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/dissect"
	"github.com/wifistack/wifistack/sim/trace"
)

var protocols = []trace.Protocol{
	trace.Parcel, trace.Control, trace.Netlink, trace.Dot11, trace.EAPOL, trace.DHCP, trace.Uevent,
	trace.DNS, trace.RADIUS, trace.HTTP,
}

// FuzzWire starts from one message of each step of a real connection.
func FuzzWire(f *testing.F) {
	desc, recorder := worldfile.Builtin(), &trace.Recorder{}
	desc.Devices[0].Networks = []worldfile.Network{{SSID: "Office", Security: dot11.WPA3, Passphrase: "battery-staple"}}
	w, err := emulator.Boot(desc, emulator.Options{Trace: recorder})
	require.NoError(f, err)
	w.Phones()[0].SetCharger(true)
	w.Sleep(10 * time.Second)
	require.True(f, w.Phones()[0].Status().Connected())
	require.NoError(f, w.Close())
	seen := map[*trace.Point]bool{}
	for _, e := range recorder.Events() {
		if e.Wire != nil && !seen[e.Point] {
			seen[e.Point] = true
			f.Add(byte(slices.Index(protocols, e.Wire.Protocol)), e.Wire.Bytes)
		}
	}
	for _, sample := range networkSamples(f) {
		f.Add(byte(slices.Index(protocols, sample.Protocol)), sample.Bytes)
	}
	f.Fuzz(func(t *testing.T, protocol byte, data []byte) {
		wire := trace.Wire{Protocol: protocols[int(protocol)%len(protocols)], Bytes: data}
		checkFields(t, dissect.Wire(wire), 0, len(data))
	})
}

// checkFields checks that siblings are in order, apart and within their parent.
func checkFields(t *testing.T, fields []trace.Field, from, to int) {
	for _, field := range fields {
		end := field.Offset + field.Length
		if field.Offset < from || end < field.Offset || end > to {
			t.Fatalf("%s is at %d to %d, outside %d to %d", field.Name, field.Offset, end, from, to)
		}
		checkText(t, field.Name)
		checkText(t, field.Value)
		checkFields(t, field.Children, field.Offset, end)
		from = end
	}
}

func checkText(t *testing.T, text string) {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		t.Fatalf("%q is not safe for a terminal", text)
	}
}
