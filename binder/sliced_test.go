package binder_test

import (
	"bytes"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
)

type mirror struct{}

var (
	mirrorInterface = &binder.Interface[mirror]{Descriptor: "test.IMirror"}
	words           = binder.SlicedList("words", binder.String[string]("word"))

	reflectWords = binder.Func1(mirrorInterface.Method(1, "words"),
		func(_ mirror, list []string) ([]string, error) { return list, nil }, words, words)
	reflectTexts = binder.Func2(mirrorInterface.Method(2, "texts"),
		func(_ mirror, a, b []byte) ([]byte, error) { return slices.Concat(a, b), nil },
		binder.SlicedBytes("a"), binder.SlicedBytes("b"), binder.SlicedBytes("both"))
)

func TestWhatExceedsTheBufferCrossesInSlicesBothWays(t *testing.T) {
	r := newRig(t)
	stub := mirrorInterface.NewStub(r.server, mirror{})
	r.Add(r.server, "mirror", stub)
	var list []string
	for i := range 100_000 {
		list = append(list, "word "+strconv.Itoa(i))
	}
	a, b := bytes.Repeat([]byte("abc"), 400_000), bytes.Repeat([]byte("defgh"), 200_001)
	for _, target := range []binder.Binder{r.Get(r.app, "mirror"), stub} {
		appBefore, serverBefore := r.app.Stats(), r.server.Stats()
		gotList, err := reflectWords(target, list)
		require.NoError(t, err)
		assert.True(t, slices.Equal(list, gotList))
		gotText, err := reflectTexts(target, a, b)
		require.NoError(t, err)
		assert.True(t, bytes.Equal(slices.Concat(a, b), gotText))
		assert.Equal(t, appBefore, r.app.Stats())
		assert.Equal(t, serverBefore, r.server.Stats())
	}
}

func TestAShortSlicedListIsAPlainOne(t *testing.T) {
	r := newRig(t)
	for _, list := range [][]string{nil, {"one", "two"}} {
		plain, sliced := r.app.NewParcel(), r.app.NewParcel()
		binder.List("words", binder.String[string]("word")).Write(plain, list)
		words.Write(sliced, list)
		assert.Equal(t, plain.Bytes(), sliced.Bytes())
	}
}
