package viewer

import (
	"context"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"strconv"
	"time"

	"golang.org/x/net/netutil"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/internal/livemap"
	"github.com/wifistack/wifistack/emulator/internal/webpage"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// Limits that keep a rude client from using up the world's descriptors or memory.
const (
	maxConnections = 128
	maxRequest     = 16 << 10
	readTimeout    = 5 * time.Second
	writeTimeout   = 30 * time.Second
)

// Server serves the viewer live, with a map of a running world. It has no
// login: whoever can connect can watch the world and change it.
type Server struct {
	listener net.Listener
	http     http.Server
	url      string
	// turn admits one request to the world at a time, so a flood waits outside it.
	turn chan struct{}

	world   *emulator.World
	session *livemap.Session
}

// Listen opens an address: PORT, :PORT or HOST:PORT. Without a host it is on loopback.
func Listen(address string) (*Server, error) { return ListenWith(net.Listen, address) }

// ListenWith is [Listen] with a stand-in for [net.Listen], such as that of package exec.
func ListenWith(listen func(network, address string) (net.Listener, error), address string) (*Server, error) {
	host, port, err := splitAddress(address)
	if err != nil {
		return nil, err
	}
	listener, err := listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, err
	}
	s := &Server{listener: listener, turn: make(chan struct{}, 1), session: livemap.New()}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = webpage.Live.Write(w, "Live world", nil) // the client may be gone
	})
	routes.Handle("GET /api/world", s.handle(livemap.RouteWorld))
	routes.Handle("GET /api/trace", s.handle(livemap.RouteTrace))
	routes.Handle("GET /api/wire", s.handle(livemap.RouteWire))
	routes.Handle("GET /api/fields", s.handle(livemap.RouteFields))
	routes.Handle("POST /api/action", s.handle(livemap.RouteAction))
	s.http = http.Server{
		Handler: guard(host, routes), ErrorLog: log.New(io.Discard, "", 0),
		ReadTimeout: readTimeout, WriteTimeout: writeTimeout, MaxHeaderBytes: maxRequest,
	}
	bound, ok := listener.Addr().(*net.TCPAddr)
	if !ok {
		return nil, errors.Join(errors.New("the live viewer needs a TCP listener"), listener.Close())
	}
	if bound.IP.IsUnspecified() {
		host = "localhost"
	}
	s.url = "http://" + net.JoinHostPort(host, strconv.Itoa(bound.Port)) + "/"
	return s, nil
}

// URL returns the page's address.
func (s *Server) URL() string { return s.url }

// Recorder returns what the world must be booted with as its trace. It keeps the newest steps only.
func (s *Server) Recorder() *trace.Recorder { return s.session.Recorder() }

// Serve answers browsers in the background, until Close. The world's owner
// calls it once, and then lets the world run on the real clock.
func (s *Server) Serve(w *emulator.World) error {
	if sched := w.Scheduler(); sched.Clock() != sim.Real || sched.Recorder() != s.Recorder() {
		return errors.New("the live viewer needs a world on the real clock, traced by the server's Recorder")
	}
	if err := s.session.Attach(w); err != nil {
		return err
	}
	s.world = w
	go func() { _ = s.http.Serve(netutil.LimitListener(s.listener, maxConnections)) }() // it ends with Close
	return nil
}

// Close stops listening and drops every client.
func (s *Server) Close() error {
	err := s.http.Close()
	_ = s.listener.Close() // in case it was never served
	return err
}

// handle passes a route's requests to the session.
func (s *Server) handle(route livemap.Route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		answer, err := s.answer(route, w, r)
		if err != nil {
			http.Error(w, err.Error(), int(livemap.StatusOf(err)))
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(append(answer, '\n')) // the client may be gone
	}
}

// answer reads and encodes outside the world, so that a slow client holds up only itself.
func (s *Server) answer(route livemap.Route, w http.ResponseWriter, r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequest))
	if err != nil {
		return nil, err
	}
	reply, err := s.ask(r.Context(), livemap.Request{Route: route, Query: r.URL.Query(), Body: body})
	if err != nil {
		return nil, err
	}
	return reply()
}

// ask takes a request into the world, when its turn comes.
func (s *Server) ask(ctx context.Context, request livemap.Request) (reply livemap.Reply, err error) {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if closed := s.world.Do(func() { reply, err = s.session.Answer(request) }); closed != nil {
		return nil, closed
	}
	return reply, err
}
