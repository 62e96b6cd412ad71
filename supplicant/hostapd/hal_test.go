package hostapd_test

import (
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/hostapd"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/native/netd"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/hostapd"
	"github.com/wifistack/wifistack/supplicant/hostapd/hostapdtest"
)

// surroundings plays clients against the real daemon.
type surroundings struct {
	*router
	guests map[dot11.MAC]*client
}

func (s surroundings) Join(addr dot11.MAC) {
	if s.guests[addr] == nil {
		c := s.newClient(0)
		c.Addr = addr
		s.guests[addr] = c
	}
	s.guests[addr].Frames = nil
	s.guests[addr].join()
}

func (s surroundings) Leave(addr dot11.MAC) {
	s.guests[addr].send(frame.KindDeauth, frame.Deauth{Reason: dot11.ReasonDeauthLeaving}.Append(nil))
}

func (s surroundings) Fail() {
	s.kernel.GoDown()
	s.sched.Settle()
}

func TestHALConforms(t *testing.T) {
	hostapdtest.TestHAL(t, func(t *testing.T, p *sim.Process, ipc *binder.Driver) hostapdtest.Surroundings {
		r := &router{t: t, proc: p, sched: p.Scheduler(), kernel: hostapdtest.NewDriver(p.Scheduler())}
		r.kernel.Country = "US"
		require.NoError(t, hostapd.StartHAL(p, r.kernel, ipc))
		return surroundings{r, map[dot11.MAC]*client{}}
	})
}

// hotspot is the service on a radio that hears radar, and the framework's side of it.
type hotspot struct {
	*router
	aidl.Proxy
	radio   *hostapdtest.DFSDriver
	iface   aidl.IfaceParams
	network aidl.NetworkParams
	infos   []aidl.ApInfo
	joined  []dot11.MAC
	failed  int
}

func (h *hotspot) OnApInstanceInfoChanged(info aidl.ApInfo) error {
	h.infos = append(h.infos, info)
	return nil
}

func (h *hotspot) OnConnectedClientsChanged(info aidl.ClientInfo) error {
	if info.Connected {
		h.joined = append(h.joined, info.Client)
	}
	return nil
}

func (h *hotspot) OnFailure(_, _ string) error {
	h.failed++
	return nil
}

func newHotspot(t *testing.T, band aidl.BandMask, channel int32) *hotspot {
	host := bindertest.NewHost(t)
	h := &hotspot{radio: hostapdtest.NewDFSDriver(host.Kernel()), network: aidl.NetworkParams{SSID: "Lab"}}
	h.router = &router{t: t, proc: host.Spawn("hostapd", 1010), sched: host.Scheduler(), kernel: h.radio.Driver}
	h.iface = aidl.IfaceParams{
		Name: "wlan0", HwMode: aidl.HwModeParams{Enable80211N: true, MaxBandwidth: aidl.BandwidthAuto},
		Channels: []aidl.ChannelParams{{Band: band, Channel: channel}},
	}
	h.kernel.Country = "US"
	require.NoError(t, hostapd.StartHAL(h.proc, h.radio, host.Driver))
	framework := host.Open("system_server", bindertest.SystemUID)
	h.Binder = host.Get(framework, aidl.ServiceName)
	require.NoError(t, h.RegisterCallback(aidl.NewCallbackStub(framework, h)))
	return h
}

func (h *hotspot) add() {
	h.t.Helper()
	require.NoError(h.t, h.AddAccessPoint(h.iface, h.network))
	h.sched.Settle()
}

func TestHALClientsJoinWithEachSecurity(t *testing.T) {
	for encryption, akms := range map[aidl.Encryption][]dot11.AKM{
		aidl.EncryptionWPA2:          {dot11.AKMPSK},
		aidl.EncryptionSAETransition: {dot11.AKMPSK, dot11.AKMSAE},
		aidl.EncryptionSAE:           {dot11.AKMSAE},
		aidl.EncryptionOWE:           {dot11.AKMOWE},
	} {
		h := newHotspot(t, aidl.Band2GHz, 6)
		h.network.Encryption, h.network.Passphrase = encryption, passphrase
		h.add()
		assert.Equal(t, akms, h.kernel.AP.AKMs)
		assert.Equal(t, encryption == aidl.EncryptionSAE, h.beacon().Elements.RSNX()&frame.RSNXHashToElement != 0)
		for _, akm := range akms {
			c := h.newClient(akm).join()
			assert.True(t, c.connected())
			assert.Contains(t, h.joined, c.Addr)
		}
		for _, e := range h.sched.Recorder().Events() {
			assert.NotContains(t, e.Detail, passphrase)
		}
	}
}

func TestHALBeaconsSayWhatWasAskedFor(t *testing.T) {
	h := newHotspot(t, aidl.Band2GHz, 1)
	vendor := []byte{221, 4, 0, 0x17, 0xf2, 6}
	h.network = aidl.NetworkParams{
		SSID: "Lab", Hidden: true, Encryption: aidl.EncryptionWPA, Passphrase: passphrase, VendorElements: vendor,
	}
	h.add()
	assert.Equal(t, hostapd.HiddenEmpty, h.kernel.AP.Hidden)
	assert.True(t, h.kernel.AP.WPA)
	assert.Equal(t, dot11.CipherTKIP, h.kernel.AP.Group)
	assert.Contains(t, string(h.kernel.AP.Tail), string(vendor))
}

func TestHALTransitionModeIsWPA3On6GHz(t *testing.T) {
	h := newHotspot(t, aidl.Band6GHz, 37)
	h.network.Encryption, h.network.Passphrase = aidl.EncryptionSAETransition, passphrase
	require.ErrorContains(t, h.AddAccessPoint(h.iface, h.network), "6 GHz needs enable80211AX")
	h.iface.HwMode.Enable80211AX, h.iface.HwMode.Enable6GHzBand = true, true
	h.add()
	assert.Equal(t, []dot11.AKM{dot11.AKMSAE}, h.kernel.AP.AKMs)
	assert.Equal(t, aidl.Bandwidth20, h.infos[0].Bandwidth)
}

func TestHALWidthFollowsTheGenerationsAndTheLimit(t *testing.T) {
	for _, c := range []struct {
		ac, ax      bool
		limit, want aidl.Bandwidth
		generation  aidl.Generation
	}{
		{false, false, aidl.BandwidthAuto, aidl.Bandwidth20, aidl.Generation11N},
		{false, false, aidl.Bandwidth80, aidl.Bandwidth40, aidl.Generation11N},
		{true, false, aidl.BandwidthAuto, aidl.Bandwidth80, aidl.Generation11AC},
		{true, true, aidl.Bandwidth40, aidl.Bandwidth40, aidl.Generation11AX},
		{true, true, aidl.Bandwidth20, aidl.Bandwidth20, aidl.Generation11AX},
		{true, true, aidl.Bandwidth20NoHT, aidl.Bandwidth20NoHT, aidl.GenerationLegacy},
	} {
		h := newHotspot(t, aidl.Band5GHz, 40)
		h.iface.HwMode.Enable80211AC, h.iface.HwMode.Enable80211AX, h.iface.HwMode.MaxBandwidth = c.ac, c.ax, c.limit
		h.add()
		assert.Equal(t, c.want, h.infos[0].Bandwidth, c)
		assert.Equal(t, c.generation, h.infos[0].Generation, c)
	}
}

func TestHALNamesTheRuleThatForbidsAChannel(t *testing.T) {
	h := newHotspot(t, aidl.Band2GHz, 13)
	require.ErrorContains(t, h.AddAccessPoint(h.iface, h.network), "flags: DISABLED")
	assert.Zero(t, h.proc.Holdings().Sockets)
}

func TestHALReportsAChannelAfterItsCheckAndAfterRadar(t *testing.T) {
	h := newHotspot(t, aidl.Band5GHz, 52)
	h.add()
	assert.Empty(t, h.infos)
	h.proc.Sleep(61 * time.Second)
	require.Len(t, h.infos, 1)
	h.radio.Radar()
	h.proc.Sleep(time.Second)
	require.Len(t, h.infos, 2)
	assert.Equal(t, h.kernel.AP.Freq, h.infos[1].Freq)
	assert.NotEqual(t, h.infos[0].Freq, h.infos[1].Freq)
	assert.Zero(t, h.failed)
}

func TestHALAndControlSocketShareOneCore(t *testing.T) {
	h := newHotspot(t, aidl.Band2GHz, 6)
	idle := h.proc.Holdings()
	h.network.Encryption, h.network.Passphrase = aidl.EncryptionWPA2, passphrase
	h.add()
	const socket = netd.HostapdSocketDir + "/wlan0"
	for _, client := range []**ctrl.Client{&h.commands, &h.monitor} {
		var err error
		*client, err = ctrl.Open(h.proc.Host().Spawn("hostapd_cli", 0), socket, nil)
		require.NoError(t, err)
	}
	require.NoError(t, h.monitor.Attach())
	assert.Contains(t, h.request("STATUS"), "ssid[0]=Lab\n")

	c := h.newClient(dot11.AKMPSK).join()
	require.NoError(t, h.ForceClientDisconnect("wlan0", c.Addr, dot11.ReasonAPBusy))
	assert.Equal(t, dot11.ReasonAPBusy, c.reason(frame.KindDeauth))
	assert.Contains(t, h.events(), "AP-STA-DISCONNECTED "+c.Addr.String())

	assert.Equal(t, ctrl.OK, h.request("DISABLE"))
	assert.Equal(t, 1, h.failed)
	assert.Equal(t, ctrl.OK, h.request("ENABLE"))
	assert.Len(t, h.infos, 2)

	h.newClient(dot11.AKMPSK).join()
	require.NoError(t, h.RemoveAccessPoint("wlan0"))
	h.sched.Settle()
	assert.Nil(t, h.kernel.AP)
	assert.Equal(t, idle, h.proc.Holdings())
	_, err := os.Stat(h.proc.Host().Path(socket))
	assert.ErrorIs(t, err, os.ErrNotExist)
}

func TestHALTellsItsClientsOnSIGTERM(t *testing.T) {
	h := newHotspot(t, aidl.Band2GHz, 6)
	h.add()
	c := h.newClient(0).join()
	h.proc.Terminate()
	require.True(t, h.proc.WaitExit(time.Second))
	assert.Equal(t, dot11.ReasonDeauthLeaving, c.reason(frame.KindDeauth))
}
