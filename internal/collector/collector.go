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
	usualRoom = 55
	leastRoom = 15
)

// smallHeap is what a large world is sure to need, so the collector need not hurry on the way there.
const smallHeap = 128 << 20

var once sync.Once

// Economise paces the collector for the rest of the program's life, unless the user has set GOGC.
func Economise() {
	if os.Getenv("GOGC") == "" {
		once.Do(func() { pace(new(history)) })
	}
}

// pace sets the room, and has itself called again after the next collection.
func pace(h *history) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(h.room(live[0].Value.Uint64()))
	runtime.AddCleanup(new(history), pace, h) // any garbage will do
}

// history is how many bytes were live at the latest collections, the newest first.
type history [4]uint64

// room notes a collection, and returns a percentage that measures the room from the least in the history.
func (h *history) room(live uint64) int {
	const runtimeMinimum = 4 << 20 // which Go also scales by the percentage
	*h = history{live, h[0], h[1], h[2]}
	goal := max(slices.Min(h[:])*(100+usualRoom)/100, smallHeap)
	return max(int(100*goal/max(live, runtimeMinimum))-100, leastRoom)
}
