package hal

import (
	"errors"
	"fmt"
	"net"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// connection is two sockets, so that a thread waiting for events never takes a reply.
type connection struct {
	commands, monitor *ctrl.Client
}

func (c *connection) close() {
	c.commands.Close()
	c.monitor.Close()
}

// ConnectToSupplicant opens the control sockets, in place of any that are open.
func (h *HAL) ConnectToSupplicant() error {
	h.CloseSupplicantConnection()
	h.proc.Trace(traceConnect, "%s", h.config.Socket)
	if !h.supplicantRuns() {
		return fmt.Errorf("%w: it is not running", ErrNotConnected)
	}
	commands, err := ctrl.Open(h.proc, h.config.Socket, commandPoint)
	if err != nil {
		return err
	}
	monitor, err := ctrl.Open(h.proc, h.config.Socket, commandPoint)
	if err != nil {
		commands.Close()
		return err
	}
	h.conn = &connection{commands, monitor}
	if err := monitor.Attach(); err != nil {
		h.CloseSupplicantConnection()
		return fmt.Errorf("attach to the supplicant: %w", err)
	}
	return nil
}

// CloseSupplicantConnection closes the control sockets, and wakes WaitForEvent.
func (h *HAL) CloseSupplicantConnection() {
	if h.conn != nil {
		h.proc.Trace(traceClose, "")
		h.conn.close()
		h.conn = nil
	}
}

// Command sends a command as it is, and returns the reply. One that begins with
// FAIL comes with [ErrFailed]. [ErrTimeout] also wakes WaitForEvent, so that a
// single hung command has the supplicant restarted.
func (h *HAL) Command(command string) (string, error) {
	conn := h.conn
	if conn == nil {
		return "", ErrNotConnected
	}
	reply, err := conn.commands.Request(command)
	switch {
	case errors.Is(err, sim.ErrTimeout):
		h.proc.Logger("WifiHW").Warn("a command timed out")
		conn.close()
		return "", ErrTimeout
	case err != nil:
		return "", fmt.Errorf("%w: %w", ErrNotConnected, err)
	case strings.HasPrefix(reply, "FAIL"):
		return reply, ErrFailed
	}
	return reply, nil
}

// WaitForEvent returns the next event, without its level. When there can be no
// more, it makes up a CTRL-EVENT-TERMINATING that says why.
func (h *HAL) WaitForEvent() string {
	event := h.receive()
	if h.proc.Tracing() {
		_, text := ctrl.CutInterface(event)
		h.proc.Trace(eventPoint(text), "%s", strings.TrimSpace(text))
	}
	return event
}

func (h *HAL) receive() string {
	why := "connection closed"
	if h.conn != nil {
		event, err := h.conn.monitor.Recv(sim.Forever)
		switch {
		case err == nil && event != "":
			return stripLevel(event)
		case err == nil:
			why = "signal 0 received"
		case !errors.Is(err, net.ErrClosed):
			why = "recv error"
		}
	}
	return "IFNAME=" + h.config.Interface + " CTRL-EVENT-TERMINATING  - " + why
}

// stripLevel turns "IFNAME=wlan0 <3>X" into "IFNAME=wlan0 X", and "<3>X" into "X".
func stripLevel(event string) string {
	start := 0
	if strings.HasPrefix(event, "IFNAME=") {
		start = strings.IndexByte(event, ' ') + 1
		if start == 0 {
			return "CTRL-EVENT-IGNORE "
		}
	}
	if _, text, found := strings.Cut(event[start:], ">"); found && event[start] == '<' {
		return event[:start] + text
	}
	return event
}

// SetMaxTxPower limits the radio's transmit power. It needs the connection.
func (h *HAL) SetMaxTxPower(limit dot11.DBm) error {
	h.proc.Trace(traceMaxTxPower, "%d dBm", limit)
	reply, err := h.Command(fmt.Sprintf("IFNAME=%s DRIVER SETMAXTXPOWER %d", h.config.Interface, limit))
	if err == nil && reply != ctrl.OK {
		err = fmt.Errorf("%w: %q", ErrFailed, reply)
	}
	if err != nil {
		return fmt.Errorf("limit the transmit power to %d dBm: %w", limit, err)
	}
	return nil
}
