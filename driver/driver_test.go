package driver_test

import (
	"cmp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/driver/drivertest"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/simtest"
)

func TestTheDriverConforms(t *testing.T) {
	cfg80211test.TestDriver(t, func(t *testing.T, kernel *sim.Process, core *cfg80211.Core) func() {
		ether := new(drivertest.Ether)
		require.NoError(t, driver.New(kernel, driver.Config{Core: core, Radio: ether.NewRadio(), Addr: dot11.MAC{2, 0, 0, 0, 0, 1}}).Load())
		return newAP(t, kernel, ether).radio.Detach
	})
}

func TestLoadingAndUnloading(t *testing.T) {
	w := newWorld(t)
	n := w.phone.join()
	assert.ErrorIs(t, n.module.Load(), linux.EEXIST)
	require.NoError(t, n.module.Unload())
	assert.Len(t, w.sent(frame.KindDeauth), 1, "the access point is told")
	assert.Empty(t, n.core.Wiphys())
	assert.Nil(t, n.ns.ByName("wlan0"))
	assert.ErrorIs(t, n.module.Unload(), linux.ENOENT)
	assert.ErrorIs(t, n.module.Hang(), linux.ENODEV)

	n.module.FailLoad(linux.EIO)
	assert.ErrorIs(t, n.module.Load(), linux.EIO)
	n.module.FailLoad(nil)
	require.NoError(t, n.module.Load())
	assert.Equal(t, "phy1", n.module.Wiphy().Info().Name)
}

func TestAScanProbesOnlyWhereItMay(t *testing.T) {
	const active, passive = 30 * time.Millisecond, 110 * time.Millisecond
	w := newWorld(t)
	params := cfg80211.ScanParams{Freqs: []dot11.Freq{2412, 5180}, SSIDs: []dot11.SSID{"Attic", ""}}
	assert.Equal(t, active+passive, w.phone.scan(params), "5 GHz is NO-IR in the world domain")
	probes := w.sent(frame.KindProbeRequest)
	require.Len(t, probes, 2)
	ssid, _ := frame.Elements(probes[0].Body).SSID()
	assert.Equal(t, dot11.SSID("Attic"), ssid)

	require.NoError(t, w.phone.core.SetCountry("DE"))
	assert.Equal(t, 2*active, w.phone.scan(params))
	params.SSIDs = nil
	assert.Equal(t, 2*passive, w.phone.scan(params))
	assert.Len(t, w.sent(frame.KindProbeRequest), 6)
	assert.Equal(t, 3*(active+passive), w.phone.module.Activity().Scanning.Round(time.Millisecond))
}

func TestARandomAddressHidesThePhone(t *testing.T) {
	w := newWorld(t)
	w.phone.scan(cfg80211.ScanParams{SSIDs: []dot11.SSID{""}, Flags: cfg80211.ScanRandomAddr})
	probes := w.sent(frame.KindProbeRequest)
	require.NotEmpty(t, probes)
	for _, probe := range probes {
		assert.NotEqual(t, w.phone.device.Addr(), probe.Addr2)
		assert.EqualValues(t, 2, probe.Addr2[0]&3, "local and unicast")
	}
}

func TestAScheduledScanFollowsItsPlans(t *testing.T) {
	w := newWorld(t)
	plans := []cfg80211.ScanPlan{{Interval: 10 * time.Second, Iterations: 2}, {Interval: time.Minute}}
	params := cfg80211.ScanParams{Freqs: []dot11.Freq{2412}, SSIDs: []dot11.SSID{""}}
	require.NoError(t, w.phone.StartSchedScan(params, cfg80211.Schedule{Plans: plans}, 0))
	w.phone.kernel.Sleep(75 * time.Second)
	assert.Len(t, w.sent(frame.KindProbeRequest), 3, "at 0, 10 and 20 s")
	w.phone.kernel.Sleep(10 * time.Second)
	assert.Len(t, w.sent(frame.KindProbeRequest), 4)
}

func TestTheWatchdogRestartsAHungChip(t *testing.T) {
	w := newWorld(t)
	n := w.phone.join()
	start := n.kernel.Now()
	require.NoError(t, n.module.Hang())
	cfg80211test.Await[cfg80211.Disconnected](t, n.events)
	assert.Equal(t, driver.WatchdogTimeout, n.kernel.Now()-start)
	n.join().send(lab.BSSID, "back")
	assert.Equal(t, []string{"back"}, w.ap.packets)
}

func TestTheWatchdogAbortsAStuckScan(t *testing.T) {
	n := newWorld(t).phone
	require.NoError(t, n.module.Hang())
	require.NoError(t, n.Scan(cfg80211.ScanParams{}))
	assert.Equal(t, cfg80211.ScanStarted, cfg80211test.Await[cfg80211.ScanChanged](t, n.events).State)
	assert.Equal(t, cfg80211.ScanAborted, cfg80211test.Await[cfg80211.ScanChanged](t, n.events).State)
	n.scan(cfg80211.ScanParams{})
	assert.Len(t, n.ScanResults(), 1)
}

func TestPowerIsTheLeastOfLimitAndLaw(t *testing.T) {
	n := newWorld(t).ap
	require.NoError(t, n.core.SetTxPower(0, 15))
	assert.Equal(t, dot11.DBm(15), n.radio.Power)
	require.NoError(t, n.StopAP())
	require.NoError(t, n.core.SetCountry("US"))
	require.NoError(t, n.StartAP(cfg80211test.Network{Freq: 5745}.Settings(), cfg80211.Port{}))
	assert.Equal(t, dot11.DBm(15), n.radio.Power)
	require.NoError(t, n.core.SetCountry("DE"))
	assert.Equal(t, dot11.DBm(13), n.radio.Power, "new rules apply at once")
}

func TestAMonitorSeesAndInjectsFrames(t *testing.T) {
	w := newWorld(t)
	n := w.phone
	require.NoError(t, n.device.SetUp(false))
	require.NoError(t, n.SetType(cfg80211.Monitor))
	require.NoError(t, n.device.SetUp(true))
	require.NoError(t, n.SetChannel(cfg80211.ChannelDef{Freq: lab.Freq}))
	n.kernel.Sleep(time.Second)
	require.Len(t, n.packets, 10)
	assert.Contains(t, n.packets[0], "Lab")

	probe := frame.Management(frame.KindProbeRequest, dot11.Broadcast(), dot11.MAC{2}, dot11.Broadcast())
	require.NoError(t, n.device.Transmit(probe.Append([]byte{0, 0, 8, 0, 0, 0, 0, 0})))
	require.NoError(t, n.device.Transmit(probe.Append([]byte{0, 0, 0xff, 0xff, 0, 0, 0, 0})))
	n.kernel.Sleep(time.Millisecond)
	assert.Len(t, w.sent(frame.KindProbeRequest), 1, "the second has a bad radiotap length")
}

// Whatever a frame holds, it does not get a packet in. Only a channel switch can end a protected link.
func FuzzReceive(f *testing.F) {
	phone := dot11.MAC{2, 0, 0, 0, 0, 1}
	packet := frame.Ethernet{Destination: phone, Source: lab.BSSID, Type: frame.EtherTypeIPv4, Payload: []byte("forged")}
	f.Add(lab.Beacon())
	f.Add([]byte(frame.Elements(lab.Beacon()).With(frame.IDChannelSwitch, 0, 48, 1)))
	withFlags := frame.Elements(lab.Beacon()).With(frame.IDChannelSwitch, 0, 200, 1)
	withFlags[1] = byte(frame.Order)
	f.Add([]byte(withFlags))
	f.Add(packet.AppendBody(packet.FromAP(frame.KindQoSData, lab.BSSID).Append(nil)))
	for _, kind := range []frame.Kind{frame.KindDeauth, frame.KindDisassoc, frame.KindAuth, frame.KindAssocResponse, frame.KindAction} {
		for _, to := range []dot11.MAC{phone, dot11.Broadcast()} {
			f.Add(frame.Frame{Header: frame.Management(kind, to, lab.BSSID, lab.BSSID), Body: []byte{8, 0, 0, 0, 0, 0}}.Bytes())
		}
	}
	f.Fuzz(func(t *testing.T, bytes []byte) {
		w := newWorld(t).secure()
		require.NoError(t, w.phone.Scan(cfg80211.ScanParams{Freqs: []dot11.Freq{lab.Freq}}))
		w.phone.kernel.Sleep(time.Millisecond)
		w.inject(bytes)
		assert.True(t, w.phone.device.HasCarrier() || announcesSwitch(bytes))
		assert.NotContains(t, w.phone.packets, "forged")
	})
}

// announcesSwitch picks the frames by which anybody can end a protected link, in Linux too:
// they can name a channel that the station may not use.
func announcesSwitch(bytes []byte) bool {
	const extendedSwitch = 4
	f, err := frame.Parse(bytes)
	switch {
	case err != nil || f.Addr2 != lab.BSSID:
		return false
	case f.Kind == frame.KindBeacon && len(bytes) >= frame.HeaderLen+frame.BeaconFixedLen:
		// As in Linux, a beacon's header is never longer, whatever its flags say.
		_, announced := frame.Elements(bytes[frame.HeaderLen+frame.BeaconFixedLen:]).ChannelSwitch(lab.Freq.Band())
		return announced
	}
	return f.Kind == frame.KindAction && len(f.Body) >= 2 &&
		frame.Category(f.Body[0]) == frame.CategoryPublic && f.Body[1] == extendedSwitch
}

func TestASurveyCountsWhereTheRadioListenedAndHowBusyItWas(t *testing.T) {
	w := newWorld(t)
	w.phone.scan(cfg80211.ScanParams{Freqs: []dot11.Freq{2412, lab.Freq}})
	beacon := air.BasicRate(lab.Freq).Airtime(len(lab.Beacon()) + 6) // with its TIM
	assert.Equal(t, []cfg80211.Survey{
		{Freq: 2412, Noise: air.Sensitivity, Active: 110 * time.Millisecond},
		{Freq: lab.Freq, Noise: air.Sensitivity, Active: 110 * time.Millisecond, Receiving: beacon},
	}, w.phone.Survey())
	own := w.ap.Survey()[0]
	assert.Equal(t, cfg80211.Survey{
		Freq: lab.Freq, Noise: air.Sensitivity, InUse: true, Active: w.ap.kernel.Now(), Transmitting: 3 * beacon,
	}, own)
}

func TestAScheduledScanGivesWayToAStay(t *testing.T) {
	w := newWorld(t)
	params := cfg80211.ScanParams{Freqs: []dot11.Freq{2412}, SSIDs: []dot11.SSID{""}}
	schedule := cfg80211.Schedule{Delay: time.Second, Plans: []cfg80211.ScanPlan{{Interval: time.Minute}}}
	require.NoError(t, w.phone.StartSchedScan(params, schedule, 0))
	stayer := w.phone.Control.(interface {
		RemainOnChannel(dot11.Freq, time.Duration) (cfg80211.Cookie, error)
	})
	_, err := stayer.RemainOnChannel(2462, 3*time.Second)
	require.NoError(t, err)
	w.phone.kernel.Sleep(2 * time.Second)
	assert.EqualValues(t, 2462, w.phone.radio.Surveying())
	assert.Empty(t, w.sent(frame.KindProbeRequest))
	w.phone.kernel.Sleep(2 * time.Second)
	assert.Len(t, w.sent(frame.KindProbeRequest), 1)
}

func TestOnlyARadioThatHearsRadarOffersDFS(t *testing.T) {
	assert.False(t, newWorld(t).ap.core.Wiphys()[0].Features.Has(cfg80211.FeatureRadar))

	kernel := simtest.NewHost(t).Kernel()
	medium, ns, events := air.New(kernel.Scheduler()), new(netdev.Namespace), cfg80211test.NewEvents(kernel.Scheduler())
	core := cfg80211.New(kernel, ns)
	core.SetListener(events.Listen)
	core.AssumeChecked(5260, 5280)
	module := driver.New(kernel,
		driver.Config{Core: core, Radio: medium.NewRadio("ap", air.Position{}), Addr: lab.BSSID})
	require.NoError(t, cmp.Or(core.SetCountry("DE"), module.Load(), ns.ByName("wlan0").SetUp(true)))
	control, err := core.Control(core.Interfaces()[0].ID)
	require.NoError(t, err)
	settings := lab.Settings()
	settings.Channel = cfg80211.ChannelDef{Freq: 5260, HT: true, Width: dot11.Width40, Center1: 5270}
	require.NoError(t, cmp.Or(control.SetType(cfg80211.AP), control.StartAP(settings, cfg80211.Port{})))

	for _, c := range []struct {
		freq  dot11.Freq
		heard bool
	}{{5300, false}, {5280, true}} {
		medium.Radar(c.freq)
		kernel.Sleep(time.Millisecond)
		_, heard := cfg80211test.Take[cfg80211.RadarEvent](events)
		assert.Equal(t, c.heard, heard, c.freq)
	}
}

func TestABeaconHasTheRateThatWasAskedFor(t *testing.T) {
	w, settings := newWorld(t), lab.Settings()
	settings.BeaconRate = 55
	require.NoError(t, cmp.Or(w.ap.StopAP(), w.ap.StartAP(settings, cfg80211.Port{})))
	w.phone.scan(cfg80211.ScanParams{Freqs: []dot11.Freq{lab.Freq}})
	assert.Len(t, w.phone.ScanResults(), 1)
	assert.EqualValues(t, 5500, w.Sent[0].Rate.Kbps)
}

func TestARadioOfOneBandHasNoOther(t *testing.T) {
	kernel := simtest.NewHost(t).Kernel()
	core, radio := cfg80211.New(kernel, new(netdev.Namespace)),
		air.New(kernel.Scheduler()).NewRadio("ap", air.Position{})
	module := driver.New(kernel, driver.Config{Core: core, Radio: radio, Addr: lab.BSSID, Band: new(dot11.Band5GHz)})
	require.NoError(t, module.Load())
	wiphy := core.Wiphys()[0]
	require.Len(t, wiphy.Bands, 1)
	assert.True(t, core.Channel(wiphy.Index, 5180).Usable())
	assert.False(t, core.Channel(wiphy.Index, 2412).Usable())
}
