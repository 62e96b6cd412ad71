package eaptest

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

const isolatedVariable = "WIFISTACK_TEST_ISOLATED"

func isolated() bool { return os.Getenv(isolatedVariable) != "" }

// Isolate runs test in a network namespace that has nothing but a loopback interface. For that it starts the test
// program again, for this test alone.
func Isolate(t *testing.T, test func()) {
	t.Helper()
	if isolated() {
		test()
		return
	}
	unshare, ip := testenv.Program(t, "unshare", "util-linux"), testenv.Program(t, "ip", "iproute2")
	refusal, err := exec.Command(unshare, "--map-root-user", "--net", "true").CombinedOutput()
	if err != nil {
		testenv.Missing(t, "no network namespace can be made: "+string(refusal))
	}
	self, err := os.Executable()
	require.NoError(t, err)
	only := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	again := exec.Command(unshare, "--map-root-user", "--net", "sh", "-c", `"$0" link set lo up && exec "$@"`, ip,
		self, "-test.v", "-test.run="+only)
	again.Env = append(os.Environ(), isolatedVariable+"=1")
	out, err := again.CombinedOutput()
	require.NoError(t, err, "%s", out)
	if strings.Contains(string(out), "--- SKIP: "+t.Name()) {
		t.Skipf("%s", out)
	}
	require.Contains(t, string(out), "--- PASS: "+t.Name())
}
