//go:build linux && !portable

package exec_test

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/kernel/nl80211"
)

func manual(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("../../docs/exec.md")
	require.NoError(t, err)
	return string(text)
}

func TestManualListsTheOperationsTable(t *testing.T) {
	words := map[[2]bool][2]string{
		{true, false}: {"request", "CAP_NET_ADMIN"},
		{false, true}: {"dump", "interface up"},
		{true, true}:  {"request, dump", "CAP_NET_ADMIN, interface up"},
	}
	var want strings.Builder
	for _, c := range nl80211.Commands() {
		fmt.Fprintf(&want, "| `%s` | %s | %s |\n", c.Name, words[[2]bool{c.Do, c.Dump}][0], cmp.Or(words[[2]bool{c.Admin, c.NeedsUp}][1], "nothing"))
	}
	_, rows, _ := strings.Cut(manual(t), "| Command | Forms | Needs |\n|---|---|---|\n")
	assert.Equal(t, want.String(), rows, "end docs/exec.md with:\n%s", &want)
}

func TestManualsMeshHasTwoHops(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile("../../docs/peers.md")
	require.NoError(t, err)
	u := newUser(t, os.Getuid(), "busybox")
	u.write("chain.sh", regexp.MustCompile("(?s)# chain.sh\n[^`]*").FindString(string(text)))
	assert.Regexp(u, secondAPAddr+" "+firstAPAddr+" wlan0", u.succeed(u.exec("--radios", "3", "--", "sh", "chain.sh")))
}

func TestManualsScriptRuns(t *testing.T) {
	script := regexp.MustCompile("(?s)# two-hosts.sh\n[^`]*").FindString(manual(t))
	forEachUser(t, func(u user) {
		u.write("two-hosts.sh", script)
		assert.Regexp(u, `bits/sec +receiver`, u.succeed(u.exec("--radios", "2", "--", "sh", "two-hosts.sh")))
	}, "hostapd", "wpa_supplicant", "iperf3")
}
