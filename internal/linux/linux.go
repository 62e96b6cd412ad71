// Package linux holds the numbers of Linux's user-space interface. The emulated kernel is Linux on every host, so
// its commands, attributes and error numbers cannot come from the host's system calls.
//
// The names and values are those of golang.org/x/sys/unix, which builds only for the host.
package linux

import "errors"

//go:generate go run ./gen

// ErrnoName returns a name such as "EBUSY", or "" for an unknown number.
func ErrnoName(e Errno) string {
	if e >= Errno(len(errnos)) {
		return ""
	}
	return errnos[e].name
}

// Is is [errors.Is] for an error that a user's fake may have made from the host's package syscall.
func Is(err error, want Errno) bool {
	return errors.Is(err, want) || errors.Is(err, ToHost(want))
}
