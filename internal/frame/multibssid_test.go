package frame_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

func profileOf(ssid dot11.SSID, index byte) frame.Elements {
	return frame.Elements{}.With(frame.IDNontransmitted, 0x11, 0).WithSSID(ssid).With(frame.IDBSSIDIndex, index)
}

// multiple returns a Multiple BSSID element for up to eight networks.
func multiple(profiles ...frame.Elements) frame.Elements {
	data := frame.Elements{3}
	for _, profile := range profiles {
		data = data.With(0, profile...)
	}
	return frame.Elements{}.With(frame.IDMultipleBSSID, data...)
}

var (
	transmitter  = dot11.MAC{2, 0, 0, 0, 0, 0x16}
	speaksForTwo = slices.Concat(
		frame.Elements{}.WithSSID("Home").With(frame.IDCountry, 'D', 'E').With(frame.IDRSN, 1),
		multiple(profileOf("Guest", 1).WithExtension(frame.ExtNonInheritance, 1, byte(frame.IDRSN), 1, 36),
			profileOf("Things", 3)),
		multiple(frame.Elements{}.With(frame.IDRSN, 2).With(frame.IDRSNX, 0x20)), // the rest of the second
		frame.Elements{}.WithExtension(frame.ExtHEOperation, 7),
	)
)

func TestAProfileInheritsWhatItNeitherReplacesNorRefuses(t *testing.T) {
	begin := func(ssid dot11.SSID) frame.Elements {
		return frame.Elements{}.WithSSID(ssid).With(frame.IDCountry, 'D', 'E')
	}
	assert.Equal(t, []frame.Profile{
		{BSSID: dot11.MAC{2, 0, 0, 0, 0, 0x17}, Capability: 0x11, Elements: begin("Guest").With(frame.IDBSSIDIndex, 1)},
		{
			BSSID: dot11.MAC{2, 0, 0, 0, 0, 0x11}, Capability: 0x11,
			Elements: begin("Things").With(frame.IDRSN, 2).WithExtension(frame.ExtHEOperation, 7).
				With(frame.IDBSSIDIndex, 3).With(frame.IDRSNX, 0x20),
		},
	}, speaksForTwo.Profiles(transmitter))
}

func TestAProfileNeedsItsCapabilityAndAnIndex(t *testing.T) {
	whole := profileOf("a", 1)
	for _, bad := range []frame.Elements{profileOf("a", 0), profileOf("a", 47), whole[4:], whole[:7]} {
		assert.Empty(t, multiple(bad).Profiles(transmitter))
	}
}

// The attribute is split over two elements, after a capability attribute.
var awayTwice = frame.Elements{}.WithVendor(frame.VendorP2P, 2, 2, 0, 0x25, 0x09, 12, 15, 0, 1, 0, 2, 0x10, 0x27).
	WithVendor(frame.VendorP2P, 0, 0, 0xa0, 0x86, 1, 0, 0x78, 0x56, 0x34, 0x12)

func TestANoticeOfAbsence(t *testing.T) {
	const ms = time.Millisecond
	absence := frame.Absence{Count: 2, Duration: 10 * ms, Interval: 100 * ms, Start: 0x12345678}
	assert.Equal(t, []frame.Absence{absence}, awayTwice.Absences())
	for since, left := range map[time.Duration]time.Duration{-1: 0, 0: 10, 4: 6, 10: 0, 109: 1, 201: 0} {
		assert.Equal(t, left*ms, absence.Left(since*ms), "at %d ms", since)
	}
	absence.Count = 255
	assert.Equal(t, 9*ms, absence.Left(time.Hour+ms))
}

func FuzzProfilesAndAbsences(f *testing.F) {
	f.Add([]byte(speaksForTwo))
	f.Add([]byte(awayTwice))
	f.Fuzz(func(t *testing.T, bytes []byte) {
		for _, profile := range frame.Elements(bytes).Profiles(transmitter) {
			assert.True(t, profile.Elements.Valid())
		}
		for _, absence := range frame.Elements(bytes).Absences() {
			assert.LessOrEqual(t, absence.Left(time.Second), absence.Duration)
		}
	})
}
