package livemap

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/internal/steptable"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/trace"
)

// sequel is how long the trace of a piece of news goes on after it: time enough to validate the network.
const sequel = 3 * time.Second

// excerpt is a part of the journal.
type excerpt struct {
	title string
	// device is the one whose story it tells.
	device string
	// until is when it stops growing.
	until time.Duration
	// pick may take long, and needs nothing from the world. lost says that steps are missing at the start.
	pick func() (steps []trace.Event, lost bool)
}

// liveTable is a trace of a world that goes on.
type liveTable struct {
	steptable.Table
	// Note says what is missing, and why.
	Note    string `json:"note"`
	Growing bool   `json:"growing"`
}

// trace answers with the steps of an action or of a piece of news, or without either with all that are kept.
func (s *Session) trace(query url.Values) (Reply, error) {
	status := s.world.Status()
	part, err := s.excerpt(query, status)
	if err != nil {
		return nil, err
	}
	t := steptable.Trace{Title: part.title, Device: part.device, Android: releases(status), History: []trace.Event{}}
	for _, moves := range s.journal.moves {
		t.History = append(t.History, moves.Slice()...)
	}
	growing := s.world.Now() < part.until
	return func() ([]byte, error) {
		steps, lost := part.pick()
		t.Events = steps
		slices.SortFunc(t.History, func(a, b trace.Event) int { return cmp.Compare(a.ID, b.ID) })
		return json.Marshal(liveTable{steptable.New(t), note(len(steps), lost, growing), growing})
	}, nil
}

func note(steps int, lost, growing bool) string {
	why := fmt.Sprintf("the world keeps only its newest %d,000 steps, of all devices together.", keptSteps/1000)
	switch {
	case lost && steps == 0:
		return "This trace has aged out: " + why + " Do it again to see it afresh."
	case lost:
		return "The beginning of this trace has aged out: " + why
	case steps == 0 && growing:
		return "No layer has taken a step for this yet. A change in the air shows only once a timer or a scan finds it."
	case steps == 0:
		return "No layer took a step for this. A change in the air shows only once a timer or a scan finds it."
	}
	return ""
}

func (s *Session) excerpt(query url.Values, status emulator.Status) (excerpt, error) {
	if id := query.Get("news"); id != "" {
		return s.newsExcerpt(id)
	}
	if id := query.Get("action"); id != "" {
		return s.actionExcerpt(id, query.Get("phone"), status)
	}
	steps, lost := s.journal.recorder.Events(), s.journal.oldest() > 1
	return excerpt{
		title: "Everything recorded", device: s.subject(action{}, query.Get("phone"), status),
		pick: func() ([]trace.Event, bool) { return steps, lost },
	}, nil
}

// place finds a number among the last kept of count, which are numbered from 1.
func place(noun, id string, kept, count int) (int, error) {
	n, err := strconv.Atoi(id)
	switch {
	case err != nil || n < 1 || n > count:
		return 0, fmt.Errorf("no %s has the number %q in this world", noun, id)
	case n <= count-kept:
		return 0, fmt.Errorf("%s %d has aged out: the world keeps only the last %d", noun, n, kept)
	}
	return n - 1 - (count - kept), nil
}

func (s *Session) actionExcerpt(id, selected string, status emulator.Status) (excerpt, error) {
	j := s.journal
	i, err := place("action", id, len(j.actions), j.count)
	if err != nil {
		return excerpt{}, err
	}
	a, oldest := *j.actions[i], j.oldest()
	after := j.recorder.After(a.mark)
	claims := make([]claim, len(after))
	for n, e := range after {
		claims[n] = claimOf(j.ownerOf(e.ID), a.ID)
	}
	return excerpt{
		title: a.Title, device: s.subject(a, selected, status), until: a.until,
		pick: func() ([]trace.Event, bool) { return a.steps(after, claims, oldest), oldest > a.mark+1 },
	}, nil
}

// claim is whose a step is, as one action sees it.
type claim uint8

const (
	anybodys claim = iota
	mine
	anothers
)

func claimOf(owner *action, id int) claim {
	switch {
	case owner == nil:
		return anybodys
	case owner.ID == id:
		return mine
	case owner.whole:
		return anothers
	}
	return anybodys // such as a timer that was set when Wi-Fi came on
}

// steps picks from all that came after the action's mark. Moving a phone or cutting a router's power takes no step
// itself, and shows only in what a timer then finds. So besides its own steps, an action has every tree that began
// before the next action, and that no other action asked for.
func (a action) steps(after []trace.Event, claims []claim, oldest trace.ID) (steps []trace.Event) {
	kept := map[trace.ID]bool{}
	for i, e := range after {
		begins := e.Parent <= a.mark || e.Parent < oldest
		root := begins && e.ID <= a.end && (a.phone == "" || e.Device == a.phone)
		follows := claims[i] == anybodys && e.Time <= a.until && (root || kept[e.Parent])
		if claims[i] == mine || follows {
			kept[e.ID] = true
			steps = append(steps, e)
		}
	}
	return steps
}

func (s *Session) newsExcerpt(id string) (excerpt, error) {
	i, err := place("event", id, s.news.items.Len(), s.news.count)
	if err != nil {
		return excerpt{}, err
	}
	item, all := s.news.items.At(i), s.journal.recorder.Events()
	return excerpt{
		title: item.Text, device: item.machine, until: item.time + sequel,
		pick: func() ([]trace.Event, bool) { return item.steps(all) },
	}, nil
}

// steps returns the chain of causes that ends in the item's step, and what else those causes led to at about that time.
// Before them comes the chain by which the last link was lost, which a timer's scan does not have among its causes.
func (item newsItem) steps(all []trace.Event) (steps []trace.Event, lost bool) {
	oldest := all[0].ID
	chainTo := func(id trace.ID) (chain map[trace.ID]bool, isCut bool) {
		chain = map[trace.ID]bool{}
		for id >= oldest {
			chain[id] = true
			id = all[id-oldest].Parent
		}
		return chain, id != 0
	}
	chain, lost := chainTo(item.Step)
	earlier, _ := chainTo(item.leftAt)
	kept := map[trace.ID]bool{}
	for _, e := range all {
		near := e.Time >= item.time-aftermath && e.Time <= item.time+sequel
		if chain[e.ID] || near && kept[e.Parent] {
			kept[e.ID] = true
		}
		if kept[e.ID] || earlier[e.ID] {
			steps = append(steps, e)
		}
	}
	return steps, lost
}

// subject returns the device whose story a trace tells: the action's own, else the phone that the page has selected,
// else the machine of outside programs, else the first phone.
func (s *Session) subject(a action, selected string, status emulator.Status) string {
	if radio, found := s.radio(a.Device, status); found && a.Device != "" {
		return radio.Machine
	}
	name := cmp.Or(a.phone, selected)
	if name == "" && len(status.Radios) > 0 {
		return status.Radios[0].Machine
	}
	phone, err := s.world.Phone(name)
	if err != nil {
		return ""
	}
	return phone.Name()
}

func releases(status emulator.Status) map[string]worldfile.Android {
	all := map[string]worldfile.Android{}
	for _, phone := range status.Phones {
		all[phone.Name] = phone.Android
	}
	for _, radio := range status.Radios {
		all[radio.Machine] = ""
	}
	return all
}
