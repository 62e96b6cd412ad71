//go:build !portable

package linux

import (
	"errors"
	"syscall"
)

// Errno is an error number of Linux, which here is the host's.
type Errno = syscall.Errno

// ErrnoOf returns the error number that err wraps.
func ErrnoOf(err error) (Errno, bool) { return errors.AsType[Errno](err) }

// ToHost returns the host's number for the same error.
func ToHost(e Errno) syscall.Errno { return e }

// FromHost is the inverse of [ToHost].
func FromHost(e syscall.Errno) Errno { return e }
