//go:build !linux || portable

package exec

import (
	"errors"
	"net"
	"runtime"
)

// needsLinux is the error of everything here.
type needsLinux struct{}

func (needsLinux) Unwrap() error { return errors.ErrUnsupported }

func (needsLinux) Error() string {
	const cause = "exec needs Linux, as it runs Linux's own programs in namespaces; "
	switch runtime.GOOS {
	case "windows":
		return cause + "run wifistack's Linux build in WSL 2 (wsl --install) or in a Linux virtual machine"
	case "linux":
		return cause + "this build has the tag portable, so use one without it"
	}
	return cause + "run wifistack's Linux build in a Linux virtual machine or container"
}

// Inside reports whether the calling process runs under exec, which here it never does.
func Inside() bool { return false }

// Listen needs Linux.
func Listen(_, _ string) (net.Listener, error) { return nil, needsLinux{} }

// Session is a process in namespaces of its own, which only Linux has.
type Session struct{}

// Enter needs Linux.
func Enter() (*Session, error) { return nil, needsLinux{} }

// Run needs Linux.
func (*Session) Run(Config) (status int, err error) { return 1, needsLinux{} }
