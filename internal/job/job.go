// Package job holds the requests that `wifistack trace` and the playground follow. Each is what a
// small app would do; none knows what the trace will hold.
package job

import (
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// limit is virtual time, so a generous one costs nothing.
const limit = time.Minute

// Job is one request, with the world in which it is made.
type Job struct {
	// Title says what is followed.
	Title string
	World worldfile.World
	// wifiOff leaves Wi-Fi as the world has it. Otherwise it is on, and at rest, before the job begins.
	wifiOff bool
	// prepare, if set, runs before the trace begins.
	prepare func(w *emulator.World, phone *emulator.Phone) error
	// request runs on the first phone.
	request func(w *emulator.World, phone *emulator.Phone) (Result, error)
	// validates follows a request that joins a network until Android 15 has checked it for internet.
	validates bool
	// story, if set, picks the steps to tell from all since the request began. The default is [requestTree].
	story func(events []trace.Event, device string) []trace.Event
}

// firstPhone returns the phone that a job runs on, to be changed. Other copies of world keep theirs.
func firstPhone(world *worldfile.World) *worldfile.Device {
	world.Devices = slices.Clone(world.Devices)
	return &world.Devices[0]
}

// Outcome is what a job did.
type Outcome struct {
	Device string
	// Android is each phone's release.
	Android map[string]worldfile.Android
	// Events are the request and all that it caused, even if it failed.
	Events []trace.Event
	// History is the state machines' moves since the boot, and then all that happened since the request.
	History []trace.Event
	// Result counts only if the job succeeded.
	Result Result
}

// Findings returns what the job concluded, by the step at which it could.
func (o Outcome) Findings() map[trace.ID]tracefmt.Finding {
	if roam, ok := o.Result.(roamed); ok {
		if measured, ok := roam.handover(o.Events); ok {
			return map[trace.ID]tracefmt.Finding{measured.opened.ID: {Roam: new(measured.finding())}}
		}
	}
	return nil
}

// Run boots the world, lets it come to rest, and makes the request. options needs a Trace.
func (j Job) Run(options emulator.Options) (outcome Outcome, err error) {
	endPrelude := keepOnlyMoves(options.Trace)
	w, err := emulator.Boot(j.World, options)
	if err != nil {
		return outcome, err
	}
	defer func() { err = errors.Join(err, w.Close()) }()
	phone, err := w.Phone("")
	if err != nil {
		return outcome, err
	}
	outcome.Device, outcome.Android = phone.Name(), map[string]worldfile.Android{}
	for _, each := range w.Status().Phones {
		outcome.Android[each.Name] = each.Android
	}
	defer func() {
		for _, involved := range w.Phones()[:min(len(w.Phones()), 2)] {
			err = involved.Explain(err)
		}
	}()
	if err := j.getReady(w, phone); err != nil {
		return outcome, err
	}
	sched := w.Scheduler()
	sched.Settle()
	sched.SetCause(0)
	mark, moves := options.Trace.Last(), endPrelude()
	outcome.Result, err = j.request(w, phone)
	if err == nil && j.validates {
		outcome.Result = awaitVerdict(w, phone, options.Trace, mark, outcome.Result)
	}
	sched.Settle()
	outcome.History = slices.Concat(moves, options.Trace.After(mark))
	outcome.Events = j.tell(options.Trace.After(mark), phone.Name())
	if isAndroid15(phone) {
		hideRoutine(outcome.Events)
	}
	return outcome, err
}

// keepOnlyMoves spares a recorder the steps of a boot, of which a large world has millions. end has it record as
// before, and returns the state machines' moves.
func keepOnlyMoves(recorder *trace.Recorder) (end func() []trace.Event) {
	var moves []trace.Event
	limit, watch := recorder.Limit, recorder.OnEvent
	recorder.Limit = 1
	recorder.OnEvent = func(e trace.Event) {
		if e.State != nil {
			moves = append(moves, e)
		}
		if watch != nil {
			watch(e)
		}
	}
	return func() []trace.Event {
		recorder.Limit, recorder.OnEvent = limit, watch
		return moves
	}
}

func (j Job) getReady(w *emulator.World, phone *emulator.Phone) error {
	if !j.wifiOff {
		if err := rest(phone, len(j.World.Devices[0].Networks) > 0); err != nil {
			return err
		}
	}
	if j.prepare == nil {
		return nil
	}
	return j.prepare(w, phone)
}

func (j Job) tell(events []trace.Event, device string) []trace.Event {
	if j.story == nil {
		return requestTree(events)
	}
	return j.story(events, device)
}

// requestTree returns the request and all that it caused. Registering a
// receiver is housekeeping, so the request is the first root that is not.
func requestTree(events []trace.Event) []trace.Event {
	root := slices.IndexFunc(events, func(e trace.Event) bool { return e.Parent == 0 && !e.Minor })
	if root < 0 {
		return nil
	}
	return trace.Tree(events, events[root].ID)
}

// inDepth makes the housekeeping of some layers count, for a job that is about just that.
func inDepth(events []trace.Event, layers ...trace.Layer) []trace.Event {
	for i, e := range events {
		if e.Minor && slices.Contains(layers, e.Layer) {
			setMinor(&events[i], false)
		}
	}
	return events
}

// setMinor changes one step, and not the others that share its point.
func setMinor(e *trace.Event, minor bool) {
	point := *e.Point
	point.Minor = minor
	e.Point = &point
}

// rest waits for what a phone does by itself after booting, so that the request has the radio to itself.
func rest(phone *emulator.Phone, hasNetworks bool) error {
	m := phone.Wifi()
	if err := m.Enable(limit); err != nil || !hasNetworks {
		return err
	}
	_, err := m.AwaitConnection(limit / 4)
	if !errors.Is(err, sim.ErrTimeout) {
		return err
	}
	// None is in range, so it keeps scanning. The longest pause comes right after a scan.
	_, err = m.Scan(limit)
	return err
}

// Heading names the job's trace.
func (j Job) Heading(o Outcome) string { return j.Title + " on Android " + string(o.Android[o.Device]) }
