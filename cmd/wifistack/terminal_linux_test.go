//go:build !portable

package main_test

import (
	"io"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// onTerminal runs the program with a pseudo-terminal for its output, and returns what that was sent.
func onTerminal(t *testing.T, args ...string) string {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	defer screen.Close()
	require.NoError(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetUint32(int(screen.Fd()), unix.TIOCGPTN)
	require.NoError(t, err)
	terminal, err := os.OpenFile("/dev/pts/"+strconv.Itoa(int(number)), os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)

	cmd := command(t, binary, args...)
	cmd.Stdout, cmd.Stderr = terminal, terminal
	require.NoError(t, cmd.Start())
	require.NoError(t, terminal.Close())
	shown, err := io.ReadAll(screen)
	require.ErrorIs(t, err, unix.EIO, "which is how a terminal says that its last writer has left")
	_ = cmd.Wait() // an error's text is wanted too
	return string(shown)
}

func TestARightToLeftNameIsAnchoredOnATerminalOnly(t *testing.T) {
	t.Parallel()
	const name, mark = "שלום", "\u200e"
	file := write(t, "world.yaml", "access_points: [{ssid: "+name+"}]\n")
	w := up(t, t.TempDir(), "--world", file)
	for _, args := range [][]string{
		{"trace", "scan", "--world", file},
		{"trace", "connect", name, "--world", file},
		{"trace", "connect", "missing", "--world", file},
		{"ctl", "--dir", w.dir, "list"},
		{"shell", "--dir", w.dir, "getprop", "unset", name},
		{"shell", "--dir", w.dir, name},
	} {
		shown := onTerminal(t, args...)
		require.Contains(t, shown, name, args)
		assert.NotContains(t, strings.ReplaceAll(shown, mark+name+mark, ""), name, args)
		piped := try(t, args...)
		assert.Contains(t, piped.stdout+piped.stderr, name, args)
		assert.NotContains(t, piped.stdout+piped.stderr, mark, args)
	}
}
