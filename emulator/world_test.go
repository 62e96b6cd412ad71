package emulator_test

import (
	"fmt"
	"log"
	"os"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/trace"
)

func Example() {
	world, err := emulator.Boot(worldfile.Builtin(), emulator.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer world.Close()
	if err := world.Move("phone", worldfile.Position{X: 20, Y: -14}); err != nil {
		log.Panic(err)
	}
	networks, err := world.Phones()[0].Wifi().Scan(time.Minute)
	fmt.Println(networks[0].SSID, err)
	// Output: CoffeeShop <nil>
}

func entries(t *testing.T, dir string) int {
	found, err := os.ReadDir(dir)
	require.NoError(t, err)
	return len(found)
}

func TestClosingLeavesNoGoroutineDescriptorOrFile(t *testing.T) {
	tmp := t.TempDir()
	t.Setenv("TMPDIR", tmp)
	t.Setenv("TMP", tmp) // Windows
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	desc := worldfile.Builtin()
	desc.Devices = []worldfile.Device{{Android: worldfile.Android13}, {}}
	before := openDescriptors(t)
	for _, clock := range []sim.Clock{sim.Virtual, sim.Real} {
		w, err := emulator.Boot(desc, emulator.Options{Clock: clock})
		require.NoError(t, err)
		require.NoError(t, w.Phones()[0].Wifi().StartScan())
		require.NoError(t, w.Phones()[1].Wifi().StartHotspot(wifi.APConfiguration{SSID: "Shared"}, time.Minute))
		require.NoError(t, w.Close())
	}
	_, err := emulator.Boot(desc, emulator.Options{Prepare: func(w *emulator.World) error {
		return w.Inject(worldfile.FailNL80211{Device: "attic", Command: linux.NL80211_CMD_START_AP, Errno: syscall.EIO})
	}})
	assert.ErrorContains(t, err, "access point attic")
	assert.Equal(t, before, openDescriptors(t))
	assert.Zero(t, entries(t, tmp))
}

func TestAPhoneTakesTheDescriptorsThatAreReckonedFor(t *testing.T) {
	testenv.Linux(t)
	for android, want := range map[worldfile.Android]int{"5.1": 7, "13": 9, "15": 8} {
		before := openDescriptors(t)
		w := wifitest.Boot(t, wifitest.Config{World: &worldfile.World{}, Android: android})
		w.Scan()
		assert.Equal(t, want, openDescriptors(t)-before, android)
		reckoned := emulator.Descriptors(worldfile.World{
			Devices: []worldfile.Device{{Android: android}}, Steps: []worldfile.Step{{Action: worldfile.Shell{}}},
		})
		require.NoError(t, w.Wifi().StartHotspot(wifi.APConfiguration{SSID: "Shared"}, time.Minute))
		assert.Less(t, openDescriptors(t)-before, reckoned, android)
		require.NoError(t, w.Wifi().StopHotspot(time.Minute))
		w.Sleep(time.Second)
		assert.Less(t, openDescriptors(t)-before, reckoned, "netd's connection stays, once there has been a hotspot")
	}
}

func TestScanPollAndAirAgreeOnTheSignal(t *testing.T) {
	t.Parallel()
	w := wifitest.Boot(t, wifitest.Config{})
	w.Join("HomeNet")
	for _, change := range []string{"move phone 25,0", "link phone home signal=-67"} {
		w.Ctl(change)
		w.Sleep(10 * time.Second)
		want := w.Phone("").Status().Signal
		info, err := w.Wifi().ConnectionInfo()
		require.NoError(t, err)
		assert.Equal(t, want, info.RSSI, change)
		for _, result := range w.Scan() {
			assert.Equal(t, result.SSID == "HomeNet", result.BSSID == info.BSSID && result.Level == want, change)
		}
	}
}

func TestAccessPointsComeAndGo(t *testing.T) {
	t.Parallel()
	w := wifitest.Boot(t, wifitest.Config{})
	address := w.Join("HomeNet").IP
	w.Ctl("add HomeNet name=upstairs security=wpa2 passphrase=correct-horse channel=44")
	assert.Equal(t, w.Router("home").Gateway(), w.Router("upstairs").Gateway())
	w.Ctl("remove home")
	w.Play(worldfile.ExpectConnected{AccessPoint: "upstairs"})
	assert.Equal(t, address, w.Phone("").Status().IP)

	w.Mark()
	w.Ctl("deauth phone reason=5")
	w.Play(worldfile.Wait{Duration: time.Second}, worldfile.ExpectConnected{})
	w.ExpectTrace(wifitest.Step{Layer: trace.HAL, Detail: "reason=5"})

	_, err := w.AddAccessPoint(worldfile.AccessPoint{SSID: "x", Name: "phone"})
	assert.Error(t, err)
	assert.ErrorIs(t, w.RemoveAccessPoint("home"), emulator.ErrNoSuchDevice)
	assert.Len(t, w.Routers(), 4)
}

func TestPhonesOfOneNetworkReachEachOtherAcrossRouters(t *testing.T) {
	t.Parallel()
	w := wifitest.Boot(t, wifitest.Config{YAML: `
access_points: [{name: west, ssid: Lab, position: [0, 1]}, {name: east, ssid: Lab, position: [500, 1]}]
devices: [{name: a, networks: [{ssid: Lab}]}, {name: b, position: [500, 0], networks: [{ssid: Lab}]}]
steps: [{expect: connected, device: a, access_point: west}, {expect: connected, device: b, access_point: east}]`})
	w.Play()
	assert.Contains(t, w.Shell("ping -c 1 "+w.Phone("b").Status().IP.String()), "1 received")
}

func TestEachFaultStrikesAndIsOvercome(t *testing.T) {
	once := worldfile.Rule{Times: 1}
	third := worldfile.Frames{Kind: air.Handshake3, From: "home", To: "phone"}
	resent := []wifitest.Step{{Name: "wpa_send_eapol", Detail: "3/4"}, {Name: "wpa_send_eapol", Detail: "3/4"}}
	discover := wifitest.Step{Name: "send_message", Detail: "DHCPDISCOVER"}
	for name, c := range map[string]struct {
		fault worldfile.Fault
		signs []wifitest.Step
	}{
		"drop":    {worldfile.DropFrames{Frames: third, Rule: once}, resent},
		"delay":   {worldfile.DelayFrames{Frames: third, By: 3 * time.Second, Rule: once}, resent},
		"corrupt": {worldfile.CorruptFrames{Frames: third, Rule: once}, resent},
		"dhcp":    {worldfile.SilenceDHCP{AccessPoint: "home", Rule: once}, []wifitest.Step{discover, discover}},
		"errno": {
			worldfile.FailNL80211{Command: linux.NL80211_CMD_TRIGGER_SCAN, Errno: syscall.EBUSY, Rule: once},
			[]wifitest.Step{{Layer: trace.HAL, Detail: "SCAN-FAILED ret=-16"}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := wifitest.Boot(t, wifitest.Config{Faults: []worldfile.Fault{c.fault}})
			w.Join("HomeNet")
			w.ExpectTrace(c.signs...)
		})
	}
	t.Run("driver load", func(t *testing.T) {
		w := wifitest.Boot(t, wifitest.Config{Faults: []worldfile.Fault{worldfile.FailDriverLoad{Device: "phone", Rule: worldfile.Rule{For: time.Minute}}}})
		w.Sleep(50 * time.Second)
		assert.False(t, w.Phone("").Status().WifiOn)
		w.Sleep(5 * time.Minute)
		w.Join("HomeNet")
	})
}

func TestARadioThatScansDrainsTheBatteryFaster(t *testing.T) {
	t.Parallel()
	w := wifitest.Boot(t, wifitest.Config{YAML: "devices: [{name: busy, networks: [{ssid: Absent}]}, {name: idle, wifi: false}]"})
	w.Sleep(5 * time.Hour)
	assert.Less(t, w.Phone("busy").Status().Battery, w.Phone("idle").Status().Battery)
	require.NoError(t, w.Phone("busy").Power().SetLevel(60))
	w.Ctl("plug busy")
	w.Sleep(time.Hour)
	assert.Contains(t, w.Shell("dumpsys battery"), "level: 100\n")
}

func TestAndroid13(t *testing.T) {
	t.Run("finds a 6 GHz network by its neighbour's report", func(t *testing.T) {
		const six = "{ssid: Six, security: wpa3, passphrase: secret, frequency: 6115%s}"
		for report, want := range map[string]int{"": 1, ", colocated: main": 2} {
			w := wifitest.Boot(t, wifitest.Config{Android: worldfile.Android13, YAML: "access_points: [{name: main, ssid: Main}, " + fmt.Sprintf(six, report) + "]"})
			assert.Len(t, w.Scan(), want)
			if want == 2 {
				assert.EqualValues(t, 6115, w.Join("Six").Frequency)
			}
		}
	})
	t.Run("probes from a random address until it has joined", func(t *testing.T) {
		w := wifitest.Boot(t, wifitest.Config{Android: worldfile.Android13})
		own := func() int { return w.Count(wifitest.Step{Name: "handle_probe_req", Detail: "02:00:00:02:00:01"}) }
		require.NotEmpty(t, w.Scan())
		assert.Zero(t, own())
		w.Join("HomeNet")
		w.Mark()
		w.Scan()
		assert.Positive(t, own())
	})
	t.Run("leaves the search to the driver while the screen is off", func(t *testing.T) {
		w := wifitest.Boot(t, wifitest.Config{Android: worldfile.Android13})
		w.Join("HomeNet")
		w.Ctl("screen off")
		w.Ctl("disable home")
		w.Sleep(time.Minute)
		w.Ctl("enable home")
		w.Play(worldfile.ExpectConnected{Watch: worldfile.Watch{Within: 2 * time.Minute}})
		w.ExpectTrace(wifitest.Step{Layer: trace.NL80211, Detail: "START_SCHED_SCAN"}, wifitest.Step{Layer: trace.NL80211, Detail: "STOP_SCHED_SCAN"})
	})
}
