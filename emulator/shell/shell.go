// Package shell is a phone's command line, as `adb shell` reaches it after `adb
// root`. Each command is a process on the phone and goes through the real
// layers: `cmd wifi` and `dumpsys` are Binder calls.
//
// It models mksh with the commands of system/core/toolbox, logcat, and
// frameworks/native/cmds, and adds curl. It has no pipes, variables or files.
package shell

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

// Status is a command's exit status.
type Status uint8

// The statuses that the shell itself gives. A command may give others.
const (
	OK       Status = 0
	Failed   Status = 1
	Usage    Status = 2
	NotFound Status = 127
	Killed   Status = 137
)

// program is one of the phone's commands.
type program struct {
	name, usage string
	main        func(c *Command, args []string) Status
}

func programs() []program {
	return []program{
		{"bugreport", "bugreport", (*Command).bugreport},
		{"cmd", "cmd wifi | connectivity | location VERB... (see cmd wifi help)", (*Command).cmd},
		{"curl", curlUsage, (*Command).curl},
		{"dmesg", "dmesg", (*Command).dmesg},
		{"dumpsys", "dumpsys [-l | SERVICE [ARGUMENT...]]", (*Command).dumpsys},
		{"getprop", "getprop [NAME [DEFAULT]]", (*Command).getprop},
		{"help", "help", (*Command).help},
		{"kill", "kill [-9 | -TERM | -STOP | -CONT] PID...", (*Command).kill},
		{"killall", "killall [-9 | -TERM | -STOP | -CONT] NAME...", (*Command).killall},
		{"logcat", "logcat [-d] [-s] [-t COUNT] [-v threadtime | brief] [TAG[:PRIORITY]...]", (*Command).logcat},
		{"pidof", "pidof NAME...", (*Command).pidof},
		{"ping", "ping [-c COUNT] [-i SECONDS] [-W SECONDS] HOST", (*Command).ping},
		{"pm", "pm grant | revoke PACKAGE PERMISSION", (*Command).pm},
		{"ps", "ps [-A] [NAME]", (*Command).ps},
		{"reboot", "reboot [-p | recovery]", (*Command).reboot},
		{"run-as", "run-as PACKAGE cmd wifi | connectivity VERB... (each has help)", (*Command).runAs},
		{"service", "service list | check NAME", (*Command).service},
		{"setprop", "setprop NAME VALUE", (*Command).setprop},
		{"svc", "svc wifi enable | disable", (*Command).svc},
		{"wpa_cli", "wpa_cli [-i INTERFACE] COMMAND [ARGUMENT...]", (*Command).wpaCLI},
	}
}

// Command is a running or finished command.
type Command struct {
	phone          *emulator.Phone
	proc           *sim.Process
	stdout, stderr io.Writer
	usage          string
	status         Status
}

// Start runs a command, given as words, in a new process on the phone. What it
// writes is safe for a terminal. The writers may wait, but only through sim.
func Start(phone *emulator.Phone, words []string, stdout, stderr io.Writer) *Command {
	name := "sh"
	main := func(*Command, []string) Status { return OK }
	c := &Command{phone: phone, stdout: stdout, stderr: stderr, status: Killed}
	if len(words) > 0 {
		main = func(c *Command, _ []string) Status { return c.fail(NotFound, "%s: not found; try help", words[0]) }
		for _, program := range programs() {
			if program.name == words[0] {
				name, main, c.usage, words = program.name, program.main, program.usage, words[1:]
				break
			}
		}
	}
	c.proc = phone.Host().Spawn(name, permission.RootUID)
	c.proc.Go("main", func() {
		status := main(c, words)
		if !c.proc.Exited() {
			c.status = status
			c.proc.Kill()
		}
	})
	return c
}

// Wait waits for the command to end, and reports false if it still runs after timeout.
func (c *Command) Wait(timeout time.Duration) (Status, bool) {
	ended := c.proc.WaitExit(timeout)
	return c.status, ended
}

// Kill ends the command.
func (c *Command) Kill() { c.proc.Kill() }

// runLimit is far more than any command needs, unless it is one that never ends.
const runLimit = 10 * time.Minute

// Run runs a line and returns what it wrote to stdout and stderr. The error
// holds that too, if the status is not zero.
func Run(phone *emulator.Phone, line string) (string, error) {
	words, err := Split(line)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	command := Start(phone, words, &out, &out)
	defer command.Kill()
	status, ended := command.Wait(runLimit)
	switch {
	case !ended:
		return out.String(), fmt.Errorf("%s still runs after %v; give it an end, as logcat -d and ping -c do", command.proc.Name(), runLimit)
	case status != OK:
		return out.String(), &ExitError{Status: status, Output: out.String()}
	}
	return out.String(), nil
}

// ExitError is the error of a command that ended with a status other than zero.
type ExitError struct {
	Status Status
	Output string
}

func (e *ExitError) Error() string {
	return strings.TrimSuffix(fmt.Sprintf("exit status %d: %s", e.Status, strings.TrimSpace(e.Output)), ": ")
}

func (c *Command) printf(format string, args ...any) { c.write(c.stdout, fmt.Sprintf(format, args...)) }

func (c *Command) fail(status Status, format string, args ...any) Status {
	c.write(c.stderr, fmt.Sprintf(c.proc.Name()+": "+format+"\n", args...))
	return status
}

// outcome ends a command whose last act may have failed.
func (c *Command) outcome(err error) Status {
	if err != nil {
		return c.fail(Failed, "%v", err)
	}
	return OK
}

func (c *Command) badUsage() Status {
	c.write(c.stderr, "usage: "+c.usage+"\n")
	return Usage
}

// write ends the process if nobody reads any more, as SIGPIPE would.
func (c *Command) write(to io.Writer, text string) {
	cells := strings.Split(text, "\t")
	for i, cell := range cells {
		cells[i] = printable.Lines(cell)
	}
	if _, err := io.WriteString(to, strings.Join(cells, "\t")); err != nil {
		c.proc.Kill()
	}
}

func (c *Command) help([]string) Status {
	for _, program := range programs() {
		c.printf("%s\n", program.usage)
	}
	return OK
}
