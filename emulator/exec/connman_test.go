//go:build linux && !portable

package exec_test

import (
	"os"
	"strings"
	"testing"

	"github.com/wifistack/wifistack/internal/testenv"
)

const (
	connmanServices = "connmanctl services"
	connmanAtHome   = `^\*AO HomeNet` // a favourite, joined automatically, and online
)

func (u user) withConnMan(test func(g gadget)) {
	u.Helper()
	testenv.Program(u, "connmand", "connman")
	u.runRecipe("connman.sh", test)
}

// provision saves a network in ConnMan. The file must appear whole.
func (g gadget) provision(ssid, settings string) {
	g.Helper()
	g.write("service.config", lines("[service_x] Type=wifi Name="+ssid+" "+settings))
	g.run("cp service.config /var/lib/connman/new && mv /var/lib/connman/{new," + ssid + ".config}")
}

// lists scans until ConnMan has a service. Just after it has joined, it may have no others, or leave a scan unanswered.
func (g gadget) lists(pattern string) {
	g.Helper()
	g.until(connmanServices + " | grep -E '" + pattern + "' || { timeout 20 connmanctl scan wifi; false; }")
}

// service returns ConnMan's name for a provisioned network, once it has seen that and read its file.
func (g gadget) service(ssid string) string {
	g.Helper()
	g.lists(" " + ssid + " ")
	name := connmanServices + " | awk '/ " + ssid + " / {print $NF}'"
	g.soon(connmanServices+" $("+name+")", "Immutable = True")
	return strings.TrimSpace(g.run(name))
}

func TestConnManDoesItsEverydayJobs(t *testing.T) {
	forEachUser(t, func(u user) {
		u.withConnMan(func(g gadget) {
			g.shows("connmanctl technologies | grep -c ethernet || true", "^0\n")
			g.soon(connmanServices, connmanAtHome)
			for _, service := range []string{`Office +wifi_\w+_psk`, `Hotel +wifi_\w+_none`, `Campus .*_ieee8021x`} {
				g.lists(service)
			}
			g.shows(connmanServices+" "+g.service("HomeNet"), `Method=dhcp, Address=10\.1\.0\.2`, "Strength = 75")
			g.isOnline()
			g.roams()

			g.provision("NextDoor", "Passphrase=correct-horse")
			nextDoor := g.service("NextDoor")
			// On a busy host an attempt can fail before its handshake, and so for another reason.
			attempt := "timeout 40 connmanctl connect " + nextDoor
			g.soon(attempt+"; "+connmanServices+" "+nextDoor, "Error = invalid-key")
		})
	})
}

func TestConnManJoinsEveryKindOfNetworkAndTethers(t *testing.T) {
	t.Parallel()
	u := newUser(t, os.Getuid())
	u.fakeRoot = u.uid != 0
	u.withConnMan(func(g gadget) {
		g.outlastsTheRouters("connmanctl state", "State = idle", "State = online")
		g.run("connmanctl disable wifi")
		g.soon("iw dev wlan0 link", "Not connected")

		g.run("wifistack ctl certificates /run/pki")
		g.provision("Office", "Passphrase=battery-staple")
		g.provision("Attic", "Hidden=true Passphrase=hidden-treasure")
		g.provision("Campus", "EAP=peap Phase2=MSCHAPV2 CACertFile=/run/pki/ca.pem "+
			"Identity=ana@uni.example Passphrase=correct-horse")
		g.run("connmanctl enable wifi")
		g.soon(connmanServices, `^\*AO `)
		g.lists("Attic")
		for _, ssid := range []string{"Office", "Campus", "Attic"} {
			g.run("connmanctl connect " + g.service(ssid))
			g.soon(connmanServices, "^..O "+ssid)
		}

		g.run("connmanctl tether wifi on Gadget correct-horse")
		g.soon("iw dev wlan0 info", "type AP")
		g.servesThePhone("192.168.0.1")
	})
}
