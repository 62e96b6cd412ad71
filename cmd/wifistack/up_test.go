package main_test

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// talker is a program that keeps running, whose output is read line by line.
type talker struct {
	*exec.Cmd
	t      *testing.T
	stdin  io.WriteCloser
	lines  *bufio.Scanner
	stderr bytes.Buffer
}

func talk(t *testing.T, cmd *exec.Cmd) *talker {
	t.Helper()
	p := &talker{Cmd: cmd, t: t}
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	p.stdin, err = cmd.StdinPipe()
	require.NoError(t, err)
	p.lines, cmd.Stderr = bufio.NewScanner(stdout), &p.stderr
	allowSignals(cmd)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { p.stop(syscall.SIGKILL) })
	return p
}

// await reads up to the first line that holds text.
func (p *talker) await(text string) string {
	p.t.Helper()
	var seen []string
	for p.lines.Scan() {
		if seen = append(seen, p.lines.Text()); strings.Contains(p.lines.Text(), text) {
			return p.lines.Text()
		}
	}
	p.stop(syscall.SIGKILL)
	p.t.Fatalf("%s ended without printing %q:\n%s\n%s", p.Path, text, strings.Join(seen, "\n"), &p.stderr)
	return ""
}

func (p *talker) stop(signal syscall.Signal) int {
	if p.ProcessState == nil {
		_ = send(p.Process, signal)
		_ = p.Wait()
	}
	return p.ProcessState.ExitCode()
}

// world is a running `wifistack up`.
type world struct {
	*talker
	dir string
}

// shortDir leaves room in a socket address, for wpa_cli's sake.
func shortDir(t *testing.T) string {
	dir, err := os.MkdirTemp("", "up-")
	require.NoError(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

func up(t *testing.T, dir string, args ...string) world {
	t.Helper()
	w := world{talk(t, command(t, binary, append([]string{"up", "--dir", dir}, args...)...)), dir}
	require.True(t, strings.HasPrefix(w.await("ready"), "ready"))
	return w
}

func (w world) shell(args ...string) string {
	w.t.Helper()
	return wifistack(w.t, append([]string{"shell", "--dir", w.dir}, args...)...)
}

func (w world) ctl(args ...string) result {
	return try(w.t, append([]string{"ctl", "--dir", w.dir}, args...)...)
}

// logcat follows a phone's log from its start.
func (w world) logcat(device string) *talker {
	return talk(w.t, command(w.t, binary, "shell", "--dir", w.dir, "--device", device, "logcat"))
}

const connected = "ObtainingIpState -> ConnectedState"

func TestSavedNetworksSurviveARestartAndACrash(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), strings.Repeat("long", 30))
	w := up(t, dir)
	w.shell("cmd wifi add-network First wpa3 'pass word'")
	second := try(t, "up", "--dir", dir)
	assert.Equal(t, 1, second.status)
	assert.Contains(t, second.stderr, "another wifistack is running in that folder")
	require.Zero(t, w.stop(syscall.SIGINT))
	assert.Contains(t, try(t, "shell", "--dir", dir, "ps").stderr, "no world is running")

	w = up(t, dir)
	w.shell("cmd wifi add-network HomeNet wpa2 correct-horse")
	w.stop(syscall.SIGKILL)
	assert.Contains(t, try(t, "shell", "--dir", dir, "ps").stderr, "no world is running")

	w = up(t, dir)
	assert.Regexp(t, `(?s)First +wpa3-sae.*HomeNet +wpa2-psk`, w.shell("cmd wifi list-networks"))
	w.logcat("phone").await(connected)
}

func TestABrokenConfigFileIsReportedAndKept(t *testing.T) {
	t.Parallel()
	const broken = "network={\n\tssid=\"Lab\"\n\tpsk=\"short\"\n}\n"
	dir := t.TempDir()
	path := filepath.Join(dir, "phone/data/misc/wifi/wpa_supplicant.conf")
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(broken), 0o644))
	r := try(t, "up", "--dir", dir)
	assert.Equal(t, 2, r.status)
	assert.Contains(t, r.stderr, "wpa_supplicant.conf:3: ")
	assert.Equal(t, broken, read(t, path))
}

func TestCtlChangesTheWorld(t *testing.T) {
	t.Parallel()
	whole := filepath.Join(t.TempDir(), "whole.pcapng")
	w := up(t, shortDir(t), "--pcap", whole)
	for _, verb := range []string{"move phone -3,4", "disable office", "remove attic", "add Guest channel=1", "plug", "link phone home signal=-60"} {
		w.ctl(strings.Fields(verb)...).ok(t)
	}
	list := w.ctl("list").ok(t)
	assert.Regexp(t, `(?s)phone .*\[-3, 4\] .*charging.*office +Office +\[-6, 8\] +off .*guest +Guest`, list)
	assert.NotContains(t, list, "attic")
	assert.Equal(t, 2, w.ctl("disable", "attic").status)
	assert.Equal(t, 1, w.ctl("capture", "start", whole).status, "one is running")

	w.ctl("capture", "stop").ok(t)
	part := command(t, binary, "ctl", "--dir", w.dir, "capture", "start", "part.pcapng")
	part.Dir = t.TempDir()
	finish(t, part).ok(t)
	w.shell("cmd wifi connect-network HomeNet wpa2 correct-horse")
	w.logcat("phone").await(connected)
	assert.Contains(t, w.shell("cmd wifi status"), "RSSI: -60")
	require.Zero(t, w.stop(syscall.SIGINT))
	assert.Contains(t, tshark(t, whole), "Beacon")
	assert.Contains(t, tshark(t, filepath.Join(part.Dir, "part.pcapng"), "-Y", "nl80211", "-V"), "NL80211_CMD_ASSOCIATE")
}

func TestUpSaysThatItPlaysNoSteps(t *testing.T) {
	file := write(t, "world.yaml", "steps: [wait: 1s]\n")
	w := up(t, t.TempDir(), "--world", file)
	assert.Zero(t, w.stop(syscall.SIGINT))
	assert.Contains(t, w.stderr.String(), "up does not play steps")
}

func TestRunRefusesTheRadiosOfExec(t *testing.T) {
	r := try(t, "run", write(t, "world.yaml", "steps: [deauth: wlan0]\n"))
	assert.Equal(t, 2, r.status)
	assert.Regexp(t, "world.yaml:1: .*wifistack exec --world", r.stderr)
}

func TestShellReadsCommandsFromStdin(t *testing.T) {
	t.Parallel()
	cmd := command(t, binary, "shell", "--dir", up(t, shortDir(t)).dir)
	cmd.Stdin = strings.NewReader("\ufeffgetprop wifi.interface\r\n\nnothing\n")
	r := finish(t, cmd)
	assert.Equal(t, result{"wlan0\n", "sh: nothing: not found; try help\n", 127}, r)
}

func TestADeviceMayHaveANameThatWindowsReserves(t *testing.T) {
	t.Parallel()
	const desc = "access_points: [{name: nul, ssid: A}]\r\ndevices: [{name: CON}, {name: a.}, {name: a}]\r\n"
	w := up(t, t.TempDir(), "--world", write(t, "w.yaml", desc))
	for _, phone := range []string{"CON", "a."} {
		w.shell("--device", phone, "cmd wifi add-network Saved open")
	}
	require.Zero(t, w.stop(syscall.SIGINT))
	w = up(t, w.dir, "--world", write(t, "w.yaml", desc))
	assert.Contains(t, w.shell("--device", "CON", "cmd wifi list-networks"), "Saved")
	assert.Contains(t, w.shell("--device", "a.", "cmd wifi list-networks"), "Saved")
	assert.NotContains(t, w.shell("--device", "a", "cmd wifi list-networks"), "Saved")
}

func TestHelpShowsTheDefaultFolderAsItIsTyped(t *testing.T) {
	t.Parallel()
	state := filepath.Join(t.TempDir(), `back\slash`)
	for _, name := range []string{"up", "shell", "ctl"} {
		cmd := command(t, binary, name, "--help")
		cmd.Env = append(cmd.Environ(), "XDG_STATE_HOME="+state)
		assert.Contains(t, finish(t, cmd).ok(t), `(default "`+filepath.Join(state, "wifistack")+`")`)
	}
}
