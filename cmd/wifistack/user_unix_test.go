//go:build unix

package main_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

func TestTraceRunsAnywhereAsAnyoneAndLeavesNothing(t *testing.T) {
	t.Parallel()
	tmp, err := os.MkdirTemp("", "nobody-")
	require.NoError(t, err)
	defer os.RemoveAll(tmp)
	cmd := command(t, binary, "trace", "connect")
	cmd.Dir, cmd.Env = "/", []string{"TMPDIR=" + tmp}
	if os.Geteuid() == 0 {
		require.NoError(t, os.Chown(tmp, 65534, 65534))
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
	}
	assert.Contains(t, finish(t, cmd).ok(t), "joined HomeNet")
	left, err := os.ReadDir(tmp)
	require.NoError(t, err)
	assert.Empty(t, left)
}

const neverConnects = "steps: [{expect: connected, within: 1s}]\n"

func TestTheReplayLineRunsWhateverTheFileIsCalled(t *testing.T) {
	t.Parallel()
	bash, dir := testenv.Program(t, "bash", "bash"), t.TempDir()
	inDir := func(program string, args ...string) result {
		cmd := command(t, program, args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "PATH="+filepath.Dir(binary))
		return finish(t, cmd)
	}
	for _, name := range []string{
		"-x.json", "--json", "-", "two words", `it's "$HOME" \n *;#!`, "~", "café 📶",
		"-tab\there", "line\nbreak's \\", "\x1b[31m1", "latin\xe9a", "right\u202eleft",
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(neverConnects), 0o600))
		args := []string{"--seed", "7", "--android", "13", "--", name}
		first := inDir(binary, append([]string{"run"}, args...)...)
		_, line, found := strings.Cut(first.stdout, "replay:   ")
		require.True(t, found, first)
		assert.Equal(t, first, inDir(bash, "-c", line), "%q", line)

		record := inDir(binary, append([]string{"run", "--json"}, args...)...)
		runs := jsonLines[struct{ Failure struct{ Replay string } }](t, record.stdout)
		assert.Equal(t, strings.TrimSuffix(line, "\n"), runs[0].Failure.Replay)
	}
}

func TestAWorldsFilesArePrivate(t *testing.T) {
	t.Parallel()
	w := up(t, t.TempDir())
	w.shell("cmd wifi add-network HomeNet wpa2 correct-horse")
	for _, private := range []string{"phone", "phone/data/misc/wifi/wpa_supplicant.conf", ".world"} {
		info, err := os.Stat(filepath.Join(w.dir, private))
		require.NoError(t, err)
		assert.Zero(t, info.Mode().Perm()&0o077, private)
	}
}
