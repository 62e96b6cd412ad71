package frame_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
)

var spans = []phy.Span{
	{Primary: 5180},
	{Primary: 5200, Width: dot11.Width40, Center1: 5190},
	{Primary: 5220, Width: dot11.Width80, Center1: 5210},
	{Primary: 5300, Width: dot11.Width160, Center1: 5250},
	{Primary: 5180, Width: dot11.Width80Plus80, Center1: 5210, Center2: 5775},
}

func TestOperationElementsAndAnnouncementsCarryEveryWidth(t *testing.T) {
	for _, span := range spans {
		es := frame.Elements(nil).WithHTOperation(span).WithVHTOperation(span).WithHEOperation(span, 1)
		assert.Equal(t, frame.Operation{Span: span, HT: true, VHT: true, HE: true}, es.Operation(span.Primary))

		sent := frame.ChannelSwitch{To: span, Count: 5, Quiet: true}
		read, _ := frame.Elements(nil).WithChannelSwitch(sent).ChannelSwitch(dot11.Band5GHz)
		assert.Equal(t, sent, read)

		six, ok := phy.Around(5975, span.Width)
		if ok {
			assert.Equal(t, frame.Operation{Span: six, HE: true},
				frame.Elements(nil).WithHEOperation(six, 1).Operation(5975))
		}
	}
}

func TestAnOperationElementThatContradictsTheOthersIsPassedOver(t *testing.T) {
	ht := frame.Elements(nil).WithHTOperation(spans[1])
	elsewhere := ht.With(frame.IDVHTOperation, 1, 58, 0, 0xfc, 0xff)
	assert.Equal(t, frame.Operation{Span: spans[1], HT: true}, elsewhere.Operation(5200))
	assert.Equal(t, frame.Operation{Span: phy.Span{Primary: 5180}}, ht.Operation(5180))
}

func FuzzRadioElements(f *testing.F) {
	f.Add([]byte(frame.Elements(nil).WithHTOperation(spans[3]).WithVHTOperation(spans[3]).
		WithHEOperation(phy.Span{Primary: 5975}, 1).WithChannelSwitch(frame.ChannelSwitch{To: spans[4]}).
		WithHECapabilities(frame.HECapabilities{PHY: [11]byte{frame.HEWidth160}})))
	f.Fuzz(func(t *testing.T, data []byte) {
		es := frame.Elements(data)
		for _, primary := range []dot11.Freq{2412, 5300, 5975} {
			assert.True(t, es.Operation(primary).Valid())
			if s, ok := es.ChannelSwitch(primary.Band()); ok && s.To.Primary != 0 {
				assert.True(t, s.To.Valid())
			}
		}
		if he, ok := es.HECapabilities(); ok {
			again, _ := frame.ParseHECapabilities(he.Bytes())
			assert.Equal(t, he, again)
		}
	})
}
