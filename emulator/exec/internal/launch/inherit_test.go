//go:build linux && !portable

package launch

import (
	"fmt"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestTheHeirPassesOnEverySignal(t *testing.T) {
	grep, err := exec.LookPath("grep")
	require.NoError(t, err)
	all := ^(only(unix.SIGKILL) | only(unix.SIGSTOP))
	// grep has a handler of its own for SIGSEGV.
	want := heritage{ignored: all &^ only(unix.SIGSEGV), blocked: all}
	args := want.heirArguments(grep, []string{"grep", "^Sig[BI]", "/proc/self/status"})
	out, err := (&exec.Cmd{Path: "/proc/self/exe", Args: args}).Output()
	require.NoError(t, err)
	assert.Equal(t, fmt.Sprintf("SigBlk:\t%016x\nSigIgn:\t%016x\n", want.blocked, want.ignored), string(out))
}
