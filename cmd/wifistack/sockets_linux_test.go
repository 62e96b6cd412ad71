//go:build !portable

package main_test

import (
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

// buildTags make the program under test what this test binary is.
const buildTags = ""

func (w world) wpaCLI(args ...string) *exec.Cmd {
	sockets := filepath.Join(w.dir, "phone/data/misc/wifi/sockets")
	program := testenv.Program(w.t, "wpa_cli", "wpasupplicant")
	return command(w.t, program, append([]string{"-p", sockets, "-i", "wlan0"}, args...)...)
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
		joined := "(?s)ssid=" + network.name + "\n.*key_mgmt=" + network.keyManagement + "\n.*wpa_state=COMPLETED"
		assert.Regexp(t, joined, w.ask("status"))
		log.await(connected)
		status := w.shell("cmd", "wifi", "status")
		assert.Contains(t, status, `Wifi is connected to "`+network.name+`"`, "the framework follows")
	}
}

func TestStockHostapdCLIListsTheHotspotsStation(t *testing.T) {
	t.Parallel()
	hostapdCLI := testenv.Program(t, "hostapd_cli", "hostapd")
	file := write(t, "w.yaml", "devices: [{name: phone}, {name: guest, position: [1, 0]}]\n")
	w := up(t, shortDir(t), "--world", file)
	w.shell("cmd wifi start-softap Shared wpa2 open-sesame")
	w.shell("--device", "guest", "cmd wifi connect-network Shared wpa2 open-sesame")
	w.logcat("guest").await(connected)
	sockets := filepath.Join(w.dir, "phone/data/misc/wifi/hostapd")
	stations := finish(t, command(t, hostapdCLI, "-p", sockets, "-i", "wlan0", "all_sta")).ok(t)
	assert.Regexp(t, `(?s)^02:00:00:02:00:02\nflags=.*\[AUTHORIZED\]`, stations)
	assert.Regexp(t, `guest .* Shared +phone .* 192\.168\.43\.2`, w.ctl("list").ok(t))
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
		//nolint:errcheck // the server may hang up
		go io.WriteString(dial(path), strings.Repeat("x", 4<<20))
		go io.WriteString(dial(path), strings.Repeat("1 softap status\x00", 1<<16)) //nolint:errcheck // likewise
	}
	assert.Contains(t, w.shell("cmd wifi start-softap Shared open"), "enabled successfully")
	assert.Zero(t, w.stop(syscall.SIGTERM))
}

func TestTooFewDescriptorsEndWithAClearMessage(t *testing.T) {
	t.Parallel()
	// Wherever the descriptors run out, the cause is named.
	failures := 0
	for _, limit := range strings.Fields("8 10 12 14 16 17 18 19 20 21 22 23 24 25 26 27 28 30 34") {
		r := finish(t, command(t, "sh", "-c", `ulimit -n $1 && exec "$0" trace hotspot`, binary, limit))
		if r.status != 0 {
			failures++
			assert.Equal(t, 1, r.status)
			assert.Equal(t, 1, strings.Count(r.stderr, "ulimit -n"), "under %s: %s", limit, r.stderr)
		}
	}
	assert.Positive(t, failures)
}
