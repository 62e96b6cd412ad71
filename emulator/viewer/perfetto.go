package viewer

import (
	"encoding/json"
	"io"
	"slices"
	"time"

	"github.com/wifistack/wifistack/emulator/internal/steptable"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
)

// traceEvent is an entry of the Trace Event format. Times are in microseconds.
type traceEvent struct {
	Phase    string    `json:"ph"`
	Name     string    `json:"name"`
	Category string    `json:"cat,omitempty"`
	PID      int64     `json:"pid"`
	TID      int64     `json:"tid"`
	Time     int64     `json:"ts"`
	Duration int64     `json:"dur,omitempty"`
	Flow     trace.ID  `json:"id,omitempty"`
	Binding  string    `json:"bp,omitempty"`
	Args     traceArgs `json:"args,omitzero"`
}

type traceArgs struct {
	Name      string   `json:"name,omitempty"`
	SortIndex int      `json:"sort_index,omitempty"`
	ID        trace.ID `json:"id,omitempty"`
	Parent    trace.ID `json:"parent,omitempty"`
	Detail    string   `json:"detail,omitempty"`
	Source    string   `json:"source,omitempty"`
}

type track struct {
	device string
	layer  trace.Layer
}

// WritePerfetto writes Trace Event JSON, with a process for each device, a track
// for each layer, and an arrow from each cause to its effect.
//
// A step's slice lasts until the last thing that it caused, or until the track's
// next step that it did not cause, so slices nest. Steps take no time on the
// virtual clock: those of one instant are set a microsecond apart.
func WritePerfetto(out io.Writer, t Trace) error {
	var devices []string
	var tracks []track
	deviceOf, trackOf := steptable.NewIndex(&devices), steptable.NewIndex(&tracks)
	steps := newSlices(t.Events)
	entries := []traceEvent{}
	for i, e := range t.Events {
		s := &steps[i]
		s.pid, s.tid = deviceOf(e.Device)+1, trackOf(track{e.Device, e.Layer})+1
	}
	nest(steps, len(tracks))
	for i, device := range devices {
		entries = append(entries, traceEvent{Phase: "M", Name: "process_name", PID: int64(i + 1), Args: traceArgs{Name: device}})
	}
	for i, k := range tracks {
		pid, tid := deviceOf(k.device)+1, int64(i+1)
		entries = append(entries,
			traceEvent{Phase: "M", Name: "thread_name", PID: pid, TID: tid, Args: traceArgs{Name: string(k.layer)}},
			traceEvent{Phase: "M", Name: "thread_sort_index", PID: pid, TID: tid, Args: traceArgs{SortIndex: slices.Index(trace.Layers(), k.layer) + 1}})
	}
	for i, e := range t.Events {
		s := steps[i]
		entries = append(entries, traceEvent{
			Phase: "X", Name: e.Name, Category: string(e.Layer), PID: s.pid, TID: s.tid, Time: s.start, Duration: s.end - s.start,
			Args: traceArgs{ID: e.ID, Parent: e.Parent, Detail: tracefmt.Detail(e), Source: e.Source},
		})
		if s.parent >= 0 && steps[s.parent].tid != s.tid {
			from := steps[s.parent]
			entries = append(entries,
				traceEvent{Phase: "s", Name: "causes", Category: "cause", PID: from.pid, TID: from.tid, Time: from.start, Flow: e.ID},
				traceEvent{Phase: "f", Name: "causes", Category: "cause", PID: s.pid, TID: s.tid, Time: s.start, Flow: e.ID, Binding: "e"})
		}
	}
	return json.NewEncoder(out).Encode(struct {
		Events []traceEvent `json:"traceEvents"`
		Unit   string       `json:"displayTimeUnit"`
	}{entries, "ms"})
}

// slice is a step with a duration.
type slice struct {
	pid, tid   int64
	parent     int // an index, or -1
	start, end int64
	// A step's effects, direct or not, are those whose order is above its own by less than size.
	order, size int
}

func newSlices(events []trace.Event) []slice {
	steps := make([]slice, len(events))
	places := map[trace.ID]int{}
	next := int64(0)
	for i, e := range events {
		start := max(next, int64((e.Time-events[0].Time)/time.Microsecond))
		next, places[e.ID] = start+1, i+1
		steps[i] = slice{parent: places[e.Parent] - 1, start: start, end: next, size: 1}
	}
	for i := range slices.Backward(steps) {
		if s := steps[i]; s.parent >= 0 {
			steps[s.parent].size += s.size
			steps[s.parent].end = max(steps[s.parent].end, s.end)
		}
	}
	// free holds the next order to give out under each step, and first that for roots.
	free := make([]int, len(steps)+1)
	for i := range steps {
		s := &steps[i]
		s.order = free[s.parent+1]
		free[s.parent+1] += s.size
		free[i+1] = s.order + 1
	}
	return steps
}

// deepest keeps a long chain of causes, such as a scan's channels, from becoming a tower.
const deepest = 6

// nest ends each slice where its track takes up something that it did not cause.
func nest(steps []slice, tracks int) {
	open := make([][]*slice, tracks+1)
	for i := range steps {
		s := &steps[i]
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
