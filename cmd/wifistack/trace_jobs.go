package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/cmd/wifistack/internal/job"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/internal/printable"
)

// traceJob is one of the things that trace can follow.
type traceJob struct {
	name string
	// argument names the one argument that may follow, if any may.
	argument string
	help     string
}

var traceJobs = []traceJob{
	{"scan", "", "look for networks"},
	{"connect", "SSID", "join HomeNet, or SSID, with the passphrase or the user that the world gives it"},
	{"hotspot", "SSID", "start a hotspot, which a second phone joins"},
	{"battery", "", "plug in the charger"},
	{"enable", "", "switch Wi-Fi on: load the driver and start the supplicant"},
	{"roam", "SSID", "walk away until the phone moves to another access point; say why, and how long data stopped"},
	{"service", "NAME", "look up the service wifi, or NAME, through servicemanager"},
}

func jobNames() (names []string) {
	for _, j := range traceJobs {
		names = append(names, j.name)
	}
	return names
}

func jobList() string {
	var lines []string
	for _, j := range traceJobs {
		usage := j.name
		if j.argument != "" {
			usage += " [" + j.argument + "]"
		}
		lines = append(lines, fmt.Sprintf("  %-15s %s", usage, j.help))
	}
	return strings.Join(lines, "\n")
}

func checkTraceArgs(cmd *cobra.Command, args []string) error {
	names := jobNames()
	choices := printable.Alternatives(names)
	if len(args) == 0 {
		return errors.New("say what to trace: " + choices)
	}
	at := slices.Index(names, args[0])
	if at < 0 {
		return fmt.Errorf("cannot trace %q; expected %s", args[0], choices)
	}
	most := 1
	if traceJobs[at].argument != "" {
		most = 2
	}
	if len(args) > most {
		return fmt.Errorf("trace %s: unexpected argument %q", args[0], args[most])
	}
	for _, own := range []struct {
		flag string
		jobs []string
	}{
		{"mode", []string{"battery"}}, {"kill", []string{"service"}},
		{"security", []string{"connect", "roam"}}, {"fast-transition", []string{"connect", "roam"}},
		{"uplink", []string{"connect"}}, {"back", []string{"roam"}}, {"compare", []string{"roam"}},
	} {
		if cmd.Flags().Changed(own.flag) && !slices.Contains(own.jobs, args[0]) {
			return fmt.Errorf("--%s is for trace %s only", own.flag, strings.Join(own.jobs, " and "))
		}
	}
	return nil
}

// argumentOf returns the word after the job's name, if there is one.
func argumentOf(args []string) string { return strings.Join(args[1:], "") }

// jobFlags belong to some jobs only.
type jobFlags struct {
	mode    modeFlag
	kill    bool
	network networkFlags
}

func (f *jobFlags) register(cmd *cobra.Command) {
	cmd.Flags().Var(&f.mode, "mode", "for battery: boot into android, charger or recovery mode, and follow healthd")
	cmd.Flags().BoolVar(&f.kill, "kill", false, "for service: then kill its process, and follow the death notice")
	f.network.register(cmd.Flags())
}

func (f *jobFlags) choose(world worldfile.World, args []string) (job.Job, error) {
	if len(world.Devices) == 0 {
		return job.Job{}, errors.New("the world has no phone; add one under devices, or leave that key out")
	}
	name, argument := args[0], argumentOf(args)
	if len(args) > 1 && name != "service" && (argument == "" || len(argument) > dot11.MaxSSIDLen) {
		return job.Job{}, fmt.Errorf("an SSID has 1 to 32 bytes, not %d", len(argument))
	}
	switch ssid := dot11.SSID(argument); name {
	case "connect":
		return job.Connect(world, cmp.Or(ssid, "HomeNet"), f.network.variation())
	case "hotspot":
		return job.Hotspot(world, cmp.Or(ssid, "AndroidAP")), nil
	case "battery":
		if f.mode.mode != nil {
			return job.Healthd(world, *f.mode.mode), nil
		}
		return job.Battery(world), nil
	case "enable":
		return job.Enable(world), nil
	case "roam":
		return job.Roam(world, ssid, f.network.variation(), f.network.back)
	case "service":
		return job.Service(world, cmp.Or(argument, wifi.ServiceName), f.kill), nil
	}
	return job.Scan(world), nil
}

// modeFlag is the value of --mode.
type modeFlag struct{ mode *healthd.Mode }

func (m *modeFlag) Type() string { return "mode" }

func (m *modeFlag) String() string {
	if m.mode == nil {
		return ""
	}
	return m.mode.String()
}

func (m *modeFlag) Set(text string) error {
	for _, mode := range []healthd.Mode{healthd.Android, healthd.Charger, healthd.Recovery} {
		if text == mode.String() {
			m.mode = &mode
			return nil
		}
	}
	return errors.New("expected android, charger or recovery")
}
