//go:build linux && !portable

package exec_test

import (
	"fmt"
	"io"
	"os"
	osexec "os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

// What the tests of the network managers share. Each runs a recipe of docs/managers.md.

const (
	downstairsAddr = "02:00:00:01:00:01"
	upstairsAddr   = "02:00:00:01:00:02"

	neighbourhood = `version: 1
access_points:
  - {name: downstairs, ssid: HomeNet, security: wpa2, passphrase: correct-horse, channel: 6, signal: -45}
  - {name: upstairs, ssid: HomeNet, security: wpa2, passphrase: correct-horse, channel: 11, signal: -82}
  - {ssid: NextDoor, security: wpa2, passphrase: none-of-yours, channel: 1}
  - {ssid: Office, security: wpa3, passphrase: battery-staple, channel: 36, width: 80}
  - {ssid: Attic, security: wpa2, passphrase: hidden-treasure, channel: 11, hidden: true}
  - {ssid: Campus, security: enterprise, channel: 1, users: [{identity: ana@uni.example, password: correct-horse}]}
  - {ssid: Hotel, channel: 6, uplink: portal}
devices:
  - {android: '15', wifi: false, networks: [{ssid: Gadget, security: wpa2, passphrase: correct-horse}]}
`

	// hostState prints what a network manager would change, if it could reach it.
	hostState = `uname -n; cat /etc/resolv.conf; ls -A /etc /var/lib; ip -brief link
ls -lAR --full-time /etc/resolv.conf /etc/NetworkManager /etc/connman /etc/systemd/network \
  /var/lib/NetworkManager /var/lib/connman /var/lib/dbus; true`
)

// saveRecipes writes each script of docs/managers.md into the user's folder, as a reader would.
func (u user) saveRecipes() {
	u.Helper()
	page, err := os.ReadFile("../../docs/managers.md")
	require.NoError(u, err)
	for _, script := range regexp.MustCompile("(?s)```sh\n(# (\\S+\\.sh)\n.*?)```").FindAllSubmatch(page, -1) {
		u.write(string(script[2]), string(script[1]))
	}
}

// gadget is a shell that a recipe has started, in the neighbourhood.
type gadget struct{ *shell }

// runRecipe runs a test beside a network manager, and checks that the host is as it was.
func (u user) runRecipe(recipe string, test func(g gadget)) {
	u.Helper()
	for program, debian := range map[string]string{
		"dbus-daemon": "dbus", "wpa_supplicant": "wpasupplicant", "busybox": "busybox-static",
	} {
		testenv.Program(u, program, debian)
	}
	u.patience = 5 * limit
	u.saveRecipes()
	u.write("world.yaml", neighbourhood)
	before := u.succeed(u.command("sh", "-c", hostState))

	g := gadget{u.shell("--world", "world.yaml")}
	names, err := os.Readlink("/proc/self/ns/uts")
	require.NoError(u, err)
	require.NotContains(u, g.run("readlink /proc/self/ns/uts"), names, "a manager could rename the host")
	_, err = io.WriteString(g.in, "exec sh "+recipe+" bash\n")
	require.NoError(u, err)
	g.run("true")

	test(g)
	g.exit()
	assert.NotContains(u, u.read("wifistack.log"), "wifistack:")
	assert.Equal(u, before, u.succeed(u.command("sh", "-c", hostState)))
}

// until repeats a command until it succeeds. If it never does, the failure has its last output.
func (s *shell) until(command string) {
	s.Helper()
	s.run(fmt.Sprintf(`end=$((SECONDS + 120))
until last=$({ %s; } 2>&1); status=$?; ((status == 0 || SECONDS > end)); do sleep 0.2; done
echo "$last"; ((status == 0))`, command))
}

// soon repeats a command until a line of its output matches the pattern, an extended regular expression.
func (s *shell) soon(command, pattern string) {
	s.Helper()
	s.until(fmt.Sprintf(`said=$({ %s; } 2>&1); echo "$said"; grep -qE '%s' <<<"$said"`, command, pattern))
}

// isOnline checks the address, the default route and the name server that the manager has set.
func (g gadget) isOnline() {
	g.Helper()
	g.soon("busybox wget -q -O - http://example.org/", "emulated internet")
}

// roams weakens the link downstairs. The supplicant must move by itself, and the manager keep the address.
func (g gadget) roams() {
	g.Helper()
	const address = "ip -4 -brief address show wlan0"
	g.shows("iw dev wlan0 link", downstairsAddr)
	before := g.run(address)
	g.start("addresses", "ip -4 monitor address")
	// The supplicant puts its search off for 30 s if the signal falls just after it has joined.
	g.run("busybox ping -c 3 10.1.0.1")
	g.run("wifistack ctl link wlan0 upstairs signal=-50 && wifistack ctl link wlan0 downstairs signal=-82")
	g.soon("iw dev wlan0 link", upstairsAddr)
	g.isOnline()
	g.soon(address, " UP ")
	assert.Equal(g, strings.Fields(before), strings.Fields(g.run(address)))
	g.stop("addresses")
	assert.NotContains(g, g.read("addresses.log"), "Deleted")
}

// outlastsTheRouters switches HomeNet off and on. The state command must print lost, and then found.
func (g gadget) outlastsTheRouters(state, lost, found string) {
	g.Helper()
	g.run("wifistack ctl disable downstairs && wifistack ctl disable upstairs")
	g.soon(state, lost)
	g.run("wifistack ctl enable upstairs")
	g.soon(state, found)
	g.isOnline()
}

// servesThePhone has the world's phone join the hotspot Gadget, and reach it at an address.
func (g gadget) servesThePhone(address string) {
	g.Helper()
	g.run("wifistack shell svc wifi enable")
	g.soon("wifistack shell ping -c 1 -W 1 "+address, " 1 received")
}

// plugRadio adds wlan1, until g.stop("radio").
func (g gadget) plugRadio() {
	g.Helper()
	script, err := os.ReadFile("testdata/plug_radio.py")
	require.NoError(g, err)
	g.write("plug_radio.py", string(script))
	g.start("radio", testenv.Program(g, "/usr/bin/python3", "python3")+" plug_radio.py")
}

// kill ends the recipe's daemon of that name, which has become a child of the shell.
func (g gadget) kill(daemon string) {
	g.Helper()
	g.run(fmt.Sprintf(`for child in $(</proc/$$/task/$$/children); do
  [[ $(tr '\0' ' ' </proc/$child/cmdline) != *%s* ]] || { kill $child; tail --pid $child -s 0.1 -f /dev/null; }
done`, daemon))
}

func TestARecipeSaysWhyItCannotStart(t *testing.T) {
	testenv.Program(t, "dbus-daemon", "dbus")
	forEachUser(t, func(u user) {
		u.saveRecipes()
		refuses := func(cmd *osexec.Cmd, says string) {
			output, status := u.outcome(cmd)
			assert.Equal(u, 1, status, output)
			assert.Contains(u, output, says)
		}
		// One that waited for a daemon that has gone would outlast the test's patience.
		refuses(u.exec("--", "sh", "-c", ". ./system.sh; start no-such-daemon; await false"), "logs are in "+u.dir)
		assert.Contains(u, u.read("no-such-daemon.log"), "failed to execute")
		if u.uid != 0 {
			refuses(u.exec("--", "sh", "networkmanager.sh", "true"), "unshare --map-root-user")
		}
	})
}
