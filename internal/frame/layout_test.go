package frame_test

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
)

// fieldsOf returns those of a layout, in the order in which it declares them.
func fieldsOf(layout reflect.Value) (fields []frame.Field) {
	if field, ok := layout.Interface().(frame.Field); ok {
		return []frame.Field{field}
	}
	if layout.Kind() == reflect.Struct {
		for _, member := range layout.Fields() {
			fields = append(fields, fieldsOf(member)...)
		}
	}
	return fields
}

func TestEachFieldBeginsWhereAnotherEnds(t *testing.T) {
	of := reflect.ValueOf
	for _, layout := range []reflect.Value{
		of(frame.AbsenceLayout), of(frame.ActionLayout), of(frame.AddBARequestLayout),
		of(frame.AddBAResponseLayout), of(frame.AssocRequestLayout), of(frame.AssocResponseLayout),
		of(frame.AuthLayout), of(frame.BSSLoadLayout), of(frame.BTMQueryLayout), of(frame.BTMRequestLayout),
		of(frame.BTMResponseLayout), of(frame.BeaconLayout), of(frame.ChannelSwitchLayout), of(frame.CountryLayout),
		of(frame.DelBALayout), of(frame.ElementLayout), of(frame.ExtendedSwitchLayout),
		of(frame.FastTransitionLayout), of(frame.GTKLayout), of(frame.HECapabilitiesLayout),
		of(frame.HEOperationLayout), of(frame.HTCapabilitiesLayout), of(frame.HTOperationLayout),
		of(frame.HeaderLayout), of(frame.IGTKLayout), of(frame.LinkIdentifierLayout), of(frame.MMELayout),
		of(frame.MeshConfigLayout), of(frame.MeshControlLayout), of(frame.MeshSwitchLayout),
		of(frame.MobilityDomainLayout), of(frame.NeighborReportLayout), of(frame.OWEDHLayout),
		of(frame.P2PAttributeLayout), of(frame.PathErrorLayout), of(frame.PathStationLayout),
		of(frame.PathTargetsLayout), of(frame.PeeringFrameLayout), of(frame.PeeringLayout), of(frame.SAQueryLayout),
		of(frame.SixGHzLayout), of(frame.TIMLayout), of(frame.TerminationLayout), of(frame.TimeoutLayout),
		of(frame.TrailLayout), of(frame.VHTCapabilitiesLayout), of(frame.VHTOperationLayout), of(frame.WMMLayout),
	} {
		ends := []int{0, frame.ActionLayout.Action.End()} // an Action frame's layout begins after those two bytes
		fields := fieldsOf(layout)
		for _, field := range fields {
			ends = append(ends, field.End())
		}
		assert.NotEmpty(t, fields)
		for _, field := range fields {
			if !field.IsTail() {
				assert.Contains(t, ends, field.At, "%+v", layout)
			}
		}
	}
	assert.Equal(t, frame.HeaderLen, frame.HeaderLayout.Sequence.End())
	assert.Equal(t, frame.BeaconFixedLen, frame.BeaconLayout.Capability.End())
	assert.Equal(t, frame.HTCapabilitiesLen, frame.HTCapabilitiesLayout.Antennas.End())
	assert.Equal(t, frame.VHTCapabilitiesLen, frame.VHTCapabilitiesLayout.TxHighest.End())
}

func TestReadingABeaconAllocatesNothing(t *testing.T) {
	span := phy.Span{Primary: 5180, Width: dot11.Width80, Center1: 5210}
	es := frame.Elements{}.WithTraffic(frame.TIM{AIDs: []uint16{9}}).WithWMMParameters().
		WithCountry("DE", []frame.ChannelRange{{First: 36, Count: 4, MaxPower: 23}}).
		WithHTCapabilities(frame.TwoStreamHT(0)).WithHTOperation(span).WithVHTOperation(span).
		WithHECapabilities(frame.HECapabilities{}).WithHEOperation(span, 1)
	bytes := frame.Beacon{Elements: es}.Append(frame.Header{Kind: frame.KindBeacon}.Append(nil))
	var understood bool
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		f, _ := frame.Parse(bytes)
		beacon, _ := frame.ParseBeacon(f.Body)
		_, ht := beacon.Elements.HTCapabilities()
		_, he := beacon.Elements.HECapabilities()
		understood = ht && he && beacon.Elements.HasTrafficFor(9) && beacon.Elements.Operation(5180).Span == span
		for run := range beacon.Elements.ChannelRanges() {
			understood = understood && run.MaxPower == 23
		}
		for e := range beacon.Elements.All() {
			for _, demanded := range e.Admission() {
				understood = understood && !demanded
			}
		}
	}))
	assert.True(t, understood)
}
