package viewer

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
)

// mermaidLabel is the widest label that leaves a diagram fit for a slide.
const mermaidLabel = 60

// track is a lane: a layer of the main device, or another device.
type track struct {
	device string
	layer  trace.Layer
}

// WriteMermaid writes a Mermaid sequence diagram of the steps that the terminal
// shows: without housekeeping, and with repeats folded into notes.
func WriteMermaid(out io.Writer, t Trace) error {
	rows := tracefmt.Summarise(t.Events, t.Device)
	var lanes []track
	laneOf := func(e trace.Event) track {
		if e.Device == t.Device || e.Layer == trace.Air {
			return track{layer: e.Layer}
		}
		return track{device: e.Device}
	}
	shown := map[trace.ID]bool{}
	for _, row := range rows {
		shown[row.Event.ID] = true
		if lane := laneOf(row.Event); !slices.Contains(lanes, lane) {
			lanes = append(lanes, lane)
		}
	}
	order := append(trace.Layers(), "") // other devices come last
	slices.SortStableFunc(lanes, func(a, b track) int { return slices.Index(order, a.layer) - slices.Index(order, b.layer) })

	// nearest is the lane of each step, or of its nearest cause that is shown.
	nearest := map[trace.ID]track{}
	for _, e := range t.Events {
		nearest[e.ID] = nearest[e.Parent]
		if shown[e.ID] {
			nearest[e.ID] = laneOf(e)
		}
	}
	text := bufio.NewWriter(out) // it keeps its first error for Flush
	fmt.Fprintf(text, "sequenceDiagram\n    title %s\n", mermaidText(t.Title))
	for i, lane := range lanes {
		fmt.Fprintf(text, "    participant L%d as %s\n", i, mermaidText(lane.device+string(lane.layer)))
	}
	for _, row := range rows {
		e := row.Event
		from, to := slices.Index(lanes, cmp.Or(nearest[e.Parent], laneOf(e))), slices.Index(lanes, laneOf(e))
		label := mermaidText(strings.TrimSpace(e.Name + " " + tracefmt.Detail(e)))
		switch {
		case len(row.Folded) > 0:
			fmt.Fprintf(text, "    Note over L%d: %s\n", to, mermaidText(row.Note()))
		case e.Dir == trace.Up:
			fmt.Fprintf(text, "    L%d-->>L%d: %s\n", from, to, label)
		default:
			fmt.Fprintf(text, "    L%d->>L%d: %s\n", from, to, label)
		}
	}
	return text.Flush()
}

// mermaidText writes every sign that Mermaid or HTML might act on as an entity.
func mermaidText(text string) string {
	var out strings.Builder
	for _, r := range printable.Anchor(printable.Fit(printable.String(text), mermaidLabel)) {
		if r > unicode.MaxASCII || unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" _.,=()/-", r) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "#%d;", r)
		}
	}
	return out.String()
}
