// Command wifistack runs Android's Wi-Fi stack, from WifiManager to the radio.
// It holds only flags and output; the work is done by package emulator and
// those under it.
package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/shortage"
)

// The exit statuses.
const (
	exitFailed = 1 // the job or an expectation failed
	exitUsage  = 2 // bad usage or input
	exitShort  = 3 // this machine ran short, so a scenario has no verdict
)

func main() {
	catchClosedPipes()
	// Go's first timer takes two descriptors, and crashes if by then there are none.
	time.AfterFunc(time.Hour, func() {}).Stop()
	os.Exit(execute(newRootCommand()))
}

func newRootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "wifistack",
		Short: "Android's Wi-Fi stack, from WifiManager to the radio, in one program",
		Long: `Android's Wi-Fi stack, from WifiManager to the radio, in one program.
It needs no phone, VM, kernel module or root.`,
		Example:       "  wifistack trace scan",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		newTraceCommand(),
		newUpCommand(),
		newShellCommand(),
		newControlCommand(),
		newRunCommand(),
		newExecCommand(),
		newImportCommand(),
		newLabCommand(),
	)
	readNumbersAsDecimal(root)
	return root
}

// release is set by internal/dist, to an archive's version and platform.
var release string

// version is that, or what Go recorded at the build: in a clone, it names the commit.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(unknown)"
}

// execute runs the command line and returns the exit status.
func execute(root *cobra.Command) int {
	// What cobra refuses before a command starts is a mistake in its usage.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmd.ValidateFlagGroups() // which cobra would do only after this
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteC()
	if status, ok := errors.AsType[exitStatus](err); ok {
		complain(root, withoutStatus(err))
		return int(status)
	}
	if err == nil {
		return 0
	}
	complain(root, err)
	_, badInput := errors.AsType[inputError](err)
	_, badWorld := errors.AsType[*worldfile.Error](err)
	switch {
	case !started:
		fmt.Fprintf(root.ErrOrStderr(), "Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitUsage
	case badInput, badWorld:
		return exitUsage
	}
	return exitFailed
}

// complain prints an error, if there is one.
func complain(cmd *cobra.Command, err error) {
	if err != nil {
		fmt.Fprintln(forReading(cmd.ErrOrStderr()), "wifistack:", printable.Lines(explain(err)))
	}
}

// withoutStatus returns what else went wrong in a command that chose its exit status.
func withoutStatus(err error) error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		var rest []error
		for _, part := range joined.Unwrap() {
			rest = append(rest, withoutStatus(part))
		}
		return errors.Join(rest...)
	}
	if _, ok := errors.AsType[exitStatus](err); ok {
		return nil
	}
	return err
}

// explain adds the remedy to errors that can strike anywhere.
func explain(err error) string {
	// A cause that has crossed Binder or a log is only text.
	is := func(cause error) bool { return strings.Contains(err.Error(), cause.Error()) }
	wraps := func(cause error) bool { return errors.Is(err, cause) }
	short, isShort := errors.AsType[*shortage.Error](err)
	_, isAdvised := errors.AsType[advised](err)
	switch {
	case isShort: // all else followed from it
		return short.Error()
	case isAdvised:
		return err.Error()
	case strings.Contains(err.Error(), "ulimit -n"): // from a running world, which knows more
		return err.Error()
	case is(syscall.EMFILE) && runtime.GOOS != "windows":
		return err.Error() + "; raise the limit with ulimit -n, or use fewer devices"
	case slices.ContainsFunc(diskFull, is):
		return err.Error() + "; free some space, or write somewhere else"
	case slices.ContainsFunc(portTaken, wraps) && isOfNetwork(err):
		return err.Error() + "; choose another port, or 0 for any that is free"
	case slices.ContainsFunc(readerLeft, wraps):
		return "the output was closed before all of it was written"
	}
	return err.Error()
}

// advised is an error whose text has its remedy already.
type advised struct{ error }

// isOfNetwork tells this machine's sockets from those of a world.
func isOfNetwork(err error) bool {
	_, ok := errors.AsType[*net.OpError](err)
	return ok
}

// exitStatus ends the program with that status, and has no message of its own.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// inputError is a mistake in what the user gave.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

func badInput(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// interruptible returns a context that Ctrl-C, a hang-up or SIGTERM cancels. A
// second signal ends the program at once.
func interruptible(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(cmd.Context(), endSignals...)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
