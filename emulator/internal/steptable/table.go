// Package steptable turns a trace into the JSON that the viewer's script reads.
package steptable

import (
	"encoding/hex"
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/dissect"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// Trace is viewer.Trace, which describes its fields.
type Trace struct {
	Title   string
	Device  string
	Events  []trace.Event
	History []trace.Event
	Android map[string]worldfile.Android
}

func (t Trace) history() []trace.Event {
	if t.History != nil {
		return t.History
	}
	return t.Events
}

// Table is a trace as the page's script reads it. What many steps share is
// listed once, and the steps hold indexes.
type Table struct {
	Title    string        `json:"title"`
	Device   string        `json:"device"`
	Layers   []trace.Layer `json:"layers"`
	Machines []hsm.Diagram `json:"machines"`
	// MachinesOf names the machines of each phone, the main one first.
	MachinesOf map[string][]string `json:"machinesOf"`
	// StateNotes has the keys MACHINE.STATE.
	StateNotes map[string]string `json:"stateNotes"`
	Moves      []move            `json:"moves"`
	Points     []point           `json:"points"`
	Threads    []thread          `json:"threads"`
	Locations  []string          `json:"locations"`
	// Folds describes each run of repeats. Steps count them from 1.
	Folds   []string `json:"folds"`
	Details []string `json:"details"`
	// Steps are id, parent, microseconds, point, thread, location, fold, and 1 if it has bytes.
	Steps [][8]int64 `json:"steps"`
}

type point struct {
	Layer  trace.Layer     `json:"layer"`
	Dir    trace.Direction `json:"dir"`
	Name   string          `json:"name"`
	Source string          `json:"source"`
	Doc    string          `json:"doc"`
	Minor  bool            `json:"minor,omitempty"`
	Reason bool            `json:"reason,omitempty"`
	Link   linkChange      `json:"link,omitempty"`
}

type thread struct {
	Device  string `json:"device"`
	Process string `json:"process"`
	PID     int    `json:"pid"`
	Task    string `json:"task"`
}

type move struct {
	ID     trace.ID `json:"id"`
	Device string   `json:"device"`
	trace.StateChange
}

// New returns the table of a trace.
func New(t Trace) Table {
	t.Events = withRequestsShown(t)
	out := Table{
		Title: t.Title, Device: t.Device, Layers: trace.Layers(), Moves: []move{}, Steps: [][8]int64{},
		Machines: []hsm.Diagram{},
	}
	for _, e := range t.history() {
		if e.State != nil {
			out.Moves = append(out.Moves, move{e.ID, e.Device, *e.State})
		}
	}
	out.addMachines(t.Android)
	folds := map[trace.ID]int64{}
	for _, row := range tracefmt.Summarise(t.Events, t.Device) {
		if len(row.Folded) > 0 {
			out.Folds = append(out.Folds, row.Note())
		}
		for _, id := range row.Folded {
			folds[id] = int64(len(out.Folds))
		}
	}
	points, threads, locations := NewIndex(&out.Points), NewIndex(&out.Threads), NewIndex(&out.Locations)
	for _, e := range t.Events {
		hasWire := int64(0)
		if e.Wire != nil {
			hasWire = 1
		}
		out.Details = append(out.Details, tracefmt.Detail(e))
		out.Steps = append(out.Steps, [8]int64{
			int64(e.ID), int64(e.Parent), (e.Time - t.Events[0].Time).Microseconds(),
			points(point{e.Layer, e.Dir, e.Name, e.Source, e.Doc, e.Minor, isReason(e), linkChanges[e.Name]}),
			threads(thread{e.Device, e.Process, e.PID, e.Task}),
			locations(location(e.Location())),
			folds[e.ID], hasWire,
		})
	}
	return out
}

// withRequestsShown takes an outside program's questions out of the housekeeping. On a phone they are the depths of
// some larger job. Here they are all that can be seen of the program. A repeat stays where it is.
func withRequestsShown(t Trace) []trace.Event {
	if release, listed := t.Android[t.Device]; !listed || release != "" {
		return t.Events
	}
	events := slices.Clone(t.Events)
	previous := ""
	for i, e := range events {
		isRequest := e.Device == t.Device && e.Layer == trace.NL80211 && e.Dir == trace.Down && e.Wire != nil
		if !isRequest || e.Name == "ctrl_getfamily" {
			continue
		}
		if e.Minor && e.Detail != previous {
			events[i].Point = new(*e.Point)
			events[i].Minor = false
		}
		previous = e.Detail
	}
	return events
}

// NewIndex returns a function that gives a value's place in list, adding it if it is new.
func NewIndex[T comparable](list *[]T) func(T) int64 {
	places := map[T]int64{}
	return func(value T) int64 {
		place, ok := places[value]
		if !ok {
			place = int64(len(*list))
			places[value], *list = place, append(*list, value)
		}
		return place
	}
}

// location names a line by its package, so that the page holds no path of the machine that built it.
func location(frame runtime.Frame) string {
	function, _, _ := strings.Cut(frame.Function, "[") // type arguments have slashes too
	parent, last := path.Split(function)
	pkg, _, _ := strings.Cut(last, ".")
	file := path.Join(parent, pkg, path.Base(frame.File))
	return fmt.Sprintf("%s:%d", strings.TrimPrefix(file, "github.com/wifistack/wifistack/"), frame.Line)
}

// Wire is a step's bytes with their fields.
type Wire struct {
	Protocol trace.Protocol `json:"protocol"`
	Hex      string         `json:"hex"`
	Fields   []trace.Field  `json:"fields"`
}

// NewWire decodes a step's bytes. It returns nil for a step that has none.
func NewWire(w *trace.Wire) *Wire {
	if w == nil {
		return nil
	}
	return &Wire{w.Protocol, hex.EncodeToString(w.Bytes), dissect.Wire(*w)}
}
