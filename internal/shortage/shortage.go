// Package shortage tells this machine's running out of descriptors, memory or space from what goes wrong in a world.
package shortage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"syscall"
)

// unlimited is more descriptors than any world takes.
const unlimited = 1 << 30

// ErrHost is matched by every [Error].
var ErrHost = errors.New("this machine ran short")

// Error is a shortage, with its remedy.
type Error struct {
	Cause error
	// Descriptors, if set, is a limit under which the world would fit.
	Descriptors int
}

func (e *Error) Error() string {
	if e.Descriptors > 0 && errors.Is(e.Cause, syscall.EMFILE) {
		return fmt.Sprintf("%v; raise the limit with ulimit -n %d, or use fewer devices", e.Cause, e.Descriptors)
	}
	return fmt.Sprintf("%v; %s", e.Cause, Remedy(e.Cause))
}

func (e *Error) Unwrap() error { return e.Cause }

// Is matches [ErrHost].
func (*Error) Is(target error) bool { return target == ErrHost }

// Remedy returns what to do about an error of one of this machine's system calls, or "" if it is no shortage.
// A world's own kernels use the same numbers, so the caller must know where the error is from.
func Remedy(err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, syscall.EMFILE) && runtime.GOOS != "windows":
		return "raise the limit with ulimit -n, or use fewer devices"
	case errors.Is(err, syscall.ENFILE), errors.Is(err, syscall.ENOMEM), errors.Is(err, syscall.ENOBUFS):
		return "end other programs, or use fewer devices"
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		return "free some space, or write somewhere else"
	case errors.Is(err, syscall.EFBIG):
		return "raise the limit with ulimit -f, or write somewhere else"
	}
	return ""
}

// In returns the shortage behind an error from anywhere, or nil. It goes by the types that only a real call gives.
func In(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	file, isFile := errors.AsType[*fs.PathError](err)
	call, isCall := errors.AsType[*os.SyscallError](err)
	if isFile && Remedy(file) != "" || isCall && Remedy(call) != "" {
		return &Error{Cause: err}
	}
	return nil
}
