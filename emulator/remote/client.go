package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"

	"github.com/wifistack/wifistack/emulator/shell"
)

// ErrNotRunning is wrapped by the error for a folder that no world runs in.
var ErrNotRunning = errors.New("no world is running")

// Client runs commands in the world that runs in Dir. A command may take any
// time, but if the world itself stops answering, the client says so on Stderr
// after two seconds and gives up after ten.
type Client struct {
	Dir            string
	Stdout, Stderr io.Writer
}

// Shell runs a command on the named phone, or on the first for "". The command
// is killed when ctx is done.
func (c Client) Shell(ctx context.Context, device string, words []string) (shell.Status, error) {
	return c.call(ctx, request{Service: shellService, Device: device}, words)
}

// Control runs a verb of `wifistack ctl`.
func (c Client) Control(ctx context.Context, words []string) (shell.Status, error) {
	dir, _ := os.Getwd() // without it, file names count from the server's folder
	return c.call(ctx, request{Service: controlService, WorkingDir: []byte(dir)}, words)
}

func (c Client) call(ctx context.Context, req request, words []string) (shell.Status, error) {
	for _, word := range words {
		req.Words = append(req.Words, []byte(word))
	}
	conn, err := c.connect(ctx)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	// A server that refuses a request early says why, so a failed write is not the end.
	_ = json.NewEncoder(conn).Encode(req)
	for replies := json.NewDecoder(watchedConn{ctx, conn, c}); ; {
		var next reply
		switch readErr := replies.Decode(&next); {
		case ctx.Err() != nil:
			return 0, ctx.Err()
		case errors.Is(readErr, errUnresponsive):
			return 0, readErr
		case readErr != nil:
			return 0, errors.New("the world ended before the command did")
		case next.Status != nil:
			return *next.Status, nil
		case next.Stdout != nil:
			_, err = c.Stdout.Write(next.Stdout)
		default:
			_, err = c.Stderr.Write(next.Stderr)
		}
		if err != nil {
			return 0, err
		}
	}
}

// errBusy is what dial returns when it has spent a second, and the world has not taken the connection.
var errBusy = errors.New("the world takes no connection")

// connect waits for an answer first. A stopped world would find the request when it goes on, long after the user
// has given it up.
func (c Client) connect(ctx context.Context) (net.Conn, error) {
	for {
		err := c.awaitAnswer(ctx)
		if err != nil {
			return nil, err
		}
		conn, err := c.dial()
		if !errors.Is(err, errBusy) {
			return conn, err
		}
	}
}

func (c Client) notRunning() error {
	return fmt.Errorf("%w in %s; start one with wifistack up, or name its folder with --dir", ErrNotRunning, c.Dir)
}

func (c Client) notOurs() error {
	return fmt.Errorf("the world in %s is another user's; only they can reach it", c.Dir)
}
