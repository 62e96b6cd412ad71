package binder_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder"
)

func TestStructuredParcelablesCrossBetweenVersions(t *testing.T) {
	type pair struct{ a, b int32 }
	a := binder.FieldOf(binder.Int[int32]("a"), func(v *pair) *int32 { return &v.a })
	b := binder.FieldOf(binder.Int[int32]("b"), func(v *pair) *int32 { return &v.b })
	older, newer := binder.Structured("pair", a), binder.Structured("pair", a, b)

	var out binder.Parcel
	older.Write(&out, pair{1, 2})
	assert.Equal(t, []byte{1, 0, 0, 0, 8, 0, 0, 0, 1, 0, 0, 0}, out.Bytes())
	newer.Write(&out, pair{3, 4})
	newer.Write(&out, pair{5, 6})

	in := binder.ParcelOf(out.Bytes())
	assert.Equal(t, []pair{{1, 0}, {3, 0}, {5, 6}}, []pair{newer.Read(in), older.Read(in), newer.Read(in)})
	assert.NoError(t, in.Err())

	cut := binder.ParcelOf(out.Bytes()[:8])
	newer.Read(cut)
	assert.ErrorIs(t, cut.Err(), binder.BadParcelableException)
}
