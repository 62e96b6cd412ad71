//go:build linux && !portable

package exec

import (
	"errors"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
)

// iwdRule says why iwd is about to fail on this host. Its first deed is to ask for AF_ALG; others only probe for that.
func (m *machine) iwdRule() seccomp.Rule {
	explain := sync.OnceFunc(m.explainToIwd)
	return seccomp.On(unix.SYS_SOCKET, func(call *seccomp.Call) seccomp.Result {
		if status, _ := call.Status(); status["Name"] == "iwd" { // one that has ended has no name
			explain()
		}
		return seccomp.Proceed
	}, seccomp.Equal(0, unix.AF_ALG))
}

func (m *machine) explainToIwd() {
	fd, err := unix.Socket(unix.AF_ALG, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	if err == nil {
		_ = unix.Close(fd) // nothing was written
	} else if errors.Is(err, unix.EAFNOSUPPORT) {
		m.log.Warn("iwd needs AF_ALG, which this host's kernel lacks; " +
			"try `sudo modprobe -a algif_hash algif_skcipher`, or a kernel with CONFIG_CRYPTO_USER_API")
	}
	if m.noRfkill != nil {
		m.log.Warn("iwd needs /dev/rfkill, which takes FUSE, and root unless the host has that device: " +
			m.noRfkill.Error())
	}
}
