//go:build linux && !portable

package exec_test

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/testenv"
)

const secured = "security: wpa2, passphrase: " + passphrase

// iwd is a shell beside the daemon, which the recipe in docs/managers.md has started.
type iwd struct{ *shell }

// forEachIwdUser is forEachUser with the recipes saved, on a host that can run iwd.
func forEachIwdUser(t *testing.T, test func(u user)) {
	t.Helper()
	fd, err := unix.Socket(unix.AF_ALG, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		t.Skip("iwd does its cryptography through AF_ALG sockets, which this kernel refuses:", err)
	}
	require.NoError(t, unix.Close(fd))
	testenv.Program(t, "iwctl", "iwd")
	testenv.Program(t, "dbus-daemon", "dbus")
	forEachUser(t, func(u user) {
		u.patience = 10 * limit // the kernel with AF_ALG may be an emulated machine's
		if u.uid != 0 {         // iwd needs /dev/rfkill, which only root can add
			u = u.withDev(desktopDev)
		}
		u.saveRecipes()
		test(u)
	}, "busybox")
}

// withIwd runs a test among these access points, one of them HomeNet's, and a phone that knows the hotspot Spot.
func withIwd(t *testing.T, accessPoints string, test func(s iwd)) {
	t.Helper()
	forEachIwdUser(t, func(u user) {
		u.saveRSACertificate()
		u.write("world.yaml", "version: 1\naccess_points:"+accessPoints+
			"\ndevices: [{wifi: false, networks: [{ssid: Spot, "+secured+"}]}]\n")
		s := iwd{u.shell("--world", "world.yaml")}
		_, err := io.WriteString(s.in, "exec sh iwd.sh bash\n")
		require.NoError(u, err)
		test(s)
		assert.NotContains(u, s.read("wifistack.log"), "wifistack:")
	})
}

// saveRSACertificate writes radius.pem and radius.key. Debian's kernel, which checks them for iwd, has no ECDSA.
func (u user) saveRSACertificate() {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(u, err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "radius.uni.example"}, IsCA: true, BasicConstraintsValid: true,
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	require.NoError(u, err)
	chain, err := pki.ParseCertificates(der)
	require.NoError(u, err)
	credential := pki.Credential{Chain: chain, Key: key}
	u.write("radius.pem", string(credential.CertificatePEM()))
	u.write("radius.key", string(credential.KeyPEM()))
}

// find waits until iwd lists a network.
func (s iwd) find(ssid string) {
	s.Helper()
	s.until("iwctl station wlan0 get-networks | grep " + ssid + " || { iwctl station wlan0 scan; false; }")
}

// join checks that iwd joins a network and leases an address there.
func (s iwd) join(ssid string) {
	s.Helper()
	s.find(ssid)
	s.run("iwctl --passphrase " + passphrase + " station wlan0 connect " + ssid)
	s.online("SSID: " + ssid)
}

// online waits until the link is as described and the gateway answers.
func (s iwd) online(link string) {
	s.Helper()
	s.soon("iw dev wlan0 link", link)
	s.until(`busybox ping -c 1 -W 1 $(ip -4 route show default dev wlan0 | cut -d ' ' -f 3)`)
}

func TestIwdJoinsTheDefaultWorld(t *testing.T) {
	forEachIwdUser(t, func(u user) {
		const job = "iwctl --passphrase correct-horse station wlan0 connect HomeNet && iw dev wlan0 link"
		assert.Contains(u, u.succeed(u.exec("--", "sh", "iwd.sh", "sh", "-c", job)), "SSID: HomeNet")
	})
}

func TestIwdJoinsAndRoams(t *testing.T) {
	withIwd(t, `
  - {name: hall, ssid: HomeNet, `+secured+`, channel: 1, signal: -45}
  - {name: attic, ssid: HomeNet, `+secured+`, channel: 11, signal: -68}
  - {ssid: NextDoor, security: wpa2, passphrase: none-of-yours, channel: 6}
  - {ssid: Cafe, channel: 36}`, func(s iwd) {
		for _, ssid := range []string{"HomeNet", "NextDoor", "Cafe"} {
			s.find(ssid)
		}
		s.shows("iwctl station wlan0 get-networks", "HomeNet +psk", "Cafe +open")
		s.refuses("iwctl --passphrase "+passphrase+" station wlan0 connect NextDoor", "Operation failed")
		s.shows("cat iwd.log", "Deauthentication event, reason: 15") // the handshake timed out
		s.join("HomeNet")
		s.shows("iwctl station wlan0 show", "Frequency +2412", "RSSI +-45 dBm", `IPv4 address +10\.1\.0\.`)

		s.run("wifistack ctl link wlan0 hall signal=-80")
		s.online("freq: 2462")
		s.run("wifistack ctl disable attic")
		s.online("freq: 2412")
	})
}

func TestIwdStartsAHotspot(t *testing.T) {
	withIwd(t, " [{ssid: HomeNet}]", func(s iwd) {
		s.write("Spot.ap", lines("[Security] Passphrase="+passphrase+" [IPv4] Address=10.8.0.1"))
		s.run("mkdir -p /var/lib/iwd/ap && cp Spot.ap /var/lib/iwd/ap")
		s.run("iwctl device wlan0 set-property Mode ap")
		s.run("iwctl ap wlan0 start-profile Spot")
		s.run("wifistack shell svc wifi enable")
		s.soon("wifistack shell ping -c 1 -W 1 10.8.0.1", " 1 received")
		s.shows("iwctl ap wlan0 show", "Address +02:00:00:02:00:01")
	})
}

func TestIwdGoesFromOneKindOfNetworkToAnother(t *testing.T) {
	withIwd(t, `
  - {ssid: HomeNet, security: wpa3, passphrase: `+passphrase+`, channel: 36, width: 80}
  - {ssid: Lounge, security: owe}
  - {ssid: Unlisted, `+secured+`, hidden: true}
  - ssid: Campus
    security: enterprise
    users: [{identity: ana@uni.example, password: secret}]
    radius: {server_cert: radius.pem, private_key: radius.key}`, func(s iwd) {
		s.join("HomeNet")
		s.shows("iwctl station wlan0 show", "Security +WPA3-Personal", "xMode +802.11ac")
		s.join("Lounge")
		s.run("iwctl --passphrase " + passphrase + " station wlan0 connect-hidden Unlisted")
		s.online("SSID: Unlisted")

		s.write("Campus.8021x", strings.ReplaceAll(lines(`[Security] EAP-Method=PEAP EAP-Identity=anonymous
			~CACert=`+s.dir+`/radius.pem ~Phase2-Method=MSCHAPV2 ~Phase2-Identity=ana@uni.example
			~Phase2-Password=secret [Settings] AutoConnect=false`), "~", "EAP-PEAP-"))
		s.run("cp Campus.8021x /var/lib/iwd")
		s.soon("iwctl known-networks list", "Campus")
		s.join("Campus")
	})
}

func TestIwdMakesAFastTransition(t *testing.T) {
	const router = "ssid: HomeNet, fast_transition: true, neighbor_reports: true, bss_transition: true, " + secured
	withIwd(t, `
  - {name: east, `+router+`, channel: 1, signal: -45}
  - {name: west, `+router+`, channel: 11, signal: -68}`, func(s iwd) {
		s.join("HomeNet")
		s.shows("iwctl station wlan0 show", "Frequency +2412", `Security +WPA2-Personal \+ FT`)
		s.run("wifistack ctl fault drop frame=handshake-1") // so that no other way of joining can work
		s.run("wifistack ctl link wlan0 east signal=-80")
		s.online("freq: 2462")
		s.run("wifistack ctl link wlan0 east signal=-45 && wifistack ctl steer wlan0 east")
		s.online("freq: 2412")
	})
}
