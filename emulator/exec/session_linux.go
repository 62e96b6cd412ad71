//go:build !portable

package exec

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/exec/internal/launch"
	"github.com/wifistack/wifistack/emulator/exec/internal/mounts"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/emulator/remote"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/sim"
)

// heapFloor is allocated and never touched, so it takes no memory. Without it a
// world's heap is so small that traffic starts a collection every few hundred frames.
const heapFloor = 24 << 20

// Inside reports whether the calling process runs under exec, so that [Dir] is its world's folder.
func Inside() bool {
	_, err := os.Lstat(mounts.Stage) // Dir itself may be that of a `wifistack up`
	return err == nil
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
// It is 3 in the place of 1 if this machine ran short.
func (s *Session) Run(config Config) (status int, err error) {
	status, err = s.run(&config)
	if err == nil {
		return status, nil
	}
	if short := shortageIn(err, &config); short != nil {
		return statusShort, short
	}
	if failure, ok := errors.AsType[*launch.StartError](err); ok {
		return failure.Status, err
	}
	return 1, err
}

func (s *Session) run(config *Config) (status int, err error) {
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
	if tell := config.Options.OnShortage; tell != nil {
		config.Options.OnShortage = func(err error) { tell(shortageIn(err, config)) }
	}
	world, err := emulator.Boot(config.World, config.Options)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, world.Close()) }()
	m, err := newMachine(world, config)
	if err != nil {
		return 0, fmt.Errorf("cannot set up the radios: %w", err)
	}
	m.hwsim.Channels = config.Channels
	err = publish(world, config.Ready)
	if err != nil {
		return 0, err
	}
	steps := startSteps(world, config)
	// The steps end before the command's daemons do, or an expectation would see their farewell.
	status, err = s.runCommand(world, m, config.Command, func() {
		_ = world.Do(steps.end) // the world is open until this has returned
	})
	if status == 0 {
		status = steps.status()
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
