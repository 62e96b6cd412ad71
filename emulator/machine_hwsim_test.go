package emulator_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim/air"
)

// bench is a machine with simulated radios, in a world with one open network.
type bench struct {
	*emulator.Machine
	t      *testing.T
	world  *emulator.World
	driver *hwsim.Driver
}

func newBench(t *testing.T) bench {
	desc, err := worldfile.Parse("bench.yaml",
		[]byte("version: 1\ndevices: []\naccess_points: [{ssid: Open, channel: 1, position: [1, 0]}]\n"))
	require.NoError(t, err)
	b := bench{t: t}
	b.world, err = emulator.Boot(desc, emulator.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, b.world.Close()) })
	b.Machine, err = b.world.AddMachine("bench")
	require.NoError(t, err)
	b.driver, err = b.LoadHwsim()
	require.NoError(t, err)
	return b
}

// add returns the interface of a new radio, up.
func (b bench) add(params hwsim.Params) cfg80211.Control {
	_, err := b.driver.NewRadio(params)
	require.NoError(b.t, err)
	all := b.Cfg80211().Interfaces()
	info := all[len(all)-1]
	require.NoError(b.t, info.Namespace.ByName(info.Name).SetUp(true))
	control, err := b.Cfg80211().Control(info.ID)
	require.NoError(b.t, err)
	return control
}

func (b bench) write(radio int, name, text string) error {
	file, found := debugfs.Dir("", b.driver.Radios()[radio].Debugfs).Find("hwsim/" + name)
	require.True(b.t, found, name)
	defer b.world.Scheduler().Sleep(10 * time.Millisecond)
	return file.Write(text)
}

// level returns at which one a scan hears the lab's network, or 0.
func (b bench) level(station cfg80211.Control) dot11.DBm {
	lab := cfg80211test.Lab()
	require.NoError(b.t, station.Scan(cfg80211.ScanParams{Freqs: []dot11.Freq{lab.Freq}, Flags: cfg80211.ScanFlush}))
	b.world.Scheduler().Sleep(time.Second)
	for _, bss := range station.ScanResults() {
		if bss.SSID == lab.SSID {
			return bss.Signal
		}
	}
	return 0
}

func TestSimulatedRadiosHearEachOtherAsTheyAreWired(t *testing.T) {
	b := newBench(t)
	ap, station := b.add(hwsim.Params{Addr: cfg80211test.Lab().BSSID}), b.add(hwsim.Params{})
	require.NoError(t, ap.SetType(cfg80211.AP))
	require.NoError(t, ap.StartAP(cfg80211test.Lab().Settings(), cfg80211.Port{}))
	assert.Equal(t, dot11.DBm(-30), b.level(station))
	require.NoError(t, b.write(0, "rx_rssi", "-75\n"))
	require.ErrorIs(t, b.write(0, "rx_rssi", "5"), linux.EINVAL)
	assert.Equal(t, dot11.DBm(-55), b.level(station))
	require.NoError(t, b.write(0, "group", "0x6"))
	assert.Zero(t, b.level(station))
	require.NoError(t, b.write(1, "group", "3"))
	assert.NotZero(t, b.level(station))
	assert.Zero(t, b.level(b.add(hwsim.Params{Placement: cfg80211.Placement{Namespace: new(netdev.Namespace)}})))
}

func TestTheHardwareDozesBehindMac80211sBack(t *testing.T) {
	b := newBench(t)
	station := b.add(hwsim.Params{})
	target := cfg80211.Target{SSID: "Open", Freq: 2412}
	require.NoError(t, station.Connect(target, cfg80211.AssocRequest{}, cfg80211.Port{}))
	b.world.Scheduler().Sleep(time.Second)
	var sent []frame.Kind
	var dozing []bool
	b.world.Air().Tap(func(t air.Transmission) {
		if f, _ := frame.Parse(t.Bytes); f.Addr2 == station.Info().Addr {
			sent, dozing = append(sent, f.Kind), append(dozing, f.Flags&frame.PowerSave != 0)
		}
	})
	require.ErrorIs(t, b.write(0, "ps", "3"), linux.EINVAL)
	require.NoError(t, b.write(0, "ps", "1"))
	beacons := station.Stations()[0].Beacons
	b.world.Scheduler().Sleep(300 * time.Millisecond)
	assert.Equal(t, beacons, station.Stations()[0].Beacons)
	require.NoError(t, b.write(0, "ps", "3"))
	require.NoError(t, b.write(0, "ps", "0"))
	assert.Equal(t, []frame.Kind{frame.KindNull, frame.KindPSPoll, frame.KindNull}, sent)
	assert.Equal(t, []bool{true, true, false}, dozing)
}

func TestARadioThatIsRemovedLeavesNothing(t *testing.T) {
	b, away := newBench(t), new(netdev.Namespace)
	before := b.Host().Kernel().Holdings()
	station := b.add(hwsim.Params{Placement: cfg80211.Placement{Namespace: away}})
	require.NoError(t, station.Scan(cfg80211.ScanParams{}))
	b.world.Scheduler().Sleep(50 * time.Millisecond)
	b.driver.NamespaceEnds(away)
	b.world.Scheduler().Sleep(time.Second)
	assert.Equal(t, before, b.Host().Kernel().Holdings())
	_, err := b.world.Radio("bench.phy0")
	require.Error(t, err)
}
