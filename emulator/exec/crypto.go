package exec

import (
	"errors"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
)

// cryptoRule says why iwd is about to fail on a host without AF_ALG. Other programs only probe for it.
func (m *machine) cryptoRule() seccomp.Rule {
	explain := sync.OnceFunc(func() {
		fd, err := unix.Socket(unix.AF_ALG, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
		if err == nil {
			_ = unix.Close(fd) // nothing was written
		} else if errors.Is(err, unix.EAFNOSUPPORT) {
			m.log.Warn("iwd needs AF_ALG, which this host's kernel lacks; " +
				"try `sudo modprobe -a algif_hash algif_skcipher`, or a kernel with CONFIG_CRYPTO_USER_API")
		}
	})
	return seccomp.On(unix.SYS_SOCKET, func(call *seccomp.Call) seccomp.Result {
		if status, _ := call.Status(); status["Name"] == "iwd" { // one that has ended has no name
			explain()
		}
		return seccomp.Proceed
	}, seccomp.Equal(0, unix.AF_ALG))
}
