package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"go.uber.org/zap/zapcore"

	"github.com/wifistack/wifistack/emulator/exec"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

type execFlags struct {
	worldFlags
	radios, channels int
	p2pDevice        bool
	trace, wire      bool
	html, http       string
	verbose          bool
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
radios by their interfaces: wifistack ctl link wlan0 home signal=-77.
The steps of a world file are played beside the command.`,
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
	cmd.Flags().StringVar(&flags.html, "html", "", "write the trace to `FILE` as an interactive page")
	httpFlag(cmd, &flags.http)
	cmd.Flags().BoolVarP(&flags.verbose, "verbose", "v", false, "print what the world's steps print, on stderr")
	cmd.Flags().SetInterspersed(false) // flags after the command's name are its own
	if !onLinux {
		refuseExec(cmd)
	}
	return cmd
}

// refuseExec says that exec needs Linux, before the user has been asked to mend any argument.
func refuseExec(cmd *cobra.Command) {
	_, refusal := exec.Enter() // which does nothing else here
	cmd.Short += " (needs Linux)"
	cmd.Long += "\n\n" + strings.Replace(refusal.Error(), "; ", ";\n", 1) + "."
	cmd.Args = cobra.ArbitraryArgs
	cmd.RunE = func(*cobra.Command, []string) error { return refusal }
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

func (f *execFlags) run(cmd *cobra.Command, args []string) (err error) {
	var live *viewer.Server
	if cmd.Flags().Changed("http") { // before Enter, to be on the host's network
		live, err = viewer.ListenWith(exec.Listen, f.http)
		if err != nil {
			return badInput("--http: %w", err)
		}
	}
	// This comes before the world file, which may be a pipe that can be read only once.
	session, err := exec.Enter()
	if err != nil {
		return err
	}
	var files outputs
	config, err := f.configure(cmd, args, &files)
	if err != nil {
		return err
	}
	traced, err := f.newTrace(cmd, live, &files)
	if err != nil {
		return err
	}
	config.Options.Trace, config.Ready = traced.recorder, traced.begin
	f.noteIdle(cmd, config.World)
	status, err := session.Run(config)
	err = errors.Join(err, traced.end(config))
	files.close(&err)
	if err != nil {
		complain(cmd, err)
		status = max(status, exitFailed)
	}
	return exitStatus(status)
}

func (f *execFlags) configure(cmd *cobra.Command, command []string, files *outputs) (config exec.Config, err error) {
	config = exec.Config{Command: command, Radios: f.radios, Channels: f.channels, P2PDevice: f.p2pDevice}
	config.World, err = f.describeWith(worldfile.LoadForExec)
	if err != nil {
		return config, err
	}
	config.Options, err = f.options(cmd, files)
	if err != nil {
		return config, err
	}
	if config.Options.Log == nil {
		config.Options.Log = kernelWarnings{cmd.ErrOrStderr()}
	}
	config.Options.OnCaptureFailure, config.Options.OnShortage = reportAndGoOn(cmd), reportAndGoOn(cmd)
	config.Report = func(err error) { complain(cmd, err) }
	if f.verbose {
		config.StepOutput = cmd.ErrOrStderr()
	}
	return config, nil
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
