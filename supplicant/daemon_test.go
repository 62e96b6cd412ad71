package supplicant_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/supplicanttest"
)

func TestStartUpFailuresNameTheCause(t *testing.T) {
	for cause, options := range map[string]supplicant.Options{
		"wlan9: no such device":            {Interface: "wlan9", ControlDir: "/sockets"},
		"/absent.conf: open: no such file": {Interface: "wlan0", ConfigFile: "/absent.conf"},
		"wpa_supplicant.conf: Line 2":      options(),
		"nothing to do":                    {},
	} {
		host := simtest.NewHost(t)
		require.NoError(t, os.WriteFile(host.Path(configFile), []byte("network={\nssid=“Lab”\n}\n"), 0o600))
		p := host.Spawn("wpa_supplicant", 0)
		assert.ErrorContains(t, supplicant.Start(p, supplicanttest.NewDriver(p), options).Wait(), cause)
		assert.True(t, p.WaitExit(time.Second))
	}
}

func TestGlobalSocket(t *testing.T) {
	r := start(t, "update_config=1\n"+network(open, "disabled=1"), accessPoint(1, dot11.Open))
	r.client, r.monitor = r.dial(globalSocket), r.dial(globalSocket)
	require.NoError(t, r.monitor.Attach())
	for _, c := range [][2]string{
		{"PING", "PONG\n"},
		{"IFNAME=wlan0 PING", "PONG\n"},
		{"IFNAME=wlan1 PING", "FAIL-NO-IFNAME-MATCH\n"},
		{"SCAN", ctrl.Unknown},
		{"STATUS", "ifname=wlan0\naddress=02:00:00:00:00:00\n"},
		{"INTERFACES ctrl", "wlan0 ctrl_iface=/sockets\n"},
		{"INTERFACE_LIST", ""},
		{"SUSPEND", ctrl.OK},
		{"RESUME", ctrl.OK},
		{"SET bss_max_count 50", ctrl.OK},
		{"SAVE_CONFIG", ctrl.OK},
		{"INTERFACE_ADD wlan0", ctrl.Fail},
		{"INTERFACE_ADD wlan1", ctrl.Fail},
		{"INTERFACE_ADD ../wlan0", ctrl.Fail},
		{"INTERFACE_REMOVE wlan1", ctrl.Fail},
		{"INTERFACE_REMOVE wlan0", ctrl.OK},
		{"INTERFACES", ""},
		{"INTERFACE_ADD wlan0\t" + configFile + "\twext", ctrl.Fail},
		{"INTERFACE_ADD wlan0\t" + configFile + "\tnl80211\t\t\t", ctrl.OK},
		{"INTERFACES", "wlan0\n"},
		{"IFNAME=wlan0 GET bss_max_count", "50"},
		{"IFNAME=wlan0 SELECT_NETWORK 0", ctrl.OK},
	} {
		assert.Equal(t, c[1], r.ask("%s", c[0]), c[0])
	}
	r.await("IFNAME=wlan0 <3>" + connected)
}

func TestTerminationLeavesTheNetworkAndRemovesTheSockets(t *testing.T) {
	for _, terminate := range []func(*rig){func(r *rig) { r.do("TERMINATE") }, func(r *rig) { r.proc.Terminate() }} {
		r := start(t, network(open), accessPoint(1, dot11.Open))
		r.await(connected)
		terminate(r)
		r.await(disconnected)
		r.await("CTRL-EVENT-TERMINATING")
		assert.True(t, r.proc.WaitExit(time.Second))
		assert.NoFileExists(t, r.host.Path(socket))
		assert.NoFileExists(t, r.host.Path(globalSocket))
	}
}

func TestHookCanHangACommand(t *testing.T) {
	var r *rig
	o := options()
	o.BeforeCommand = func(command string) {
		if command == "SCAN" {
			r.proc.Sleep(ctrl.RequestTimeout + time.Second)
		}
	}
	r = startWith(t, o, "")
	_, err := r.client.Request("SCAN")
	assert.ErrorIs(t, err, sim.ErrTimeout)
	assert.Equal(t, "PONG\n", r.ask("PING"))
}

func TestSettingsAndDriverCommands(t *testing.T) {
	r := start(t, "country=DE\n")
	assert.Equal(t, dot11.Country("DE"), r.driver.Country)
	r.do("SET ps 1", "DRIVER COUNTRY jp", "DRIVER SETMAXTXPOWER 7", "BSS_EXPIRE_AGE 20")
	assert.Equal(t, "true JP 7", fmt.Sprint(r.driver.PowerSave, " ", r.driver.Country, " ", r.driver.TxPower))
	for command, want := range map[string]string{
		"DRIVER MACADDR": "Macaddr = 02:00:00:00:00:00\n", "GET bss_expiration_age": "20", "GET version": "2.10", "IFNAME": "wlan0",
		"GET_CAPABILITY key_mgmt": "NONE WPA-EAP WPA-PSK OWE SAE " +
			"WPA-EAP-SHA256 WPA-PSK-SHA256", "GET_CAPABILITY pairwise strict": "CCMP TKIP",
		"GET_CAPABILITY channels": "Mode[G] Channels: 1 2 3 4 5 6 7 8 9 10 11\nMode[A] Channels: 36 40 44 48\n",
		"P2P_FIND":                ctrl.Unknown, "WPS_PBC any": ctrl.Unknown, "ping": ctrl.Unknown, "SET": ctrl.Unknown,
	} {
		assert.Equal(t, want, r.ask("%s", command), command)
	}
	for _, command := range []string{
		"DRIVER BTCOEXMODE 1", "DRIVER SETBAND 9", "DRIVER SETMAXTXPOWER x", "DRIVER COUNTRY GERMANY", "SET nothing 1", "SET pmf",
		"SET device_name a\nupdate_config=1", "GET nothing", "GET_CAPABILITY nothing", "AP_SCAN 3",
		"SCAN_INTERVAL -1", "ROAM x",
		"SELECT_NETWORK 0", "ENABLE_NETWORK x", "REMOVE_NETWORK -1", "GET_NETWORK 0 ssid", "SAVE_CONFIG", "PKTCNT_POLL",
	} {
		assert.Equal(t, ctrl.Fail, r.ask("%s", command), command)
	}
	assert.Contains(t, r.log(), "SAVE_CONFIG failed: saving needs update_config=1")
}

func TestReconfigureTakesOnlyAFileThatParses(t *testing.T) {
	r := start(t, "update_config=1\n"+network(`ssid="Old"`, open), accessPoint(1, dot11.WPA2))
	r.writeConfig("network={\nssid=Broken\n}\n")
	assert.Equal(t, ctrl.Fail, r.ask("RECONFIGURE"))
	assert.Equal(t, ctrl.Fail, r.ask("SAVE_CONFIG"))
	assert.Contains(t, r.log(), configFile+": Line 2")
	assert.Equal(t, `"Old"`, r.ask("GET_NETWORK 0 ssid"))
	r.writeConfig(network(psk))
	r.do("RECONFIGURE")
	r.await(connected)
}

func TestLongListOfNetworksIsPaged(t *testing.T) {
	r := start(t, strings.Repeat(network("disabled=1"), 300))
	listed := 0
	for rows := 1; rows > 0; listed += rows {
		rows = strings.Count(r.ask("LIST_NETWORKS LAST_ID=%d", listed-1), "\tHomeNet\tany\t[DISABLED]\n")
	}
	assert.Equal(t, 300, listed)
}

func TestSecretsReachNeitherTraceNorLog(t *testing.T) {
	r := start(t, network("disabled=1"), accessPoint(1, dot11.WPA2))
	for _, command := range []string{
		`SET_NETWORK 0 psk "` + passphrase + `"`, `SET_NETWORK 0 sae_password ` + passphrase, `SET_NETWORK 0 pks "` + passphrase + `"`,
		`SET_NETWORK 0 ` + passphrase + ` x`, "CTRL-RSP-PASSWORD-0:" + passphrase, "GET_NETWORK 0 psk", "SELECT_NETWORK 0",
	} {
		r.ask("%s", command)
	}
	r.await(connected)
	record := r.log()
	for _, event := range r.host.Scheduler().Recorder().Events() {
		if record += event.Detail; event.Wire != nil {
			record += string(event.Wire.Bytes)
		}
	}
	assert.Contains(t, record, "HomeNet")
	assert.NotContains(t, record, passphrase)
	assert.NotContains(t, record, string(r.driver.Keys[0].Data))
}

func FuzzCommands(f *testing.F) {
	f.Add(strings.Join(disorder, "\n"))
	f.Add("BSS RANGE=0-1 MASK=0x0\nBSS NEXT-0\nSCAN freq=2412-2437 ssid 41 scan_id=0\nLIST_NETWORKS LAST_ID=0\nGET_CAPABILITY freq")
	f.Add("ADD_NETWORK\nSET_NETWORK 1 key_mgmt NONE\nBSSID 1 any\nSELECT_NETWORK 1\nSET bss_max_count -1\nSET sched_scan_interval -1\nSET pno 1\nSCAN")
	f.Add("SET bgscan \"simple:1:-1:2\"\nLOG_LEVEL excessive 1\nAP_SCAN 2\nSCAN\nMIB\nDUMP\nFLUSH\nBLACKLIST\nSTATUS")
	f.Fuzz(func(t *testing.T, script string) {
		if strings.Contains(script, "TERMINATE") || len(script) > ctrl.MaxCommand {
			t.Skip()
		}
		r := start(t, network(open), accessPoint(1, dot11.Open), accessPoint(2, dot11.OWE))
		for command := range strings.SplitSeq(script, "\n") {
			r.ask("%s", command)
			r.during(300*time.Millisecond, "")
		}
		assert.Equal(t, "PONG\n", r.ask("PING"))
	})
}

// The replies are those of wpa_supplicant 2.10.
func TestLessCommonCommands(t *testing.T) {
	r := start(t, network(psk), accessPoint(1, dot11.WPA2))
	r.await(connected)
	r.do("REATTACH")
	r.await(connected)
	for _, step := range [][2]string{
		{"DISCONNECT", ctrl.OK}, {"REATTACH", ctrl.Fail},
		{"BSSID 0 02:00:00:00:09:00", ctrl.OK}, {"GET_NETWORK 0 bssid", "02:00:00:00:09:00"},
		{"BSSID 0 any", ctrl.Fail}, {"BSSID 0 00:00:00:00:00:00", ctrl.OK}, {"GET_NETWORK 0 bssid", ctrl.Fail},
		{"ADD_NETWORK", "1\n"}, {"DUP_NETWORK 0 1 ssid", ctrl.OK}, {"DUP_NETWORK 0 1 psk", ctrl.OK},
		{"DUP_NETWORK 0 1 id_str", ctrl.Fail}, {"DUP_NETWORK 0 2 ssid", ctrl.Fail}, {"DUP_NETWORK 0", ctrl.Fail},
		{"GET_CAPABILITY pairwise strict", "CCMP TKIP"}, {"GET_CAPABILITY pairwise x", ctrl.Fail},
		{"GET_CAPABILITY tdls", "UNSUPPORTED\n"}, {"NOTE step\x1b", ctrl.OK}, {"SELECT_NETWORK 1", ctrl.OK},
	} {
		assert.Equal(t, step[1], r.ask("%s", step[0]), step[0])
	}
	assert.Contains(t, r.await(connected), "[id=1 ")
	assert.Contains(t, r.log(), `NOTE: step\e`)
}
