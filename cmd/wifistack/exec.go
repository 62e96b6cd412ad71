package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"go.uber.org/zap/zapcore"

	"github.com/wifistack/wifistack/emulator/exec"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
)

type execFlags struct {
	worldFlags
	radios, channels int
	p2pDevice        bool
	trace, wire      bool
}

func newExecCommand() *cobra.Command {
	var flags execFlags
	cmd := &cobra.Command{
		Use:   "exec [flags] -- COMMAND...",
		Short: "Run iw, wpa_supplicant, hostapd or any program with emulated radios",
		Long: `Run a command, and all that it starts, with the radios wlan0, wlan1, ... on the
air of a world. It gets a network and a /run of its own, and needs no root. When
it ends, so do its daemons. This is not a security sandbox.

Inside, wifistack shell and wifistack ctl reach the world, and ctl knows the
radios by their interfaces: wifistack ctl link wlan0 home signal=-77.`,
		Example: `  wifistack exec -- sh -c 'ip link set wlan0 up && iw dev wlan0 scan'
  wifistack exec --radios 2 --pcap air.pcapng -- bash`,
		DisableFlagsInUseLine: true,
		Args:                  flags.check,
		RunE:                  flags.run,
	}
	flags.register(cmd)
	cmd.Flags().IntVar(&flags.radios, "radios", 1, "give the command `N` radios")
	cmd.Flags().IntVar(&flags.channels, "channels", 1, "let each radio be on `N` channels at once")
	cmd.Flags().BoolVar(&flags.p2pDevice, "p2p-device", false, "give Wi-Fi Direct's discovery an interface of its own")
	cmd.Flags().BoolVar(&flags.trace, "trace", false, "print on stderr what the command asks the kernel, and what follows")
	cmd.Flags().BoolVar(&flags.wire, "wire", false, "like --trace, with the messages and frames decoded")
	cmd.Flags().SetInterspersed(false) // flags after the command's name are its own
	return cmd
}

func (f *execFlags) check(_ *cobra.Command, args []string) error {
	switch {
	case len(args) == 0:
		return errors.New("say what to run, as in: wifistack exec -- iw dev")
	case f.radios < 0 || f.radios > exec.MaxRadios:
		return fmt.Errorf("--radios: expected 0 to %d, not %d", exec.MaxRadios, f.radios)
	case f.channels < 1 || f.channels > exec.MaxChannels:
		return fmt.Errorf("--channels: expected 1 to %d, not %d", exec.MaxChannels, f.channels)
	}
	return nil
}

func (f *execFlags) run(cmd *cobra.Command, args []string) error {
	// This comes first, since the world file may be a pipe, which can be read only once.
	session, err := exec.Enter()
	if err != nil {
		return err
	}
	config := exec.Config{Command: args, Radios: f.radios, Channels: f.channels, P2PDevice: f.p2pDevice}
	config.World, err = f.describe()
	if err != nil {
		return err
	}
	var files outputs
	config.Options, err = f.options(cmd, &files)
	if err != nil {
		return err
	}
	stderr := cmd.ErrOrStderr()
	if config.Options.Log == nil {
		config.Options.Log = kernelWarnings{stderr}
	}
	config.Options.OnCaptureFailure = reportCaptureFailure(cmd)
	if f.trace || f.wire {
		config.Options.Trace = f.liveTrace(stderr)
	}
	status, err := session.Run(config)
	files.close(&err)
	if err != nil {
		complain(cmd, err)
		status = max(status, exitFailed)
	}
	return exitStatus(status)
}

// liveTrace prints every request and answer on the command's machine, and the main steps below them.
func (f *execFlags) liveTrace(out io.Writer) *trace.Recorder {
	terminal := tracefmt.Terminal{Out: out, Device: exec.MachineName, Colour: wantsColour(out), Wire: f.wire}
	var lookup trace.ID // the latest step of a search for a family's number, which iw repeats a dozen times
	return &trace.Recorder{Limit: 1, ShowSecrets: f.showSecrets, OnEvent: func(e trace.Event) {
		switch {
		case e.Device != exec.MachineName, e.Minor && e.Layer != trace.NL80211:
		case !f.wire && (e.Name == "ctrl_getfamily" || e.Minor && e.Parent != 0 && e.Parent == lookup):
			lookup = e.ID
		default:
			_ = terminal.Event(e) // the command goes on without a reader of its trace
		}
	}}
}

// kernelWarnings is a log that shows only why the command's own kernel refused something.
type kernelWarnings struct{ out io.Writer }

func (kernelWarnings) Enabled(level zapcore.Level) bool    { return level >= zapcore.WarnLevel }
func (k kernelWarnings) With([]zapcore.Field) zapcore.Core { return k }
func (kernelWarnings) Sync() error                         { return nil }

func (k kernelWarnings) Check(entry zapcore.Entry, checked *zapcore.CheckedEntry) *zapcore.CheckedEntry {
	if k.Enabled(entry.Level) {
		return checked.AddCore(entry, k)
	}
	return checked
}

func (k kernelWarnings) Write(entry zapcore.Entry, _ []zapcore.Field) error {
	if tag, ours := strings.CutPrefix(entry.LoggerName, exec.MachineName+"/"); ours {
		fmt.Fprintf(k.out, "wifistack: %s: %s\n", tag, entry.Message)
	}
	return nil
}
