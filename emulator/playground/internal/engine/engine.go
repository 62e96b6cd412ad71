// Package engine answers the playground's page: it checks world files, follows the jobs of `wifistack trace`, and
// runs one live world. It is the same Go in a browser's worker and in a test.
//
// The live world is on the virtual clock, and moves only when the page tells it how far. Each thing that a visitor
// does takes a millisecond of its own, so the same things at the same times give the same steps: a link replays.
package engine

import (
	"encoding/json"
	"errors"
	"net/url"
	"time"

	"github.com/wifistack/wifistack/emulator/internal/livemap"
)

// Route is what a request is for. Any that is not listed here is the map's.
type Route string

// The routes that need no live world.
const (
	RouteCheck      Route = "check"
	RouteJob        Route = "job"
	RouteJobCheck   Route = "job-check"
	RouteJobWire    Route = "job-wire"
	RouteJobFields  Route = "job-fields"
	RouteJobCapture Route = "job-capture"
	RouteBoot       Route = "boot"
)

// The routes of the live world.
const (
	RouteAdvance   Route = "advance"
	RouteShell     Route = "shell"
	RouteInterrupt Route = "interrupt"
	RouteCapture   Route = "capture"
	RouteAction          = Route(livemap.RouteAction)
)

// seed is the command line's default, so a job's trace is the one that `wifistack trace` prints.
const seed = 1

// Millis is a time since the live world began.
type Millis int64

func (m Millis) duration() time.Duration { return time.Duration(m) * time.Millisecond }

// Request is a message from the page.
type Request struct {
	Route Route
	Query string // as in a URL
	Body  []byte // JSON
}

// Answer is the reply to a request.
type Answer struct {
	// Refusal is 0 if the request was met. Otherwise Body is the reason, as text.
	Refusal livemap.Status
	Body    []byte
	Now     Millis
}

// Engine holds the latest job and the live world. One goroutine must make all its calls.
type Engine struct {
	job  *followed
	live *live
}

// New returns an engine with no world.
func New() *Engine { return &Engine{job: &followed{}} }

// Answer meets a request.
func (e *Engine) Answer(r Request) Answer {
	body, err := e.route(r)
	answer := Answer{Body: body}
	if err != nil {
		answer = Answer{Refusal: livemap.StatusOf(err), Body: []byte(err.Error())}
	}
	if e.live != nil {
		answer.Now = e.live.now()
	}
	return answer
}

func (e *Engine) route(r Request) ([]byte, error) {
	switch r.Route { //nolint:exhaustive // The rest are the live world's.
	case RouteCheck:
		return call(r.Body, check)
	case RouteJob:
		return call(r.Body, e.follow)
	case RouteJobCheck:
		return call(r.Body, checkJob)
	case RouteJobWire:
		return call(r.Body, e.job.wire)
	case RouteJobFields:
		return call(r.Body, e.job.fields)
	case RouteJobCapture:
		return e.job.file()
	case RouteBoot:
		return call(r.Body, e.boot)
	}
	if e.live == nil {
		return nil, errors.New("no world is running")
	}
	return e.live.route(r)
}

func (l *live) route(r Request) ([]byte, error) {
	switch r.Route { //nolint:exhaustive // The rest are the map's.
	case RouteAdvance:
		return call(r.Body, l.advance)
	case RouteCapture:
		return l.capture.file()
	case RouteShell:
		return l.act(func() ([]byte, error) { return call(r.Body, l.terminal.enter) })
	case RouteInterrupt:
		return l.act(func() ([]byte, error) { return call(r.Body, l.terminal.interrupt) })
	case RouteAction:
		return l.act(func() ([]byte, error) { return l.askMap(r) })
	}
	return l.askMap(r)
}

func (l *live) askMap(r Request) ([]byte, error) {
	query, err := url.ParseQuery(r.Query)
	if err != nil {
		return nil, err
	}
	reply, err := l.session.Answer(livemap.Request{Route: livemap.Route(r.Route), Query: query, Body: r.Body})
	if err != nil {
		return nil, err
	}
	return reply()
}

// call gives a function its argument from JSON, and returns its result as JSON.
func call[In, Out any](body []byte, f func(In) (Out, error)) ([]byte, error) {
	var in In
	if err := json.Unmarshal(body, &in); err != nil {
		return nil, err
	}
	out, err := f(in)
	if err != nil {
		return nil, err
	}
	return json.Marshal(out)
}
