package wardentest

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/scanning/scanningtest"
	"github.com/wifistack/wifistack/service/wifiservice"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/internal/machinetest"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// Factory makes the warden under test, with nothing in range. loop is p's Wi-Fi thread.
type Factory func(p *sim.Process, loop *sim.Loop, to warden.Listener) (wifiservice.Warden, Surroundings)

// while outlasts a join, a scan or a restart.
const while = 5 * time.Second

const (
	wifiOn     = "wifi ENABLING, role PRIMARY, wifi ENABLED"
	wifiOff    = "wifi DISABLING, role none, wifi DISABLED"
	hotspotOn  = "hotspot ENABLING, hotspot ENABLED"
	hotspotOff = "hotspot DISABLING, hotspot DISABLED"
)

type subject struct {
	*machinetest.Rig
	Surroundings
	warden wifiservice.Warden
}

// TestWarden checks what the service relies on.
func TestWarden(t *testing.T, start Factory) {
	for _, c := range []struct {
		name  string
		check func(*testing.T, *subject)
	}{
		{"roles", testRoles}, {"off refuses", testOffRefuses}, {"scan", testScan}, {"connection", testConnection},
		{"airplane mode", testAirplane}, {"restart", testRestart}, {"during a restart", testDuringRestart},
		{"hotspot", testHotspot}, {"hotspot fails", testHotspotFails}, {"idle hotspot", testIdle},
		{"client limits", testLimits}, {"new limits", testNewLimits}, {"local only", testLocalOnly},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := &subject{Rig: machinetest.NewRig(t)}
			s.warden, s.Surroundings = start(s.Proc, s.Loop, s.Rig)
			s.SetAccessPoint(machinetest.Home())
			s.SetAccessPoint(machinetest.Upstairs())
			s.Wait(while)
			require.Empty(t, s.modes(), "nothing starts before the toggles are known")
			c.check(t, s)
		})
	}
}

// ask makes calls, and waits for what comes of them.
func (s *subject) ask(calls func()) {
	s.Do(calls)
	s.Wait(while)
}

func (s *subject) modes() string { return s.Heard("wifi", "role", "hotspot") }

func (s *subject) toggle(toggles warden.Toggles) string {
	s.ask(func() { s.warden.SetToggles(toggles) })
	return s.modes()
}

func (s *subject) share(hotspot warden.Hotspot) string {
	s.ask(func() { s.warden.StartSoftAP(hotspot) })
	return s.modes()
}

func testRoles(t *testing.T, s *subject) {
	both, scanOnly := warden.Toggles{Wifi: true, ScanOnly: true}, warden.Toggles{ScanOnly: true}
	assert.Equal(t, wifiOn, s.toggle(warden.Toggles{Wifi: true}))
	assert.NotZero(t, s.Radio)
	assert.Empty(t, s.toggle(both))
	assert.Equal(t, "wifi DISABLING, role SCAN_ONLY, wifi DISABLED", s.toggle(scanOnly))
	assert.Empty(t, s.toggle(scanOnly))
	assert.Equal(t, "role none", s.toggle(warden.Toggles{}))
	assert.Equal(t, "role SCAN_ONLY", s.toggle(scanOnly))
	assert.Equal(t, wifiOn, s.toggle(both))
	assert.Equal(t, wifiOff, s.toggle(warden.Toggles{}))
}

func testOffRefuses(t *testing.T, s *subject) {
	s.Do(func() { assert.Error(t, s.warden.SetLowLatencyMode(true)) })
	for _, toggles := range []warden.Toggles{{}, {ScanOnly: true}} {
		s.toggle(toggles)
		s.Do(func() {
			assert.ErrorIs(t, s.warden.StartConnectToNetwork(machinetest.Target(machinetest.Home())), wifi.Busy)
			assert.ErrorIs(t, s.warden.StartRoamToNetwork(1, dot11.MAC{2}), wifi.Busy)
			assert.ErrorIs(t, s.warden.Disconnect(wifi.NoNetwork, "a test"), wifi.Busy)
			assert.ErrorIs(t, s.warden.Reassociate(), wifi.Busy)
			assert.ErrorIs(t, s.warden.SetPowerSave(false), wifi.Busy)
			assert.NoError(t, s.warden.SetPowerSave(true), "a lock can always end")
			assert.NoError(t, s.warden.SetLowLatencyMode(false), "likewise")
			assert.NoError(t, s.warden.SetCountryCode("DE"))
			assert.NoError(t, s.warden.SetMaxTxPower(10))
		})
		assert.Equal(t, clientmode.Idle(), s.warden.Status())
	}
}

func testScan(t *testing.T, s *subject) {
	scanner := s.warden.Scanner()
	require.Error(t, scanner.StartScan(wificond.SingleScanSettings{}))
	s.toggle(warden.Toggles{ScanOnly: true})
	var heard scanningtest.Recorder
	require.NoError(t, scanner.SetUp(&heard))
	require.NoError(t, scanner.StartScan(wificond.SingleScanSettings{}))
	s.Wait(while)
	assert.Equal(t, []string{"OnScanResultReady"}, heard.Take())
	results, err := scanner.ScanResults()
	require.NoError(t, err)
	require.Len(t, results, 2)
	assert.EqualValues(t, "HomeNet", results[0].SSID)
}

func testConnection(t *testing.T, s *subject) {
	home := machinetest.Target(machinetest.Home())
	outcome := func(request func() error) string {
		s.ask(func() { assert.NoError(t, request()) })
		return s.Heard("link", "attempt")
	}
	connect := func() error { return s.warden.StartConnectToNetwork(home) }
	s.SetDHCP(false)
	s.toggle(warden.Toggles{Wifi: true})
	assert.Equal(t, "link 2437 MHz", outcome(connect))
	assert.Equal(t, "attempt disconnected by the phone",
		outcome(func() error { return s.warden.Disconnect(home.ID, "a test") }))
	s.SetDHCP(true)
	assert.Equal(t, "link 2437 MHz, attempt success", outcome(connect))
	assert.Equal(t, "link 2437 MHz", outcome(s.warden.Reassociate))
	assert.Equal(t, "link 5180 MHz, attempt success",
		outcome(func() error { return s.warden.StartRoamToNetwork(home.ID, machinetest.Upstairs().BSSID) }))
	assert.True(t, s.warden.Status().Connected)
	assert.Equal(t, hotspotOn, s.share(machinetest.Pocket()))
	assert.True(t, s.warden.Status().Connected, "the hotspot is beside the connection")

	s.ask(func() { s.warden.SetToggles(warden.Toggles{}) })
	assert.Equal(t, "wifi DISABLING, network DISCONNECTED, loss left by the phone, role none, wifi DISABLED",
		s.Heard("wifi", "network", "loss", "role", "hotspot"))
	assert.Equal(t, clientmode.Idle(), s.warden.Status())
}

func testAirplane(t *testing.T, s *subject) {
	s.toggle(warden.Toggles{Wifi: true})
	s.share(machinetest.Pocket())
	assert.Equal(t, wifiOff+", "+hotspotOff, s.toggle(warden.Toggles{Airplane: true}))
	assert.Equal(t, hotspotOn, s.share(machinetest.Pocket()))
	assert.Equal(t, wifiOn, s.toggle(warden.Toggles{Wifi: true, Airplane: true}), "the user may override it")
	assert.Empty(t, s.toggle(warden.Toggles{Wifi: true}))
}

// interrupt begins a restart of Wi-Fi and a hotspot.
func (s *subject) interrupt(t *testing.T) {
	s.toggle(warden.Toggles{Wifi: true})
	s.share(machinetest.Pocket())
	s.Do(func() { s.warden.Restart("a test") })
	s.Wait(time.Second)
	require.Equal(t, wifiOff+", "+hotspotOff, s.modes())
}

func testRestart(t *testing.T, s *subject) {
	for range 4 { // more than deaths may bring in an hour
		s.interrupt(t)
		s.Wait(time.Second - time.Millisecond)
		assert.Empty(t, s.modes())
		s.Wait(time.Millisecond)
		heard := s.modes()
		assert.Contains(t, heard, "wifi ENABLED")
		assert.Contains(t, heard, "hotspot ENABLED")
	}
}

func testDuringRestart(t *testing.T, s *subject) {
	toggle := func(toggles warden.Toggles) func() { return func() { s.warden.SetToggles(toggles) } }
	other := machinetest.Pocket()
	other.Config.Channel = 149
	for _, c := range []struct {
		name          string
		meanwhile     func()
		wifi, hotspot bool
	}{
		{"Wi-Fi goes off", toggle(warden.Toggles{}), false, true},
		{"Wi-Fi goes on", toggle(warden.Toggles{Wifi: true}), true, true},
		{"airplane mode", toggle(warden.Toggles{Airplane: true}), false, false},
		{"the hotspot is stopped", s.warden.StopSoftAP, true, false},
		{"another restart", func() { s.warden.Restart("again") }, true, true},
		{"another hotspot", func() { s.warden.StartSoftAP(other) }, true, true},
	} {
		s.interrupt(t)
		s.Do(c.meanwhile)
		s.Wait(while)
		var want, got []string
		if c.wifi {
			want = append(want, "wifi ENABLING", "role PRIMARY", "wifi ENABLED")
		}
		if c.hotspot {
			want = append(want, "hotspot ENABLING", "hotspot ENABLED")
		}
		if heard := s.modes(); heard != "" {
			got = strings.Split(heard, ", ")
		}
		assert.ElementsMatch(t, want, got, c.name)
	}
	assert.EqualValues(t, 5745, s.Info.Frequency, "the old hotspot has not displaced the new")
}
