package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/remote"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/sim"
)

// bootLimit is how long a phone may take to switch Wi-Fi on.
const bootLimit = time.Minute

type upFlags struct {
	worldFlags
	dir, http string
}

func newUpCommand() *cobra.Command {
	var flags upFlags
	cmd := &cobra.Command{
		Use:   "up",
		Short: upSummary(),
		Long: `Run a world in real time until Ctrl-C. Each phone keeps its saved networks in
its folder under --dir, from one run to the next.`,
		Example: "  wifistack up --http 8080",
		Args:    cobra.NoArgs,
		RunE:    flags.run,
	}
	flags.register(cmd)
	dirFlag(cmd, &flags.dir)
	httpFlag(cmd, &flags.http)
	return cmd
}

func upSummary() string {
	if onLinux {
		return "Run a world in real time, for wpa_cli, the shell and the live map"
	}
	return "Run a world in real time, for the shell and the live map"
}

func (f *upFlags) run(cmd *cobra.Command, _ []string) (err error) {
	desc, err := f.describe()
	if err != nil {
		return err
	}
	f.noteIdle(cmd, desc)
	ctx, stop := interruptible(cmd)
	defer stop()
	var files outputs
	defer files.close(&err)
	options := emulator.Options{Clock: sim.Real, Dir: f.dir, Seed: sim.Seed(f.seed), Log: f.log.core(cmd.ErrOrStderr())}
	options.OnCaptureFailure, options.OnShortage = reportAndGoOn(cmd), reportAndGoOn(cmd)
	var live *viewer.Server
	if cmd.Flags().Changed("http") {
		live, err = viewer.Listen(f.http)
		if err != nil {
			return badInput("--http: %w", err)
		}
		defer func() { err = errors.Join(err, live.Close()) }()
		options.Trace = live.Recorder()
		options.Trace.ShowSecrets = f.showSecrets
	}
	// The capture file is made only once the folder is ours: it may be that of the world that has it.
	options.Prepare = func(w *emulator.World) error {
		capture, err := files.create("pcap", f.pcap)
		if capture == nil {
			return err
		}
		return w.StartCapture(capture)
	}
	w, err := emulator.Boot(desc, options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, w.Close()) }()
	if err := remote.Serve(w); err != nil {
		return err
	}
	for i, phone := range w.Phones() {
		if desc.Devices[i].WiFiOff {
			continue
		}
		if err := phone.Wifi().Enable(bootLimit); err != nil {
			return fmt.Errorf("%s: %w", phone.Name(), phone.Explain(err))
		}
	}
	greeting := f.greeting(w, desc)
	if live != nil {
		if err := live.Serve(w); err != nil {
			return err
		}
		greeting += "\nIn a browser:\n  " + live.URL() + "\n"
	}
	if _, err := io.WriteString(cmd.OutOrStdout(), greeting); err != nil {
		return err
	}
	return w.Run(ctx)
}

// reportAndGoOn is for a shortage of this machine's, and for a capture that `ctl` started, whose client is long gone.
func reportAndGoOn(cmd *cobra.Command) func(error) {
	return func(err error) { complain(cmd, advised{errors.New("the world goes on, but " + explain(err))}) }
}

// greeting is the line that scripts wait for, and commands to paste.
func (f *upFlags) greeting(w *emulator.World, desc worldfile.World) string {
	var text strings.Builder
	fmt.Fprintf(&text, "ready: %s and %s in %s\n\nIn another terminal:\n",
		count(len(desc.Devices), "phone"), count(len(desc.AccessPoints), "access point"), quoteForShell(w.Dir()))
	dir := ""
	if f.dir != defaultDir() {
		dir = " --dir " + quoteForShell(w.Dir())
	}
	if phone, err := w.Phone(""); err == nil {
		fmt.Fprintf(&text, "  wifistack shell%s cmd wifi list-scan-results\n", dir)
		fmt.Fprintf(&text, "  wifistack shell%s logcat\n", dir)
		fmt.Fprintf(&text, "  %s\n", wpaCLICommand(phone, dir))
	}
	fmt.Fprintf(&text, "  wifistack ctl%s list\n", dir)
	return text.String()
}

// wpaCLICommand names the phone's own wpa_cli where the supplicant's socket is in memory, out of a real one's reach.
func wpaCLICommand(phone *emulator.Phone, dirFlag string) string {
	if onLinux {
		return fmt.Sprintf("wpa_cli -p %s -i wlan0", quoteForShell(phone.Host().Path(hal.SocketDir)))
	}
	return fmt.Sprintf("wifistack shell%s wpa_cli status", dirFlag)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
