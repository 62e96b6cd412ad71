package wifinative_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/native/wifinative/wifinativetest"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/service/scanning/scanningtest"
	"github.com/wifistack/wifistack/sim"
)

var (
	allDaemons = []wifinative.Daemon{
		wifinative.Supplicant, wifinative.Hostapd, wifinative.Wificond, wifinative.VendorHAL,
	}
	cafe = wifinativetest.AccessPoint{
		SSID: "Cafe", BSSID: dot11.MAC{2, 0, 0, 1, 0, 1}, Frequency: 2412, Signal: -50,
	}
	pocket     = wifinative.SoftAP{SSID: "Pocket", Security: dot11.Open, Frequency: 2437}
	privateMAC = dot11.MAC{0xda, 1, 2, 3, 4, 5}
)

type deafListener struct{}

func (deafListener) OnFailure()                                {}
func (deafListener) OnInfoChanged(wifi.SoftAPInfo)             {}
func (deafListener) OnConnectedClientsChanged(dot11.MAC, bool) {}

func ignoreInterfaceEvent(wifinative.InterfaceEvent) {}

// do makes calls on the Wi-Fi thread.
func (p *barePhone) do(calls func() error) (err error) {
	var done sim.Cond
	p.loop.Post(func() {
		err = calls()
		done.Broadcast()
	})
	require.True(p.t, p.world.Scheduler().Wait(&done, "the Wi-Fi thread", 5*time.Minute))
	return err
}

func (p *barePhone) scanMode() error {
	_, err := p.SetupInterfaceForClientInScanMode(ignoreInterfaceEvent)
	return err
}

// everythingOn calls each daemon: it joins the cafe and starts a hotspot.
func (p *barePhone) everythingOn() error {
	_, apErr := p.SetupInterfaceForSoftAPMode(ignoreInterfaceEvent)
	return errors.Join(apErr, p.scanMode(), p.SwitchClientInterfaceToConnectivityMode("wlan0"),
		p.SetStaMACAddress("wlan0", privateMAC),
		p.ConnectToNetwork("wlan0", wifinative.Network{SSID: cafe.SSID, Security: dot11.Open}),
		p.StartSoftAP("wlan1", pocket, deafListener{}))
}

func (p *barePhone) everythingOff() error {
	p.TeardownInterface("wlan0")
	p.TeardownInterface("wlan1")
	return nil
}

func (p *barePhone) requireWorking() {
	p.t.Helper()
	require.NoError(p.t, p.do(p.everythingOn))
	p.world.Sleep(10 * time.Second)
	require.True(p.t, p.machine.Interfaces().ByName("wlan0").HasCarrier(), "the link")
	require.True(p.t, p.machine.Interfaces().ByName("wlan1").HasCarrier(), "the hotspot")
}

func (p *barePhone) assertAllOff() {
	p.t.Helper()
	p.world.Sleep(10 * time.Second)
	assert.False(p.t, p.station.Loaded() || p.hotspot.Loaded(), "a driver is loaded")
	assert.Nil(p.t, p.process(wifinative.Supplicant))
	assert.Nil(p.t, p.process(wifinative.Hostapd))
}

func workingPhone(t *testing.T) *barePhone {
	p := newBarePhone(t)
	p.SetAccessPoint(cafe)
	p.requireWorking()
	return p
}

func TestAHungDaemonIsKilledAndReportedOnce(t *testing.T) {
	for _, daemon := range allDaemons {
		t.Run(string(daemon), func(t *testing.T) {
			p := workingPhone(t)
			hung := p.process(daemon)
			hung.Stop()
			before := p.world.Now()
			require.NoError(t, p.do(p.everythingOff))
			assert.Less(t, p.world.Now()-before, 2*binderTimeout, "it costs one timeout")
			assert.True(t, hung.Exited())
			p.assertAllOff()
			p.requireWorking()
			assert.Equal(t, []wifinative.Daemon{daemon}, p.lost)
			var dump strings.Builder
			p.Dump(&dump)
			assert.Contains(t, dump.String(), "it did not answer")
		})
	}
}

func TestWificondThatHangsUnderAScanIsRestarted(t *testing.T) {
	p := workingPhone(t)
	service := scanning.New(p.ipc.Owner(), p.Scanner())
	service.Enable()
	var outcome error
	service.StartScan(scanning.Settings{}, func(_ []wifi.ScanResult, err error) { outcome = err })
	p.world.Sleep(100 * time.Millisecond)
	hung := p.process(wifinative.Wificond)
	hung.Stop()
	p.world.Sleep(time.Minute)
	assert.ErrorIs(t, outcome, scanning.ErrTimeout)
	assert.True(t, hung.Exited())
	assert.Equal(t, []wifinative.Daemon{wifinative.Wificond}, p.lost)
}

func TestANewSystemServerStopsWhatTheLastLeftRunning(t *testing.T) {
	p := workingPhone(t)
	p.ipc.Owner().Kill()
	p.startSystemServer()
	p.assertAllOff()
	p.requireWorking()
	assert.Empty(t, p.lost)
}

func TestADriverThatFailsToLoadIsAnErrorAndNoDeath(t *testing.T) {
	p := newBarePhone(t)
	p.SetAccessPoint(cafe)
	p.station.FailLoad(errors.New("no firmware"))
	assert.ErrorContains(t, p.do(p.scanMode), "no firmware")
	p.station.FailLoad(nil)
	p.hotspot.FailLoad(errors.New("no second radio"))
	assert.ErrorContains(t, p.do(p.everythingOn), "no second radio")
	assert.Nil(t, p.process(wifinative.Hostapd))
	p.hotspot.FailLoad(nil)
	require.NoError(t, p.do(p.everythingOff))
	p.requireWorking()
	assert.Empty(t, p.lost)
}

func TestAnInterfaceThatVanishesIsReportedDestroyed(t *testing.T) {
	p := newBarePhone(t)
	var events []wifinative.InterfaceEvent
	require.NoError(t, p.do(func() error {
		_, err := p.SetupInterfaceForClientInScanMode(func(e wifinative.InterfaceEvent) { events = append(events, e) })
		return err
	}))
	require.NoError(t, p.station.Unload())
	p.world.Sleep(time.Second)
	assert.Equal(t, []wifinative.InterfaceEvent{wifinative.InterfaceDestroyed}, events)
	assert.NoError(t, p.do(p.scanMode))
}

// holdings is what must not grow: system_server's references, and each lasting process's timers and sockets.
func (p *barePhone) holdings() (held [3][2]int, references binder.Stats) {
	lasting := []*sim.Process{p.ipc.Owner(), p.process(wifinative.Wificond), p.process(wifinative.VendorHAL)}
	for i, proc := range lasting {
		held[i] = [2]int{proc.Holdings().Timers, proc.Holdings().Sockets}
	}
	return held, p.ipc.Stats()
}

func TestAnyDaemonMayDieOrHangAtAnyStep(t *testing.T) {
	for seed := range uint64(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p, random := workingPhone(t), rand.New(rand.NewPCG(seed, 0))
			require.NoError(t, p.do(p.everythingOff))
			p.assertAllOff()
			held, references := p.holdings()

			var struck []wifinative.Daemon
			for range 6 {
				daemon, steps, hang := allDaemons[random.IntN(len(allDaemons))], random.IntN(250), random.IntN(2) == 0
				p.machine.Host().Kernel().Go("chaos", func() {
					for step := range steps { // computing takes no time, so moments are counted in turns
						p.world.Scheduler().Yield()
						if step%50 == 49 {
							p.world.Scheduler().Sleep(time.Millisecond)
						}
					}
					victim := p.process(daemon)
					if victim == nil {
						return
					}
					struck = append(struck, daemon)
					if hang {
						victim.Stop()
					} else {
						victim.Kill()
					}
				})
				_ = p.do(p.everythingOn) // it may fail
				_ = p.Scanner().SetUp(&scanningtest.Recorder{})
				_ = p.Scanner().StartScan(wificond.SingleScanSettings{})
				require.NoError(t, p.do(p.everythingOff))
				p.world.Sleep(time.Duration(random.IntN(3)) * time.Second)
			}
			for range 2 { // finds out a daemon that hung while it was idle
				_ = p.do(p.everythingOn)
				require.NoError(t, p.do(p.everythingOff))
			}
			p.requireWorking()
			require.NoError(t, p.do(p.everythingOff))
			p.assertAllOff()
			for _, daemon := range p.lost {
				at := slices.Index(struck, daemon)
				require.GreaterOrEqual(t, at, 0, "%s was reported more often than it was struck", daemon)
				struck = slices.Delete(struck, at, at+1)
			}
			heldNow, referencesNow := p.holdings()
			assert.Equal(t, held, heldNow)
			assert.Equal(t, references, referencesNow)
		})
	}
}
