// Package tracefmt writes a trace for a terminal or as JSON lines.
package tracefmt

import (
	"encoding/hex"
	"encoding/json"
	"io"

	"github.com/wifistack/wifistack/internal/dissect"
	"github.com/wifistack/wifistack/sim/trace"
)

// jsonEvent is a line of `trace --json`. Its fields are a promise to users.
type jsonEvent struct {
	ID      trace.ID           `json:"id"`
	Parent  trace.ID           `json:"parent,omitempty"`
	TimeUS  int64              `json:"time_us"`
	Device  string             `json:"device"`
	Layer   trace.Layer        `json:"layer"`
	Name    string             `json:"name"`
	Dir     trace.Direction    `json:"dir"`
	Detail  string             `json:"detail"`
	Process string             `json:"process"`
	PID     int                `json:"pid"`
	Task    string             `json:"task"`
	Minor   bool               `json:"minor,omitempty"`
	State   *trace.StateChange `json:"state,omitempty"`
	Wire    *jsonWire          `json:"wire,omitempty"`
	Finding
}

// Finding is what a job concluded at a step.
type Finding struct {
	// Roam is set on the step at which data could flow again.
	Roam *Roam `json:"roam,omitempty"`
}

// Roam says how long a roam stopped data.
type Roam struct {
	DataStoppedUS int64 `json:"data_stopped_us"`
	// StoppedAt is the step at which it stopped.
	StoppedAt trace.ID `json:"stopped_at"`
	// Keys says how the new ones were made.
	Keys   string `json:"keys"`
	Frames int    `json:"frames"`
}

type jsonWire struct {
	Protocol trace.Protocol `json:"protocol"`
	Hex      string         `json:"hex"`
	Fields   []trace.Field  `json:"fields,omitempty"`
}

// JSON writes one object for each event. With decode, the bytes that crossed a
// boundary come with their fields.
func JSON(out io.Writer, events []trace.Event, decode bool, findings map[trace.ID]Finding) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	for _, e := range events {
		line := jsonEvent{
			ID: e.ID, Parent: e.Parent, TimeUS: e.Time.Microseconds(), Device: e.Device,
			Layer: e.Layer, Name: e.Name, Dir: e.Dir, Detail: e.Detail,
			Process: e.Process, PID: e.PID, Task: e.Task, Minor: e.Minor, State: e.State,
			Finding: findings[e.ID],
		}
		if e.Wire != nil {
			line.Wire = &jsonWire{Protocol: e.Wire.Protocol, Hex: hex.EncodeToString(e.Wire.Bytes)}
			if decode {
				line.Wire.Fields = dissect.Wire(*e.Wire)
			}
		}
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	return nil
}
