//go:build !linux || portable

package linux

import (
	"errors"
	"io/fs"
	"strconv"
	"syscall"
)

// Errno is an error number of Linux, with Linux's words for it. The host numbers its errors differently, but
// [errors.Is] matches an Errno with the constant of the same name in package syscall.
type Errno uintptr

func (e Errno) Error() string {
	if e < Errno(len(errnos)) && errnos[e].text != "" {
		return errnos[e].text
	}
	return "errno " + strconv.Itoa(int(e))
}

// Is matches what a [syscall.Errno] matches on Linux.
func (e Errno) Is(target error) bool {
	switch target {
	case fs.ErrPermission:
		return e == EACCES || e == EPERM
	case fs.ErrExist:
		return e == EEXIST || e == ENOTEMPTY
	case fs.ErrNotExist:
		return e == ENOENT
	case errors.ErrUnsupported:
		return e == ENOSYS || e == EOPNOTSUPP
	}
	return target == ToHost(e)
}

// Timeout makes an Errno a [net.Error], which crypto/tls asks about.
func (e Errno) Timeout() bool { return e == EAGAIN || e == ETIMEDOUT }

// Temporary is the other half of [net.Error].
func (e Errno) Temporary() bool { return e == EINTR || e == EMFILE || e == ENFILE || e.Timeout() }

// ErrnoOf returns the error number that err wraps, be it Linux's or the host's.
func ErrnoOf(err error) (Errno, bool) {
	if host, ok := errors.AsType[syscall.Errno](err); ok {
		return FromHost(host), true
	}
	return errors.AsType[Errno](err)
}

// linuxOnly is added to a number that not every host has a name for. No host counts that far.
const linuxOnly = 1 << 30

// ToHost returns the host's number for the same error.
func ToHost(e Errno) syscall.Errno {
	switch {
	case e == 0:
		return 0
	case e < Errno(len(hostErrnos)) && hostErrnos[e] != 0:
		return hostErrnos[e]
	}
	return syscall.Errno(linuxOnly + e)
}

// FromHost is the inverse of [ToHost]. An error that only the host knows becomes EIO.
func FromHost(host syscall.Errno) Errno {
	if host > linuxOnly {
		return Errno(host - linuxOnly)
	}
	for e, known := range hostErrnos {
		if known == host {
			return Errno(e)
		}
	}
	return EIO
}
