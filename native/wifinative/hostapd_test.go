package wifinative

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/hostapd"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/hostapd/hostapdtest"
)

// hostapdRig is a hostapdHal over the fake service, and its listener.
type hostapdRig struct {
	*hostapdHal
	t      *testing.T
	host   *bindertest.Host
	child  *sim.Process
	fake   *hostapdtest.HAL
	config SoftAP
	info   wifi.SoftAPInfo
	events []string
}

func (r *hostapdRig) OnFailure()                         { r.events = append(r.events, "failure") }
func (r *hostapdRig) OnInfoChanged(info wifi.SoftAPInfo) { r.info = info }

func (r *hostapdRig) OnConnectedClientsChanged(client dot11.MAC, connected bool) {
	r.events = append(r.events, fmt.Sprint(client[5], connected))
}

func newHostapdRig(t *testing.T) *hostapdRig {
	r := &hostapdRig{t: t, host: bindertest.NewHost(t)}
	r.config = SoftAP{SSID: "Picnic", Security: dot11.Open, Frequency: 2437}
	ipc := r.host.Open("system_server", bindertest.SystemUID)
	ipc.SetCallTimeout(time.Second)
	loop := ipc.Owner().NewLoop()
	ipc.Owner().Go("wifi", loop.Run)
	r.hostapdHal = newHostapdHal(ipc, loop, func() { r.events = append(r.events, "died") })
	return r
}

func (r *hostapdRig) spawn() {
	r.child = r.host.Spawn("hostapd", 1010)
	var err error
	r.fake, err = hostapdtest.StartHAL(r.child, r.host.Driver)
	require.NoError(r.t, err)
}

func (r *hostapdRig) start() *hostapdRig {
	r.spawn()
	require.NoError(r.t, r.connect())
	require.NoError(r.t, r.addAccessPoint("wlan1", r.config, r))
	r.host.Scheduler().Settle()
	return r
}

// finish checks what was heard, and that nothing of the daemon is held any more.
func (r *hostapdRig) finish(events ...string) {
	r.t.Helper()
	r.proc.Sleep(time.Second)
	assert.Equal(r.t, events, r.events)
	assert.Equal(r.t, binder.Stats{}, r.ipc.Stats())
}

func TestHostapdGetsEachConfiguration(t *testing.T) {
	for _, c := range []struct {
		security   dot11.Security
		freq       dot11.Freq
		encryption hostapd.Encryption
		band       hostapd.BandMask
		channel    int32
		standard   wifi.Standard
	}{
		{dot11.Open, 2412, hostapd.EncryptionNone, 1, 1, wifi.Standard11N},
		{dot11.OWE, 2437, hostapd.EncryptionOWE, 1, 6, wifi.Standard11N},
		{dot11.WPA2, 5180, hostapd.EncryptionWPA2, 2, 36, wifi.Standard11N},
		{dot11.WPA2WPA3, 5745, hostapd.EncryptionSAETransition, 2, 149, wifi.Standard11N},
		{dot11.WPA3, 6135, hostapd.EncryptionSAE, 4, 37, wifi.Standard11AX},
	} {
		r := newHostapdRig(t)
		r.config = SoftAP{SSID: "Picnic", Security: c.security, Passphrase: "paper-kite", Frequency: c.freq}
		r.config.Hidden = true
		r.start()
		got := r.fake.Network
		assert.Equal(t, c.encryption, got.Encryption)
		assert.Equal(t, "Picnic paper-kite true", fmt.Sprint(string(got.SSID), " ", got.Passphrase, " ", got.Hidden))
		assert.Equal(t, []hostapd.ChannelParams{{Band: c.band, Channel: c.channel}}, r.fake.Iface.Channels)
		bssid := dot11.MAC{2, 0, 0, 1, 0, 1}
		assert.Equal(t, wifi.SoftAPInfo{BSSID: bssid, Frequency: c.freq, Standard: c.standard}, r.info)
	}
}

func TestHostapdRefusalLeavesTheRunningHotspotItsListener(t *testing.T) {
	r := newHostapdRig(t).start()
	require.ErrorIs(t, r.addAccessPoint("wlan1", r.config, nil), binder.ServiceSpecificException)
	require.ErrorContains(t, r.addAccessPoint("wlan0", SoftAP{Security: dot11.WEP}, nil), "cannot use")
	r.fake.Fail()
	assert.Equal(t, []string{"failure"}, r.events)
}

func TestHostapdClientsAreSentAwayWithAndroidsReasons(t *testing.T) {
	r := newHostapdRig(t).start()
	guest := dot11.MAC{2, 0, 0, 0, 0, 7}
	reasons := map[wifi.BlockReason]dot11.Reason{wifi.BlockedByUser: 2, wifi.BlockedNoMoreStations: 5, 2: 1}
	for why, reason := range reasons {
		r.events = nil
		r.fake.Join(guest)
		require.NoError(t, r.forceClientDisconnect("wlan1", guest, why))
		r.host.Scheduler().Settle()
		assert.Equal(t, reason, r.fake.Expelled[guest])
		assert.Equal(t, []string{"7 true", "7 false"}, r.events)
	}
}

func TestHostapdNewsOfARemovedHotspotIsDropped(t *testing.T) {
	r := newHostapdRig(t).start()
	r.loop.Post(func() {
		r.fake.Fail() // the callback queues behind this function
		assert.NoError(t, r.removeAccessPoint("wlan1"))
		assert.NoError(t, r.addAccessPoint("wlan1", r.config, r))
	})
	r.proc.Sleep(time.Second)
	r.terminate()
	r.finish()
}

func TestHostapdDeathIsReportedUnlessAskedFor(t *testing.T) {
	r := newHostapdRig(t).start()
	r.child.Kill()
	r.finish("died")
	require.ErrorIs(t, r.removeAccessPoint("wlan1"), binder.ErrDeadObject)
	r.terminate()

	r.start()
	r.terminate()
	assert.True(t, r.child.Exited())
	r.finish("died")

	r.start()
	r.child.Kill()
	r.terminate()
	r.finish("died")
}

func TestHostapdThatHangsTimesOutAndIsLetGo(t *testing.T) {
	r := newHostapdRig(t).start()
	r.child.Stop()
	require.ErrorIs(t, r.removeAccessPoint("wlan1"), binder.ErrTimedOut)
	r.terminate()
	require.ErrorIs(t, r.connect(), binder.ErrTimedOut)
	r.child.Kill()
	r.finish()
}

func TestHostapdIsWaitedFor(t *testing.T) {
	r := newHostapdRig(t)
	require.ErrorIs(t, r.connect(), binder.ErrNameNotFound)
	r.host.Kernel().Go("init", func() {
		r.proc.Sleep(time.Second)
		r.spawn()
	})
	assert.NoError(t, r.connect())
}
