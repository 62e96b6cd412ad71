package viewer

import (
	"encoding/json"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"strconv"
	"time"

	"golang.org/x/net/netutil"

	"github.com/wifistack/wifistack/emulator"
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

	// The rest belongs to the world.
	world   *emulator.World
	proc    *sim.Process
	journal *journal
	pending int // actions under way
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
	s := &Server{listener: listener, turn: make(chan struct{}, 1), journal: newJournal()}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = webpage.Live.Write(w, "Live world", nil) // the client may be gone
	})
	routes.Handle("GET /api/world", answer(s.getWorld))
	routes.Handle("GET /api/trace", answer(s.getTrace))
	routes.Handle("GET /api/wire", answer(s.getWire))
	routes.Handle("POST /api/action", answer(s.postAction))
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
func (s *Server) Recorder() *trace.Recorder { return &s.journal.recorder }

// Serve answers browsers in the background, until Close. The world's owner
// calls it once, and then lets the world run on the real clock.
func (s *Server) Serve(w *emulator.World) error {
	if sched := w.Scheduler(); sched.Clock() != sim.Real || sched.Recorder() != s.Recorder() {
		return errors.New("the live viewer needs a world on the real clock, traced by the server's Recorder")
	}
	s.world, s.proc = w, w.Scheduler().NewHost("world", w.Dir()).Spawn("viewer", 0)
	go func() { _ = s.http.Serve(netutil.LimitListener(s.listener, maxConnections)) }() // it ends with Close
	return nil
}

// Close stops listening and drops every client.
func (s *Server) Close() error {
	err := s.http.Close()
	_ = s.listener.Close() // in case it was never served
	return err
}

// inWorld runs fn inside the world. fn must not wait, and leaves the encoding
// and writing to its caller: a slow client then holds up only itself.
func inWorld[T any](s *Server, r *http.Request, fn func() (T, error)) (result T, err error) {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-r.Context().Done():
		return result, r.Context().Err()
	}
	if closed := s.world.Do(func() { result, err = fn() }); closed != nil {
		return result, closed
	}
	return result, err
}

// answer turns a function's result into JSON, and its error into a status with the text.
func answer[T any](get func(*http.Request) (T, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, maxRequest)
		switch result, err := get(r); {
		case errors.Is(err, sim.ErrClosed), errors.Is(err, errBusy):
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
		case err != nil:
			http.Error(w, err.Error(), http.StatusBadRequest)
		default:
			w.Header().Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(result) // the client may be gone
		}
	})
}
