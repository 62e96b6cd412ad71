//go:build linux && !portable

package exec_test

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// shell is a bash under wifistack exec, which takes one command at a time.
type shell struct {
	user
	in  io.Writer
	out *bufio.Reader
	// exit ends the shell, and so wifistack. Its stderr is in wifistack.log.
	exit func()
}

func (u user) shell(flags ...string) *shell {
	u.Helper()
	cmd := u.exec(append(flags, "--", "bash")...)
	in, err := cmd.StdinPipe()
	require.NoError(u, err)
	out, err := cmd.StdoutPipe()
	require.NoError(u, err)
	log, err := os.Create(filepath.Join(u.dir, "wifistack.log"))
	require.NoError(u, err)
	defer log.Close()
	cmd.Stderr = log
	require.NoError(u, cmd.Start())
	s := &shell{user: u, in: in, out: bufio.NewReader(out), exit: sync.OnceFunc(func() {
		_ = in.Close()
		assert.NoError(u, cmd.Wait())
	})}
	u.Cleanup(func() {
		if s.exit(); u.Failed() {
			s.showLogs()
		}
	})
	return s
}

func (s *shell) showLogs() {
	const tail = 1500
	logs, _ := filepath.Glob(filepath.Join(s.dir, "*.log"))
	for _, log := range logs {
		text := s.read(filepath.Base(log))
		s.Logf("%s:\n%s", filepath.Base(log), text[max(len(text)-tail, 0):])
	}
}

// try returns a command's stdout and stderr, and its status.
func (s *shell) try(command string) (output string, status int) {
	s.Helper()
	const end = "\x00"
	_, err := fmt.Fprintf(s.in, "{ %s\n} </dev/null 2>&1; printf '\\0%%d\\0' $?\n", command)
	require.NoError(s, err)
	output, _ = s.out.ReadString(end[0])
	number, err := s.out.ReadString(end[0])
	require.NoError(s, err, "the shell ended during: %s\n%s", command, output)
	status, err = strconv.Atoi(strings.TrimSuffix(number, end))
	require.NoError(s, err)
	return strings.TrimSuffix(output, end), status
}

// run returns the output of a command that must succeed.
func (s *shell) run(command string) string {
	s.Helper()
	output, status := s.try(command)
	require.Zero(s, status, "%s\n%s", command, output)
	return output
}

// shows checks that a command's output matches each pattern.
func (s *shell) shows(command string, patterns ...string) {
	s.Helper()
	output := s.run(command)
	for _, pattern := range patterns {
		assert.Regexp(s, pattern, output, command)
	}
}

// refuses checks that a command fails, with output that matches the pattern.
func (s *shell) refuses(command, pattern string) {
	s.Helper()
	output, status := s.try(command)
	assert.NotZero(s, status, command)
	assert.Regexp(s, pattern, output, command)
}

// start runs a command in the background, with its output in NAME.log and its pid in $NAME.
func (s *shell) start(name, command string) {
	s.Helper()
	s.run(fmt.Sprintf(": >%[1]s.log; %[2]s >>%[1]s.log 2>&1 & %[1]s=$!", name, command))
}

// stop ends what start began, and waits for it.
func (s *shell) stop(name string) {
	s.Helper()
	s.run(fmt.Sprintf("kill $%[1]s; wait $%[1]s; true", name))
}

// await waits until NAME.log has a line that matches the pattern, an extended regular expression.
func (s *shell) await(name, pattern string) {
	s.Helper()
	s.run(fmt.Sprintf("timeout 30 grep -aqE '%s' <(exec tail -n +1 -f %s.log 2>/dev/null)", pattern, name))
}

// watchEvents starts `iw event`, whose output is in events.log. It needs strace.
func (s *shell) watchEvents() {
	s.Helper()
	// It does not say when it listens, and an event that comes while it looks up a
	// group makes it skip that group. So this waits until it has joined config, scan,
	// regulatory and mlme, and then causes events until it prints one.
	s.run(": >joins.log")
	s.start("events", "strace --daemonize --output=joins.log --trace=setsockopt iw event")
	s.run("timeout 30 grep -m4 ADD_MEMBERSHIP <(exec tail -n +1 -f joins.log 2>/dev/null)")
	s.run("until [ -s events.log ]; do iw reg set DE && iw reg set 00; done")
}

// network is the settings of one kind of security, for each of the stock daemons.
type network struct{ hostapd, supplicant string }

const (
	rsn        = "wpa=2 rsn_pairwise=CCMP "
	passphrase = "correct-horse"
)

var networks = map[string]network{
	"open": {"", "key_mgmt=NONE"},
	"wpa2": {rsn + "wpa_key_mgmt=WPA-PSK wpa_passphrase=" + passphrase, `psk="` + passphrase + `"`},
	"wpa3": {rsn + "wpa_key_mgmt=SAE ieee80211w=2 sae_pwe=2 sae_password=" + passphrase, `key_mgmt=SAE ieee80211w=2 sae_password="` + passphrase + `"`},
	"wep":  {`wep_key0="` + passphrase + `"`, `key_mgmt=NONE wep_key0="` + passphrase + `"`},
	"wpa":  {"wpa=1 wpa_pairwise=TKIP wpa_passphrase=" + passphrase, `psk="` + passphrase + `"`},
	"owe":  {rsn + "wpa_key_mgmt=OWE ieee80211w=2", "key_mgmt=OWE ieee80211w=2"},
}

func lines(words string) string { return strings.Join(strings.Fields(words), "\n") + "\n" }

// startHostapd brings up the network Stock on channel 6. prefix goes before the program's name.
// A ~ in the settings is a space.
func (s *shell) startHostapd(prefix, iface, settings string) {
	s.Helper()
	conf := lines("ctrl_interface=/run/hostapd ssid=Stock hw_mode=g channel=6 interface=" + iface + " " + settings)
	s.write("hostapd.conf", strings.ReplaceAll(conf, "~", " "))
	s.start("hostapd", prefix+" hostapd hostapd.conf")
	s.await("hostapd", "AP-ENABLED")
}

// startSupplicant joins a network on channel 6 with wlan0.
func (s *shell) startSupplicant(ssid, globals, settings string) {
	s.Helper()
	s.write("supplicant.conf", lines(`ctrl_interface=/run/wpa_supplicant `+globals+` network={ scan_freq=2437 ssid="`+ssid+`" `+settings+" }"))
	s.start("supplicant", "wpa_supplicant -d -i wlan0 -c supplicant.conf")
	s.await("supplicant", "CTRL-EVENT-CONNECTED")
}

// twoHosts joins wlan0, 10.0.0.2, by WPA2 to wlan1, 10.0.0.1, which is in the network namespace ap.
func (s *shell) twoHosts() {
	s.Helper()
	s.twoHostsOn(networks["wpa2"])
}

func (s *shell) twoHostsOn(n network) {
	s.Helper()
	s.run("ip netns add ap && iw phy phy1 set netns name ap")
	s.startHostapd("ip netns exec ap", "wlan1", n.hostapd)
	s.startSupplicant("Stock", "", n.supplicant)
	s.await("hostapd", "AP-STA-CONNECTED")
	s.run("ip -n ap address add 10.0.0.1/24 dev wlan1 && ip address add 10.0.0.2/24 dev wlan0")
	s.start("iperf", "ip netns exec ap iperf3 --server --forceflush")
	s.await("iperf", "Server listening")
}
