// Package exec runs unmodified Linux programs, such as iw, wpa_supplicant and
// hostapd, on the emulated kernel, with radios on the air of a world.
//
// It plays the part of mac80211_hwsim. The command gets network and mount
// namespaces of its own. Its generic netlink sockets lead to our nl80211, and
// each wireless interface has a twin in the host's kernel, which supplies
// rtnetlink, packet sockets and TCP/IP. It is not a security sandbox.
package exec

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/exec/internal/launch"
	"github.com/wifistack/wifistack/emulator/exec/internal/mounts"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/emulator/remote"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/sim"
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

// heapFloor is allocated and never touched, so it takes no memory. Without it a
// world's heap is so small that traffic starts a collection every few hundred frames.
const heapFloor = 24 << 20

// Inside reports whether the calling process runs under exec, so that [Dir] is its world's folder.
func Inside() bool {
	_, err := os.Lstat(mounts.Stage) // Dir itself may be that of a `wifistack up`
	return err == nil
}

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

// Session is a process in namespaces of its own, ready to run one command.
type Session struct{ launch *launch.Session }

// Enter starts the running program again, with the same arguments, in new
// namespaces, and returns there. The original process returns only an error;
// otherwise it passes on signals, and ends as the new one does. So whatever a
// program does before Enter, it does more than once.
func Enter() (*Session, error) {
	session, err := launch.Enter()
	if err != nil {
		return nil, err
	}
	return &Session{session}, disinherit()
}

// Run boots the world, runs the command, and ends all that it left behind. The
// process should then exit with status: the command's own, or with an error
// that of a shell (126 or 127) if the command could not be started, or else 1.
// If the command succeeds, but a step has failed or an expectation is left, it is 1 too.
func (s *Session) Run(config Config) (status int, err error) {
	status, err = s.run(config)
	if err == nil {
		return status, nil
	}
	if failure, ok := errors.AsType[*launch.StartError](err); ok {
		return failure.Status, err
	}
	return 1, err
}

func (s *Session) run(config Config) (status int, err error) {
	if len(config.Command) == 0 {
		return 0, errors.New("there is no command to run")
	}
	config.World.CommandRadios = true
	config.World, err = config.World.Complete()
	if err != nil {
		return 0, err
	}
	if config.Report == nil {
		config.Report = func(err error) { fmt.Fprintln(os.Stderr, printable.Lines(err.Error())) }
	}
	if err := s.launch.PrivateRun(); err != nil {
		return 0, err
	}
	ballast := make([]byte, heapFloor)
	defer runtime.KeepAlive(ballast)
	config.Options.Clock, config.Options.Dir = sim.Real, Dir
	world, err := emulator.Boot(config.World, config.Options)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, world.Close()) }()
	m, err := newMachine(world, &config)
	if err != nil {
		return 0, fmt.Errorf("cannot set up the radios: %w", err)
	}
	m.hwsim.Channels = config.Channels
	err = publish(world, config.Ready)
	if err != nil {
		return 0, err
	}
	steps := startSteps(world, &config)
	// The steps end before the command's daemons do, or an expectation would see their farewell.
	status, err = s.runCommand(world, m, config.Command, func() {
		_ = world.Do(steps.end) // the world is open until this has returned
	})
	if status == 0 && steps.failed {
		status = 1
	}
	return status, err
}

// publish lets others reach the world.
func publish(world *emulator.World, ready func(*emulator.World) error) error {
	err := remote.Serve(world)
	if err != nil || ready == nil {
		return err
	}
	return ready(world)
}

// runCommand returns when the command and its daemons have ended. Between the two, another goroutine calls exited.
func (s *Session) runCommand(
	world *emulator.World, m *machine, command []string, exited func(),
) (status int, err error) {
	listener, err := s.start(m, command)
	if err != nil {
		return 0, err
	}
	if err := listener.Serve(m.files.Kernel); err != nil {
		s.launch.Abort()
		return 0, err
	}

	ctx, ended := context.WithCancel(context.Background())
	go func() {
		defer ended()
		status = s.launch.Wait(exited)
	}()
	err = world.Run(ctx)
	if err != nil {
		s.launch.Abort()
		world.Scheduler().Run(ctx) // for the calls under way
	}
	return status, err
}

// start starts the command. The world runs meanwhile, since the search for it may lead through the world's files.
func (s *Session) start(m *machine, command []string) (listener *seccomp.Listener, err error) {
	ctx, started := context.WithCancel(context.Background())
	go func() {
		defer started()
		listener, err = seccomp.Start(m.rules(), func() error { return s.launch.Start(command) })
	}()
	m.files.Kernel.Scheduler().Run(ctx)
	return listener, err
}
