package wardentest

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/statemachine/internal/machinetest"
)

func guests(numbers ...byte) (addresses []dot11.MAC) {
	for _, n := range numbers {
		addresses = append(addresses, machinetest.Guest(n))
	}
	return addresses
}

func (s *subject) admit(numbers ...byte) {
	for _, guest := range guests(numbers...) {
		s.Do(func() { s.JoinHotspot(guest) })
	}
}

func (s *subject) update(config wifi.SoftAPConfiguration) {
	s.Do(func() { s.warden.UpdateSoftAPConfiguration(config) })
}

func testHotspot(t *testing.T, s *subject) {
	s.ask(s.warden.StopSoftAP)
	assert.Empty(t, s.modes())
	pocket := machinetest.Pocket()
	assert.Equal(t, hotspotOn, s.share(pocket))
	assert.Equal(t, dot11.Band2GHz, s.Info.Frequency.Band())
	s.admit(1, 2)
	s.Do(func() { s.LeaveHotspot(machinetest.Guest(1)) })
	assert.Equal(t, "clients 1, clients 2, clients 1", s.Heard("clients"))
	assert.Equal(t, guests(2), s.Clients)

	pocket.Config.Bands, pocket.Config.BSSID = wifi.Band2GHz|wifi.Band5GHz, dot11.MAC{2, 7, 7, 7, 7, 7}
	assert.Equal(t, hotspotOff+", "+hotspotOn, s.share(pocket))
	assert.Equal(t, dot11.Band5GHz, s.Info.Frequency.Band())
	assert.Equal(t, pocket.Config.BSSID, s.Info.BSSID)
	assert.Empty(t, s.Clients)
	s.ask(s.warden.StopSoftAP)
	assert.Equal(t, hotspotOff, s.modes())
	assert.Zero(t, s.Info)
	assert.Zero(t, s.Proc.Holdings().Timers)
}

func testHotspotFails(t *testing.T, s *subject) {
	high := machinetest.Pocket()
	high.Config.Security, high.Config.Bands = dot11.WPA3, wifi.Band6GHz
	assert.Equal(t, "hotspot ENABLING, hotspot FAILED", s.share(high))
	assert.Equal(t, wifi.StartFailureNoChannel, s.AP.Failure)
	assert.Error(t, s.AP.Cause)
	assert.Equal(t, hotspotOn, s.share(machinetest.Pocket()))
	s.ask(s.FailHotspot)
	assert.Equal(t, "hotspot FAILED, "+hotspotOff, s.modes())
}

func testIdle(t *testing.T, s *subject) {
	const timeout = 10 * time.Minute
	pocket := machinetest.Pocket()
	s.share(pocket)
	assert.Equal(t, timeout, s.Info.ShutdownTimeout)
	s.admit(1)
	s.Wait(time.Hour)
	s.Do(func() { s.LeaveHotspot(machinetest.Guest(1)) })
	s.Wait(timeout - time.Millisecond)
	assert.Empty(t, s.modes())
	s.Wait(time.Millisecond)
	assert.Equal(t, hotspotOff, s.modes())

	pocket.Config.NoAutoShutdown = true
	s.share(pocket)
	s.Wait(time.Hour)
	assert.Empty(t, s.modes())
	assert.Zero(t, s.Info.ShutdownTimeout)
	pocket.Config.NoAutoShutdown, pocket.Config.ShutdownTimeout = false, time.Minute
	s.update(pocket.Config)
	assert.Equal(t, time.Minute, s.Info.ShutdownTimeout)
	s.Wait(time.Minute)
	assert.Equal(t, hotspotOff, s.modes())
}

func testLimits(t *testing.T, s *subject) {
	pocket := machinetest.Pocket()
	pocket.Config.MaxClients, pocket.Config.ClientControlByUser = 1, true
	pocket.Config.Blocked, pocket.Config.Allowed = guests(1), guests(3, 4)
	s.share(pocket)
	s.admit(1, 2, 3, 4)
	assert.Equal(t, "blocked 2 by the user, clients 1, blocked 4 for want of room", s.Heard("blocked", "clients"))
	assert.Equal(t, guests(3), s.Clients)

	pocket = machinetest.Pocket()
	pocket.Config.MaxClients = 100
	s.share(pocket)
	for n := range byte(17) {
		s.admit(n + 1)
	}
	assert.Equal(t, "blocked 17 for want of room", s.Heard("blocked"))
}

func testNewLimits(t *testing.T, s *subject) {
	pocket := machinetest.Pocket()
	s.share(pocket)
	s.admit(1, 2, 3, 4)
	pocket.Config.MaxClients, pocket.Config.Blocked = 2, guests(3)
	renamed, readdressed, moved := pocket.Config, pocket.Config, pocket.Config
	renamed.SSID, readdressed.BSSID, moved.Bands = "Other", dot11.MAC{2, 7}, wifi.Band5GHz
	for _, needsRestart := range []wifi.SoftAPConfiguration{renamed, readdressed, moved} {
		s.update(needsRestart)
		assert.Len(t, s.Clients, 4)
	}
	s.update(pocket.Config)
	assert.Equal(t, guests(2, 4), s.Clients, "the blocked one goes, and then the oldest")

	s.Do(func() { s.warden.Restart("a test") })
	pocket.Config.ShutdownTimeout = time.Hour
	s.update(pocket.Config)
	s.Wait(while)
	assert.Equal(t, time.Hour, s.Info.ShutdownTimeout, "a change during a restart counts")
}

func testLocalOnly(t *testing.T, s *subject) {
	pocket := machinetest.Pocket()
	pocket.LocalOnly = true
	s.share(pocket)
	assert.True(t, s.AP.LocalOnly)
	s.admit(1)
	pocket.Config.Blocked = guests(1)
	s.update(pocket.Config)
	assert.Equal(t, guests(1), s.Clients, "the user's settings are not for an app's hotspot")
	s.ask(func() { s.warden.Restart("a test") })
	assert.Equal(t, hotspotOff, s.modes(), "and it is not brought back")
}
