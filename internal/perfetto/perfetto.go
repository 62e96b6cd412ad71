// Package perfetto writes a trace as Trace Event JSON, an entry at a time. viewer.WritePerfetto describes the result.
package perfetto

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"iter"
	"slices"

	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
)

// entry is one of the Trace Event format's. Times are in microseconds.
type entry struct {
	Phase    string   `json:"ph"`
	Name     string   `json:"name"`
	Category string   `json:"cat,omitempty"`
	PID      int32    `json:"pid"`
	TID      int32    `json:"tid"`
	Time     int64    `json:"ts"`
	Duration int64    `json:"dur,omitempty"`
	Flow     trace.ID `json:"id,omitempty"`
	Binding  string   `json:"bp,omitempty"`
	Args     args     `json:"args,omitzero"`
}

type args struct {
	Name      string   `json:"name,omitempty"`
	SortIndex int      `json:"sort_index,omitempty"`
	ID        trace.ID `json:"id,omitempty"`
	Parent    trace.ID `json:"parent,omitempty"`
	Detail    string   `json:"detail,omitempty"`
	Source    string   `json:"source,omitempty"`
}

// Write goes through its n events twice, as a slice's length depends on what follows it. In between it keeps
// 32 bytes of each.
func Write(out io.Writer, events iter.Seq[trace.Event], n int) error {
	l := layOut(events, n)
	buffer := bufio.NewWriter(out)
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	// The buffer keeps its first error, for the next write and for Flush.
	_, _ = buffer.WriteString(`{"traceEvents":[`)
	separator := ""
	for e := range l.entries(events) {
		text.Reset()
		text.WriteString(separator)
		separator = ","
		if err := encoder.Encode(e); err != nil {
			return err
		}
		if _, err := buffer.Write(bytes.TrimSuffix(text.Bytes(), []byte("\n"))); err != nil {
			return err
		}
	}
	_, _ = buffer.WriteString(`],"displayTimeUnit":"ms"}` + "\n")
	return buffer.Flush()
}

// entries yields the names of the processes and tracks, and then the steps.
func (l *layout) entries(events iter.Seq[trace.Event]) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		batch := l.names()
		flush := func() bool {
			for i := range batch {
				if !yield(&batch[i]) {
					return false
				}
			}
			return true
		}
		if !flush() {
			return
		}
		next := 0
		for e := range events {
			batch = l.appendStep(batch[:0], e, l.steps[next])
			next++
			if !flush() {
				return
			}
		}
	}
}

func (l *layout) names() (entries []entry) {
	for i, device := range l.devices {
		entries = append(entries, entry{Phase: "M", Name: "process_name", PID: int32(i + 1), Args: args{Name: device}})
	}
	for i, t := range l.tracks {
		tid, rank := int32(i+1), slices.Index(trace.Layers(), t.layer)+1
		entries = append(entries,
			entry{Phase: "M", Name: "thread_name", PID: t.pid, TID: tid, Args: args{Name: string(t.layer)}},
			entry{Phase: "M", Name: "thread_sort_index", PID: t.pid, TID: tid, Args: args{SortIndex: rank}})
	}
	return entries
}

// appendStep adds a step's slice, and the arrow from its cause if that is on another track.
func (l *layout) appendStep(entries []entry, e trace.Event, s slice) []entry {
	entries = append(entries, entry{
		Phase: "X", Name: e.Name, Category: string(e.Layer), PID: l.pid(s), TID: s.tid,
		Time: s.start, Duration: s.end - s.start,
		Args: args{ID: e.ID, Parent: e.Parent, Detail: tracefmt.Detail(e), Source: e.Source},
	})
	if s.parent < 0 || l.steps[s.parent].tid == s.tid {
		return entries
	}
	end := func(phase, binding string, at slice) entry {
		return entry{
			Phase: phase, Name: "causes", Category: "cause", PID: l.pid(at), TID: at.tid, Time: at.start,
			Flow: e.ID, Binding: binding,
		}
	}
	return append(entries, end("s", "", l.steps[s.parent]), end("f", "e", s))
}
