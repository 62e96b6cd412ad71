//go:build linux && !portable

package exec_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheAdvisedLimitOnDescriptorsIsEnough(t *testing.T) {
	forEachUser(t, func(u user) {
		under := func(limit string) (output string, status int) {
			return u.outcome(u.command("sh", "-c", "ulimit -n $0 && exec wifistack exec --radios 40 true", limit))
		}
		advice := regexp.MustCompile(`^wifistack: .*too many open files.* ulimit -n (\d+), or use fewer devices\n$`)
		var advised []string
		// They are met in the boot, among the radios, and as the command starts.
		for _, limit := range []int{20, 64, 128} {
			output, status := under(fmt.Sprint(limit))
			assert.Equal(u, 3, status, output)
			advised = advice.FindStringSubmatch(output)
			require.NotNil(u, advised, output)
		}
		output, status := under(advised[1])
		assert.Zero(u, status, output)
	})
}

func TestAProgramWithFewDescriptorsIsAdvisedOnce(t *testing.T) {
	forEachUser(t, func(u user) {
		const script = "import socket; held = [socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, 16) for _ in range(9)]"
		output, status := u.outcome(u.exec("sh", "-c", `ulimit -n 32 && python3 -c "$0"`, script))
		assert.Zero(u, status, output)
		assert.Equal(u, 1, strings.Count(output, "ulimit -n"), output)
	}, "python3")
}
