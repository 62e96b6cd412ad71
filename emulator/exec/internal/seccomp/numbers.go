package seccomp

import (
	"errors"
	"os"
	"slices"
	"strconv"

	"golang.org/x/sys/unix"
)

// A filter sees a descriptor's number, but not what it is. So the sockets whose calls we need get numbers
// that little else has: the last few below a power of two, where the usual limits on descriptors lie.

// span is a run of descriptor numbers.
type span struct{ first, last int }

func below(limit, count int) span { return span{limit - count, limit - 1} }

func (s span) has(number int) bool { return s.first <= number && number <= s.last }
func (s span) test() Test          { return Test{Arg: 0, Min: uint32(s.first), Max: uint32(s.last)} }

// Each list is in order of preference. Low numbers come first, as ell's event loop, which iwd uses, takes none
// from 128 up. Those from 1024 up come last, as select takes none of them.
var (
	usual      = below(128, 16)
	selectable = []span{usual, below(64, 8), below(1024, 128), below(512, 16), below(256, 16)}
	crowded    = []span{below(1<<11, 16), below(1<<12, 16), below(1<<13, 16), below(1<<14, 16), below(1<<16, 16)}
	watched    = slices.Concat(selectable, crowded)

	// For these, only getsockname is selected.
	named = []span{below(usual.first, 4), below(896, 256)}
)

// OnWatched returns the rules for system calls whose first argument has a number from [Call.GiveWatched].
func OnWatched(answer Answer, syscalls ...Syscall) (rules []Rule) {
	for _, syscall := range syscalls {
		spans := watched
		switch syscall {
		case unix.SYS_READ, unix.SYS_READV, unix.SYS_WRITE, unix.SYS_WRITEV:
			spans = []span{usual} // files have these calls too, and few programs use them for our sockets
		case unix.SYS_GETSOCKNAME:
			spans = slices.Concat(watched, named)
		}
		for _, s := range spans {
			rules = append(rules, On(syscall, answer, s.test()))
		}
	}
	return rules
}

// And returns the rules with one more test each.
func And(rules []Rule, test Test) (narrower []Rule) {
	for _, rule := range rules {
		narrower = append(narrower, On(rule.syscall, rule.answer, append(slices.Clone(rule.args), test)...))
	}
	return narrower
}

// IsWatched reports whether [OnWatched] selects the sends and receives of a descriptor.
func IsWatched(number int) bool {
	return slices.ContainsFunc(watched, func(s span) bool { return s.has(number) })
}

// ErrNoNumber means that the caller has used up the numbers that we would choose, or may not have them.
var ErrNoNumber = errors.New("no descriptor number of ours is free")

// GiveWatched is [Call.Give] with a number for [OnWatched], from least up. Once
// those below 1024 are used up, it may be one for which only getsockname is selected.
func (c *Call) GiveWatched(fd, least int, closeOnExec bool) (int, error) {
	return c.giveWithin(slices.Concat(selectable, named, crowded), fd, least, closeOnExec)
}

// GiveNamed is GiveWatched for a socket of which we need only getsockname.
func (c *Call) GiveNamed(fd int, closeOnExec bool) (int, error) {
	return c.giveWithin(slices.Concat(named, watched), fd, 0, closeOnExec)
}

func (c *Call) giveWithin(spans []span, fd, least int, closeOnExec bool) (int, error) {
	used, err := c.openNumbers()
	if err != nil {
		return 0, ErrNoNumber
	}
	for _, s := range spans {
		number := max(s.first, least)
		openBelow, taken := slices.BinarySearch(used, number)
		for taken {
			number++
			openBelow, taken = slices.BinarySearch(used, number)
		}
		if !s.has(number) || c.mayLose(number, openBelow) {
			continue
		}
		_, err := c.Give(fd, number, closeOnExec)
		if !errors.Is(err, unix.EBADF) { // that is a number past the program's limit
			return number, err
		}
	}
	return 0, ErrNoNumber
}

// mayLose reports whether another thread might reach a number before we have filled it. We would close its file.
func (c *Call) mayLose(number, openBelow int) bool {
	if number-openBelow >= min(number/4, 64) {
		return false
	}
	status, _ := c.Status() // one that has ended gets nothing anyway
	return status["Threads"] != "1"
}

// openNumbers lists the caller's descriptors in order.
func (c *Call) openNumbers() (numbers []int, err error) {
	entries, err := os.ReadDir(c.Proc("fd"))
	for _, entry := range entries {
		number, _ := strconv.Atoi(entry.Name()) // the folder has nothing else
		numbers = append(numbers, number)
	}
	slices.Sort(numbers)
	return numbers, err
}
