package steptable

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/sim/trace"
)

// Fields is the decoded fields of many steps, without their bytes, for the page to search. Most fields recur, and so
// do whole messages, so each is listed once. Secrets are masked, as they are in a [Wire].
type Fields struct {
	// Lines are the fields as they are shown: "Name: value".
	Lines []string `json:"lines"`
	// Messages are lists of indexes into Lines.
	Messages [][]int64 `json:"messages"`
	// Steps are pairs of a step's id and an index into Messages.
	Steps [][2]int64 `json:"steps"`

	line     func(string) int64
	messages map[string]int64
}

// NewFields decodes the events that have bytes.
func NewFields(events []trace.Event) *Fields {
	f := &Fields{Lines: []string{}, Messages: [][]int64{}, Steps: [][2]int64{}, messages: map[string]int64{}}
	f.line = NewIndex(&f.Lines)
	for _, e := range events {
		f.Add(e.ID, NewWire(e.Wire))
	}
	return f
}

// Add lists the fields of a step, if it has bytes.
func (f *Fields) Add(id trace.ID, w *Wire) {
	if w == nil {
		return
	}
	message := f.appendLines([]int64{}, w.Fields)
	var key []byte
	for _, line := range message {
		key = binary.AppendVarint(key, line)
	}
	place, known := f.messages[string(key)]
	if !known {
		place = int64(len(f.Messages))
		f.messages[string(key)] = place
		f.Messages = append(f.Messages, message)
	}
	f.Steps = append(f.Steps, [2]int64{int64(id), place})
}

func (f *Fields) appendLines(message []int64, fields []trace.Field) []int64 {
	for _, field := range fields {
		text := field.Name
		if field.Value != "" {
			text += ": " + field.Value
		}
		message = append(message, f.line(text))
		message = f.appendLines(message, field.Children)
	}
	return message
}
