package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"runtime"
	"time"

	"github.com/wifistack/wifistack/internal/printable"
)

// A client counts the seconds for which a ping goes unanswered. It does not
// compare times, since it may have been stopped along with the world.
const (
	noticeAfter = 2
	giveUpAfter = 10
)

// second is shorter in tests.
var second = time.Second

var errUnresponsive = errors.New(howToResume())

func howToResume() string {
	if runtime.GOOS == "windows" { // whose console holds a program's output while text is selected
		return "if text is selected in its window, press Esc there"
	}
	return "if it is stopped, resume it with fg or kill -CONT"
}

// watch tells a command that has nothing to say, such as logcat, from a world
// that has stopped. It pings on a connection of its own. Any answer will do, so
// a server that does not know the service passes too.
type watch struct {
	client Client
	// ping is nil until the world has room for the connection.
	ping net.Conn
	// silent is for how many seconds there has been no answer.
	silent int
}

// awaitAnswer returns once the world has answered a ping.
func (c Client) awaitAnswer(ctx context.Context) error {
	w := &watch{client: c}
	defer w.close()
	for ctx.Err() == nil {
		answered, err := w.check()
		if answered || err != nil {
			return err
		}
	}
	return ctx.Err()
}

// check gives the world a second to answer a ping.
func (w *watch) check() (answered bool, err error) {
	if w.ping == nil {
		conn, err := w.client.dial()
		if errors.Is(err, errBusy) {
			return false, w.countSilence()
		}
		if err != nil {
			return false, err
		}
		w.ping = conn
		_ = json.NewEncoder(conn).Encode(request{Service: pingService}) // the read fails too
	}
	_, err = readBriefly(w.ping, make([]byte, 1))
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return false, w.countSilence()
	}
	return true, nil
}

func (w *watch) countSilence() error {
	w.silent++
	if w.silent == noticeAfter && w.client.Stderr != nil {
		dir := printable.String(w.client.Dir)
		fmt.Fprintf(w.client.Stderr, "wifistack: the world in %s is not answering; waiting for it\n", dir)
	}
	if w.silent >= giveUpAfter {
		return fmt.Errorf("the world in %s has not answered for %ds; %w", w.client.Dir, giveUpAfter, errUnresponsive)
	}
	return nil
}

func (w *watch) close() {
	if w.ping != nil {
		w.ping.Close()
	}
}

// watchedConn is a command's connection, whose reads wait only for a world that is running.
type watchedConn struct {
	ctx    context.Context
	conn   net.Conn
	client Client
}

func (c watchedConn) Read(buffer []byte) (int, error) {
	for {
		n, err := readBriefly(c.conn, buffer)
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			return n, err
		}
		// Other trouble with a ping says nothing of the command, whose own connection will tell.
		err = c.client.awaitAnswer(c.ctx)
		if errors.Is(err, errUnresponsive) {
			return 0, err
		}
	}
}

func readBriefly(conn net.Conn, buffer []byte) (int, error) {
	err := conn.SetReadDeadline(time.Now().Add(second))
	if err != nil {
		return 0, err
	}
	return conn.Read(buffer)
}
