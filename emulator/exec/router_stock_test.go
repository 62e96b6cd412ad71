//go:build linux && !portable

package exec_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Stock wpa_supplicant against our routers.

const (
	hallAddr  = "02:00:00:01:00:01"
	atticAddr = "02:00:00:01:00:02"

	campusUsers = ", users: [{identity: ana@uni.example, password: " + passphrase + "}]"
	campusTrust = ` identity="ana@uni.example" ca_cert="pki/ca.pem" domain_suffix_match="uni.example" `
	campusPEAP  = campusTrust + `eap=PEAP phase2="auth=MSCHAPV2" password="` + passphrase + `" `
)

// inOurSite runs a test where the network Ours has two routers with the given keys: hall on channel 6, and attic on 11.
func inOurSite(t *testing.T, keys string, test func(l lab)) {
	t.Helper()
	t.Parallel()
	uid := os.Getuid()
	if uid == 0 {
		uid = nobody
	}
	u := newUser(t, uid, "wpa_supplicant", "busybox", "tshark")
	u.write("world.yaml", fmt.Sprintf("version: 1\ndevices: []\naccess_points:\n"+
		"  - {name: hall, ssid: Ours, channel: 6, signal: -50, %[1]s}\n"+
		"  - {name: attic, ssid: Ours, channel: 11, signal: -55, %[1]s}\n", keys))
	u.write("lease.sh", "#!/bin/sh\n[ $1 != bound ] || ip address add $ip/$mask dev $interface\n")
	require.NoError(u, os.Chmod(filepath.Join(u.dir, "lease.sh"), 0o755))
	l := lab{u.shell("--world", "world.yaml", "--pcap", "run.pcapng")}
	l.run(ctl + "certificates pki")
	test(l)
}

// joinHall joins and takes a lease. The attic is off, so that there is no choice.
func (l lab) joinHall(settings string) {
	l.Helper()
	l.run(ctl + "disable attic")
	const head = `ctrl_interface=/run/wpa_supplicant p2p_disabled=1 sae_pwe=2 network={ ssid="Ours"`
	l.write("supplicant.conf", lines(head)+"scan_freq=2437 2462\n"+lines(settings+" }"))
	l.start("supplicant", "wpa_supplicant -d -i wlan0 -c supplicant.conf")
	l.await("supplicant", "CTRL-EVENT-CONNECTED")
	l.run("busybox udhcpc -i wlan0 -f -q -n -s ./lease.sh")
	l.pingGateway()
}

func (l lab) pingGateway() {
	l.Helper()
	l.until("busybox ping -c 1 -W 1 10.1.0.1")
}

func (l lab) findAttic() {
	l.Helper()
	l.run(ctl + "enable attic")
	l.scanUntil(supplicantCLI+"scan TYPE=ONLY freq=2437,2462", supplicantCLI+"scan_results | grep "+atticAddr)
}

// awaitConnection waits for the n-th, which must be to bssid.
func (l lab) awaitConnection(n int, bssid string) {
	l.Helper()
	l.until(fmt.Sprintf("[ $(grep -ac 'wlan0: CTRL-EVENT-CONNECTED' supplicant.log) = %d ]", n))
	l.shows(supplicantCLI+"status", "bssid="+bssid)
	l.pingGateway()
}

func (l lab) logCount(text string) int { return strings.Count(l.read("supplicant.log"), text) }

// assertWellFormed ends the run, and checks the air and the wire between the routers.
func (l lab) assertWellFormed() {
	l.Helper()
	l.exit()
	out, err := l.command("tshark", "-n", "-r", "run.pcapng", "-Y", "!netlink && _ws.malformed").Output()
	require.NoError(l, err)
	assert.Empty(l, string(out))
}

func TestStockSupplicantJoinsOurEnterpriseRouter(t *testing.T) {
	t.Parallel()
	const (
		ttls = campusTrust + `eap=TTLS phase2="auth=PAP" password="` + passphrase + `" `
		tls  = campusTrust + `eap=TLS client_cert="pki/ana@uni.example.pem" private_key="pki/ana@uni.example.key" `
		wpa3 = "key_mgmt=WPA-EAP-SHA256 ieee80211w=2"
	)
	for name, c := range map[string]struct{ security, settings, status string }{
		"PEAP":               {"enterprise", campusPEAP + "key_mgmt=WPA-EAP", "key_mgmt=WPA2/IEEE 802.1X/EAP\n"},
		"TTLS in transition": {"wpa2-wpa3-enterprise", ttls + "key_mgmt=WPA-EAP", "EAP-TTLS"},
		"TLS with WPA3":      {"wpa3-enterprise", tls + wpa3, "key_mgmt=WPA2-EAP-SHA256\npmf=2"},
	} {
		t.Run(name, func(t *testing.T) {
			inOurSite(t, "security: "+c.security+campusUsers, func(l lab) {
				const success, handshake = "wlan0: CTRL-EVENT-EAP-SUCCESS", "wlan0: WPA: Key negotiation completed"
				l.joinHall(c.settings)
				l.shows(supplicantCLI+"status", c.status)

				l.run(supplicantCLI + "reauthenticate")
				l.until("[ $(grep -ac '" + handshake + "' supplicant.log) = 2 ]")
				l.pingGateway()
				assert.Equal(l, 2, l.logCount(success))

				l.run(supplicantCLI + "disconnect && " + supplicantCLI + "reconnect")
				l.awaitConnection(2, hallAddr)
				assert.Equal(l, 2, l.logCount("wlan0: CTRL-EVENT-EAP-STARTED"), "the cached key spares a third")

				l.run(supplicantCLI + "logoff")
				l.await("supplicant", "CTRL-EVENT-DISCONNECTED bssid="+hallAddr+" reason=23")
			})
		})
	}
}

func TestStockSupplicantMakesFastTransitionsAmongOurRouters(t *testing.T) {
	t.Parallel()
	const personal = ", passphrase: " + passphrase
	for name, c := range map[string]struct{ security, settings string }{
		"FT-PSK": {"wpa2" + personal, `psk="` + passphrase + `"`},
		"FT-SAE": {"wpa3" + personal, `ieee80211w=2 sae_password="` + passphrase + `"`},
		"FT-EAP": {"wpa2-wpa3-enterprise" + campusUsers, "ieee80211w=1" + campusPEAP},
	} {
		t.Run(name, func(t *testing.T) {
			inOurSite(t, "fast_transition: true, security: "+c.security, func(l lab) {
				l.joinHall(c.settings + " key_mgmt=" + name)
				l.findAttic()
				for i, bssid := range []string{atticAddr, hallAddr} {
					l.shows(supplicantCLI+"roam "+bssid, "OK")
					l.awaitConnection(i+2, bssid)
				}
				assert.Equal(l, 2, l.logCount("FT: Completed successfully"))
				assert.Equal(l, 1, l.logCount("RX message 1 of 4-Way Handshake"))
				if name == "FT-EAP" {
					l.shows(supplicantCLI+"roam "+atticAddr, "OK")
					l.awaitConnection(4, atticAddr)
					l.run(supplicantCLI + "reauthenticate")
					l.until("[ $(grep -ac 'wlan0: WPA: Key negotiation completed' supplicant.log) = 5 ]")
					l.pingGateway()
				}
				l.assertWellFormed()
			})
		})
	}
}

func TestStockSupplicantFallsBackWithoutItsKeyHolder(t *testing.T) {
	inOurSite(t, "fast_transition: true, security: enterprise"+campusUsers, func(l lab) {
		l.joinHall(campusPEAP + "key_mgmt=FT-EAP")
		l.findAttic()
		l.run(ctl + "disable hall && " + supplicantCLI + "roam " + atticAddr)
		l.await("supplicant", "CTRL-EVENT-AUTH-REJECT "+atticAddr+" auth_type=2 auth_transaction=2 status_code=53")
		l.awaitConnection(2, atticAddr)
	})
}

func TestOurRoutersGuideStockSupplicant(t *testing.T) {
	inOurSite(t, "neighbor_reports: true, bss_transition: true, security: wpa3, passphrase: "+passphrase, func(l lab) {
		l.joinHall(networks["wpa3"].supplicant)
		l.run(ctl + "enable attic")
		l.shows(supplicantCLI+"neighbor_rep_request", "OK")
		l.await("supplicant", "RRM-NEIGHBOR-REP-RECEIVED bssid="+atticAddr+" .*op_class=81 chan=11")

		l.run(ctl + "steer wlan0 attic disassociate=20s")
		l.awaitConnection(2, atticAddr)
		l.shows(supplicantCLI+"wnm_bss_query 16", "OK")
		l.awaitConnection(3, hallAddr)
		assert.Equal(l, 2, l.logCount("WNM: Transition to BSS"))
		l.assertWellFormed()
	})
}
