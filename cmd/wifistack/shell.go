package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/wifistack/wifistack/emulator/exec"
	"github.com/wifistack/wifistack/emulator/remote"
	"github.com/wifistack/wifistack/emulator/shell"
)

// interrupted is the status of a command that Ctrl-C ended.
const interrupted = 130

type shellFlags struct{ dir, device string }

func newShellCommand() *cobra.Command {
	var flags shellFlags
	cmd := &cobra.Command{
		Use:   "shell [COMMAND...]",
		Short: "Run Android's commands on a phone of a running world, like adb shell",
		Long: `Run Android's commands on a phone of a running world, like adb shell.
Without COMMAND it reads commands from stdin. "help" lists them.`,
		Example: `  wifistack shell cmd wifi connect-network HomeNet wpa2 correct-horse
  wifistack shell dumpsys wifi
  wifistack shell logcat -d -s wpa_supplicant`,
		RunE: func(cmd *cobra.Command, words []string) (err error) {
			switch {
			case len(words) == 0:
				return flags.session(cmd)
			case len(words) == 1:
				// As with adb, a whole line may come as one argument.
				words, err = shell.Split(words[0])
				if err != nil {
					return inputError{err}
				}
			}
			return asResult(flags.run(cmd, words))
		},
	}
	cmd.Flags().SetInterspersed(false)
	dirFlag(cmd, &flags.dir)
	cmd.Flags().StringVar(&flags.device, "device", "", "the phone's `NAME` (default: the first)")
	return cmd
}

// callWorld makes a call to the world in dir. Under exec that world is the default, unless the user has named a
// folder with --dir, or with XDG_STATE_HOME one in which a world runs. Many desktops set that for everything.
func callWorld(cmd *cobra.Command, dir string, call func(remote.Client) (shell.Status, error)) (shell.Status, error) {
	client := remote.Client{Dir: dir, Stdout: forReading(cmd.OutOrStdout()), Stderr: forReading(cmd.ErrOrStderr())}
	if cmd.Flags().Changed("dir") || !exec.Inside() {
		return call(client)
	}
	if filepath.IsAbs(os.Getenv(stateVariable)) {
		status, err := call(client)
		if !errors.Is(err, remote.ErrNotRunning) {
			return status, err
		}
	}
	client.Dir = exec.Dir
	return call(client)
}

func asResult(status shell.Status, err error) error {
	if err != nil || status == shell.OK {
		return err
	}
	return exitStatus(status)
}

func (f shellFlags) run(cmd *cobra.Command, words []string) (shell.Status, error) {
	ctx, stop := interruptible(cmd)
	defer stop()
	status, err := callWorld(cmd, f.dir, func(c remote.Client) (shell.Status, error) {
		return c.Shell(ctx, f.device, words)
	})
	if errors.Is(err, context.Canceled) {
		return interrupted, nil
	}
	return status, err
}

// session runs each line of stdin, and ends with the status of the last.
func (f shellFlags) session(cmd *cobra.Command) error {
	// An empty command finds out whether the phone is there, before any prompt.
	status, err := f.run(cmd, nil)
	if err != nil || status != shell.OK {
		return asResult(status, err)
	}
	next, interactive := f.lines(cmd)
	for {
		line, err := next()
		if errors.Is(err, io.EOF) || strings.TrimSpace(line) == "exit" {
			return asResult(status, nil)
		}
		if err != nil {
			return err
		}
		words, err := shell.Split(line)
		if err != nil {
			fmt.Fprintln(cmd.ErrOrStderr(), "sh:", err)
			status = shell.Usage
		}
		if len(words) == 0 {
			continue
		}
		status, err = f.run(cmd, words)
		if err != nil || status == interrupted && !interactive {
			return asResult(status, err)
		}
	}
}

// lines returns a reader of stdin's lines, with a prompt, editing and history on a terminal.
func (f shellFlags) lines(cmd *cobra.Command) (next func() (string, error), interactive bool) {
	in, _ := cmd.InOrStdin().(*os.File)
	prompt := f.device + ":/ # "
	switch {
	case in == nil || !isTerminal(in) || !isTerminal(cmd.OutOrStdout()):
		return plainLines(cmd, ""), false
	case !takesEscapes(cmd.OutOrStdout()): // an old console of Windows, which edits lines itself
		return plainLines(cmd, prompt), true
	}
	editor := term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{in, cmd.OutOrStdout()}, prompt)
	return func() (string, error) {
		// Raw only while editing, so that Ctrl-C stops a command that runs.
		cooked, err := term.MakeRaw(int(in.Fd()))
		if err != nil {
			return "", err
		}
		if width, height, err := term.GetSize(int(in.Fd())); err == nil && width > 0 {
			_ = editor.SetSize(width, height)
		}
		line, err := editor.ReadLine()
		return line, errors.Join(err, term.Restore(int(in.Fd()), cooked))
	}, true
}

func plainLines(cmd *cobra.Command, prompt string) func() (string, error) {
	reader := bufio.NewReader(cmd.InOrStdin())
	return func() (string, error) {
		if prompt != "" {
			fmt.Fprint(cmd.OutOrStdout(), prompt)
		}
		line, err := reader.ReadString('\n')
		if line != "" {
			return strings.TrimPrefix(line, "\ufeff"), nil // PowerShell may begin a pipe with that mark
		}
		return "", err
	}
}
