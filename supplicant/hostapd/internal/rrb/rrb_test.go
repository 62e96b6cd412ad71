package rrb

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
)

func sample() []byte {
	f := Frame{To: dot11.Broadcast(), From: dot11.MAC{2, 0, 0, 1, 0, 1}, Kind: Pull}
	f.Clear, f.Secret = f.Clear.With(TagR0KH, []byte("hall")), f.Secret.With(TagIdentity, []byte("ana"))
	return f.Seal(Key{1})
}

func TestEveryByteButTheDestinationIsSigned(t *testing.T) {
	f, err := Parse(sample())
	require.NoError(t, err)
	require.ErrorIs(t, f.Open(Key{2}), ErrKey)
	require.NoError(t, f.Open(Key{1}))
	assert.Equal(t, "hall ana", string(f.Clear.Get(TagR0KH))+" "+string(f.Secret.Get(TagIdentity)))
	assert.Len(t, sample(), headerLen+minPayload)
	assert.NotContains(t, string(sample()), "ana")

	for i := len(f.To); i < len(sample()); i++ {
		changed := sample()
		changed[i] ^= 1
		if f, err := Parse(changed); err == nil {
			assert.Error(t, f.Open(Key{1}), "byte %d", i)
		}
	}
}

func TestWindow(t *testing.T) {
	var w Window
	start := ^uint32(0) - 3 // so that the numbers wrap
	at := func(n, seconds uint32) Sequence { return Sequence{7, start + n, seconds} }
	assert.Equal(t, Unsure, w.Accept(at(0, 5), time.Hour))
	w.Synchronize(at(1, 5), time.Hour)
	assert.Equal(t, Fresh, w.Accept(at(0, 5), time.Hour), "the frame that waited")
	assert.Equal(t, Replayed, w.Accept(at(0, 5), time.Hour))
	for n := uint32(3); n < 30; n++ {
		assert.Equal(t, Fresh, w.Accept(at(n, 6), time.Hour))
	}
	assert.Equal(t, Replayed, w.Accept(at(2, 6), time.Hour), "overtaken too often")
	assert.Equal(t, Unsure, w.Accept(at(30, 6), 2*time.Hour), "held back")
	assert.Equal(t, Unsure, w.Accept(Sequence{9, start + 30, 6}, time.Hour), "its sender has restarted")
}

func FuzzParse(f *testing.F) {
	f.Add(sample())
	f.Fuzz(func(t *testing.T, raw []byte) {
		if parsed, err := Parse(raw); err == nil {
			parsed.Clear.Sequence()
			assert.Less(t, len(parsed.Clear.Get(TagR0KH)), len(raw))
			assert.Error(t, parsed.Open(Key{2}))
		}
	})
}
