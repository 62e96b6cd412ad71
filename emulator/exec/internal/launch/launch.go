//go:build linux && !portable

// Package launch puts the running program in namespaces of its own, and runs a
// command there as if the user had started it directly.
//
// A Go program has threads, so it cannot enter a user namespace. It starts
// itself again instead, which makes three processes above the command:
//
//	launcher   what the user started; relays signals and the exit status
//	keeper     in the new namespaces; kills all below it once either neighbour is gone
//	machine    runs the world and starts the command
//
// Only the keeper leaves the user's process group. So the terminal and job
// control treat the rest as one job, and a SIGKILL to that job leaves no daemon behind.
package launch

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// stageVariable tells a restarted program its role, its line to the launcher, and the command's heritage.
const stageVariable = "_WIFISTACK_EXEC_STAGE"

type role string

const (
	keeperRole  role = "keeper"
	machineRole role = "machine"
)

// signalStatus plus a signal's number is how a shell reports death by that signal.
const signalStatus = 128

// Enter starts the program again, with the same arguments, in new network, mount
// and UTS namespaces, and returns there. In the original process it returns only
// an error; otherwise that process ends as the new one does.
func Enter() (*Session, error) {
	stage, restarted := os.LookupEnv(stageVariable)
	if !restarted {
		return nil, runLauncher()
	}
	var as role
	var line int
	var first heritage
	_, err := fmt.Sscan(stage, &as, &line, &first.ignored, &first.blocked)
	if err != nil || as != keeperRole && as != machineRole {
		return nil, fmt.Errorf("%s is reserved for wifistack's own use; unset it", stageVariable)
	}
	first.spareUs()
	if err := os.Unsetenv(stageVariable); err != nil {
		return nil, err
	}
	if err := unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0); err != nil {
		return nil, fmt.Errorf("cannot adopt the command's daemons: %w", err)
	}
	if as == keeperRole {
		return nil, runKeeper(line, first)
	}
	unix.CloseOnExec(line)
	return &Session{line: line, heritage: first}, nil
}

// restart starts this program again. Descriptors that the user passed in stay
// where they are, as they are not close-on-exec; line joins them in the same way.
func restart(as role, line int, first heritage, attr *syscall.SysProcAttr) (pid int, err error) {
	if _, err := unix.FcntlInt(uintptr(line), unix.F_SETFD, 0); err != nil {
		return 0, err
	}
	env := append(os.Environ(), fmt.Sprintf("%s=%s %d %d %d", stageVariable, as, line, first.ignored, first.blocked))
	// Under another name, a signal sent to wifistack by name reaches only the launcher, which passes it on.
	args := append([]string{string(as)}, os.Args[1:]...)
	return syscall.ForkExec("/proc/self/exe", args, &syscall.ProcAttr{Env: env, Files: stdio, Sys: attr})
}

var stdio = []uintptr{0, 1, 2}

func runLauncher() error {
	// Another PID namespace's would have us take strangers for the command's processes.
	if self, _ := os.Readlink("/proc/self"); self != strconv.Itoa(os.Getpid()) {
		return errors.New("/proc is missing, or is another PID namespace's; " +
			"mount one for this namespace, as `unshare --pid --fork --mount-proc` does")
	}
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return fmt.Errorf("socketpair: %w", err)
	}
	line := ends[0]
	first := firstHeritage()
	first.spareUs()
	signals := catchRelayed()
	keeper, err := restart(keeperRole, ends[1], first, namespaces())
	_ = unix.Close(ends[1])
	if err != nil {
		signal.Stop(signals)
		_ = unix.Close(line)
		return Denied("create namespaces", err)
	}
	catchIgnoredToo(signals)
	go func() {
		for sig := range signals {
			sendSignal(line, sig.(syscall.Signal))
		}
	}()
	status := waitFor(keeper)
	if sig, ok := receiveSignal(line, unix.MSG_DONTWAIT); ok && exitCode(status) == signalStatus+int(sig) {
		dieOf(sig)
	}
	os.Exit(exitCode(status))
	return nil
}

func runKeeper(line int, first heritage) error {
	attr := &syscall.SysProcAttr{}
	// A group that is led from outside our PID namespace has no number to go back to.
	if job := unix.Getpgrp(); job != 0 && unix.Setpgid(0, 0) == nil {
		attr.Setpgid, attr.Pgid = true, job
	}
	catchRelayed()
	machine, err := restart(machineRole, line, first, attr)
	if err != nil {
		return fmt.Errorf("cannot start wifistack in its namespaces: %w", err)
	}
	go func() {
		launcher := []unix.PollFd{{Fd: int32(line), Events: unix.POLLRDHUP}}
		for launcher[0].Revents == 0 {
			_, _ = unix.Poll(launcher, -1) // an interrupted wait comes round again
		}
		_ = unix.Kill(machine, unix.SIGKILL) // it may just have ended
	}()
	status := waitFor(machine)
	endDescendants(0)
	if status.Signaled() {
		sendSignal(line, status.Signal())
	}
	os.Exit(exitCode(status))
	return nil
}

// namespaces asks for a user namespace only if the others cannot be had without.
// In it the user keeps their own ids and their own access to files, and gains
// the capabilities that network tools need.
func namespaces() *syscall.SysProcAttr {
	attr := &syscall.SysProcAttr{Cloneflags: unix.CLONE_NEWNET | unix.CLONE_NEWNS | unix.CLONE_NEWUTS}
	uid, gid := os.Geteuid(), os.Getegid()
	if uid == 0 && capable(unix.CAP_SYS_ADMIN) && capable(unix.CAP_NET_ADMIN) && capable(unix.CAP_NET_RAW) {
		return attr
	}
	attr.Cloneflags |= unix.CLONE_NEWUSER
	attr.UidMappings = []syscall.SysProcIDMap{{ContainerID: uid, HostID: uid, Size: 1}}
	attr.GidMappings = []syscall.SysProcIDMap{{ContainerID: gid, HostID: gid, Size: 1}}
	attr.AmbientCaps = []uintptr{
		unix.CAP_NET_ADMIN, unix.CAP_NET_RAW, unix.CAP_NET_BIND_SERVICE, unix.CAP_NET_BROADCAST,
		unix.CAP_SYS_ADMIN, unix.CAP_SYS_CHROOT, unix.CAP_SYS_PTRACE,
	}
	return attr
}

func capable(capability uint) bool {
	var sets [2]unix.CapUserData
	err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &sets[0])
	return err == nil && sets[0].Effective&(1<<capability) != 0
}

// dieOf ends the process by a signal, past Go's own handlers, so that the
// parent sees what the command's parent saw.
func dieOf(sig syscall.Signal) {
	runtime.LockOSThread()
	// If any step fails, the caller exits with the shell's status for the signal.
	_ = unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0)
	sigaction(sig, &action{byDefault})
	setMask(unix.SIG_UNBLOCK, only(sig))
	_ = unix.Tgkill(unix.Getpid(), unix.Gettid(), sig)
}

func exitCode(status unix.WaitStatus) int {
	if status.Signaled() {
		return signalStatus + int(status.Signal())
	}
	return status.ExitStatus()
}

func readSetting(path string) string {
	text, _ := os.ReadFile(path) // what is absent has no value
	return strings.TrimSpace(string(text))
}
