package livemap

import (
	"encoding/json"
	"fmt"
	"net/url"
	"strconv"

	"github.com/wifistack/wifistack/emulator/internal/steptable"
	"github.com/wifistack/wifistack/sim/trace"
)

// wire answers with a step's bytes, or null if they are not kept.
func (s *Session) wire(query url.Values) (Reply, error) {
	id, err := stepNumber(query, "step")
	if err != nil {
		return nil, err
	}
	var found *trace.Wire
	if steps := s.between(id, id); len(steps) > 0 {
		found = steps[0].Wire
	}
	return func() ([]byte, error) { return json.Marshal(steptable.NewWire(found)) }, nil
}

// fields answers with the decoded fields of a range of steps, for the viewer to search.
func (s *Session) fields(query url.Values) (Reply, error) {
	first, err := stepNumber(query, "first")
	if err != nil {
		return nil, err
	}
	last, err := stepNumber(query, "last")
	if err != nil {
		return nil, err
	}
	steps := s.between(first, last)
	return func() ([]byte, error) { return json.Marshal(steptable.NewFields(steps)) }, nil
}

func stepNumber(query url.Values, key string) (trace.ID, error) {
	id, err := strconv.ParseUint(query.Get(key), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s must be the number of a step: %w", key, err)
	}
	return trace.ID(id), nil
}

// between returns those of the steps from first to last that are still kept.
func (s *Session) between(first, last trace.ID) []trace.Event {
	steps := s.journal.recorder.After(max(first, 1) - 1)
	for i, e := range steps {
		if e.ID > last {
			return steps[:i]
		}
	}
	return steps
}
