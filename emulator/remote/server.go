package remote

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/privatedir"
	"github.com/wifistack/wifistack/sim"
)

// requestTimeout frees the descriptor of a client that connects and says nothing.
const requestTimeout = 10 * time.Second

// Serve answers clients until the world closes. The world must run on the real clock.
func Serve(w *emulator.World) error {
	if w.Dir() == "" {
		return errors.New("a world in memory has no folder in which other programs could find it")
	}
	dir := filepath.Join(w.Dir(), socketDir)
	if err := privatedir.Make(dir); err != nil {
		return err
	}
	p := w.Scheduler().NewHost("world", dir).Spawn("remote", 0)
	err := listen(p, func(client connection) {
		p.Go("client", session{world: w, proc: p, socket: client}.serve)
	})
	p.OnExit(func() { _ = os.Remove(dir) }) // one that is not empty stays
	return err
}

// connection is a client as a task sees it: a [sim.Socket], or something like one.
type connection interface {
	Recv(timeout time.Duration) ([]byte, error)
	Send(message []byte, timeout time.Duration) error
	Close()
}

// session is one client's connection. Each has its own task, so a client that
// does not read holds up only its own command.
type session struct {
	world  *emulator.World
	proc   *sim.Process
	socket connection
}

func (s session) serve() {
	defer s.socket.Close()
	s.world.Scheduler().SetCause(0)
	status, err := s.run()
	if err != nil {
		_ = s.send(reply{Stderr: []byte("wifistack: " + printable.Lines(err.Error()) + "\n")})
	}
	_ = s.send(reply{Status: &status}) // the client may be gone
}

func (s session) run() (shell.Status, error) {
	req, err := s.read()
	if err != nil {
		return shell.Usage, err
	}
	words := make([]string, len(req.Words))
	for i, word := range req.Words {
		words[i] = string(word)
	}
	stdout := writer(func(text []byte) error { return s.send(reply{Stdout: text}) })
	stderr := writer(func(text []byte) error { return s.send(reply{Stderr: text}) })
	switch req.Service {
	case pingService:
		return shell.OK, nil
	case controlService:
		return control(s.world, words, string(req.WorkingDir), stdout)
	case shellService:
		phone, err := s.world.Phone(req.Device)
		if err != nil {
			return shell.Usage, err
		}
		command := shell.Start(phone, words, stdout, stderr)
		s.proc.Go("hangup", func() {
			_, _ = s.socket.Recv(sim.Forever) // a client says nothing more until it closes
			command.Kill()
		})
		status, _ := command.Wait(sim.Forever)
		return status, nil
	}
	return shell.Usage, fmt.Errorf("unknown service %q; use the same wifistack as the one that runs the world", req.Service)
}

func (s session) read() (req request, err error) {
	var line []byte
	for deadline := s.proc.Now() + requestTimeout; !bytes.HasSuffix(line, []byte("\n")); {
		more, err := s.socket.Recv(max(deadline-s.proc.Now(), sim.NoWait))
		if err != nil {
			return req, fmt.Errorf("no request came: %w", err)
		}
		line = append(line, more...)
		if len(line) > maxRequest {
			return req, errors.New("the command line is too long")
		}
	}
	return req, json.Unmarshal(line, &req)
}

func (s session) send(r reply) error {
	line, err := json.Marshal(r)
	if err != nil {
		return err
	}
	return s.socket.Send(append(line, '\n'), sim.Forever)
}

type writer func([]byte) error

func (w writer) Write(text []byte) (int, error) {
	if len(text) == 0 {
		return 0, nil
	}
	if err := w(text); err != nil {
		return 0, err
	}
	return len(text), nil
}
