// Package stocktest runs Debian's wpa_supplicant, for tests that compare ours with it.
package stocktest

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

// Daemon is the stock daemon on lo, with no driver, in a network namespace of its own.
type Daemon struct {
	// File is the path of its wpa_supplicant.conf.
	File string

	t    *testing.T
	conn net.Conn
}

// Unshare returns a command that runs args as root in new namespaces, which flags name.
func Unshare(t *testing.T, flags string, args ...string) *exec.Cmd {
	unshare := testenv.Program(t, "unshare", "util-linux")
	err := exec.Command(unshare, "-r", flags, "true").Run()
	if err != nil {
		testenv.Missing(t, "user namespaces are not allowed")
	}
	return exec.CommandContext(t.Context(), unshare, append([]string{"-r", flags}, args...)...)
}

// Start runs the daemon, with conf as its file, until the test ends.
func Start(t *testing.T, conf string) *Daemon {
	program := testenv.Program(t, "wpa_supplicant", "wpasupplicant")
	dir, err := os.MkdirTemp("", "wpa") // short enough for a socket
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	d, socket := &Daemon{t: t, File: filepath.Join(dir, "conf")}, filepath.Join(dir, "global")
	require.NoError(t, os.WriteFile(d.File, []byte(conf), 0o600))
	cmd := Unshare(t, "-n", program, "-Dnone", "-ilo", "-c"+d.File, "-g"+socket)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() })
	require.Eventually(t, func() bool { _, err := os.Stat(socket); return err == nil }, time.Minute, 5*time.Millisecond)
	own := &net.UnixAddr{Name: filepath.Join(dir, "client")}
	d.conn, err = net.DialUnix("unixgram", own, &net.UnixAddr{Name: socket})
	require.NoError(t, err)
	t.Cleanup(func() { _ = d.conn.Close() })
	return d
}

// Ask sends a command for the interface, and returns the reply.
func (d *Daemon) Ask(command string) string { return d.AskGlobal("IFNAME=lo " + command) }

// AskGlobal sends a command for the whole daemon.
func (d *Daemon) AskGlobal(command string) string {
	deadline := time.Now().Add(time.Minute) //nolint:forbidigo // the stock daemon lives by the wall clock
	require.NoError(d.t, d.conn.SetDeadline(deadline))
	_, err := d.conn.Write([]byte(command))
	require.NoError(d.t, err)
	reply := make([]byte, 4096)
	n, err := d.conn.Read(reply)
	require.NoError(d.t, err)
	return string(reply[:n])
}
