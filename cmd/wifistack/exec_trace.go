package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/exec"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
)

// execTraceLimit is how many steps --html keeps of a command that may run for hours. The live viewer keeps as many.
const execTraceLimit = 50_000

// execTrace is the one recorder behind --trace, --html and --http.
type execTrace struct {
	cmd      *cobra.Command
	recorder *trace.Recorder // nil if none of them is given
	live     *viewer.Server
	page     io.Writer
	// booted is the last step before the command, where the page begins.
	booted trace.ID
}

// newTrace creates the page's file.
func (f *execFlags) newTrace(cmd *cobra.Command, live *viewer.Server, files *outputs) (*execTrace, error) {
	page, err := files.create("html", f.html)
	if err != nil {
		return nil, err
	}
	t := &execTrace{cmd: cmd, live: live, page: page}
	switch {
	case live != nil:
		t.recorder = live.Recorder()
	case page != nil:
		t.recorder = &trace.Recorder{Limit: execTraceLimit}
	case f.trace || f.wire:
		t.recorder = &trace.Recorder{Limit: 1}
	default:
		return t, nil
	}
	t.recorder.ShowSecrets = f.showSecrets
	if f.trace || f.wire {
		t.recorder.OnEvent = both(t.recorder.OnEvent, f.printer(cmd.ErrOrStderr()))
	}
	return t, nil
}

func both(first, second func(trace.Event)) func(trace.Event) {
	if first == nil {
		return second
	}
	return func(e trace.Event) {
		first(e)
		second(e)
	}
}

// printer prints every request and answer on the command's machine, and the main steps below them.
func (f *execFlags) printer(out io.Writer) func(trace.Event) {
	terminal := tracefmt.Terminal{Out: out, Device: exec.MachineName, Colour: wantsColour(out), Wire: f.wire}
	// A request ends with its program's name, so its line must not be cut. With Wire, none is.
	uncut := terminal
	uncut.Wire = true
	var lookup trace.ID // the latest step of a search for a family's number, which iw repeats a dozen times
	// Errors are dropped: the command goes on without a reader of its trace.
	return func(e trace.Event) {
		switch {
		case e.Device != exec.MachineName, e.Minor && e.Layer != trace.NL80211:
		case !f.wire && (e.Name == "ctrl_getfamily" || e.Minor && e.Parent != 0 && e.Parent == lookup):
			lookup = e.ID
		case !f.wire && e.Layer == trace.NL80211 && e.Dir == trace.Down:
			e.Wire = nil // so that nothing is decoded
			_ = uncut.Event(e)
		default:
			_ = terminal.Event(e)
		}
	}
}

// begin is called when the world is ready for the command.
func (t *execTrace) begin(w *emulator.World) error {
	if t.recorder != nil {
		t.booted = t.recorder.Last()
	}
	if t.live == nil {
		return nil
	}
	err := t.live.Serve(w)
	if err == nil {
		fmt.Fprintln(t.cmd.ErrOrStderr(), "wifistack: the live map is at", t.live.URL())
	}
	return err
}

// end stops the live map and writes the page, however the command has ended.
func (t *execTrace) end(config exec.Config) (err error) {
	if t.live != nil {
		err = t.live.Close()
	}
	if t.page != nil {
		err = errors.Join(err, t.writePage(config))
	}
	return err
}

func (t *execTrace) writePage(config exec.Config) error {
	shown := viewer.Trace{
		Title: commandTitle(config.Command), Device: exec.MachineName,
		Events: t.recorder.After(t.booted), History: t.recorder.Events(),
		Android: map[string]worldfile.Android{exec.MachineName: ""},
	}
	for _, device := range config.World.Devices {
		shown.Android[device.Name] = device.Android
	}
	if lost := int(t.recorder.Last()-t.booted) - len(shown.Events); lost > 0 {
		kept := fmt.Sprintf("the last %d steps, and not the %d before them", len(shown.Events), lost)
		shown.Title += " (" + kept + ")"
		complain(t.cmd, errors.New("--html: the page holds "+kept))
	}
	err := buffered(t.page, func(out io.Writer) error { return viewer.WriteHTML(out, shown) })
	if err != nil {
		return fmt.Errorf("--html: %w", err)
	}
	return nil
}

// commandTitle leaves out the arguments, which may hold a passphrase.
func commandTitle(command []string) string {
	return printable.String(filepath.Base(command[0])) + " under exec"
}
