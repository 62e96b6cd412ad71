package wifinative_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/service/scanning/scanningtest"
	"github.com/wifistack/wifistack/sim/air"
)

// kernelView is the kernel's own account of an interface.
func (p *barePhone) kernelView(name string) nlclient.Interface {
	client, err := nlclient.Open(p.machine.Host().Spawn("iw", 0), p.machine.Netlink().Dial)
	require.NoError(p.t, err)
	iface, err := client.Interface(name)
	require.NoError(p.t, err)
	return iface
}

// probers returns the addresses from which the phone sends probe requests, once start has been called.
func (p *barePhone) probers(start func() error) (addrs []dot11.MAC) {
	const transmitterAt = 10
	defer p.world.Air().Tap(func(sent air.Transmission) {
		if sent.Kind() != air.ProbeRequest || sent.Sender.Name() != "phone" {
			return
		}
		if addr := dot11.MAC(sent.Bytes[transmitterAt:]); !slices.Contains(addrs, addr) {
			addrs = append(addrs, addr)
		}
	})()
	require.NoError(p.t, start())
	p.world.Sleep(15 * time.Second)
	require.NotEmpty(p.t, addrs)
	return addrs
}

func TestScansHideTheAddressUnlessThereIsALink(t *testing.T) {
	p := workingPhone(t)
	scanner := p.Scanner()
	require.NoError(t, scanner.SetUp(&scanningtest.Recorder{}))
	scan := func() error { return scanner.StartScan(wificond.SingleScanSettings{}) }
	assert.Equal(t, []dot11.MAC{privateMAC}, p.probers(scan))

	another := dot11.MAC{0xda, 9, 9, 9, 9, 9}
	require.NoError(t, p.do(func() error { return p.SetStaMACAddress("wlan0", another) }))
	p.world.Sleep(time.Second)
	seen := []dot11.MAC{stationMAC, privateMAC, another}
	pno := func() error {
		networks := []wificond.PnoNetwork{{SSID: "Elsewhere"}}
		return scanner.StartPNOScan(wificond.PnoSettings{Interval: 5 * time.Second, Networks: networks})
	}
	for _, start := range []func() error{scan, scan, pno} {
		for _, addr := range p.probers(start) {
			assert.NotContains(t, seen, addr)
			assert.EqualValues(t, 2, addr[0]&3, "%s is local and no group's", addr)
			seen = append(seen, addr)
		}
	}
}

func TestAJoinAbortsTheScanUnderWay(t *testing.T) {
	p := workingPhone(t)
	var heard scanningtest.Recorder
	require.NoError(t, p.Scanner().SetUp(&heard))
	require.NoError(t, p.Scanner().StartScan(wificond.SingleScanSettings{}))
	require.NoError(t, p.do(func() error { return p.ConnectToNetwork("wlan0", wifinative.Network{SSID: "Other"}) }))
	p.world.Sleep(10 * time.Millisecond)
	assert.Equal(t, []string{"OnScanFailed"}, heard.Take())
}

func TestLowLatencyOverridesPowerSaveWhileItLasts(t *testing.T) {
	p := workingPhone(t)
	station := p.kernelView("wlan0")
	dozesAfter := func(set func(bool) error, enable bool) bool {
		require.NoError(t, p.do(func() error { return set(enable) }))
		dozes, err := station.PowerSave()
		require.NoError(t, err)
		return dozes
	}
	powerSave := func(enable bool) error { return p.SetPowerSave("wlan0", enable) }

	assert.True(t, dozesAfter(powerSave, true))
	assert.False(t, dozesAfter(p.SetLowLatencyMode, true))
	assert.True(t, dozesAfter(p.SetLowLatencyMode, false), "it is as before")

	assert.False(t, dozesAfter(powerSave, false))
	assert.False(t, dozesAfter(p.SetLowLatencyMode, true))
	assert.False(t, dozesAfter(powerSave, true))
	assert.True(t, dozesAfter(p.SetLowLatencyMode, false), "the latest wish counts")
}

func TestALimitOnPowerEndsWithItsInterface(t *testing.T) {
	p := workingPhone(t)
	full := p.kernelView("wlan0").TxPower
	require.NoError(t, p.do(func() error { return p.SetMaxTxPower("wlan0", 5) }))
	assert.EqualValues(t, 5, p.kernelView("wlan0").TxPower)
	assert.Equal(t, full, p.kernelView("wlan1").TxPower)

	require.NoError(t, p.do(func() error {
		p.TeardownInterface("wlan0") // the hotspot keeps the driver loaded
		return p.scanMode()
	}))
	assert.Equal(t, full, p.kernelView("wlan0").TxPower)
	assert.Equal(t, stationMAC, p.kernelView("wlan0").Addr)
}

func TestTheCountryIsSetWithOrWithoutTheSupplicant(t *testing.T) {
	p := newBarePhone(t)
	channelsIn := func(country dot11.Country) (freqs []dot11.Freq) {
		require.NoError(t, p.do(func() (err error) {
			require.NoError(t, p.SetCountryCode(country))
			freqs, err = p.ChannelsForBand(dot11.Band2GHz)
			return err
		}))
		return freqs
	}
	require.NoError(t, p.do(p.scanMode))
	assert.Len(t, channelsIn("DE"), 13)
	require.NoError(t, p.do(func() error { return p.SwitchClientInterfaceToConnectivityMode("wlan0") }))
	assert.Len(t, channelsIn("US"), 11)
}

func TestCapabilitiesAndCountersComeFromTheKernel(t *testing.T) {
	p := workingPhone(t)
	require.NoError(t, p.do(func() error {
		for _, iface := range []wifinative.Iface{"wlan0", "wlan1"} {
			radio, err := p.DeviceWiphyCapabilities(iface)
			assert.NoError(t, err)
			// As mac80211_hwsim does, the driver claims eight streams for 802.11ac.
			want := wifinative.Capabilities{
				Standard: wifi.Standard11AX, Width: dot11.Width160, TxStreams: 8, RxStreams: 8,
			}
			assert.Equal(t, want, radio)
		}
		return nil
	}))
	counters := func() (c wifinative.Counters) {
		require.NoError(t, p.do(func() (err error) {
			c, err = p.LinkLayerStats("wlan0")
			return err
		}))
		return c
	}
	send := func() {
		packet := slices.Concat(cafe.BSSID[:], privateMAC[:], []byte{0x88, 0xb5, 1})
		require.NoError(t, p.machine.Interfaces().ByName("wlan0").Transmit(packet))
		p.world.Sleep(10 * time.Millisecond)
	}
	send() // the first also wakes the radio, with a frame of its own
	before := counters()
	send()
	assert.Equal(t, before.TxSuccess+1, counters().TxSuccess)
	defer p.world.Air().Intercept(func(sent air.Transmission) air.Fault {
		return air.Fault{Drop: sent.Sender.Name() == "phone"}
	})()
	send()
	want := before
	want.TxSuccess, want.TxLost, want.TxRetries = before.TxSuccess+1, 1, air.MaxAttempts-1
	assert.Equal(t, want, counters())
}
