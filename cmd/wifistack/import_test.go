package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestImportFeedsTraceScan(t *testing.T) {
	run := func(stdin string, args ...string) (status int, stdout, stderr string) {
		var out, log strings.Builder
		root := newRootCommand()
		root.SetArgs(args)
		root.SetIn(strings.NewReader(stdin))
		root.SetOut(&out)
		root.SetErr(&log)
		return execute(root), out.String(), log.String()
	}
	status, world, log := run("xx:xx:xx:00:11:22\t2472\t-61\t[WPA2-EAP-CCMP][ESS]\tCampus\n", "import", "-")
	require.Zero(t, status, log)
	assert.Contains(t, log, "redacted addresses replaced: 1")
	path := filepath.Join(t.TempDir(), "here.yaml")
	require.NoError(t, os.WriteFile(path, []byte(world), 0o600))
	_, scan, _ := run("", "trace", "scan", "--world", path)
	assert.Regexp(t, `Campus +02:00:00:00:11:22 +2472 +-61 +\[WPA2-EAP-CCMP\]\[ESS\]`, scan)

	for file, want := range map[string]string{
		"-": "the input is empty", path: "a world file already",
		path + "x": syscall.ENOENT.Error(), t.TempDir(): "is a directory",
	} {
		status, out, log := run("", "import", file)
		assert.Equal(t, exitUsage, status)
		assert.Empty(t, out)
		assert.Contains(t, log, want)
	}
}
