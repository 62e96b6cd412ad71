// Package collector paces Go's garbage collector for a large world.
//
// Go lets the heap double between collections, which there costs hundreds of megabytes. It also goes by the latest
// collection alone. Phones that boot together keep in step, so that one may find a thousand TLS handshakes under
// way, and the heap then grows to twice that brief peak.
package collector

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
)

// The room for garbage, in percent of what is live. Less room means more collections. A world runs on one core, so
// most of that work falls to another.
const (
	usualRoom = 50
	leastRoom = 12 // during a peak
)

var once sync.Once

// Economise paces the collector for the rest of the program's life, unless the user has set GOGC. expected is how
// many bytes will be live once the world has settled, so that the collector need not hurry on the way there.
func Economise(expected uint64) {
	if os.Getenv("GOGC") == "" {
		once.Do(func() { pace(&pacer{expected: expected}) })
	}
}

type pacer struct {
	expected uint64
	latest   [8]uint64 // the bytes that were live at the latest collections, the newest first
}

// pace sets the room, and has itself called again after the next collection.
func pace(p *pacer) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(p.room(live[0].Value.Uint64()))
	runtime.AddCleanup(new(pacer), pace, p) // any garbage will do
}

// room notes a collection, and returns a percentage that measures the room from what is usually live.
func (p *pacer) room(live uint64) int {
	const runtimeMinimum = 4 << 20 // which Go also scales by the percentage
	copy(p.latest[1:], p.latest[:])
	p.latest[0] = live
	usual := max(slices.Min(p.latest[:]), p.expected)
	return max(int(usual*(100+usualRoom)/max(live, runtimeMinimum))-100, leastRoom)
}
