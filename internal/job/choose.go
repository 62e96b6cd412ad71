package job

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/printable"
)

// kind is one of the things that trace can follow.
type kind struct {
	name string
	// argument names the one argument that may follow, if any may.
	argument string
	help     string
}

var kinds = []kind{
	{"scan", "", "look for networks"},
	{"connect", "SSID", "join HomeNet, or SSID, with the passphrase or the user that the world gives it"},
	{"hotspot", "SSID", "start a hotspot, which a second phone joins"},
	{"battery", "", "plug in the charger"},
	{"enable", "", "switch Wi-Fi on: load the driver and start the supplicant"},
	{"roam", "SSID", "walk away until the phone moves to another access point; say why, and how long data stopped"},
	{"service", "NAME", "look up the service wifi, or NAME, through servicemanager"},
}

// Names returns the names of the jobs.
func Names() (names []string) {
	for _, j := range kinds {
		names = append(names, j.name)
	}
	return names
}

// List describes each job on a line.
func List() string {
	var lines []string
	for _, j := range kinds {
		usage := j.name
		if j.argument != "" {
			usage += " [" + j.argument + "]"
		}
		lines = append(lines, fmt.Sprintf("  %-15s %s", usage, j.help))
	}
	return strings.Join(lines, "\n")
}

// Check refuses arguments that name no job, and flags that are not that job's.
func (f *Flags) Check(args []string) error {
	names := Names()
	choices := printable.Alternatives(names)
	if len(args) == 0 {
		return errors.New("say what to trace: " + choices)
	}
	at := slices.Index(names, args[0])
	if at < 0 {
		return fmt.Errorf("cannot trace %q; expected %s", args[0], choices)
	}
	most := 1
	if kinds[at].argument != "" {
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
		if f.given(own.flag) && !slices.Contains(own.jobs, args[0]) {
			return fmt.Errorf("--%s is for trace %s only", own.flag, strings.Join(own.jobs, " and "))
		}
	}
	return nil
}

// Argument returns the word after the job's name, if there is one.
func Argument(args []string) string { return strings.Join(args[1:], "") }

// Choose returns the job for arguments that have passed [Flags.Check].
func (f *Flags) Choose(world worldfile.World, args []string) (Job, error) {
	if len(world.Devices) == 0 {
		return Job{}, errors.New("the world has no phone; add one under devices, or leave that key out")
	}
	name, argument := args[0], Argument(args)
	if len(args) > 1 && name != "service" && (argument == "" || len(argument) > dot11.MaxSSIDLen) {
		return Job{}, fmt.Errorf("an SSID has 1 to 32 bytes, not %d", len(argument))
	}
	switch ssid := dot11.SSID(argument); name {
	case "connect":
		return Connect(world, cmp.Or(ssid, "HomeNet"), f.variation())
	case "hotspot":
		return Hotspot(world, cmp.Or(ssid, "AndroidAP")), nil
	case "battery":
		if f.mode.mode != nil {
			return Healthd(world, *f.mode.mode), nil
		}
		return Battery(world), nil
	case "enable":
		return Enable(world), nil
	case "roam":
		return Roam(world, ssid, f.variation(), f.back)
	case "service":
		return Service(world, cmp.Or(argument, wifi.ServiceName), f.kill), nil
	}
	return Scan(world), nil
}
