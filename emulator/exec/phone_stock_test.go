//go:build linux && !portable

package exec_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/exec"
	"github.com/wifistack/wifistack/internal/testenv"
)

const (
	phoneRoot = exec.Dir + "/phone"
	phoneCLI  = "wpa_cli -p " + phoneRoot + "/data/misc/wifi/sockets -i wlan0 "

	stockEAPServer = "ieee8021x=1 eap_server=1 eap_user_file=users ca_cert=ca.pem server_cert=server.pem " +
		"private_key=server.key wpa=2 rsn_pairwise=CCMP "
	stockUsers = `"bo@uni.example" TLS
* PEAP,TTLS
"ana@uni.example" MSCHAPV2,GTC,TTLS-PAP,TTLS-MSCHAPV2 "tr0ub4dor&3" [2]
`
	// eduroamSettings are as eduroam's installer writes them.
	eduroamSettings = `key_mgmt=WPA-EAP pairwise=CCMP group=CCMP~TKIP eap=PEAP ca_cert="/home/ana/ca.pem" ` +
		`identity="ana@uni.example" altsubject_match="DNS:radius.uni.example" phase2="auth=MSCHAPV2" ` +
		`password="tr0ub4dor&3" anonymous_identity="anonymous@uni.example" `
)

// stockSite is our phone among one or two stock access points, which share a bridge and a DHCP server.
type stockSite struct {
	lab
	connections int
}

// inStockSite has the phone join with a wpa_supplicant.conf that was copied to it. A ~ in settings is a space.
func inStockSite(t *testing.T, radios int, hostapd, supplicant string) *stockSite {
	t.Parallel()
	testenv.Program(t, "openssl", "openssl")
	u := newUser(t, os.Getuid(), "hostapd", "wpa_supplicant", "busybox", "tshark")
	u.write("world.yaml", "version: 1\ndevices: [{name: phone, wifi: false}]\naccess_points: []\n")
	u.write("udhcpd.conf", "interface br0\nstart 10.0.0.7\nend 10.0.0.7\nlease_file /run/leases\n"+
		"option subnet 255.255.255.0\noption router 10.0.0.1\n")
	u.write("users", stockUsers)
	write := func(name, settings string) { u.write(name, strings.ReplaceAll(lines(settings), "~", " ")) }
	// A busy hostapd answers a probe too late, but its beacons are always on time.
	write("phone.conf", `update_config=1 freq_list=2437 passive_scan=1 network={ ssid="Stock" `+supplicant+" }")
	s := &stockSite{lab: lab{u.shell("--radios", fmt.Sprint(radios), "--world", "world.yaml", "--pcap", "run.pcapng")}}
	s.issueCertificates()
	s.run("install -D -t " + phoneRoot + "/home/ana ca.pem bo.p12")
	s.run("install -D phone.conf " + phoneRoot + "/data/misc/wifi/wpa_supplicant.conf")
	s.run("ip link add br0 up type bridge && ip address add 10.0.0.1/24 dev br0")
	command := "hostapd"
	for i := range radios {
		name := fmt.Sprint("wlan", i)
		write(name+".conf", "ctrl_interface=/run/hostapd ssid=Stock hw_mode=g channel=6 bridge=br0 "+
			"interface="+name+" nas_identifier="+name+" "+hostapd)
		command += " " + name + ".conf"
	}
	s.start("hostapd", command)
	s.await("hostapd", fmt.Sprintf("wlan%d: AP-ENABLED", radios-1))
	s.start("udhcpd", "busybox udhcpd -f -a 1 udhcpd.conf")
	s.start("phone", phoneShell+"logcat")
	s.run(phoneShell + "cmd wifi set-wifi-enabled enabled")
	s.awaitPhone()
	return s
}

func (s *stockSite) issueCertificates() {
	const request = "openssl req -x509 -nodes -days 2 "
	const ec, signed = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 ", "-CA ca.pem -CAkey ca.key " +
		"-addext basicConstraints=CA:FALSE "
	s.run(request + ec + "-subj '/O=Uni/CN=Uni CA' -keyout ca.key -out ca.pem")
	s.run(request + signed + "-newkey rsa:2048 -subj /CN=radius.uni.example -keyout server.key -out server.pem " +
		"-addext subjectAltName=DNS:radius.uni.example")
	s.run(request + signed + ec + "-subj /CN=bo@uni.example -keyout bo.key -out bo.pem")
	s.run("openssl pkcs12 -export -in bo.pem -inkey bo.key -certfile ca.pem -passout pass:hunter2 -out bo.p12")
}

// awaitPhone waits for one more connection, and for data to pass.
func (s *stockSite) awaitPhone() {
	s.Helper()
	s.connections++
	s.awaitNth(s.connections, "phone", "wlan0: CTRL-EVENT-CONNECTED")
	s.pingPhone()
}

// pingPhone does not wait long for an answer: the first request is often sent before hostapd has opened the port.
func (s *stockSite) pingPhone() {
	s.Helper()
	s.until("timeout 0.3 busybox ping -c 1 10.0.0.7 || timeout 0.3 busybox ping -c 1 10.0.0.7 || " +
		"busybox ping -c 1 -W 2 10.0.0.7")
}

// awaitNth waits until NAME.log has n lines with a text.
func (s *stockSite) awaitNth(n int, name, text string) {
	s.Helper()
	s.run(fmt.Sprintf("timeout 30 grep -aFm %d '%s' <(exec tail -n +1 -f %s.log 2>/dev/null)", n, text, name))
}

func (s *stockSite) count(text string) int { return strings.Count(s.read("hostapd.log"), text) }

// other returns the address of the access point that the phone is not with, and the interface of the one that it is.
func (s *stockSite) other() (bssid, current string) {
	if strings.Contains(s.run(phoneCLI+"raw STATUS-NO_EVENTS"), "bssid="+stationAddr) {
		return firstAPAddr, "wlan0"
	}
	return stationAddr, "wlan1"
}

func (s *stockSite) phoneAddr() string {
	return strings.TrimSpace(s.run(phoneCLI + "raw STATUS-NO_EVENTS | sed -n 's/^address=//p'"))
}

func TestOurPhonePassesStockHostapdsEAP(t *testing.T) {
	s := inStockSite(t, 1, stockEAPServer+"wpa_key_mgmt=WPA-EAP~WPA-EAP-SHA256 ieee80211w=1", eduroamSettings)
	s.shows(phoneCLI+"raw STATUS-NO_EVENTS", "key_mgmt=WPA2/IEEE 802.1X/EAP\n", "EAP-PEAPv1 Phase2 method=MSCHAPV2\n")

	s.run(phoneCLI + "reassociate")
	s.awaitPhone()
	assert.Equal(t, 1, s.count("CTRL-EVENT-EAP-STARTED"), "the cached key spares EAP")
	s.run("hostapd_cli -i wlan0 pmksa_flush && " + phoneCLI + "reassociate")
	s.awaitPhone()
	assert.Equal(t, 2, s.count("CTRL-EVENT-EAP-STARTED"))
	s.run(phoneCLI + "reauthenticate")
	s.awaitNth(4, "hostapd", "EAPOL-4WAY-HS-COMPLETED")
	s.pingPhone()

	for _, c := range []struct{ settings, status string }{
		{`phase1="peapver=0" phase2="auth=GTC"`, "EAP-PEAPv0 Phase2 method=GTC\n"},
		{`eap=TTLS phase2="auth=PAP"`, "EAP-TTLSv0 Phase2 method=PAP\n"},
		{`phase2="auth=MSCHAPV2" key_mgmt=WPA-EAP-SHA256 ieee80211w=2`,
			"(?s)WPA2-EAP-SHA256\npmf=1.*method=MSCHAPV2\n"},
		{`eap=TLS anonymous_identity=NULL identity="bo@uni.example" private_key="/home/ana/bo.p12" ` +
			`private_key_passwd="hunter2"`, `selectedMethod=13 \(EAP-TLS\)`},
	} {
		for setting := range strings.FieldsSeq(c.settings) {
			name, value, _ := strings.Cut(setting, "=")
			s.shows(phoneCLI+"set_network 0 "+name+" '"+value+"'", "OK")
		}
		s.run(phoneCLI + "reassociate")
		s.awaitPhone()
		s.shows(phoneCLI+"raw STATUS-NO_EVENTS", c.status)
	}
	assert.NotRegexp(t, "tr0ub4dor|hunter2", s.read("phone.log"))
	assert.Empty(t, s.captured("_ws.malformed", "frame.number"))
}

func TestOurPhoneMakesFastTransitionsAmongStockHostapds(t *testing.T) {
	t.Parallel()
	const (
		key    = "000102030405060708090a0b0c0d0e0f000102030405060708090a0b0c0d0e0f"
		domain = " mobility_domain=a1b2 r0kh=ff:ff:ff:ff:ff:ff~*~" + key +
			" r1kh=00:00:00:00:00:00~00:00:00:00:00:00~" + key
		personal = rsn + "wpa_passphrase=" + passphrase + " "
		secret   = ` psk="` + passphrase + `"`
	)
	for suite, c := range map[string]struct{ hostapd, supplicant string }{
		"FT-PSK": {personal + "ft_psk_generate_local=1", secret},
		"FT-SAE": {personal + "ieee80211w=2 sae_pwe=2", secret + " ieee80211w=2"},
		"FT-EAP": {stockEAPServer, eduroamSettings},
	} {
		t.Run(suite, func(t *testing.T) {
			s := inStockSite(t, 2, c.hostapd+domain+" wpa_key_mgmt="+suite, c.supplicant+" key_mgmt="+suite)
			// A busy hostapd answers a repeated request with a second nonce, and that roam goes the long way.
			for roams := 0; roams-(s.count("EAPOL-4WAY-HS-COMPLETED")-1) < 2; roams++ {
				require.Less(t, roams, 6, "there were not two roams without a handshake")
				target, _ := s.other()
				s.shows(phoneCLI+"roam "+target, "OK")
				s.awaitPhone()
				s.shows(phoneCLI+"raw STATUS-NO_EVENTS", "bssid="+target, "key_mgmt="+suite)
			}
			assert.Empty(t, s.captured("_ws.malformed", "frame.number"))
		})
	}
}

func TestStockHostapdGuidesOurPhone(t *testing.T) {
	const guidance = " ieee80211w=2 rrm_neighbor_report=1 bss_transition=1"
	s := inStockSite(t, 2, networks["wpa2"].hostapd+guidance, networks["wpa2"].supplicant+" ieee80211w=2")
	target, current := s.other()
	phone, cli := s.phoneAddr(), "hostapd_cli -i "+current+" "
	s.shows(cli+"sta "+phone, "ext_capab=000008")

	s.shows(phoneCLI+"neighbor_rep_request", "OK")
	s.await("phone", "RRM-NEIGHBOR-REP-RECEIVED bssid=.* op_class=81 chan=6 ")
	s.shows(phoneCLI+"wnm_bss_query 16 list", "OK")
	s.await("hostapd", "BSS-TM-RESP "+phone+" status_code=1 ") // hostapd's answer names no candidate

	s.shows(cli+"bss_tm_req "+phone+" pref=1 neighbor=02:00:00:00:09:00,0,81,11,7,0301ff", "OK")
	s.await("hostapd", "BSS-TM-RESP "+phone+" status_code=7 ")
	s.shows(cli+"bss_tm_req "+phone+" pref=1 disassoc_imminent=1 disassoc_timer=100 "+
		"neighbor="+target+",0,81,6,7,0301ff", "OK")
	s.await("hostapd", "BSS-TM-RESP "+phone+" status_code=0 .*target_bssid="+target)
	s.awaitPhone()
	s.shows(phoneCLI+"raw STATUS-NO_EVENTS", "bssid="+target)
	assert.Empty(t, s.captured("_ws.malformed", "frame.number"))
}
