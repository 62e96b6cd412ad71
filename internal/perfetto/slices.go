package perfetto

import (
	"iter"
	"slices"
	"time"

	"github.com/wifistack/wifistack/sim/trace"
)

// layout is where each step of a trace is drawn. Processes and tracks count from 1.
type layout struct {
	devices []string
	tracks  []track
	steps   []slice
}

type track struct {
	pid   int32
	layer trace.Layer
}

// slice is a step with a duration.
type slice struct {
	start, end int64
	tid        int32
	parent     int32 // an index, or -1
	// A step's effects, direct or not, are those whose order is above its own by less than size.
	order, size int32
}

func (l *layout) pid(s slice) int32 { return l.tracks[s.tid-1].pid }

func layOut(events iter.Seq[trace.Event], n int) *layout {
	l := &layout{steps: make([]slice, 0, n)}
	pids, tids := map[string]int32{}, map[track]int32{}
	var places places
	var origin time.Duration
	next := int64(0)
	for e := range events {
		if len(l.steps) == 0 {
			origin = e.Time
		}
		start := max(next, int64((e.Time-origin)/time.Microsecond))
		next = start + 1
		pid := number(pids, &l.devices, e.Device)
		tid := number(tids, &l.tracks, track{pid, e.Layer})
		l.steps = append(l.steps, slice{start: start, end: next, tid: tid, parent: places.of(e.Parent), size: 1})
		places.add(e.ID)
	}
	l.relate()
	l.nest()
	return l
}

// number returns a value's place in list, from 1, adding it if it is new.
func number[T comparable](numbers map[T]int32, list *[]T, value T) int32 {
	if numbers[value] == 0 {
		*list = append(*list, value)
		numbers[value] = int32(len(*list))
	}
	return numbers[value]
}

// places finds a step's index by its id. A recorder's ids have no gaps, and then take no memory.
type places struct {
	first    trace.ID
	unbroken int32
	later    map[trace.ID]int32 // from the first gap on
	count    int32
}

func (p *places) add(id trace.ID) {
	if p.count == 0 {
		p.first, p.later = id, map[trace.ID]int32{}
	}
	if p.count == p.unbroken && id == p.first+trace.ID(p.count) {
		p.unbroken++
	} else {
		p.later[id] = p.count
	}
	p.count++
}

// of returns -1 for a step that is not in the trace.
func (p *places) of(id trace.ID) int32 {
	if place, ok := p.later[id]; ok {
		return place
	}
	if id >= p.first && id-p.first < trace.ID(p.unbroken) {
		return int32(id - p.first)
	}
	return -1
}

// relate has each slice last as long as its effects, and gives it its order and size.
func (l *layout) relate() {
	steps := l.steps
	for i := range slices.Backward(steps) {
		if s := steps[i]; s.parent >= 0 {
			steps[s.parent].size += s.size
			steps[s.parent].end = max(steps[s.parent].end, s.end)
		}
	}
	// free holds the next order to give out under each step, and first that for roots.
	free := make([]int32, len(steps)+1)
	for i := range steps {
		s := &steps[i]
		s.order = free[s.parent+1]
		free[s.parent+1] += s.size
		free[i+1] = s.order + 1
	}
}

// deepest keeps a long chain of causes, such as a scan's channels, from becoming a tower.
const deepest = 6

// nest ends each slice where its track takes up something that it did not cause.
func (l *layout) nest() {
	open := make([][]*slice, len(l.tracks)+1)
	for i := range l.steps {
		s := &l.steps[i]
		stack := open[s.tid]
		for len(stack) > 0 {
			top := stack[len(stack)-1]
			if len(stack) < deepest && s.order > top.order && s.order < top.order+top.size {
				break
			}
			top.end, stack = min(top.end, s.start), stack[:len(stack)-1]
		}
		open[s.tid] = append(stack, s)
	}
}
