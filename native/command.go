package native

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// StringCommand sends a command and returns the reply without its last newline.
func (n *WifiNative) StringCommand(command string) (string, error) {
	return n.command(traceStringCommand, command)
}

// command is doCommand, for the caller that point names.
func (n *WifiNative) command(point *trace.Point, command string) (string, error) {
	name := summary(command)
	if strings.ContainsFunc(command, isControl) {
		return "", fmt.Errorf("%q: %w: it holds a control character", name, ErrBadArgument)
	}
	command = "IFNAME=" + n.iface + " " + command
	if len(command) > ctrl.MaxCommand {
		return "", fmt.Errorf("%s: %w: longer than %d bytes", name, ErrBadArgument, ctrl.MaxCommand)
	}
	if n.proc.Tracing() {
		n.proc.Trace(point, "%s", name)
		n.proc.Trace(traceCommand, "%s", name)
	}
	reply, err := n.hal.Command(command)
	reply = strings.TrimSuffix(reply, "\n")
	switch reply {
	case "FAIL-BUSY":
		err = ErrBusy
	case "UNKNOWN COMMAND":
		err = ErrUnknownCommand
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return reply, nil
}

// BooleanCommand sends a command whose reply must be OK.
func (n *WifiNative) BooleanCommand(command string) error {
	return n.expectOK(traceBooleanCommand, command)
}

func (n *WifiNative) expectOK(point *trace.Point, command string) error {
	reply, err := n.command(point, command)
	if err == nil && reply != "OK" {
		return badReply(command, reply)
	}
	return err
}

// IntCommand sends a command whose reply is a number.
func (n *WifiNative) IntCommand(command string) (int, error) {
	reply, err := n.command(traceIntCommand, command)
	if err != nil {
		return 0, err
	}
	number, err := strconv.Atoi(reply)
	if err != nil {
		return 0, badReply(command, reply)
	}
	return number, nil
}

func (n *WifiNative) do(format string, args ...any) error {
	return n.BooleanCommand(fmt.Sprintf(format, args...))
}

func badReply(command, reply string) error {
	return fmt.Errorf("%s: %w %.60q", summary(command), ErrBadReply, reply)
}

// summary keeps a command's first three words. That stops short of a network
// variable's value, which may be a passphrase.
func summary(command string) string {
	spaces := 0
	for i := range len(command) {
		if command[i] == ' ' {
			spaces++
			if spaces == 3 {
				return command[:i]
			}
		}
	}
	return command
}
