package engine

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/internal/livemap"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/sim"
)

// Line is what the visitor has typed.
type Line struct {
	Text string `json:"text"`
	// Device is the phone, or empty for the first.
	Device string `json:"device"`
}

const ownHelp = `
Beside the phone's commands, the playground has:
ctl VERB...      change the world; ctl help lists the verbs
trace JOB        follow one request in a new copy of the world; trace --help has the flags
clear            empty this window
Ctrl+C ends a command, and ↑ brings back an earlier one.
`

// terminal runs one command at a time, each as an action on the map.
type terminal struct {
	world   *emulator.World
	session *livemap.Session
	console *console
	// current is nil while the terminal is free.
	current *foreground
}

// foreground is a command that has the terminal.
type foreground struct {
	// kill ends it. A verb of ctl cannot be taken back, so a walk goes on, as it does after Ctrl+C outside.
	kill func()
}

func (t *terminal) busy() bool { return t.current != nil }

// enter starts a command. It returns the number of its action, or 0 if it came to nothing.
func (t *terminal) enter(line Line) (int, error) {
	if t.busy() {
		return 0, errors.New("a command is still running; end it with Ctrl+C")
	}
	echo := Entry{Kind: KindCommand, Text: printable.String(line.Text)}
	if phone, err := t.world.Phone(line.Device); err == nil {
		echo.Device = phone.Name()
	}
	command := &foreground{kill: func() {}}
	job, err := t.plan(line, command)
	if err == nil {
		echo.Action, err = t.session.Start(job)
	}
	t.console.add(echo)
	if err != nil && !errors.Is(err, errNothingToRun) {
		t.console.add(Entry{Kind: KindError, Text: printable.Lines(err.Error())})
	}
	if err == nil {
		t.current = command
	}
	return echo.Action, nil
}

var errNothingToRun = errors.New("the line is empty, or a comment")

func (t *terminal) plan(line Line, command *foreground) (livemap.Job, error) {
	words, err := shell.Split(line.Text)
	if err != nil {
		return livemap.Job{}, err
	}
	words, device, err := unwrap(words, line.Device)
	if err != nil {
		return livemap.Job{}, err
	}
	if len(words) == 0 {
		return livemap.Job{}, errNothingToRun
	}
	job := livemap.Job{Title: printable.String(line.Text), Whole: changesNothing(words)}
	if words[0] == "ctl" {
		job.Run = t.finishing(command, func() error { return t.control(words[1:]) })
		return job, nil
	}
	phone, err := t.world.Phone(device)
	if err != nil {
		return job, err
	}
	job.Device = phone.Name()
	job.Run = t.finishing(command, func() error { return t.run(phone, words, command) })
	return job, nil
}

// changesNothing reports whether a command leaves the world as it was. The others may set off a scan or a join.
func changesNothing(words []string) bool {
	onlookers := []string{"bugreport", "curl", "dmesg", "dumpsys", "getprop", "help", "logcat", "pidof", "ping", "ps",
		"service", "cmd wifi status", "cmd wifi list-", "ctl list", "ctl help"}
	line := strings.Join(words, " ")
	return slices.ContainsFunc(onlookers, func(start string) bool { return strings.HasPrefix(line, start) })
}

// finishing frees the terminal after a command, and says if it failed.
func (t *terminal) finishing(command *foreground, run func() error) func() (string, error) {
	return func() (string, error) {
		err := run()
		if t.current != command {
			return "interrupted", nil
		}
		t.current = nil
		if err != nil {
			t.console.add(Entry{Kind: KindError, Text: printable.Lines(err.Error())})
		}
		return "", err
	}
}

func (t *terminal) run(phone *emulator.Phone, words []string, command *foreground) error {
	process := shell.Start(phone, words, t.console, t.console)
	command.kill = process.Kill
	status, _ := process.Wait(sim.Forever)
	switch {
	case status != shell.OK:
		return &shell.ExitError{Status: status}
	case words[0] == "help":
		_, err := io.WriteString(t.console, ownHelp)
		return err
	}
	return nil
}

func (t *terminal) control(words []string) error {
	if len(words) == 0 || slices.Contains([]string{"help", "-h", "--help"}, words[0]) {
		_, err := fmt.Fprintln(t.console, strings.TrimSpace(worldfile.ControlUsage()))
		return err
	}
	verb, err := worldfile.ParseControl(words)
	if err != nil {
		return err
	}
	if namesFiles(verb) {
		return errNoFiles
	}
	return t.world.Apply(verb, t.console)
}

// interrupt is Ctrl+C. It reports whether there was a command to end.
func (t *terminal) interrupt(struct{}) (bool, error) {
	command := t.current
	if command == nil {
		return false, nil
	}
	t.current = nil
	t.console.add(Entry{Kind: KindNote, Text: "^C"})
	command.kill()
	return true, nil
}
