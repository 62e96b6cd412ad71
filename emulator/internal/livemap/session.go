// Package livemap answers the map page's questions about a running world, and does what the page asks for.
//
// It knows nothing of how a request arrives: package viewer brings them over HTTP, and the playground as messages to
// a worker.
package livemap

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// Route is what a request is for. Over HTTP it is the path after /api/.
type Route string

// The routes. Only RouteAction changes the world.
const (
	RouteWorld  Route = "world"
	RouteTrace  Route = "trace"
	RouteWire   Route = "wire"
	RouteFields Route = "fields"
	RouteAction Route = "action"
)

// Request is a question or an action, as the page sends it.
type Request struct {
	Route Route
	Query url.Values
	Body  []byte
}

// Reply writes an answer as JSON. It holds copies of what it needs, so it can do that outside the world.
type Reply func() ([]byte, error)

// reply is the Reply for a value that is complete.
func reply[T any](value T) Reply {
	return func() ([]byte, error) { return json.Marshal(value) }
}

// Status is the kind of a refusal. The numbers are HTTP's.
type Status int

// The kinds of refusal.
const (
	BadRequest Status = 400
	// OtherWorld is for a request that names a world which has ended.
	OtherWorld  Status = 410
	Unavailable Status = 503
)

var errOtherWorld = errors.New("that belongs to a world which has ended; the one that is running now is another")

// StatusOf returns the kind of an error from a [Session].
func StatusOf(err error) Status {
	switch {
	case errors.Is(err, errBusy), errors.Is(err, sim.ErrClosed):
		return Unavailable
	case errors.Is(err, errOtherWorld):
		return OtherWorld
	}
	return BadRequest
}

// Session follows one world, on either clock. After Attach, its methods must be called inside that world: by its
// owner, or through [emulator.World.Do]. None of them waits.
type Session struct {
	// id tells this world from any that ran before it at the same address. Steps and actions are numbered from 1 in
	// each, so a number alone does not.
	id      string
	world   *emulator.World
	proc    *sim.Process
	journal *journal
	news    *reporter
	// onStep changes with Attach. The recorder's OnEvent must not, as the world's owner may have wrapped it.
	onStep  func(trace.Event)
	pending int // actions under way
}

// New returns a session that has no world yet.
func New() *Session {
	const idLength = 8
	s := &Session{id: strings.ToLower(rand.Text()[:idLength]), journal: newJournal()}
	s.onStep = func(e trace.Event) { s.journal.onStep(e, nil) }
	s.Recorder().OnEvent = func(e trace.Event) { s.onStep(e) }
	return s
}

// Recorder returns what the world must be booted with as its trace. It keeps the newest steps only.
func (s *Session) Recorder() *trace.Recorder { return &s.journal.recorder }

// Attach gives the session its world, once that has booted.
func (s *Session) Attach(w *emulator.World) error {
	if w.Scheduler().Recorder() != s.Recorder() {
		return errors.New("the map needs a world that is traced by its own Recorder")
	}
	s.world = w
	s.proc = w.Scheduler().NewHost("world", w.Dir()).Spawn("viewer", 0)
	s.news = newReporter(w, s.proc)
	s.onStep = func(e trace.Event) {
		s.journal.onStep(e, w.Scheduler().Current())
		s.news.onStep(e)
	}
	return nil
}

// Answer takes a request. An action is only started: it goes on as the world runs.
func (s *Session) Answer(r Request) (Reply, error) {
	if id := r.Query.Get("world"); id != "" && id != s.id {
		return nil, errOtherWorld
	}
	switch r.Route {
	case RouteWorld:
		return reply(s.scene(r.Query.Get("device"))), nil
	case RouteTrace:
		return s.trace(r.Query)
	case RouteWire:
		return s.wire(r.Query)
	case RouteFields:
		return s.fields(r.Query)
	case RouteAction:
		id, err := s.act(r.Body)
		return reply(id), err
	}
	return nil, fmt.Errorf("there is no route called %q", r.Route)
}

// Job is an action of the owner's, which no request can ask for.
type Job struct {
	Title string
	// Device is the one that it acts on. Its trace has that phone's steps, or for any other name everybody's.
	Device string
	// Run is called in a task of its own, and may wait. It says in a few words how it went.
	Run func() (outcome string, err error)
	// Whole is set if nothing comes of it after Run has returned, so that its trace can end there.
	Whole bool
}

// Start starts a job, and returns its number among the actions.
func (s *Session) Start(j Job) (int, error) {
	return s.start(verbOwners, j.Device, job{title: j.Title, run: j.Run, whole: j.Whole})
}
