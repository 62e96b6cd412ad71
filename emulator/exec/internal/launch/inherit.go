//go:build linux && !portable

package launch

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strconv"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/printable"
)

// signalSet has bit n-1 for signal n, as Linux's sigset_t has.
type signalSet uint64

const (
	lastSignal = 64
	sigsetSize = 8
	// The dispositions SIG_DFL and SIG_IGN.
	byDefault, ignore = 0, 1
)

func only(sig syscall.Signal) signalSet { return 1 << (sig - 1) }

func (s signalSet) members() (signals []syscall.Signal) {
	for sig := syscall.Signal(1); sig <= lastSignal; sig++ {
		if s&only(sig) != 0 {
			signals = append(signals, sig)
		}
	}
	return signals
}

// heritage is how signals would have stood for the command, had the user started it directly.
type heritage struct{ ignored, blocked signalSet }

// firstHeritage is this process's. Without [notedHeritage], it is only what Go's runtime has left by the time of
// main: an ignored SIGHUP, SIGINT or signal of job control, and the blocked ones that Go can do without.
func firstHeritage() heritage {
	h, _ := notedHeritage() // then it is empty
	h.blocked |= setMask(unix.SIG_BLOCK, 0)
	for sig := syscall.Signal(1); sig <= lastSignal; sig++ {
		if sigaction(sig, nil) == ignore {
			h.ignored |= only(sig)
		}
	}
	return h
}

// action is struct sigaction, with room to spare. It begins with the handler.
type action [4]uintptr

// sigaction goes past Go's own handlers. It returns the old one, and with a nil action changes nothing.
func sigaction(sig syscall.Signal, set *action) uintptr {
	var old action
	_, _, _ = unix.RawSyscall6(unix.SYS_RT_SIGACTION, uintptr(sig), // it fails only for SIGKILL and SIGSTOP
		uintptr(unsafe.Pointer(set)), uintptr(unsafe.Pointer(&old)), sigsetSize, 0, 0)
	return old[0]
}

// setMask changes which signals the calling thread blocks, and returns those that it did.
func setMask(how uintptr, set signalSet) (old signalSet) {
	_, _, _ = unix.RawSyscall6(unix.SYS_RT_SIGPROCMASK, how, // it fails only for an unknown how
		uintptr(unsafe.Pointer(&set)), uintptr(unsafe.Pointer(&old)), sigsetSize, 0, 0)
	return old
}

// spareUs keeps one of our own processes from dying of a signal that the user ignores.
func (h heritage) spareUs() {
	needed := only(unix.SIGCHLD) | only(unix.SIGURG) // to wait for a child, and to preempt a goroutine
	for _, sig := range (h.ignored &^ needed).members() {
		signal.Ignore(sig)
	}
}

// heirName is argv[0] of this program when its only job is to take on a heritage and become the command.
// Go has no way to set a child's dispositions between fork and exec.
const heirName = "wifistack-exec-heir"

// heirArguments returns those that make this program become the command.
func (h heritage) heirArguments(path string, argv []string) []string {
	return slices.Concat([]string{heirName, fmt.Sprint(h.ignored), fmt.Sprint(h.blocked), path}, argv)
}

// init comes before main, which the heir has no use for.
func init() {
	const ownArguments = 4
	if len(os.Args) <= ownArguments || os.Args[0] != heirName {
		return
	}
	ignored, _ := strconv.ParseUint(os.Args[1], 10, 64) // heirArguments wrote these
	blocked, _ := strconv.ParseUint(os.Args[2], 10, 64)
	runtime.LockOSThread()
	// Our own processes may have passed on what they ignore, but that is no more than this.
	for _, sig := range signalSet(ignored).members() {
		sigaction(sig, &action{ignore})
	}
	setMask(unix.SIG_SETMASK, signalSet(blocked))
	path, argv := os.Args[3], os.Args[ownArguments:]
	err := syscall.Exec(path, argv, os.Environ())
	if errors.Is(err, unix.ENOEXEC) {
		err = syscall.Exec(shell, asScript(path, argv), os.Environ())
	}
	failure := newStartError(argv[0], err)
	fmt.Fprintln(os.Stderr, "wifistack:", printable.Lines(failure.Error()))
	os.Exit(failure.Status)
}
