//go:build unix

package main_test

import (
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func (w world) suspend() {
	require.NoError(w.t, w.Process.Signal(syscall.SIGSTOP))
	_, err := syscall.Wait4(w.Process.Pid, nil, syscall.WUNTRACED, nil)
	require.NoError(w.t, err)
}

// client runs a command against the world, with its stderr among its lines.
func (w world) client(tool string, words ...string) *talker {
	args := append([]string{"-c", `exec "$@" 2>&1`, "sh", binary, tool, "--dir", w.dir}, words...)
	return talk(w.t, command(w.t, "sh", args...))
}

func TestClientsOfAStoppedWorldSaySoAndGiveUp(t *testing.T) {
	t.Parallel()
	w := up(t, t.TempDir())
	following := w.client("shell", "logcat")
	following.await("wpa_supplicant")
	w.suspend()
	for _, client := range []*talker{following, w.client("shell", "ps"), w.client("ctl", "remove", "home")} {
		client.await("is not answering")
		client.await("has not answered for 10s")
		assert.Equal(t, 1, client.stop(0))
	}
	require.NoError(t, w.Process.Signal(syscall.SIGCONT))
	assert.Contains(t, w.ctl("list").ok(t), "HomeNet", "a command that was given up is not carried out later")
}

func TestAClientGoesOnWhenTheWorldDoes(t *testing.T) {
	t.Parallel()
	w := up(t, t.TempDir())
	w.suspend()
	client := w.client("shell", "getprop", "wifi.interface")
	client.await("is not answering")
	require.NoError(t, w.Process.Signal(syscall.SIGCONT))
	client.await("wlan0")
	assert.Zero(t, client.stop(0))
}
