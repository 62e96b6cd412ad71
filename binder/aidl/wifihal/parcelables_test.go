package wifihal

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/internal/testenv"
)

func flatten[T any](codec binder.Codec[T], v T) []byte {
	var p binder.Parcel
	codec.Write(&p, v)
	return p.Bytes()
}

func TestAModeHasStableAIDLsLayout(t *testing.T) {
	mode := ChipMode{ID: 3, Combinations: [][]Limit{{{Types: []IfaceType{IfaceAP}, MaxIfaces: 2}}}}
	wire := testenv.Hex("01000000 2c000000 03000000 01000000" + // present, size, id, one combination
		"01000000 1c000000 01000000" + // present, size, one limit
		"01000000 10000000 01000000 01000000 02000000") // present, size, one type, AP, maxIfaces
	assert.Equal(t, wire, flatten(chipMode, mode))
	assert.Equal(t, mode, chipMode.Read(binder.ParcelOf(wire)))
}

// survives checks that whatever can be read comes back the same from being written.
func survives[T any](t *testing.T, codec binder.Codec[T], data []byte) {
	p := binder.ParcelOf(data)
	v := codec.Read(p)
	if p.Err() == nil {
		assert.Equal(t, v, codec.Read(binder.ParcelOf(flatten(codec, v))))
	}
}

func FuzzParcelables(f *testing.F) {
	links := []LinkStats{{Freq: 2412, Voice: PacketStats{Tx: 1}}}
	f.Add(flatten(linkLayerStats, LinkLayerStats{Links: links, TimeMillis: 9}))
	f.Add(flatten(chipMode, ChipMode{ID: 3, Combinations: [][]Limit{{{MaxIfaces: 1}}}}))
	f.Add(flatten(countryCode, "DE"))
	f.Fuzz(func(t *testing.T, data []byte) {
		survives(t, linkLayerStats, data)
		survives(t, chipMode, data)
		survives(t, usableChannel, data)
		survives(t, macAddress, data)
		survives(t, countryCode, data)
	})
}
