package ctrl

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// sendTimeout is how long a command waits for room in the daemon's socket.
const sendTimeout = 5 * time.Second

// Client is a connection to a daemon's control socket, like struct wpa_ctrl.
//
// Any number of tasks may make requests. While a task waits in [Client.Recv],
// others may only Close: use one client for commands and another for events.
type Client struct {
	proc   *sim.Process
	path   string
	point  PointFunc
	socket *sim.Socket

	turn     sim.Mutex
	early    causal.Queue[string] // events that came while a reply was awaited
	attached bool
	stale    bool // a reply is owed to a request that gave up
	closed   bool
}

// Open connects to the control socket at a path on the device. point gives the
// trace point at which each command is recorded.
func Open(p *sim.Process, devicePath string, point PointFunc) (*Client, error) {
	p.Trace(pointOpen, "%s", devicePath)
	socket, err := p.DialDatagram(devicePath)
	if err != nil {
		return nil, err
	}
	return &Client{proc: p, path: devicePath, point: point, socket: socket}, nil
}

// Request sends a command and returns the reply as it came, final newline
// included. A reply of FAIL is not an error. If none comes within
// [RequestTimeout], the error is [sim.ErrTimeout].
func (c *Client) Request(command string) (string, error) {
	if c.point != nil && c.proc.Tracing() {
		traceMessage(c.proc, c.point(command), command)
	}
	return c.request(command)
}

// request is wpa_ctrl_request.
func (c *Client) request(command string) (string, error) {
	c.proc.Scheduler().Lock(&c.turn, "turn on the control socket")
	defer c.turn.Unlock()
	if c.closed {
		return "", net.ErrClosed
	}
	if c.stale {
		if err := c.reopen(); err != nil {
			return "", err
		}
	}
	return c.exchange(command)
}

// reopen moves to a new address, where a late reply cannot arrive. Replies
// carry nothing that ties them to their command.
func (c *Client) reopen() error {
	socket, err := c.proc.DialDatagram(c.path)
	if err != nil {
		return err
	}
	c.socket.Close()
	c.socket, c.stale = socket, false
	if c.attached {
		_, err = c.exchange("ATTACH")
	}
	return err
}

func (c *Client) exchange(command string) (string, error) {
	c.proc.Trace(pointRequest, "a datagram of %d bytes", len(command))
	if err := c.socket.Send([]byte(command), sendTimeout); err != nil {
		return "", fmt.Errorf("send to %s: %w", c.path, err)
	}
	c.stale = true // also if this task is killed while it waits
	for deadline := c.proc.Now() + RequestTimeout; ; {
		data, err := c.socket.Recv(max(deadline-c.proc.Now(), sim.NoWait))
		if err != nil {
			return "", fmt.Errorf("no reply from %s: %w", c.path, err)
		}
		text := string(data)
		if _, rest := CutInterface(text); !c.attached || !strings.HasPrefix(rest, "<") {
			c.stale = false
			return text, nil
		}
		c.early.PushLimit(c.proc, text, maxBacklog)
	}
}

// Attach asks for events.
func (c *Client) Attach() error {
	err := c.expectOK(pointAttach, "ATTACH")
	c.attached = c.attached || err == nil
	return err
}

// Detach asks for no more events.
func (c *Client) Detach() error {
	err := c.expectOK(pointDetach, "DETACH")
	c.attached = c.attached && err != nil
	return err
}

func (c *Client) expectOK(point *trace.Point, command string) error {
	traceMessage(c.proc, point, command)
	reply, err := c.request(command)
	if err == nil && reply != OK {
		err = errors.New(command + " was answered with " + Escape(reply))
	}
	return err
}

// Recv returns the next event as it came, such as "IFNAME=wlan0
// <3>CTRL-EVENT-SCAN-RESULTS ", and continues its trace. The error is
// [sim.ErrTimeout] if none came in time, and [net.ErrClosed] after Close.
func (c *Client) Recv(timeout time.Duration) (string, error) {
	event, ok := c.early.Pop()
	if ok {
		c.proc.Trace(pointRecv, "set aside during a request")
		return event, nil
	}
	data, err := c.socket.Recv(timeout)
	if err == nil {
		c.proc.Trace(pointRecv, "a datagram of %d bytes", len(data))
	}
	return string(data), err
}

// Close ends the connection, and wakes any task that waits on it.
func (c *Client) Close() {
	if !c.closed {
		c.proc.Trace(pointClose, "%s", c.path)
	}
	c.closed, c.early = true, causal.Queue[string]{}
	c.socket.Close()
}
