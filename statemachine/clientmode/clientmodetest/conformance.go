package clientmodetest

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/internal/machinetest"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// Factory makes the machine under test, with nothing in range. It is called in loop, which is p's Wi-Fi thread.
type Factory func(p *sim.Process, loop *sim.Loop, listener clientmode.Listener) (warden.ClientMode, Surroundings)

// patience outlasts any attempt.
const patience = time.Minute

type subject struct {
	*machinetest.Rig
	Surroundings
	mode warden.ClientMode
}

// TestClientMode checks what the warden and the service rely on.
func TestClientMode(t *testing.T, start Factory) {
	for _, c := range []struct {
		name  string
		check func(*testing.T, *subject)
	}{
		{"join", testJoin}, {"static address", testStatic}, {"failures", testFailures}, {"leave", testLeave},
		{"give up", testGiveUp}, {"switch", testSwitch}, {"out of range", testOutOfRange}, {"signal", testSignal},
		{"roam", testRoam}, {"failed roam", testFailedRoam}, {"reassociate", testReassociate}, {"stop", testStop},
		{"enterprise", testEnterprise},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := &subject{Rig: machinetest.NewRig(t)}
			s.Do(func() { s.mode, s.Surroundings = start(s.Proc, s.Loop, s.Rig) })
			require.Equal(t, "network DISCONNECTED, phase disconnected", s.Heard("network", "phase"))
			s.SetAccessPoint(machinetest.Home())
			s.SetAccessPoint(machinetest.Upstairs())
			s.SetAccessPoint(machinetest.Cafe())
			c.check(t, s)
		})
	}
}

// ask makes calls, and waits for all that comes of them.
func (s *subject) ask(calls func()) {
	s.Do(calls)
	s.Wait(patience)
}

func (s *subject) connect(target clientmode.Target) {
	s.ask(func() { s.mode.StartConnectToNetwork(target) })
}

func (s *subject) joinHome(t *testing.T) clientmode.Target {
	home := machinetest.Target(machinetest.Home())
	s.connect(home)
	require.Equal(t, "attempt success", s.Heard("attempt"))
	return home
}

func (s *subject) assertIdle(t *testing.T) {
	t.Helper()
	status := s.mode.Status()
	status.MAC = dot11.MAC{}
	assert.Equal(t, clientmode.Idle(), status)
}

func testJoin(t *testing.T, s *subject) {
	ap := machinetest.Home()
	target := machinetest.Target(ap)
	target.Metered = true
	s.Do(func() {
		s.mode.StartConnectToNetwork(target)
		assert.Empty(t, s.Heard("phase"), "the listener may be the caller")
	})
	assert.Equal(t, target.ID, s.mode.Status().Target)
	s.Wait(patience)
	assert.Equal(t, "phase transitioning, link 2437 MHz, lease 10.1.0.2, attempt success, phase connected",
		s.Heard("phase", "link", "lease", "attempt", "loss"))
	assert.Equal(t,
		clientmode.Attempt{Network: target.ID, SSID: ap.SSID, BSSID: ap.BSSID, Outcome: clientmode.Success}, s.Attempt)
	status := s.mode.Status()
	assert.True(t, status.Connected && status.Metered)
	assert.Equal(t, wifi.NoNetwork, status.Target)
	assert.Equal(t, target.ID, status.NetworkID)
	assert.Equal(t, target.MAC, status.MAC)
	assert.Equal(t, ap.Signal, status.RSSI)
	assert.Equal(t, dot11.WPA2, status.Security)
	assert.Equal(t, wifi.SupplicantCompleted, status.SupplicantState)
	var dump strings.Builder
	s.mode.Dump(&dump)
	assert.Contains(t, dump.String(), "HomeNet")
	assert.NotContains(t, dump.String(), ap.Passphrase)
}

func testStatic(t *testing.T, s *subject) {
	target := machinetest.Target(machinetest.Cafe())
	target.Static.Address = netip.MustParsePrefix("10.1.9.9/16")
	s.SetDHCP(false)
	s.connect(target)
	assert.Equal(t, "lease 10.1.9.9, attempt success", s.Heard("lease", "attempt"))
}

func testFailures(t *testing.T, s *subject) {
	for _, c := range []struct {
		want  clientmode.Outcome
		spoil func(*AccessPoint)
	}{
		{clientmode.WrongPassword, func(ap *AccessPoint) { ap.Passphrase = "another one" }},
		{clientmode.AssociationRejected, func(ap *AccessPoint) { ap.Rejects = dot11.StatusUnspecified }},
		{clientmode.AccessPointFull, func(ap *AccessPoint) { ap.Rejects = 17 }},
		{clientmode.AccessPointFull, func(ap *AccessPoint) { ap.Rejects = 30 }},
		{clientmode.AccessPointFull, func(ap *AccessPoint) { ap.Rejects = 33 }},
		{clientmode.AssociationTimedOut, func(ap *AccessPoint) { ap.Deaf = true }},
		{clientmode.NetworkNotFound, func(ap *AccessPoint) { ap.Security = dot11.WPA3 }},
		{clientmode.NetworkNotFound, func(ap *AccessPoint) { ap.Hidden = true }},
		{clientmode.DHCPFailure, func(*AccessPoint) { s.SetDHCP(false) }},
	} {
		ap := machinetest.Home()
		target := machinetest.Target(ap)
		target.BSSID = ap.BSSID
		c.spoil(&ap)
		s.SetAccessPoint(ap)
		s.connect(target)
		want := "loss left by the phone, attempt " + string(c.want) + ", phase disconnected"
		if c.want == clientmode.WrongPassword {
			want = "error authenticating, " + want
		}
		assert.Equal(t, "phase transitioning, "+want, s.Heard("phase", "error", "loss", "attempt"))
		ended := clientmode.Attempt{Network: target.ID, SSID: ap.SSID, BSSID: ap.BSSID, Outcome: c.want}
		if ap.Rejects != dot11.StatusSuccess {
			ended.Detail = fmt.Sprintf("status %d", ap.Rejects)
		}
		assert.Equal(t, ended, s.Attempt)
		s.assertIdle(t)
	}
}

func testEnterprise(t *testing.T, s *subject) {
	campus := machinetest.Home()
	campus.Security = dot11.WPA2WPA3Enterprise
	s.SetAccessPoint(campus)
	target := machinetest.Target(campus)
	target.Security, target.Passphrase = dot11.WPA3Enterprise, ""
	target.EAP = clientmode.EAP{Method: wifi.EAPPEAP, Identity: "ana", Password: "another one"}
	s.connect(target)
	assert.Equal(t, "error authenticating, attempt EAP failure", s.Heard("error", "attempt"))
	s.assertIdle(t)

	target.EAP.Password = campus.Passphrase
	s.connect(target)
	assert.Equal(t, "attempt success", s.Heard("error", "attempt"))
	assert.Equal(t, dot11.WPA3Enterprise, s.mode.Status().Security)
}

func testLeave(t *testing.T, s *subject) {
	home := s.joinHome(t)
	s.ask(func() { s.mode.Disconnect(home.ID+1, "another network was forgotten") })
	assert.Empty(t, s.Heard("loss"))
	s.ask(func() { s.mode.Disconnect(home.ID, "it was forgotten") })
	assert.Equal(t, "network DISCONNECTED, loss left by the phone, attempt link ended",
		s.Heard("network", "loss", "attempt"))
	assert.Equal(t, home.ID, s.Loss.Status.NetworkID)
	s.assertIdle(t)
	s.ask(func() { s.mode.Disconnect(wifi.NoNetwork, "once more") })
	assert.Empty(t, s.Heard("network", "loss", "attempt"))
}

func testGiveUp(t *testing.T, s *subject) {
	s.ask(func() {
		s.mode.StartConnectToNetwork(machinetest.Target(machinetest.Home()))
		s.mode.Disconnect(wifi.NoNetwork, "on second thoughts")
	})
	assert.Equal(t, "attempt disconnected by the phone", s.Heard("link", "attempt"))
	s.assertIdle(t)
}

func testSwitch(t *testing.T, s *subject) {
	s.joinHome(t)
	s.connect(machinetest.Target(machinetest.Cafe()))
	assert.Equal(t, "loss left by the phone, phase transitioning, link 2412 MHz, attempt success, phase connected",
		s.Heard("loss", "phase", "link", "attempt"))
	assert.EqualValues(t, "HomeNet", s.Loss.Status.SSID)
	assert.EqualValues(t, "Cafe", s.mode.Status().SSID)
}

func testOutOfRange(t *testing.T, s *subject) {
	s.joinHome(t)
	s.ask(func() { s.RemoveAccessPoint(machinetest.Home().BSSID) })
	assert.Equal(t, "loss left by the phone, attempt link ended", s.Heard("loss", "attempt", "link"),
		"what to join next is the service's choice")
	s.assertIdle(t)
}

func testSignal(t *testing.T, s *subject) {
	s.Do(func() { s.mode.SetScreenOn(true) })
	s.joinHome(t)
	ap := machinetest.Home()
	ap.Signal = -52
	s.ask(func() { s.SetAccessPoint(ap) })
	assert.Empty(t, s.Heard("rssi"), "as many bars as before")
	assert.Equal(t, ap.Signal, s.mode.Status().RSSI)
	ap.Signal = -80
	s.ask(func() { s.SetAccessPoint(ap) })
	assert.Equal(t, "rssi -80", s.Heard("rssi"))
}

func testRoam(t *testing.T, s *subject) {
	home, upstairs := s.joinHome(t), machinetest.Upstairs().BSSID
	s.ask(func() { s.mode.StartRoamToNetwork(home.ID+1, upstairs) })
	assert.Empty(t, s.Heard("phase"), "that is not the current network")
	s.ask(func() { s.mode.StartRoamToNetwork(home.ID, upstairs) })
	assert.Equal(t, "phase transitioning, link 5180 MHz, network CONNECTED, attempt success, phase connected",
		s.Heard("phase", "link", "network", "lease", "attempt", "loss"))
	assert.Equal(t, upstairs, s.Attempt.BSSID)
	assert.True(t, s.mode.Status().IP.IsValid())
}

func testFailedRoam(t *testing.T, s *subject) {
	home := s.joinHome(t)
	s.ask(func() { s.mode.StartRoamToNetwork(home.ID, dot11.MAC{2, 9, 9, 9, 9, 9}) })
	assert.Equal(t, "phase transitioning, loss lost in a roam, phase disconnected", s.Heard("phase", "loss", "attempt"))
	s.assertIdle(t)
}

func testReassociate(t *testing.T, s *subject) {
	s.joinHome(t)
	s.ask(s.mode.Reassociate)
	assert.Equal(t, "link 2437 MHz", s.Heard("link", "network", "lease", "loss"))
	assert.True(t, s.mode.Status().Connected)
}

func testStop(t *testing.T, s *subject) {
	home := s.joinHome(t)
	s.Do(func() {
		s.mode.StartConnectToNetwork(home)
		s.mode.Stop()
		assert.Equal(t, "network DISCONNECTED, loss left by the phone", s.Heard("network", "loss", "attempt"))
	})
	s.connect(home)
	assert.Empty(t, s.Heard("phase", "network", "supplicant", "link", "loss", "attempt"))
	assert.Zero(t, s.Proc.Holdings().Timers)
	s.assertIdle(t)
}
