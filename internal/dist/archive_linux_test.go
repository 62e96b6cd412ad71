//go:build !portable

package main

import (
	"debug/elf"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

func TestThisMachinesArchiveRunsAndRepeats(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the program twice")
	}
	build := func() (dir, sums string) {
		dir = t.TempDir()
		require.NoError(t, run([]string{"-targets", "linux/" + runtime.GOARCH, "-version", "v1.2", dir}, io.Discard))
		text, err := os.ReadFile(filepath.Join(dir, "SHA256SUMS"))
		require.NoError(t, err)
		return dir, string(text)
	}
	dir, sums := build()
	t.Setenv("GOFLAGS", "-tags=portable")
	_, again := build()
	assert.Equal(t, sums, again)

	in := func(dir, program string, args ...string) string {
		out, err := output(command(dir, program, args...))
		require.NoError(t, err)
		return out
	}
	name := "wifistack-v1.2-linux-" + runtime.GOARCH
	assert.Equal(t, name+".tar.gz: OK", in(dir, testenv.Program(t, "sha256sum", "coreutils"), "-c", "SHA256SUMS"))
	in(dir, testenv.Program(t, "tar", "tar"), "xf", name+".tar.gz")
	dir = filepath.Join(dir, name)
	for _, file := range []string{
		"README.md", "LICENSE", "internal/regdb/LICENSE", "docs/commands.md",
		"licenses/go/LICENSE", "licenses/github.com/spf13/cobra/LICENSE.txt",
	} {
		assert.FileExists(t, filepath.Join(dir, file))
	}
	assert.NoDirExists(t, filepath.Join(dir, "licenses/github.com/chromedp"), "only tests use it")

	assert.Equal(t, "wifistack version v1.2 linux/"+runtime.GOARCH, in(dir, "./wifistack", "--version"))
	in(dir, "./wifistack", "run", "scenarios/roaming.yaml")
	program, err := elf.Open(filepath.Join(dir, "wifistack"))
	require.NoError(t, err)
	defer program.Close()
	assert.NotNil(t, program.Section(".symtab"), "exec reads it")
	assert.Nil(t, program.Section(".interp"), "it needs no C library")
	iw := testenv.Program(t, "iw", "iw")
	assert.Contains(t, in(dir, "./wifistack", "exec", "--", iw, "dev"), "Interface wlan0")
}
