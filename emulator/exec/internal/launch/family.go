//go:build linux && !portable

package launch

import (
	"errors"
	"os"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// waitFor reaps children, adopted ones too, until the one with that pid has ended.
func waitFor(pid int) unix.WaitStatus {
	for {
		var status unix.WaitStatus
		if ended, err := unix.Wait4(-1, &status, 0, nil); ended == pid || errors.Is(err, unix.ECHILD) {
			return status
		}
	}
}

// reap collects the children that have ended, and reports whether any are left.
func reap() (left bool) {
	for {
		if pid, err := unix.Wait4(-1, nil, unix.WNOHANG, nil); pid <= 0 {
			return !errors.Is(err, unix.ECHILD)
		}
	}
}

// endDescendants gives every process below this one the grace period to obey
// SIGTERM, and then kills it.
func endDescendants(grace time.Duration) {
	const pause = 2 * time.Millisecond
	if grace > 0 && reap() {
		signalDescendants(unix.SIGTERM)
		for deadline := time.Now().Add(grace); reap() && time.Now().Before(deadline); {
			time.Sleep(pause)
		}
	}
	for reap() && signalDescendants(unix.SIGKILL) {
		time.Sleep(pause)
	}
}

// signalDescendants reports whether any process took the signal.
func signalDescendants(sig unix.Signal) (delivered bool) {
	for _, pid := range Descendants() {
		delivered = unix.Kill(pid, sig) == nil || delivered
	}
	return delivered
}

// Descendants returns the processes below this one, parents first.
func Descendants() []int {
	entries, _ := os.ReadDir("/proc") // the program was started through it
	children := map[int][]int{}
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil {
			parent := parentIn(readSetting("/proc/" + entry.Name() + "/stat"))
			children[parent] = append(children[parent], pid)
		}
	}
	found := []int{os.Getpid()}
	for i := 0; i < len(found); i++ {
		parent := found[i]
		found = append(found, children[parent]...)
		delete(children, parent)
	}
	return found[1:]
}

// parentIn reads "pid (name) state parent ...", where the name may hold anything.
func parentIn(stat string) int {
	fields := strings.Fields(stat[strings.LastIndexByte(stat, ')')+1:])
	if len(fields) < 2 {
		return 0
	}
	parent, _ := strconv.Atoi(fields[1])
	return parent
}
