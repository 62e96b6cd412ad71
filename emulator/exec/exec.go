// Package exec runs unmodified Linux programs, such as iw, wpa_supplicant and
// hostapd, on the emulated kernel, with radios on the air of a world.
//
// It plays the part of mac80211_hwsim. The command gets network and mount
// namespaces of its own. Its generic netlink sockets lead to our nl80211, and
// each wireless interface has a twin in the host's kernel, which supplies
// rtnetlink, packet sockets and TCP/IP. It is not a security sandbox.
//
// On a system other than Linux, each function returns an error that wraps [errors.ErrUnsupported].
package exec

import (
	"io"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

const (
	// MachineName is the name, in traces, logs and controls, of the machine that the command runs on.
	MachineName = "exec"
	// Dir is the world's folder as the command sees it, for `wifistack shell` and `wifistack ctl`.
	Dir = "/run/wifistack"
	// MaxRadios is the most radios that a command can have.
	MaxRadios = 256
	// MaxChannels is how many one of them can be on at once.
	MaxChannels = 10
)

// Config describes one run.
type Config struct {
	// Command is the program and its arguments.
	Command []string
	Radios  int
	// Channels is how many each radio can be on at once, 1 by default, and P2PDevice gives each that type of
	// interface. They are mac80211_hwsim's parameters channels and support_p2p_device.
	Channels  int
	P2PDevice bool
	// World has its steps played beside the command, and they may name its radios.
	World worldfile.World
	// Options are passed to [emulator.Boot], with the real clock and [Dir].
	Options emulator.Options
	// Ready, if set, is called when the world has its radios, before the first step and the command.
	Ready func(*emulator.World) error
	// StepOutput, if set, receives what the steps print.
	StepOutput io.Writer
	// Report hears at once of a step that fails, and at the end of those that are unfinished. It must not wait.
	// The default prints on stderr.
	Report func(error)
}
