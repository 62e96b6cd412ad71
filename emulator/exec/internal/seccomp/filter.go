//go:build linux && !portable

// Package seccomp hands chosen system calls of a command and its descendants to
// this process, by seccomp user notification (seccomp_unotify(2)). That works
// for static programs too. It is a way to answer calls, not to confine anyone.
package seccomp

import (
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/thread"
)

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

func load(offset int) unix.SockFilter {
	return unix.SockFilter{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: uint32(offset)}
}

func jump(test uint16, value uint32, ifTrue, ifFalse int) unix.SockFilter {
	return unix.SockFilter{Code: unix.BPF_JMP | test | unix.BPF_K, K: value, Jt: uint8(ifTrue), Jf: uint8(ifFalse)}
}

var (
	allow  = unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW}
	notify = unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_USER_NOTIF}
)

// compile gives each system call one block, which the others skip.
func compile(arch uint32, rules []Rule) []unix.SockFilter {
	bySyscall := map[Syscall][][]Test{}
	for _, rule := range rules {
		same := func(tests []Test) bool { return slices.Equal(tests, rule.args) }
		if !slices.ContainsFunc(bySyscall[rule.syscall], same) {
			bySyscall[rule.syscall] = append(bySyscall[rule.syscall], rule.args)
		}
	}
	program := []unix.SockFilter{load(offsetArch), jump(unix.BPF_JEQ, arch, 1, 0), allow, load(offsetNumber)}
	for _, syscall := range slices.Sorted(maps.Keys(bySyscall)) {
		block := compileBlock(bySyscall[syscall])
		skip := jump(unix.BPF_JA, uint32(len(block)), 0, 0)
		program = append(program, jump(unix.BPF_JEQ, uint32(syscall), 1, 0), skip)
		program = append(program, block...)
	}
	return append(program, allow)
}

func compileBlock(alternatives [][]Test) (block []unix.SockFilter) {
	for _, tests := range alternatives {
		// A failed comparison skips what is left of its alternative.
		const perTest = 3
		left := perTest*len(tests) + 1
		for _, test := range tests {
			left -= perTest
			block = append(block, load(offsetArgs+8*test.Arg),
				jump(unix.BPF_JGE, test.Min, 0, left+1), jump(unix.BPF_JGT, test.Max, left, 0))
		}
		block = append(block, notify)
	}
	return append(block, allow)
}

// Start calls start on a thread of its own that has the rules, so that every
// process it starts has them too. start itself must make no call that they
// select. The caller needs CAP_SYS_ADMIN in its user namespace, or no_new_privs.
func Start(rules []Rule, start func() error) (*Listener, error) {
	arch, ok := architectures[runtime.GOARCH]
	if !ok {
		return nil, fmt.Errorf("system calls cannot be intercepted on %s; use amd64, arm64 or riscv64", runtime.GOARCH)
	}
	release, err := occupy()
	if err != nil {
		return nil, fmt.Errorf("cannot install a seccomp filter: %w", err)
	}
	defer release()
	var listener *Listener
	err = thread.Lasting(func() error {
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
