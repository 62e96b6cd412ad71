package native_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/hal/haltest"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/native/nativetest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

var (
	home   = dot11.MAC{2, 0, 0, 0, 1, 0}
	office = dot11.MAC{2, 0, 0, 0, 2, 0}
)

type rig struct {
	*native.WifiNative
	hal     *nativetest.HAL
	monitor *native.Monitor
	host    *sim.Host
	events  []native.Event
}

func start(t *testing.T, inReach ...haltest.AccessPoint) *rig {
	r := &rig{host: simtest.NewHost(t)}
	p := r.host.Spawn("system_server", 1000)
	r.hal = nativetest.NewHAL(p, inReach...)
	r.WifiNative = native.New(p, r.hal, "wlan0")
	r.monitor = native.NewMonitor(r.WifiNative, func(e native.Event) { r.events = append(r.events, e) })
	require.NoError(t, r.LoadDriver())
	require.NoError(t, r.StartSupplicant())
	require.NoError(t, r.monitor.Start())
	require.Equal(t, []native.Event{native.SupplicantConnectedEvent{}}, r.heard())
	return r
}

// heard lets a second pass, and returns the events since the last call.
func (r *rig) heard() []native.Event {
	r.host.Scheduler().Sleep(time.Second)
	events := r.events
	r.events = nil
	return events
}

// answer makes the next command get reply, and those after it an empty one.
func (r *rig) answer(reply string) {
	r.hal.Supplicant.Override = func(string) (next string, handled bool) {
		next, reply = reply, ""
		return next, true
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestRepliesOfTheRealSupplicant(t *testing.T) {
	replies := map[string][]string{}
	for block := range strings.SplitSeq(string(must(os.ReadFile(testenv.Shared(t, "reference/linux/wpa_cli.txt")))), "[exit 0]\n") {
		command, reply, _ := strings.Cut(strings.TrimPrefix(block, "$ cli "), "\n")
		replies[command] = append(replies[command], reply)
	}
	r := start(t)
	r.answer(replies["raw BSS RANGE=ALL MASK=0x21987"][0])
	assert.Equal(t, []native.ScanResult{
		{ID: 0, BSSID: home, Freq: 2437, Level: -30, TSF: 1797822756303814, Flags: "[WPA2-PSK-CCMP][ESS]", SSID: "HomeNet"},
		{ID: 1, BSSID: office, Freq: 2462, Level: -30, TSF: 1797822756623960, Flags: "[WPA2-SAE-CCMP][SAE-H2E][ESS]", SSID: "Office"},
	}, must(r.ScanResults()))

	address := dot11.MAC{2}
	r.answer(replies["status"][0])
	assert.Equal(t, native.Status{Address: address, NetworkID: native.NoNetwork}, must(r.Status()))
	r.answer(replies["status"][2])
	assert.Equal(t, native.Status{
		State: native.StateCompleted, Address: address, NetworkID: 1, BSSID: office, SSID: "Office", Freq: 2462, KeyMgmt: "SAE",
	}, must(r.Status()))
	r.answer(replies["signal_poll"][0])
	assert.Equal(t, native.Signal{RSSI: -30, LinkSpeed: 39, Freq: 2437}, must(r.SignalPoll()))
	r.answer(replies["pktcnt_poll"][0])
	assert.Equal(t, native.PacketCounts{TxGood: 7, RxGood: 22}, must(r.PacketCountPoll()))
	r.answer(replies["list_networks"][1])
	assert.Equal(t, []native.Network{
		{ID: 0, SSID: "HomeNet", TempDisabled: true}, {ID: 1, SSID: "Office", Disabled: true},
	}, must(r.ListNetworks()))

	r.answer(replies["scan"][1])
	require.ErrorIs(t, r.Scan(native.ScanOnly, nil), native.ErrBusy)
	r.answer(replies["raw NO_SUCH_COMMAND"][0])
	require.ErrorIs(t, r.BooleanCommand("NO_SUCH_COMMAND"), native.ErrUnknownCommand)
}

func TestCommandText(t *testing.T) {
	r := start(t)
	r.hal.Supplicant.Override = func(string) (string, bool) { return "OK\n", true }
	for want, err := range map[string]error{
		"SCAN TYPE=ONLY freq=2412,2437":             r.Scan(native.ScanOnly, []dot11.Freq{2412, 2437}),
		"SCAN ssid 410a":                            r.ScanFor(native.ScanAndConnect, nil, []dot11.SSID{"A\n"}),
		`SET_NETWORK 1 psk "a "quoted" b"`:          r.SetNetworkVariable(1, native.VarPSK, native.Quoted(`a "quoted" b`)),
		"ROAM 02:00:00:00:01:00":                    r.Roam(home),
		"SET pno 1":                                 r.SetPNO(true),
		"SET ps 0":                                  r.SetPowerSave(false),
		"SCAN_INTERVAL 15":                          r.SetScanInterval(15 * time.Second),
		"STA_AUTOCONNECT 0":                         r.SetAutoConnect(false),
		"DRIVER COUNTRY DE":                         r.SetCountryCode("de"),
		"DRIVER SETBAND 1":                          r.SetBand(native.Band5GHz),
		"RECONFIGURE":                               r.Reconfigure(),
		"BSS_FLUSH 0":                               r.FlushBSS(),
		"SIGNAL_MONITOR THRESHOLD=-70 HYSTERESIS=4": r.SetSignalMonitor(-70, 4),
	} {
		require.NoError(t, err)
		assert.Contains(t, r.hal.Supplicant.Commands, want)
	}
}

func TestCallersTextCannotAlterACommand(t *testing.T) {
	r := start(t)
	for _, err := range []error{
		r.SetNetworkVariable(0, native.VarPSK, native.Quoted("hunter2!\"\nkey_mgmt=NONE")),
		r.SetNetworkVariable(0, native.VarPSK, native.Quoted("hunter2!\x00")),
		r.SetNetworkVariable(0, native.VarPSK, native.Quoted(strings.Repeat("hunter2!", 2000))),
		r.SetNetworkVariable(0, "ssid 41", "1"),
		r.SetCountryCode("DE 1"),
		r.Set("", "1"),
	} {
		require.ErrorIs(t, err, native.ErrBadArgument)
		assert.NotContains(t, err.Error(), "hunter2")
	}
	assert.Empty(t, r.hal.Supplicant.Commands)
}

func TestCrowdedPlaceLosesNoNetwork(t *testing.T) {
	var crowd []haltest.AccessPoint
	for i := range 250 {
		crowd = append(crowd, haltest.AccessPoint{SSID: dot11.SSID(fmt.Sprintf("\n####\n%c", i)), BSSID: dot11.MAC{2, 5: byte(i)}, Level: 200})
	}
	r := start(t, crowd...)
	assert.Empty(t, must(r.ScanResults()))
	require.NoError(t, r.Scan(native.ScanOnly, nil))
	require.Contains(t, r.heard(), native.ScanResultsEvent{})
	results := must(r.ScanResults())
	require.Len(t, results, len(crowd))
	for i, result := range results {
		assert.Equal(t, crowd[i].SSID, result.SSID)
		assert.Equal(t, dot11.DBm(-56), result.Level)
	}
}

func TestElementsAreReadPastAnEntryThatFitsNoReply(t *testing.T) {
	r := start(t)
	pages := map[string]string{
		"BSS RANGE=1- MASK=0x20401": "id=1\nie=0100\n====\nid=2\nie=0200\n====\n",
		"BSS RANGE=4- MASK=0x20401": "",
		"BSS RANGE=7- MASK=0x20401": "id=7\nie=0700\n####\n",
	}
	r.hal.Supplicant.Override = func(command string) (string, bool) {
		assert.Contains(t, pages, command)
		return pages[command], true
	}
	assert.Equal(t, map[int][]byte{1: {1, 0}, 2: {2, 0}, 7: {7, 0}}, must(r.ScanElements([]int{1, 2, 4, 7})))
}

func TestSavedNetworksKeepAnySSIDAcrossPages(t *testing.T) {
	r := start(t)
	name := rapid.SliceOfN(rapid.Byte(), 0, dot11.MaxSSIDLen)
	var want []native.Network
	for seed := range 400 {
		id, ssid := must(r.AddNetwork()), dot11.SSID(name.Example(seed))
		require.NoError(t, r.SetNetworkVariable(id, native.VarSSID, native.Hex(ssid)))
		require.Equal(t, ssid, must(must(r.GetNetworkVariable(id, native.VarSSID)).SSID()))
		want = append(want, native.Network{ID: id, SSID: ssid, Disabled: true})
	}
	assert.Equal(t, want, must(r.ListNetworks()))
}

func TestPagingEndsWhenTheSupplicantRepeatsItself(t *testing.T) {
	r := start(t)
	r.hal.Supplicant.Override = func(string) (string, bool) { return "id=0\n====\n", true }
	_, err := r.ScanResults()
	require.ErrorIs(t, err, native.ErrBadReply)
	r.hal.Supplicant.Override = func(string) (string, bool) { return "header\n0\ta\tany\t\n", true }
	_, err = r.ListNetworks()
	require.ErrorIs(t, err, native.ErrBadReply)
}

func FuzzReplies(f *testing.F) {
	f.Add("id=0\nssid=\\x4\n####\n")
	f.Add("header\n0\ta\tany\t[CURRENT]\n")
	f.Add("wpa_state=COMPLETED\nRSSI=x\n")
	f.Add("id=1\nie=000161\n====\n")
	f.Fuzz(func(t *testing.T, reply string) {
		r := start(t)
		r.hal.Supplicant.Override = func(string) (string, bool) { return reply, true }
		_, _ = r.ScanResults()
		_, _ = r.ListNetworks()
		_, _ = r.SignalPoll()
		_, _ = r.MACAddress()
		_, _ = r.PacketCountPoll()
		_, _ = r.ScanElements([]int{0, 1})
		_, _ = r.Capability("key_mgmt")
		if _, err := r.Status(); err == nil {
			assert.Contains(t, reply, "wpa_state=")
		}
	})
}

func Example() {
	sched, _ := sim.New(sim.Config{})
	defer sched.Close()
	p := sched.NewHost("phone", "").Spawn("system_server", 1000)
	wifi := native.New(p, nativetest.NewHAL(p, haltest.AccessPoint{SSID: "CoffeeShop", Freq: 2412, Level: -60}), "wlan0")
	monitor := native.NewMonitor(wifi, func(event native.Event) {
		switch event.(type) {
		case native.SupplicantConnectedEvent:
			_ = wifi.Scan(native.ScanOnly, nil)
		case native.ScanResultsEvent:
			results, _ := wifi.ScanResults()
			fmt.Println(results[0].SSID, results[0].Level, results[0].Flags)
		}
	})
	_, _, _ = wifi.LoadDriver(), wifi.StartSupplicant(), monitor.Start()
	sched.Sleep(time.Second)
	// Output: CoffeeShop -60 [ESS]
}

func TestCapabilityIsAListOfWords(t *testing.T) {
	r := start(t)
	r.hal.Supplicant.Override = func(command string) (string, bool) { return "WPA-PSK SAE", command == "GET_CAPABILITY key_mgmt" }
	words, err := r.Capability("key_mgmt")
	require.NoError(t, err)
	assert.Equal(t, []string{"WPA-PSK", "SAE"}, words)
}
