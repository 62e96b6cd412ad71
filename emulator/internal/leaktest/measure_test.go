package leaktest

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"
)

// holdings is what the program holds at one moment.
type holdings struct {
	bytes, goroutines, descriptors int
	// places has the live bytes by where they were allocated, with -memprofilerate 1.
	places map[string]int
}

func measure() holdings {
	open, _ := os.ReadDir("/proc/self/fd") // a host without it counts none
	h := holdings{descriptors: len(open), goroutines: runtime.NumGoroutine()}
	// The second collection empties the pools, and the third takes what cleanups have let go of.
	for range 3 {
		runtime.GC()
		runtime.Gosched()
	}
	if runtime.MemProfileRate == 1 {
		h.places = livePlaces()
		for _, bytes := range h.places {
			h.bytes += bytes
		}
		return h
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	h.bytes = int(stats.HeapAlloc)
	return h
}

func livePlaces() map[string]int {
	n, _ := runtime.MemProfile(nil, false)
	records := make([]runtime.MemProfileRecord, 2*n)
	n, _ = runtime.MemProfile(records, false)
	places := map[string]int{}
	for _, record := range records[:n] {
		if place := placeOf(record.Stack()); place != "" && !strings.Contains(place, "measure_test.go") {
			places[place] += int(record.InUseBytes())
		}
	}
	return places
}

// placeOf returns the innermost lines of a stack that are ours.
func placeOf(stack []uintptr) string {
	const module, depth = "github.com/wifistack/wifistack/", 3
	var lines []string
	frames := runtime.CallersFrames(stack)
	for more := true; more && len(lines) < depth; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if strings.HasPrefix(frame.Function, module) && !strings.Contains(frame.File, "internal/ring") {
			lines = append(lines, fmt.Sprintf("%s:%d", strings.TrimPrefix(frame.File, module), frame.Line))
		}
	}
	return strings.Join(lines, " < ")
}

// growth lists the places that hold more than they did, the worst first.
func growth(before, after holdings) string {
	const most = 8
	if after.places == nil {
		return "add -memprofilerate 1 to see where"
	}
	gain := func(place string) int { return after.places[place] - before.places[place] }
	places := slices.SortedFunc(maps.Keys(after.places), func(a, b string) int { return cmp.Compare(gain(b), gain(a)) })
	var text strings.Builder
	for _, place := range places[:min(most, len(places))] {
		if gain(place) > 0 {
			fmt.Fprintf(&text, "%8d bytes  %s\n", gain(place), place)
		}
	}
	return text.String()
}
