//go:build linux && !portable

package launch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// grace is how long the command's daemons get to finish their files.
const grace = time.Second

// A shell's statuses for a command that did not start.
const (
	statusNotExecutable = 126
	statusNotFound      = 127
)

// Session is the machine process's side of the launch.
type Session struct {
	line     int
	heritage heritage
	command  int
}

// StartError is the failure to start the command.
type StartError struct {
	// Status is what a shell would exit with.
	Status int
	err    error
}

func newStartError(program string, err error) *StartError {
	status := statusNotExecutable
	if errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) {
		status = statusNotFound
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return &StartError{Status: status, err: fmt.Errorf("cannot run %s: %w", program, err)}
}

func (e *StartError) Error() string { return e.err.Error() }
func (e *StartError) Unwrap() error { return e.err }

// PrivateRun hides the host's /run behind an empty one, and its /etc/resolv.conf
// behind a copy. It keeps every later mount from the host.
func (*Session) PrivateRun() error {
	nameServers, _ := os.ReadFile(resolvConf) // it may be a link into /run, or absent
	err := unix.Mount("", "/", "", unix.MS_REC|unix.MS_SLAVE, "")
	if err == nil {
		err = unix.Mount("tmpfs", "/run", "tmpfs", unix.MS_NOSUID|unix.MS_NODEV, "mode=755")
	}
	if err != nil {
		return Denied("mount a private /run", err)
	}
	if err := ownResolver(nameServers); err != nil {
		return Denied("give the command its own "+resolvConf, err)
	}
	// /var/lock is a link to this, where all may write.
	return errors.Join(os.Mkdir("/run/lock", 0o777), os.Chmod("/run/lock", 0o777|os.ModeSticky))
}

// Start starts the command as a child of the calling thread.
func (s *Session) Start(argv []string) error {
	witnessed := catchRelayed()
	pid, err := s.spawn(argv)
	if err != nil {
		return newStartError(argv[0], err)
	}
	catchIgnoredToo(witnessed)
	s.command = pid
	go func() {
		// This holds a pidfd, so a late signal cannot strike a process that has reused the number.
		if command, err := os.FindProcess(pid); err == nil {
			relay(s.line, witnessed, command)
		}
	}()
	return nil
}

// spawn follows execvp: it searches PATH, and takes a file without #! for a shell script.
func (s *Session) spawn(argv []string) (pid int, err error) {
	path, err := exec.LookPath(argv[0])
	if err != nil && !errors.Is(err, exec.ErrDot) {
		return 0, err
	}
	attr := &syscall.ProcAttr{Env: os.Environ(), Files: stdio}
	if s.heritage != (heritage{}) {
		return syscall.ForkExec("/proc/self/exe", s.heritage.heirArguments(path, argv), attr)
	}
	pid, err = syscall.ForkExec(path, argv, attr)
	if errors.Is(err, unix.ENOEXEC) {
		return syscall.ForkExec(shell, asScript(path, argv), attr)
	}
	return pid, err
}

const shell = "/bin/sh"

func asScript(path string, argv []string) []string { return append([]string{"sh", path}, argv[1:]...) }

// Wait waits for the command, calls exited, ends whatever it left running, and
// returns the status to exit with. If a signal ended the command, that status
// makes the launcher die of the same one.
func (s *Session) Wait(exited func()) int {
	status := waitFor(s.command)
	exited()
	endDescendants(grace)
	if status.Signaled() {
		sendSignal(s.line, status.Signal())
	}
	return exitCode(status)
}

// Abort kills the command and all that it started.
func (*Session) Abort() { signalDescendants(unix.SIGKILL) }
