package binder_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/internal/testenv"
)

type record struct {
	Number int32
	Big    int64
	Flag   bool
	Text   []byte // any bytes, sent as a string
	Data   []byte
	Names  []string
}

var names = binder.List("names", binder.String[string]("name"))

func (r *record) WriteToParcel(p *binder.Parcel) {
	p.WriteInt32("number", r.Number)
	p.WriteInt64("big", r.Big)
	p.WriteBool("flag", r.Flag)
	p.WriteString("text", string(r.Text))
	p.WriteBytes("data", r.Data)
	names.Write(p, r.Names)
}

func (r *record) ReadFromParcel(p *binder.Parcel) {
	*r = record{p.ReadInt32(), p.ReadInt64(), p.ReadBool(), []byte(p.ReadString()), p.ReadBytes(), names.Read(p)}
}

func TestParcelHasAndroidsLayout(t *testing.T) {
	wire := testenv.Hex(`feffffff 0100000002000000 01000000
		04000000 6100 e900 3dd8 00de 0000 0000
		01000000 07 000000
		01000000 00000000 0000 0000`)
	want := record{-2, 2<<32 | 1, true, []byte("aé😀"), []byte{7}, []string{""}}
	var p binder.Parcel
	want.WriteToParcel(&p)
	assert.Equal(t, wire, p.Bytes())
	var got record
	got.ReadFromParcel(binder.ParcelOf(wire))
	assert.Equal(t, want, got)
}

func TestParcelRoundTrip(t *testing.T) {
	codec := binder.Value[record]("record")
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.Make[record]().Draw(t, "record")
		want.Names = append([]string(nil), want.Names...)
		var p binder.Parcel
		codec.Write(&p, want)
		require.Equal(t, want, codec.Read(&p))
		require.True(t, p.Err() == nil && p.Remaining() == 0)

		cut := binder.ParcelOf(p.Bytes()[:rapid.IntRange(0, len(p.Bytes())-1).Draw(t, "length")])
		codec.Read(cut)
		require.ErrorIs(t, cut.Err(), binder.ErrNotEnoughData)
	})
}

func FuzzParcel(f *testing.F) {
	var seed binder.Parcel
	(&record{Text: []byte("a\xff😀"), Names: []string{"x"}}).WriteToParcel(&seed)
	f.Add(seed.Bytes())
	f.Add(testenv.Hex("80ffffff ffffff7f"))
	f.Fuzz(func(t *testing.T, data []byte) {
		_ = binder.ParcelOf(data).ReadException()
		require.Nil(t, binder.ParcelOf(data).ReadBinder(), "bytes alone never give a reference")
		var first, second record
		p := binder.ParcelOf(data)
		if first.ReadFromParcel(p); p.Err() != nil {
			return
		}
		var again binder.Parcel
		first.WriteToParcel(&again)
		second.ReadFromParcel(&again)
		require.Equal(t, first, second)
	})
}

func TestWideAndSecretValues(t *testing.T) {
	var p binder.Parcel
	long, secret := binder.Long[int64]("long"), binder.Secret[string]("secret")
	long.Write(&p, -2)
	p.WriteFloat64("double", 1.5)
	secret.Write(&p, "a")
	require.Equal(t, testenv.Hex("feffffffffffffff 000000000000f83f 01000000 61000000"), p.Bytes())
	require.Equal(t, []any{int64(-2), 1.5, "a"}, []any{long.Read(&p), p.ReadFloat64(), secret.Read(&p)})
}

func TestServiceSpecificErrorKeepsItsCode(t *testing.T) {
	sent := &binder.ServiceSpecificError{Code: 8, Message: "no such network"}
	var out binder.Parcel
	out.WriteException(sent)

	got := binder.ParcelOf(out.Bytes()).ReadException()
	assert.Equal(t, sent, got)
	assert.ErrorIs(t, got, binder.ServiceSpecificException)
}
