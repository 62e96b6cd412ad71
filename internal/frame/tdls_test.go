package frame_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
)

func TestAChannelsOwnOperatingClass(t *testing.T) {
	for _, c := range []struct {
		primary dot11.Freq
		width   dot11.Width
		class   byte
	}{
		{2412, dot11.Width20, 81}, {2412, dot11.Width40, 83}, {2462, dot11.Width40, 84},
		{5180, dot11.Width40, 116}, {5280, dot11.Width40, 120}, {5745, dot11.Width40, 126},
		{5180, dot11.Width80, 128}, {5500, dot11.Width160, 129}, {5975, dot11.Width80, 133},
	} {
		span, _ := phy.Around(c.primary, c.width)
		assert.Equal(t, frame.Elements{59, 2, c.class, c.class}, frame.Elements(nil).WithOwnClass(span), span)
	}
}

func FuzzTDLSParts(f *testing.F) {
	f.Add(frame.TDLS{Action: frame.TDLSTeardown}.Append(nil))
	f.Add([]byte(frame.Elements(nil).WithWMMParameters()))
	f.Fuzz(func(t *testing.T, data []byte) {
		if action, ok := (frame.Ethernet{Type: frame.EtherTypeTDLS, Payload: data}).TDLSAction(); ok {
			assert.EqualValues(t, data[2], action)
		}
		assert.Len(t, frame.Elements(nil).WithWMMParametersOf(data), 26)
	})
}
