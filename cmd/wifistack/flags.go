package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim"
)

// defaultSeed makes two runs without --seed the same.
const defaultSeed = 1

// worldFlags are the flags of every command that boots a world.
type worldFlags struct {
	file        string
	android     androidFlag
	seed        uint64
	pcap        string
	log         logLevel
	showSecrets bool
	cmd         *cobra.Command
}

func (f *worldFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.file, "world", "", "read the world from `FILE` (default: the built-in world)")
	f.registerSettings(cmd)
}

// registerSettings adds all but --world.
func (f *worldFlags) registerSettings(cmd *cobra.Command) {
	f.cmd = cmd
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(&f.android, "android", "run every phone as Android 5.1, 13 or 15 (default: as the world says, or 5.1)")
	flags.Uint64Var(&f.seed, "seed", defaultSeed, "draw every random number from seed `N`")
	flags.StringVar(&f.pcap, "pcap", "", "capture the air and netlink to `FILE`, as pcapng")
	flags.Var(&f.log, "log", "print the devices' logs on stderr: debug, info, warn or error")
	flags.BoolVar(&f.showSecrets, "show-secrets", false, "leave passphrases and keys unmasked in the trace")
}

// describe returns the world that the flags ask for.
func (f *worldFlags) describe() (worldfile.World, error) { return f.describeWith(worldfile.Load) }

func (f *worldFlags) describeWith(load func(path string) (worldfile.World, error)) (worldfile.World, error) {
	desc, err := worldfile.Builtin().Complete()
	if f.file != "" {
		desc, err = load(f.file)
	}
	if err != nil {
		return desc, err
	}
	if f.android != "" {
		for i := range desc.Devices {
			desc.Devices[i].Android = worldfile.Android(f.android)
		}
	}
	economise(desc)
	return desc, refuseOverwrite(f.cmd, desc)
}

// options creates the capture file, and returns what the flags say of the world's setting.
func (f *worldFlags) options(cmd *cobra.Command, files *outputs) (emulator.Options, error) {
	capture, err := files.create("pcap", f.pcap)
	return emulator.Options{Seed: sim.Seed(f.seed), Capture: capture, Log: f.log.core(cmd.ErrOrStderr())}, err
}

type androidFlag worldfile.Android

func (a *androidFlag) Type() string   { return "version" }
func (a *androidFlag) String() string { return string(*a) }

func (a *androidFlag) Set(text string) error {
	releases := []worldfile.Android{worldfile.Android5, worldfile.Android13, worldfile.Android15}
	if !slices.Contains(releases, worldfile.Android(text)) {
		return errors.New("expected 5.1, 13 or 15")
	}
	*a = androidFlag(text)
	return nil
}

// httpFlag adds --http, the address of the live map.
func httpFlag(cmd *cobra.Command, address *string) {
	cmd.Flags().StringVar(address, "http", "",
		"serve the live map and viewer at `ADDR`: a port on loopback, or HOST:PORT")
}

// dirFlag adds --dir, the folder of a running world.
func dirFlag(cmd *cobra.Command, dir *string) {
	*dir = defaultDir()
	cmd.Flags().Var((*folderFlag)(dir), "dir", "the `FOLDER` with the world's files and sockets")
	cmd.Flags().Lookup("dir").DefValue = `"` + *dir + `"`
}

// folderFlag is a path. Help would quote a plain string's default as Go does, and so double the backslashes of Windows.
type folderFlag string

func (f *folderFlag) Type() string   { return "folder" }
func (f *folderFlag) String() string { return string(*f) }

func (f *folderFlag) Set(path string) error {
	*f = folderFlag(path)
	return nil
}

const stateVariable = "XDG_STATE_HOME"

// defaultDir follows the XDG rule for state that should survive a restart. Windows has a folder of its own
// for that, which does not roam with the user's profile.
func defaultDir() string {
	if state := os.Getenv(stateVariable); filepath.IsAbs(state) {
		return filepath.Join(state, "wifistack")
	}
	if runtime.GOOS == "windows" {
		return filepath.Join(cmp.Or(os.Getenv("LocalAppData"), os.TempDir()), "wifistack")
	}
	if home, err := os.UserHomeDir(); err == nil && isDir(home) {
		return filepath.Join(home, ".local", "state", "wifistack")
	}
	return filepath.Join(os.TempDir(), fmt.Sprintf("wifistack-%d", os.Getuid()))
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
