package tracefmt

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/sim/trace"
)

// Row is one line of a summary: a step, or a note on the steps left out there.
type Row struct {
	// Event is the step, or the first of those left out.
	Event trace.Event
	// Folded are the steps left out. It is empty for a step.
	Folded []trace.ID

	tallies []tally
	onAir   bool // some of the folded steps are frames, and only those are tallied
}

// tally counts the folded steps of one name.
type tally struct {
	name        string
	count       int
	first, last string // details
}

// Note says what was left out.
func (r Row) Note() string {
	if t := r.tallies; len(t) == 1 && t[0].count > 1 && t[0].first != t[0].last {
		return fmt.Sprintf("%s ×%d, %s to %s", t[0].name, t[0].count, t[0].first, t[0].last)
	} else if len(t) == 1 && t[0].count == 1 {
		return t[0].name + ", " + t[0].first
	}
	parts := make([]string, len(r.tallies))
	for i, t := range r.tallies {
		parts[i] = t.name
		if t.count > 1 {
			parts[i] += fmt.Sprint(" ×", t.count)
		}
	}
	return strings.Join(parts, ", ")
}

func (r *Row) fold(e trace.Event) {
	r.Folded = append(r.Folded, e.ID)
	if frame := e.Layer == trace.Air; frame && !r.onAir {
		r.Event, r.onAir, r.tallies = e, true, nil
	} else if !frame && r.onAir {
		return
	}
	i := slices.IndexFunc(r.tallies, func(t tally) bool { return t.name == e.Name })
	if i < 0 {
		i, r.tallies = len(r.tallies), append(r.tallies, tally{name: e.Name, first: e.Detail})
	}
	r.tallies[i].count++
	r.tallies[i].last = e.Detail
}

// Everything returns a row for each event.
func Everything(events []trace.Event) []Row {
	rows := make([]Row, len(events))
	for i, e := range events {
		rows[i].Event = e
	}
	return rows
}

// Summarise tells the story of one device. It leaves out housekeeping, and
// folds what a reader has seen before. Each request is judged by itself, so
// that the second scan of a scenario reads like the first.
func Summarise(events []trace.Event, device string) (rows []Row) {
	readers, answers := map[trace.ID]*reader{}, answers(events, device)
	for _, e := range events {
		r := readers[e.Parent]
		if r == nil {
			r = &reader{device: device, seen: map[sight]int{}}
		}
		readers[e.ID] = r
		switch last := len(rows) - 1; {
		case e.Minor && !answers[e.ID]:
		case r.isNews(e):
			rows = append(rows, Row{Event: e})
		case last >= 0 && len(rows[last].Folded) > 0:
			rows[last].fold(e)
		default:
			rows = append(rows, Row{Event: e})
			rows[last+1].fold(e)
		}
	}
	return rows
}

// answers finds the replies that carry the outcome up to the last step. Other replies are housekeeping.
func answers(events []trace.Event, device string) map[trace.ID]bool {
	const bareReply = 100 // no OK, acknowledgement or empty Parcel is this long
	found := map[trace.ID]bool{}
	var wanted trace.ID
	for i, e := range slices.Backward(events) {
		if i == len(events)-1 || e.ID == wanted {
			found[e.ID] = e.Device == device && e.Dir == trace.Up && e.Wire != nil && len(e.Wire.Bytes) > bareReply && e.Layer != trace.NL80211
			wanted = e.Parent
		}
	}
	return found
}

// reader remembers what it has been shown of one request.
type reader struct {
	device string
	seen   map[sight]int
}

type sight struct{ where, name, what string }

// mostAnswers is how many access points are shown answering a scan.
const mostAnswers = 4

func (r *reader) isNews(e trace.Event) bool {
	first := func(s sight, most int) bool {
		r.seen[s]++
		return r.seen[s] <= most
	}
	mine := e.Device == r.device
	switch {
	case e.Layer == trace.Air && e.Name == "Probe Request":
		return first(sight{e.Device, e.Name, ""}, 1)
	case e.Layer == trace.Air && (e.Name == "Beacon" || e.Name == "Probe Response"):
		return first(sight{e.Device, "answer", ""}, 1) && first(sight{name: "answer"}, mostAnswers)
	case e.Layer == trace.Air, e.State != nil && mine:
		return true
	case e.Name == "handle_probe_req":
		return first(sight{name: e.Name}, 1)
	case !mine:
		// Of another device, only the ends of the conversation.
		return e.Layer == trace.Hostapd || e.Layer == trace.Netd || e.Layer == trace.Server ||
			e.Layer == trace.Manager && e.Dir == trace.Down
	case e.Layer == trace.Binder, e.Layer == trace.Manager, e.Layer == trace.NL80211, e.Layer == trace.Cfg80211, e.Layer == trace.Driver:
		// These layers carry whatever they are given, so one example of each path is enough.
		return first(sight{e.Process, e.Name, string(e.Dir)}, 1)
	}
	return first(sight{e.Device, e.Name, e.Detail}, 1)
}
