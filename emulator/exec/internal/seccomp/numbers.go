//go:build linux && !portable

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

var (
	// Most sockets get a number from one of these two, so only there are read and write selected.
	low, high = below(128, 16), below(1024, 16)

	// A program with one thread gets low numbers first, as ell's event loop, which iwd uses, takes none from 128 up.
	lowFirst = []span{low, below(64, 8), high, below(high.first, 112), below(512, 16), below(256, 16)}
	// Linux fills a number for us even if another thread has just been given it, and closes that thread's file.
	// So a program with several gets the numbers that it is furthest from reaching.
	highFirst = []span{high, below(high.first, 112), below(512, 16), below(256, 16), low, below(64, 8)}
	// These are for programs with many descriptors, as select takes no number from 1024 up.
	crowded = []span{below(1<<11, 16), below(1<<12, 16), below(1<<13, 16), below(1<<14, 16), below(1<<16, 16)}
	watched = slices.Concat(lowFirst, crowded)

	// For these, only getsockname is selected.
	lowNamed, highNamed = below(low.first, 4), below(896, 256)
)

// OnWatched returns the rules for system calls whose first argument has a number from [Call.GiveWatched].
func OnWatched(answer Answer, syscalls ...Syscall) (rules []Rule) {
	for _, syscall := range syscalls {
		spans := watched
		switch syscall {
		case unix.SYS_READ, unix.SYS_READV, unix.SYS_WRITE, unix.SYS_WRITEV:
			spans = []span{low, high}
		case unix.SYS_GETSOCKNAME:
			spans = slices.Concat(watched, []span{lowNamed, highNamed})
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
	t, err := c.table()
	if err != nil {
		return 0, err
	}
	best, named := t.preference()
	return c.giveAny(t.vacancies(slices.Concat(best, named, crowded), least), fd, closeOnExec)
}

// GiveNamed is GiveWatched for a socket of which we need only getsockname.
func (c *Call) GiveNamed(fd int, closeOnExec bool) (int, error) {
	t, err := c.table()
	if err != nil {
		return 0, err
	}
	best, named := t.preference()
	return c.giveAny(t.vacancies(slices.Concat(named, best, crowded), 0), fd, closeOnExec)
}

func (c *Call) giveAny(numbers []int, fd int, closeOnExec bool) (int, error) {
	for _, number := range numbers {
		_, err := c.Give(fd, number, closeOnExec)
		// The first is for a number past the program's limit, the second for one that a waiting accept has reserved.
		if !errors.Is(err, unix.EBADF) && !errors.Is(err, unix.EBUSY) {
			return number, err
		}
	}
	return 0, ErrNoNumber
}

// table is a caller's descriptors.
type table struct {
	open []int // in order
	// shared is set if other threads may be opening files.
	shared bool
	// grown is set if it has had numbers that select cannot take, and so may run through all the others again.
	grown bool
}

func (c *Call) table() (table, error) {
	status, err := c.Status()
	if err != nil {
		return table{}, err
	}
	size, _ := strconv.Atoi(status["FDSize"]) // Linux always has it
	t := table{shared: status["Threads"] != "1", grown: size > high.last+1}
	entries, err := os.ReadDir(c.Proc("fd"))
	for _, entry := range entries {
		number, _ := strconv.Atoi(entry.Name()) // the folder has nothing else
		t.open = append(t.open, number)
	}
	slices.Sort(t.open)
	return t, err
}

func (t table) preference() (best, named []span) {
	switch {
	case !t.shared:
		return lowFirst, []span{lowNamed, highNamed}
	case !t.grown:
		return highFirst, []span{highNamed}
	}
	best = slices.Clone(crowded)
	slices.Reverse(best)
	return append(best, highFirst...), nil
}

// vacancies returns the first free number of each span, from least up, unless another thread might soon reach it.
func (t table) vacancies(spans []span, least int) (numbers []int) {
	for _, s := range spans {
		number := max(s.first, least)
		openBelow, taken := slices.BinarySearch(t.open, number)
		for taken {
			number++
			openBelow, taken = slices.BinarySearch(t.open, number)
		}
		near := t.shared && number-openBelow < number/8
		if s.has(number) && !near {
			numbers = append(numbers, number)
		}
	}
	return numbers
}
