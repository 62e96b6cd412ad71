// Package shellcmd is what every release's `cmd wifi` has in common: a table of verbs, their arguments, and
// what a run prints. It plays the part of BasicShellCommandHandler.
package shellcmd

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

// Verb is one of the things that the command can do. C is the release's own type for a run.
type Verb[C any] struct {
	Name, Usage, Help string
	RootOnly          bool
	// Words is the most arguments that it takes, or AnyWords if it checks them itself.
	Words int
	Run   func(C) error
}

// AnyWords is the Words of a verb that takes options.
const AnyWords = math.MaxInt

// Command is one run.
type Command struct {
	Root      bool
	out, errs strings.Builder
	args      []string
}

// Run carries out the verb that args begin with, or help. uid is the caller's, and extend makes the release's run.
func Run[C any](uid sim.UID, args []string, verbs []Verb[C], extend func(*Command) C) (wifi.ShellResult, error) {
	if uid != permission.RootUID && uid != permission.ShellUID {
		return wifi.ShellResult{}, binder.SecurityException.Errorf("Shell commands are only callable by ADB")
	}
	root := uid == permission.RootUID
	verbs = slices.DeleteFunc(verbs, func(v Verb[C]) bool { return v.RootOnly && !root })
	if len(args) == 0 || args[0] == "-h" || args[0] == "help" {
		return help(verbs), nil
	}
	for _, v := range verbs {
		if v.Name == args[0] {
			c := &Command{Root: root, args: args[1:]}
			return execute(c, v, extend(c)), nil
		}
	}
	name := printable.String(args[0])
	if !root {
		return wifi.ShellResult{}, binder.SecurityException.Errorf(
			"Uid %d does not have access to %s wifi command (or such command doesn't exist)", uid, name)
	}
	return wifi.ShellResult{Status: -1, Stderr: "Unknown command: " + name + "\n"}, nil
}

func help[C any](verbs []Verb[C]) wifi.ShellResult {
	var text strings.Builder
	text.WriteString("Wi-Fi (wifi) commands:\n")
	for _, v := range append(verbs, Verb[C]{Name: "help", Help: "Prints this text, as does -h."}) {
		fmt.Fprintf(&text, "  %s\n    %s\n", strings.TrimSpace(v.Name+" "+v.Usage), v.Help)
	}
	return wifi.ShellResult{Stdout: text.String()}
}

func execute[C any](c *Command, v Verb[C], run C) wifi.ShellResult {
	var err error
	if len(c.args) > v.Words {
		err = Invalid("Unexpected argument %s", printable.String(c.args[v.Words]))
	} else {
		err = v.Run(run)
	}
	result := wifi.ShellResult{Stdout: c.out.String(), Stderr: c.errs.String()}
	switch {
	case errors.Is(err, wifi.InvalidArguments):
		result.Status = -1
		result.Stderr += fmt.Sprintf("Invalid args for %s: %v\nusage: cmd wifi %[1]s %[3]s\n", v.Name, err, v.Usage)
	case err != nil:
		result.Status = -1
		result.Stderr += err.Error() + "\n"
	}
	return result
}

// Write adds to the standard output.
func (c *Command) Write(text []byte) (int, error) { return c.out.Write(text) }

// Printf adds to the standard output.
func (c *Command) Printf(format string, args ...any) { fmt.Fprintf(&c.out, format, args...) }

// Warn adds a line to the standard error.
func (c *Command) Warn(format string, args ...any) {
	fmt.Fprintf(&c.errs, "Warning: "+format+"\n", args...)
}

// Invalid returns the error for bad arguments, after which the verb's usage is printed.
func Invalid(format string, args ...any) error {
	return wifi.Errorf(wifi.InvalidArguments, format, args...)
}

// Choose returns one of two words.
func Choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
