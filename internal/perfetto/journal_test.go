package perfetto_test

import (
	"bytes"
	"encoding/json"
	"io"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/perfetto"
	"github.com/wifistack/wifistack/sim/trace"
)

var points = []trace.Point{{Layer: trace.Driver, Name: "tx"}, {Layer: trace.Air, Name: "<Beacon>", Source: "air.c"}}

// record makes n steps on three devices, in trees of seven.
func record(recorder *trace.Recorder, n int) {
	for i := range n {
		e := trace.Event{Point: &points[i%2], Device: "abc"[i%3:][:1], Time: time.Duration(i/5) * time.Millisecond}
		if i%7 > 0 {
			e.Parent = trace.ID(i - i%7/2)
		}
		recorder.Record(e, 0, "step «%d»", i)
	}
}

func TestAJournalWritesWhatARecorderKeeps(t *testing.T) {
	const limit = 3000
	for _, n := range []int{0, 1, 2048, limit, limit + 1, 4096, 9000} {
		journal := perfetto.NewJournal(limit)
		recorder := &trace.Recorder{Limit: limit, OnEvent: journal.Add}
		record(recorder, n)
		var want, got bytes.Buffer
		require.NoError(t, perfetto.Write(&want, slices.Values(recorder.Events()), min(n, limit)))
		require.NoError(t, journal.Write(&got))
		assert.True(t, json.Valid(got.Bytes()), n)
		assert.True(t, bytes.Equal(want.Bytes(), got.Bytes()), n)
		assert.Equal(t, min(n, limit), bytes.Count(got.Bytes(), []byte(`"ph":"X"`)))
	}
}

// gauge notes the live heap when the first bytes come, and when a megabyte more has.
type gauge struct {
	written int
	most    uint64
}

func (g *gauge) Write(p []byte) (int, error) {
	if g.written <= 0 {
		g.most = max(g.most, liveHeap())
		g.written = 1 << 20
	}
	g.written -= len(p)
	return len(p), nil
}

func liveHeap() uint64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func TestAnExportHoldsFewBytesOfEachStep(t *testing.T) {
	const steps = 50_000
	journal := perfetto.NewJournal(steps)
	before := liveHeap()
	record(&trace.Recorder{Limit: 1, OnEvent: journal.Add}, 3*steps)
	var out gauge
	require.NoError(t, journal.Write(&out))
	assert.Less(t, out.most, before+64*steps)
}

func TestAnExportReportsAFailedWrite(t *testing.T) {
	journal := perfetto.NewJournal(1000)
	record(&trace.Recorder{Limit: 1, OnEvent: journal.Add}, 1000)
	reader, writer := io.Pipe()
	require.NoError(t, reader.Close())
	assert.ErrorIs(t, journal.Write(writer), io.ErrClosedPipe)
}
