package supplicant_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/stocktest"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/supplicanttest"
)

// assertLikeStock gives both daemons the same commands. One that starts with ! is for the global socket.
func assertLikeStock(t *testing.T, conf string, commands ...string) (*rig, *stocktest.Daemon) {
	t.Helper()
	stock, r := stocktest.Start(t, conf), start(t, conf)
	r.client = r.dial(globalSocket)
	for i, command := range commands {
		if global, ok := strings.CutPrefix(command, "!"); ok {
			assert.Equal(t, stock.AskGlobal(global), r.ask("%s", global), "%d: %s", i, command)
		} else {
			assert.Equal(t, stock.Ask(command), r.ask("IFNAME=wlan0 %s", command), "%d: %s", i, command)
		}
	}
	return r, stock
}

func TestStockLogLevel(t *testing.T) {
	var commands []string
	for _, args := range []string{
		"", " debug", " WARNING 1", " LOUD", " 3", " ", "  Error  0", " MSGDUMP x", " EXCESSIVE 7",
	} {
		commands = append(commands, "LOG_LEVEL"+args, "LOG_LEVEL")
	}
	assertLikeStock(t, "", append(commands, "!LOG_LEVEL")...)
}

func TestStockIgnoreList(t *testing.T) {
	for _, verb := range []string{"BSSID_IGNORE", "BLACKLIST"} {
		var commands []string
		for _, args := range []string{
			"", " 02:00:00:00:01:00", " 02:AB:00:00:02:00", " 02:00:00:00:01:00", " 02:00", " ", " all", " clear",
		} {
			commands = append(commands, verb+args, verb)
		}
		assertLikeStock(t, "", commands...)
	}
}

func TestStockPersistentGroup(t *testing.T) {
	var commands []string
	for _, command := range []string{
		"ENABLE_NETWORK 0", "ENABLE_NETWORK 0 no-connect", "SELECT_NETWORK 0", "DISABLE_NETWORK 0", "ENABLE_NETWORK all",
		"SELECT_NETWORK 1", "SELECT_NETWORK any", "DISABLE_NETWORK all", "LIST_NETWORKS", "SET_NETWORK 1 disabled 2",
		"ENABLE_NETWORK 1", "SET_NETWORK 1 disabled 1", "ENABLE_NETWORK 1", "REMOVE_NETWORK 0",
	} {
		commands = append(commands, command, "GET_NETWORK 0 disabled", "GET_NETWORK 1 disabled")
	}
	assertLikeStock(t, network(psk, "mode=3", "disabled=2")+network(open, "disabled=1"), commands...)
}

func TestStockFlush(t *testing.T) {
	const conf = "update_config=1\nokc=1\npmf=1\ncred={\nrealm=\"example.com\"\n}\nblob-base64-ca={\nSGVsbG8=\n}\n"
	r, stock := assertLikeStock(t, conf+network(psk, "disabled=2")+network(open, "disabled=1"),
		"BSSID_IGNORE 02:00:00:00:01:00", "FLUSH now", "!FLUSH", "FLUSH",
		"LIST_NETWORKS", "BSSID_IGNORE", "GET okc", "GET pmf", "SAVE_CONFIG", "ADD_NETWORK")
	assert.Equal(t, readFile(t, stock.File), r.savedConfig())
}

func TestStockDump(t *testing.T) {
	// Our table is larger by default. The rest is as stock, set or not.
	assertLikeStock(t, "bss_max_count=200\n", "DUMP", "GET p2p_go_intent", "GET rand_addr_lifetime")
	assertLikeStock(t, "bss_max_count=9\ndevice_name=Lab phone\np2p_go_intent=3\nip_addr_go=10.0.0.1\ncountry=DE\n",
		"SET mac_addr 2", "SET dot11RSNAConfigPMKLifetime 30", "AP_SCAN 2", "AP_SCAN 3", "DUMP", "!DUMP")
}

// inOurTerms changes the lines of a stock MIB that claim what our daemon lacks.
var inOurTerms = strings.NewReplacer(
	"PreauthenticationImplemented=TRUE", "PreauthenticationImplemented=FALSE", "KeysSupported=5", "KeysSupported=1")

func TestStockMIB(t *testing.T) {
	r, stock := assertLikeStock(t, "", "SET dot11RSNAConfigPMKLifetime 30", "MIB all")
	assert.Equal(t, inOurTerms.Replace(stock.Ask("MIB")), r.ask("IFNAME=wlan0 MIB"))
}

func TestStockRefusesToSaveWithoutUpdateConfig(t *testing.T) {
	for _, first := range []string{"# mine\n", "# mine\nupdate_config=0\n"} {
		conf := first + network(psk, "disabled=1")
		r, stock := assertLikeStock(t, conf, "GET update_config", "ADD_NETWORK", "SAVE_CONFIG", "!SAVE_CONFIG")
		assert.Equal(t, conf, readFile(t, stock.File))
		assert.Equal(t, conf, r.savedConfig())
		assertLikeStock(t, conf, "SET update_config 1", "GET update_config", "SAVE_CONFIG", "!SAVE_CONFIG",
			"SET update_config 0", "GET update_config", "SAVE_CONFIG", "!SAVE_CONFIG")
	}
}

func readFile(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

func (r *rig) savedConfig() string { return readFile(r.t, r.host.Path(configFile)) }

// stockClient returns a function that runs wpa_cli. It needs the real clock.
func (r *rig) stockClient(program string) func(command string) string {
	return func(command string) string {
		cmd := exec.CommandContext(r.t.Context(), program, strings.Fields("-p. -iwlan0 "+command)...)
		cmd.Dir = r.host.Path("/sockets")
		done := make(chan []byte, 1)
		go func() {
			out, _ := cmd.CombinedOutput() // a failure shows in the output
			done <- out
		}()
		for len(done) == 0 {
			r.host.Scheduler().Sleep(time.Millisecond) // the world runs only while its owner waits
		}
		return string(<-done)
	}
}

func TestStockClientBesideTheService(t *testing.T) {
	testenv.Linux(t)
	program := testenv.Program(t, "wpa_cli", "wpasupplicant")
	r := &rig{t: t, host: simtest.NewHostWith(t, sim.Config{Seed: 1, Clock: sim.Real})}
	r.proc = r.host.Spawn("wpa_supplicant", 0)
	network := r.serveAIDL(supplicanttest.NewDriver(r.proc, accessPoint(1, dot11.WPA2))).addHomeNet()
	require.NoError(t, network.Select())
	r.await(connected)
	cli := r.stockClient(program)
	assert.Contains(t, cli("status"), "wpa_state=COMPLETED\n")
	assert.Contains(t, cli("list_networks"), "HomeNet\tany\t[CURRENT]\n")
}

func TestStockClient(t *testing.T) {
	testenv.Linux(t)
	program := testenv.Program(t, "wpa_cli", "wpasupplicant")
	r := &rig{t: t, host: simtest.NewHostWith(t, sim.Config{Seed: 1, Clock: sim.Real})}
	r.proc = r.host.Spawn("wpa_supplicant", 0)
	r.launch(supplicanttest.NewDriver(r.proc, accessPoint(1, dot11.Open)), options(), "hs20=1\n"+network("disabled=2"))
	cli := r.stockClient(program)
	for _, c := range [][2]string{
		{"log_level debug 1", ctrl.OK},
		{"log_level", "Current level: DEBUG\nTimestamp: 1\n"},
		{"bssid_ignore 02:00:00:00:01:00", ctrl.OK},
		{"blacklist", "02:00:00:00:01:00\n"},
		{"mib", "\ndot11RSNAEnabled=FALSE\n"},
		{"dump", "\nhs20=1\n"},
		{"status", "\nunsupported_settings=hs20\n"},
		{"set hs20 1", ctrl.Fail},
		{"enable_network 0", ctrl.Fail},
		{"list_networks", "[DISABLED][P2P-PERSISTENT]\n"},
		{"flush", ctrl.OK},
		{"get_network 0 ssid", ctrl.Fail},
	} {
		assert.Contains(t, cli(c[0]), c[1], c[0])
	}
}
