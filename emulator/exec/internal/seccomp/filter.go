// Package seccomp hands chosen system calls of a command and its descendants to
// this process, by seccomp user notification (seccomp_unotify(2)). That works
// for static programs too. It is a way to answer calls, not to confine anyone.
package seccomp

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/thread"
)

// Syscall is a system call's number.
type Syscall int32

// Answer decides a call, in a task of the emulated kernel. It may wait.
type Answer func(*Call) Result

// Rule has the calls of one system call answered, if their arguments pass every test.
// Where several rules select a call, the first answer that is not [Proceed] counts.
//
// Select little. Each such call is slower, and a signal that strikes before we have taken it up makes it EINTR.
type Rule struct {
	syscall Syscall
	args    []Test
	answer  Answer
}

// On returns a rule.
func On(syscall Syscall, answer Answer, args ...Test) Rule { return Rule{syscall, args, answer} }

// OnIoctl returns a rule for a range of requests, where they are made on a socket.
// A device may have its own use for the numbers.
func OnIoctl(first, last uint32, answer Answer) Rule {
	return On(unix.SYS_IOCTL, func(call *Call) Result {
		if call.IsNoSocket(0) {
			return Proceed
		}
		return answer(call)
	}, Test{Arg: 1, Min: first, Max: last})
}

func (r Rule) selects(call *Call) bool {
	fails := func(t Test) bool { return !t.holds(uint32(call.Args[t.Arg])) }
	return r.syscall == call.Syscall && !slices.ContainsFunc(r.args, fails)
}

// Test holds if the low 32 bits of an argument are from Min to Max.
type Test struct {
	Arg      int
	Min, Max uint32
}

// Equal tests an argument for one value.
func Equal(arg int, value uint32) Test { return Test{Arg: arg, Min: value, Max: value} }

func (t Test) holds(value uint32) bool { return t.Min <= value && value <= t.Max }

// architectures are little-endian, and have a system call for each socket function.
var architectures = map[string]uint32{
	"amd64":   unix.AUDIT_ARCH_X86_64,
	"arm64":   unix.AUDIT_ARCH_AARCH64,
	"riscv64": unix.AUDIT_ARCH_RISCV64,
}

// Offsets in struct seccomp_data.
const (
	offsetNumber = 0
	offsetArch   = 4
	offsetArgs   = 16
)

func compile(arch uint32, rules []Rule) []unix.SockFilter {
	load := func(offset int) unix.SockFilter {
		return unix.SockFilter{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: uint32(offset)}
	}
	jump := func(test uint16, value uint32, ifTrue, ifFalse int) unix.SockFilter {
		return unix.SockFilter{Code: unix.BPF_JMP | test | unix.BPF_K, K: value, Jt: uint8(ifTrue), Jf: uint8(ifFalse)}
	}
	allow := unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW}
	notify := unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_USER_NOTIF}

	program := []unix.SockFilter{load(offsetArch), jump(unix.BPF_JEQ, arch, 1, 0), allow}
	for _, rule := range rules {
		// A failed comparison skips what is left of its rule.
		const perTest = 3
		left := perTest*len(rule.args) + 1
		program = append(program, load(offsetNumber), jump(unix.BPF_JEQ, uint32(rule.syscall), 0, left))
		for _, test := range rule.args {
			left -= perTest
			program = append(program, load(offsetArgs+8*test.Arg),
				jump(unix.BPF_JGE, test.Min, 0, left+1), jump(unix.BPF_JGT, test.Max, left, 0))
		}
		program = append(program, notify)
	}
	return append(program, allow)
}

// Start calls start on a thread of its own that has the rules, so that every
// process it starts has them too. start itself must make no call that they
// select. The caller needs CAP_SYS_ADMIN in its user namespace, or no_new_privs.
func Start(rules []Rule, start func() error) (*Listener, error) {
	arch, ok := architectures[runtime.GOARCH]
	if !ok {
		return nil, fmt.Errorf("system calls cannot be intercepted on %s; use amd64, arm64 or riscv64", runtime.GOARCH)
	}
	var listener *Listener
	err := thread.Disposable(func() error {
		fd, err := install(compile(arch, rules))
		if err != nil {
			return err
		}
		listener = newListener(fd, rules)
		err = start()
		if err != nil {
			_ = unix.Close(fd)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return listener, nil
}

func install(filter []unix.SockFilter) (fd int, err error) {
	program := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	try := func(flags uintptr) (int, unix.Errno) {
		flags |= unix.SECCOMP_FILTER_FLAG_NEW_LISTENER | unix.SECCOMP_FILTER_FLAG_SPEC_ALLOW
		fd, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags, uintptr(unsafe.Pointer(&program)))
		return int(fd), errno
	}
	// From Linux 5.19, a signal need not interrupt a call that is being answered.
	fd, errno := try(unix.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV)
	if errno == unix.EINVAL {
		fd, errno = try(0)
	}
	switch errno {
	case 0:
		return fd, nil
	case unix.EBUSY:
		return 0, errors.New("cannot install a seccomp filter: another supervisor already answers this process's " +
			"system calls, and Linux allows only one; run wifistack exec outside it (it cannot be nested)")
	default:
		return 0, fmt.Errorf("cannot install a seccomp filter: %w\nIt takes Linux 5.9 or later with CONFIG_SECCOMP_FILTER. "+
			"In Docker, start the container with --security-opt seccomp=unconfined", errno)
	}
}
