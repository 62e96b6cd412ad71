//go:build linux && !portable

package exec

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/sim"
)

// A user namespace has only the user's own group, and to name another is EINVAL. hostapd and wpa_supplicant
// then give up, if they are told to hand their control socket to one. The user can reach it anyway.

// noID is the -1 by which chown leaves the owner or the group as it is.
const noID = math.MaxUint32

// chownForm says which of a system call's arguments is which. The group follows the owner.
type chownForm struct {
	syscall     seccomp.Syscall
	path, owner int
	followsLink bool
}

// fchownat is the only form on newer architectures.
var fchownat = chownForm{syscall: unix.SYS_FCHOWNAT, path: 1, owner: 2}

// groupRules has none where all groups exist, as for root.
func (m *machine) groupRules() (rules []seccomp.Rule) {
	table, _ := os.ReadFile("/proc/self/gid_map") // a kernel without user namespaces has none
	fields := strings.Fields(string(table))
	if len(fields) != 3 || fields[2] != "1" {
		return nil
	}
	own := uint32(os.Getegid())
	for _, form := range chownForms {
		answer := func(call *seccomp.Call) seccomp.Result { return m.changeGroup(call, form) }
		if own > 0 {
			rules = append(rules, seccomp.On(form.syscall, answer, seccomp.Test{Arg: form.owner + 1, Max: own - 1}))
		}
		above := seccomp.Test{Arg: form.owner + 1, Min: own + 1, Max: noID - 1}
		rules = append(rules, seccomp.On(form.syscall, answer, above))
	}
	return rules
}

// changeGroup has the call succeed, and the file keep its group, if the file is in the
// private /run, or is the control folder or socket of a program that drives a radio.
func (m *machine) changeGroup(call *seccomp.Call, form chownForm) seccomp.Result {
	if owner := uint32(call.Args[form.owner]); owner != noID && owner != uint32(os.Geteuid()) {
		return seccomp.Proceed
	}
	path, follow := form.target(call)
	var file, run unix.Stat_t
	var own bool
	// The path may lead through the files that we serve.
	aside(m.files.Kernel, func() {
		file, own = lookUp(call.Proc("root"), path, follow)
		_ = unix.Stat("/run", &run) // then no file is in it
	})
	kind := file.Mode & unix.S_IFMT
	isControl := (kind == unix.S_IFDIR || kind == unix.S_IFSOCK) && m.holdsNetlink(call)
	if own && (file.Dev == run.Dev || isControl) {
		return seccomp.Return(0)
	}
	return seccomp.Proceed
}

// target returns the absolute path that a call is about, or "".
func (f chownForm) target(call *seccomp.Call) (path string, follow bool) {
	path, follow = textOf(call, f.path), f.followsLink
	from := "cwd"
	if f.syscall == unix.SYS_FCHOWNAT {
		follow = call.Int(4)&unix.AT_SYMLINK_NOFOLLOW == 0
		if call.Int(0) != unix.AT_FDCWD {
			from = fmt.Sprint("fd/", call.Int(0))
		}
	}
	if path == "" || filepath.IsAbs(path) {
		return path, follow
	}
	folder, err := os.Readlink(call.Proc(from))
	if err != nil {
		return "", follow
	}
	return folder + "/" + path, follow
}

// lookUp describes a path below a root, and reports whether it is the user's own.
func lookUp(root, path string, follow bool) (stat unix.Stat_t, own bool) {
	top, err := unix.Open(root, unix.O_PATH|unix.O_CLOEXEC, 0)
	if err != nil {
		return stat, false
	}
	defer unix.Close(top)
	how := unix.OpenHow{Flags: unix.O_PATH | unix.O_CLOEXEC, Resolve: unix.RESOLVE_IN_ROOT}
	if !follow {
		how.Flags |= unix.O_NOFOLLOW
	}
	fd, err := unix.Openat2(top, path, &how)
	if err != nil {
		return stat, false
	}
	defer unix.Close(fd)
	err = unix.Fstat(fd, &stat)
	return stat, err == nil && stat.Uid == uint32(os.Geteuid())
}

// holdsNetlink reports whether the caller has one of our generic netlink sockets open.
func (m *machine) holdsNetlink(call *seccomp.Call) bool {
	descriptors, _ := filepath.Glob(call.Proc("fd/*")) // the pattern is valid
	return slices.ContainsFunc(descriptors, func(descriptor string) bool {
		name, _ := os.Readlink(descriptor) // it may have been closed
		return m.sockets.Has(seccomp.SocketName(name))
	})
}

// aside runs fn on another goroutine, and lets the kernel's other tasks run meanwhile. It may fail to run it.
func aside(kernel *sim.Process, fn func()) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return
	}
	waiting, err := kernel.Adopt(ends[0], "work on the host")
	if err != nil {
		_ = unix.Close(ends[1])
		return
	}
	defer waiting.Close()
	done := make(chan struct{})
	go func() {
		fn()
		close(done)
		_ = unix.Close(ends[1])
	}()
	_, _ = waiting.Recv(sim.Forever) // the end of the connection is the news
	<-done
}
