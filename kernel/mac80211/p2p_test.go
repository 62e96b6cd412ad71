package mac80211_test

import (
	"encoding/binary"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// newGroup returns a world whose two ends are those of a Wi-Fi Direct group.
func newGroup(t *testing.T) *world {
	w := newWorld(t)
	require.NoError(t, w.ap.SetType(cfg80211.P2PGO))
	require.NoError(t, w.phone.SetType(cfg80211.P2PClient))
	w.ap.start(plain)
	w.phone.join(cfg80211.AssocRequest{})
	return w
}

func TestAGroupIsAnAccessPointAndAStation(t *testing.T) {
	w := newGroup(t)
	w.phone.send(w.ap.addr, "up")
	w.ap.send(w.phone.addr, "down")
	assert.Equal(t, []string{"up"}, w.ap.packets)
	assert.Equal(t, []string{"down"}, w.phone.packets)
	assert.Equal(t, cfg80211.P2PGO, w.ap.Info().Type)
	assert.ErrorIs(t, w.phone.SetFourAddress(true), linux.EOPNOTSUPP)
	assert.ErrorIs(t, w.phone.RegisterFrame(uint16(frame.KindAuth), []byte{3, 0}, 2), linux.EINVAL)
}

func TestDiscoveryHearsOnTheGroupsChannel(t *testing.T) {
	w := newGroup(t)
	device := w.ap.sibling("p2p-dev", cfg80211.P2PDevice)
	assert.Equal(t, dot11.MAC{0x42, 0, 0, 0, 0, 0}, device.addr)
	require.NoError(t, device.SetRunning(true))
	require.NoError(t, device.RegisterFrame(uint16(frame.KindAction), nil, 7))
	assert.ErrorIs(t, w.ap.sibling("second", cfg80211.P2PDevice).SetRunning(true), linux.EBUSY)

	_, err := w.phone.SendFrame(cfg80211.MgmtFrame{Frame: publicAction(w.phone.addr, device.addr, "hi")}, true)
	require.NoError(t, err)
	assert.Equal(t, device.addr, dot11.MAC(await[cfg80211.FrameReceived](device).Frame[4:]))
}

// absent returns a network whose beacon announces absences of 30 ms, every 100 ms from start.
func absent(count uint8, start time.Duration) network {
	const noticeOfAbsence = 12
	attribute := []byte{noticeOfAbsence, 15, 0, count, 0, count}
	for _, d := range []time.Duration{30 * time.Millisecond, 100 * time.Millisecond, start} {
		attribute = binary.LittleEndian.AppendUint32(attribute, uint32(d.Microseconds()))
	}
	n := plain
	n.extra = frame.Elements{}.WithVendor(frame.VendorP2P, attribute...)
	return n
}

func TestFramesWaitWhileTheOwnerIsAbsent(t *testing.T) {
	w := newGroup(t)
	start := w.kernel.Now().Truncate(time.Second) + 2*time.Second
	w.ap.change(absent(2, start))
	// delays returns how long a packet takes each way, when it is sent that long after the start.
	delays := func(after time.Duration) (up, down time.Duration) {
		w.kernel.Sleep(start + after - w.kernel.Now())
		w.ap.device.OnReceive(func([]byte) { up = w.kernel.Now() - start - after })
		w.phone.device.OnReceive(func([]byte) { down = w.kernel.Now() - start - after })
		w.phone.send(w.ap.addr, "up")
		w.ap.send(w.phone.addr, "down")
		w.kernel.Sleep(35 * time.Millisecond)
		return up, down - time.Millisecond // each send lets one pass
	}
	for _, c := range []struct{ after, up, down time.Duration }{
		{-50, 0, 0}, {10, 20, 19}, {50, 0, 0}, {125, 5, 4}, {210, 0, 0},
	} {
		up, down := delays(c.after * time.Millisecond)
		assert.Equal(t, []time.Duration{c.up * time.Millisecond, c.down * time.Millisecond}, []time.Duration{up, down},
			"at %d ms", c.after)
	}
}

func TestAnAbsenceEndsWithItsNoticeAndBindsOnlyAGroup(t *testing.T) {
	forEver := absent(255, 0)
	binary.LittleEndian.PutUint32(forEver.extra[len(forEver.extra)-12:], 100_000) // as long as its interval
	w := newGroup(t)
	w.ap.change(forEver)
	w.phone.send(w.ap.addr, "patient")
	w.kernel.Sleep(time.Second)
	assert.Empty(t, w.ap.packets)
	w.ap.change(plain)
	assert.Equal(t, []string{"patient"}, w.ap.packets)

	w = joined(t, forEver)
	w.ap.change(forEver)
	w.phone.send(w.ap.addr, "at once")
	assert.Equal(t, []string{"at once"}, w.ap.packets)
}

func TestARadioHasAsManyChannelsAsContexts(t *testing.T) {
	w := newWorld(t)
	w.ap.start(plain)
	hardware := describe()
	hardware.ExtraChannels = 1
	w.phone = w.newNodeOf(hardware, cfg80211.Station).join(cfg80211.AssocRequest{})
	home, both := w.ap, w.phone

	owner, third := both.sibling("p2p0", cfg80211.P2PGO), both.sibling("p2p1", cfg80211.P2PGO)
	owner.start(wide)
	assert.Equal(t, []cfg80211.ChannelDef{wide.channel()}, both.hw.config.Others)
	assert.ErrorIs(t, third.tryStart(network{span: around(2462, dot11.Width20)}), linux.EBUSY)
	require.NoError(t, third.tryStart(plain), "it can share a context")
	require.NoError(t, third.StopAP())

	w.ap = owner
	client := w.newNode(cfg80211.P2PClient).join(cfg80211.AssocRequest{})
	client.send(owner.addr, "on 5 GHz")
	home.send(both.addr, "on 2.4 GHz")
	assert.Equal(t, []string{"on 5 GHz"}, owner.packets)
	assert.Equal(t, []string{"on 2.4 GHz"}, both.packets)

	require.NoError(t, both.Disconnect(dot11.ReasonDeauthLeaving, 0))
	assert.Equal(t, wide.channel(), both.hw.config.Channel)
	assert.Empty(t, both.hw.config.Others)
}

func TestARadioListensBeforeItSpeaksOnANewChannel(t *testing.T) {
	w := joined(t, plain)
	waited := func(freq dot11.Freq) time.Duration {
		start := w.kernel.Now()
		_, err := w.phone.SendFrame(cfg80211.MgmtFrame{
			Freq: freq, OffChannel: true, Wait: time.Second, Frame: publicAction(w.phone.addr, stranger, "hi"),
		}, true)
		require.NoError(t, err)
		await[cfg80211.TxStatus](w.phone)
		return w.kernel.Now() - start
	}
	assert.Equal(t, 20*time.Millisecond, waited(2462))
	_, err := w.phone.RemainOnChannel(2412, time.Second)
	require.NoError(t, err)
	assert.Zero(t, waited(2462), "it is there already, whatever else is waiting")
	assert.Zero(t, waited(2437), "that is its network's")
}

func TestAStationJoinsANetworkThatAnotherSpeaksFor(t *testing.T) {
	w := newWorld(t)
	own := frame.Elements{}.With(frame.IDNontransmitted, 1, 0).WithSSID("Guest").With(frame.IDBSSIDIndex, 1)
	host := plain
	host.extra = frame.Elements{}.With(frame.IDMultipleBSSID, append([]byte{1}, frame.Elements{}.With(0, own...)...)...)
	w.ap.start(host)
	// The guest network answers, but its own beacons never arrive.
	info, err := w.ap.core.AddInterface(0, cfg80211.InterfaceParams{
		Name: "guest", Type: cfg80211.AP, Addr: dot11.MAC{2, 0, 0, 0, 0, 1},
	})
	require.NoError(t, err)
	guest := w.ap.open(info)
	guest.start(plain)
	w.tamper = func(f frame.Frame, bytes []byte) []byte {
		if f.Kind == frame.KindBeacon && f.Addr2 == guest.addr {
			return nil
		}
		return bytes
	}
	w.phone.scan(2437)
	require.NoError(t, w.phone.Connect(cfg80211.Target{SSID: "Guest"}, cfg80211.AssocRequest{}, cfg80211.Port{}))
	assert.Equal(t, guest.addr, await[cfg80211.ConnectResult](w.phone).BSSID)

	w.kernel.Sleep(20 * beaconInterval)
	assert.Contains(t, w.phone.hw.config.BSSIDs, w.ap.addr)
	assert.EqualValues(t, 20, w.phone.Stations()[0].Beacons)
	assert.Empty(t, all[cfg80211.BeaconsLost](w.phone))
}
