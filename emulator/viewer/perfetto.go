package viewer

import (
	"io"
	"slices"

	"github.com/wifistack/wifistack/internal/perfetto"
)

// WritePerfetto writes Trace Event JSON, with a process for each device, a track
// for each layer, and an arrow from each cause to its effect.
//
// A step's slice lasts until the last thing that it caused, or until the track's
// next step that it did not cause, so slices nest. Steps take no time on the
// virtual clock: those of one instant are set a microsecond apart.
func WritePerfetto(out io.Writer, t Trace) error {
	return perfetto.Write(out, slices.Values(t.Events), len(t.Events))
}
