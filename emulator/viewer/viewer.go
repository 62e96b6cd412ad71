// Package viewer shows a trace: as a page for a browser, in a file or live
// beside a map of the world, and in the formats of Perfetto and Mermaid.
//
// The page is plain JavaScript, embedded here. It loads nothing from anywhere
// else, and its content security policy says so to the browser.
package viewer

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/wifistack/wifistack/emulator/internal/steptable"
	"github.com/wifistack/wifistack/emulator/internal/webpage"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/trace"
)

// Trace is what to show.
type Trace struct {
	Title string
	// Device is the one whose layers get a lane each.
	Device string
	// Events are the steps, oldest first. The first is at time 0.
	Events []trace.Event
	// History, if set, is all that was recorded, Events included. It tells
	// where the state machines stood when the first step was taken.
	History []trace.Event
	// Android, if set, is each phone's release, which decides the state machines to draw for it. A phone that is
	// not listed is known by the machines that move. A device with an empty release is no phone, but a
	// kernel that serves outside programs.
	Android map[string]worldfile.Android
}

// chunkSize is for how many steps the page unpacks the bytes at once.
const chunkSize = 256

// packed is a trace inside a page. Its parts are gzipped JSON.
type packed struct {
	Table     []byte   `json:"table"`
	ChunkSize int      `json:"chunkSize"`
	Wires     [][]byte `json:"wires"`
	Fields    []byte   `json:"fields"`
}

// WriteHTML writes one page that holds the trace and works offline.
func WriteHTML(out io.Writer, t Trace) error {
	zip := gzip.NewWriter(nil)
	table, err := pack(zip, steptable.New(steptable.Trace(t)))
	if err != nil {
		return err
	}
	data := packed{Table: table, ChunkSize: chunkSize}
	fields := steptable.NewFields(nil)
	for events := range slices.Chunk(t.Events, chunkSize) {
		wires := make([]*steptable.Wire, len(events))
		for i, e := range events {
			wires[i] = steptable.NewWire(e.Wire)
			fields.Add(e.ID, wires[i])
		}
		chunk, err := pack(zip, wires)
		if err != nil {
			return err
		}
		data.Wires = append(data.Wires, chunk)
	}
	data.Fields, err = pack(zip, fields)
	if err != nil {
		return err
	}
	encoded, err := json.Marshal(data)
	if err != nil {
		return err
	}
	return webpage.File.Write(out, t.Title, encoded)
}

func pack[T any](zip *gzip.Writer, value T) ([]byte, error) {
	var out bytes.Buffer
	zip.Reset(&out)
	err := errors.Join(json.NewEncoder(zip).Encode(value), zip.Close())
	return out.Bytes(), err
}
