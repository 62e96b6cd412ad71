package main_test

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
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
		_ = p.Process.Signal(signal)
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

func (w world) wpaCLI(args ...string) *exec.Cmd {
	sockets := filepath.Join(w.dir, "phone/data/misc/wifi/sockets")
	return command(w.t, testenv.Program(w.t, "wpa_cli", "wpasupplicant"), append([]string{"-p", sockets, "-i", "wlan0"}, args...)...)
}

func (w world) ask(args ...string) string {
	w.t.Helper()
	return finish(w.t, w.wpaCLI(args...)).ok(w.t)
}

// monitor is an interactive wpa_cli, which prints the events.
func (w world) monitor() *talker {
	cmd := w.wpaCLI()
	cmd.Path, cmd.Args = testenv.Program(w.t, "stdbuf", "coreutils"), append([]string{"stdbuf", "-oL"}, cmd.Args...)
	monitor := talk(w.t, cmd)
	// It ends by being killed. Its two sockets would stay, in the way of another user's client with the same pid.
	w.t.Cleanup(func() {
		for _, n := range []string{"1", "2"} {
			os.Remove("/tmp/wpa_ctrl_" + strconv.Itoa(cmd.Process.Pid) + "-" + n)
		}
	})
	_, err := io.WriteString(monitor.stdin, "ping\n")
	require.NoError(w.t, err)
	monitor.await("PONG")
	return monitor
}

func TestStockWpaCLIScansAndJoins(t *testing.T) {
	t.Parallel()
	w := up(t, shortDir(t))
	monitor, log := w.monitor(), w.logcat("phone")
	assert.Equal(t, "PONG\n", w.ask("ping"))
	assert.Contains(t, w.ask("status"), "address=02:00:00:02:00:01\n")
	assert.Equal(t, "OK\n", w.ask("scan"))
	monitor.await("CTRL-EVENT-SCAN-RESULTS")
	assert.Contains(t, w.ask("scan_results"), "02:00:00:01:00:01\t2437\t-45\t[WPA2-PSK-CCMP][ESS]\tHomeNet\n")
	assert.Regexp(t, `(?s)freq=5180\n.*ssid=Office\n`, w.ask("bss", "02:00:00:01:00:02"))

	for _, network := range []struct{ name, settings, keyManagement string }{
		{"HomeNet", `psk="correct-horse"`, "WPA2-PSK"},
		{"Office", `key_mgmt=SAE sae_password="battery-staple" ieee80211w=2`, "SAE"},
	} {
		id := strings.TrimSpace(w.ask("add_network"))
		for setting := range strings.FieldsSeq(`ssid="` + network.name + `" ` + network.settings) {
			name, value, _ := strings.Cut(setting, "=")
			require.Equal(t, "OK\n", w.ask("set_network", id, name, value))
		}
		require.Equal(t, "OK\n", w.ask("select_network", id))
		monitor.await("completed [id=" + id + " ") // STATUS has repeated the last network's event, as on Android
		assert.Regexp(t, "(?s)ssid="+network.name+"\n.*key_mgmt="+network.keyManagement+"\n.*wpa_state=COMPLETED", w.ask("status"))
		log.await(connected)
		assert.Contains(t, w.shell("cmd", "wifi", "status"), `Wifi is connected to "`+network.name+`"`, "the framework follows")
	}
}

func TestStockHostapdCLIListsTheHotspotsStation(t *testing.T) {
	t.Parallel()
	hostapdCLI := testenv.Program(t, "hostapd_cli", "hostapd")
	w := up(t, shortDir(t), "--world", write(t, "w.yaml", "devices: [{name: phone}, {name: guest, position: [1, 0]}]\n"))
	w.shell("cmd wifi start-softap Shared wpa2 open-sesame")
	w.shell("--device", "guest", "cmd wifi connect-network Shared wpa2 open-sesame")
	w.logcat("guest").await(connected)
	stations := finish(t, command(t, hostapdCLI, "-p", filepath.Join(w.dir, "phone/data/misc/wifi/hostapd"), "-i", "wlan0", "all_sta")).ok(t)
	assert.Regexp(t, `(?s)^02:00:00:02:00:02\nflags=.*\[AUTHORIZED\]`, stations)
	assert.Regexp(t, `guest .* Shared +phone .* 192\.168\.43\.2`, w.ctl("list").ok(t))
}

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
	for _, private := range []string{"phone", "phone/data/misc/wifi/wpa_supplicant.conf", ".world"} {
		info, err := os.Stat(filepath.Join(dir, private))
		require.NoError(t, err)
		assert.Zero(t, info.Mode().Perm()&0o077, private)
	}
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
	p := talk(t, command(t, "sh", "-c", `exec "$0" up --dir "$1" --world "$2" 2>&1`, binary, shortDir(t), file))
	p.await("up does not play steps")
	p.await("ready")
	assert.Zero(t, p.stop(syscall.SIGINT))
}

func TestRunRefusesTheRadiosOfExec(t *testing.T) {
	r := try(t, "run", write(t, "world.yaml", "steps: [deauth: wlan0]\n"))
	assert.Equal(t, 2, r.status)
	assert.Regexp(t, "world.yaml:1: .*wifistack exec --world", r.stderr)
}

func TestShellReadsCommandsFromStdin(t *testing.T) {
	t.Parallel()
	cmd := command(t, binary, "shell", "--dir", up(t, shortDir(t)).dir)
	cmd.Stdin = strings.NewReader("getprop wifi.interface\n\nnothing\n")
	r := finish(t, cmd)
	assert.Equal(t, result{"wlan0\n", "sh: nothing: not found; try help\n", 127}, r)
}

func TestRudeClientsOfTheWorldsSocketsHoldNobodyUp(t *testing.T) {
	t.Parallel()
	w := up(t, shortDir(t))
	dial := func(path string) net.Conn {
		conn, err := net.Dial("unix", filepath.Join(w.dir, path))
		require.NoError(t, err)
		t.Cleanup(func() { conn.Close() })
		return conn
	}
	// It asks for a hundred dumps, in base64, and never reads.
	for range 100 {
		_, err := io.WriteString(dial(".world/socket"), `{"service":"shell","words":["ZHVtcHN5cw=="]}`+"\n")
		require.NoError(t, err)
	}
	for _, path := range []string{".world/socket", "phone/dev/socket/netd"} {
		dial(path) // says nothing
		vanishing := dial(path)
		_, _ = io.WriteString(vanishing, `{"serv`)
		vanishing.Close()
		go io.WriteString(dial(path), strings.Repeat("x", 4<<20))                   //nolint:errcheck // the server may hang up
		go io.WriteString(dial(path), strings.Repeat("1 softap status\x00", 1<<16)) //nolint:errcheck // likewise
	}
	assert.Contains(t, w.shell("cmd wifi start-softap Shared open"), "enabled successfully")
	assert.Zero(t, w.stop(syscall.SIGTERM))
}

func TestUpEndsWhenItsCaptureCannotBeWritten(t *testing.T) {
	t.Parallel()
	r := try(t, "up", "--dir", t.TempDir(), "--pcap", "/dev/full")
	assert.Equal(t, 1, r.status)
	assert.Equal(t, 1, strings.Count(r.stderr, "cannot write the capture"), r.stderr)
}
