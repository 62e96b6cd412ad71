//go:build linux && !portable

package seccomp

import (
	"slices"

	"golang.org/x/sys/unix"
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
