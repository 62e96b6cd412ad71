//go:build linux && !portable

package exec_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/testenv"
)

func TestWhatIwdNeedsOfTheHostIsExplained(t *testing.T) {
	iwd := testenv.Program(t, "/usr/libexec/iwd", "iwd")
	fd, lacking := unix.Socket(unix.AF_ALG, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	if lacking == nil {
		_ = unix.Close(fd)
	}
	forEachUser(t, func(u user) {
		// Where it gets further, it ends for want of a D-Bus.
		const check = "(: <>/dev/rfkill) 2>/dev/null && echo has the device; "
		output, _ := u.outcome(u.exec("sh", "-c", check+"mount -t tmpfs private /var/lib && exec "+iwd))
		says := func(text string) bool { return strings.Contains(output, text) }
		assert.NotEqual(u, says("has the device"), says("iwd needs /dev/rfkill"), output)
		assert.Equal(u, lacking != nil, says("iwd needs AF_ALG, which this host's kernel lacks"), output)
	})
}
