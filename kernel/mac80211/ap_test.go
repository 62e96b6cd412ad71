package mac80211_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// fromDozer returns a frame by which the station says, or shows, that it dozes.
func (w *world) fromDozer(kind frame.Kind, tid uint16) frame.Frame {
	return frame.Frame{Header: frame.Header{
		Kind: kind, Flags: frame.ToDS | frame.PowerSave, Addr1: w.ap.addr, Addr2: w.phone.addr, Addr3: w.ap.addr,
		QoS: tid,
	}}
}

func (w *world) announced() bool {
	w.kernel.Sleep(beaconInterval)
	return frame.Elements(w.ap.hw.beacon.Bytes[frame.HeaderLen+frame.BeaconFixedLen:]).HasTrafficFor(1)
}

func TestAPollFetchesOneHeldFrame(t *testing.T) {
	w := joined(t, plain)
	w.inject(w.fromDozer(frame.KindNull, 0))
	w.ap.send(w.phone.addr, "one")
	cookie, err := w.ap.TxMgmt(0, w.action(w.ap, w.phone, 0xaa, 0).Bytes(), true)
	require.NoError(t, err)
	assert.True(t, w.announced())
	assert.Empty(t, w.phone.packets)

	poll := w.fromDozer(frame.KindPSPoll, 0)
	w.inject(poll)
	assert.Equal(t, []string{"one"}, w.phone.packets)
	assert.NotZero(t, w.lastData().Flags&frame.MoreData)
	assert.Empty(t, all[cfg80211.TxStatus](w.ap), "an Action frame waits too")
	w.inject(poll)
	assert.Equal(t, cookie, await[cfg80211.TxStatus](w.ap).Cookie)
	assert.False(t, w.announced())
	w.inject(poll)
	assert.Equal(t, w.phone.addr, w.last(frame.KindNull).Addr1, "there is nothing more")
}

func TestATriggerStartsAServicePeriod(t *testing.T) {
	const voice, voiceQueue, endOfService = 48, 1, 0x10
	w := joined(t, network{span: plain.span, uapsd: &cfg80211.UAPSD{Queues: voiceQueue, MaxFrames: 2}})
	w.inject(w.fromDozer(frame.KindNull, 0))
	for range 3 {
		w.ap.send(w.phone.addr, withDSCP(voice))
	}
	assert.False(t, w.announced(), "the station asks for these by itself")
	w.ap.send(w.phone.addr, withDSCP(0))
	assert.True(t, w.announced())

	var served []int
	for _, tid := range []uint16{0, 6, 6, 6} {
		w.inject(w.fromDozer(frame.KindQoSNull, tid))
		served = append(served, len(w.phone.packets))
	}
	assert.Equal(t, []int{0, 2, 3, 3}, served)
	var ends []bool
	for _, f := range w.frames(frame.KindQoSData, frame.KindQoSNull) {
		ends = append(ends, f.QoS&endOfService != 0)
	}
	assert.Equal(t, []bool{false, true, true, true}, ends)
}

func TestAHeldFrameOfAStationThatIsRemovedFails(t *testing.T) {
	w := joined(t, plain)
	w.inject(w.fromDozer(frame.KindNull, 0))
	_, err := w.ap.ProbeClient(w.phone.addr)
	require.NoError(t, err)
	require.NoError(t, w.ap.DelStation(w.phone.addr))
	assert.False(t, await[cfg80211.ProbeResult](w.ap).Acked)
	assert.False(t, w.announced())
}

func TestAVLANKeepsItsStationsApart(t *testing.T) {
	w := joined(t, plain)
	guest, vlan := w.newNode(cfg80211.Station).join(cfg80211.AssocRequest{}), w.ap.sibling("vlan", cfg80211.APVLAN)
	require.NoError(t, w.ap.ChangeStation(cfg80211.StationParams{Addr: guest.addr, VLAN: vlan.Info().ID}))
	w.addGroup(dot11.CipherCCMP, 1)
	w.addPairwise(dot11.CipherCCMP)
	own := newKey(dot11.CipherCCMP, 1, dot11.MAC{})
	own.Data[0]++
	for _, step := range []error{
		vlan.AddKey(own), vlan.SetDefaultKey(1), guest.AddKey(own),
		w.ap.AddKey(newKey(dot11.CipherCCMP, 0, guest.addr)), guest.AddKey(newKey(dot11.CipherCCMP, 0, w.ap.addr)),
	} {
		require.NoError(t, step)
	}
	w.ap.send(dot11.Broadcast(), "for the house")
	vlan.send(dot11.Broadcast(), "for guests")
	guest.send(w.phone.addr, "across")
	assert.Equal(t, []string{"for the house"}, w.phone.packets)
	assert.Equal(t, []string{"for guests"}, guest.packets)
	assert.Equal(t, []string{"across"}, vlan.packets, "only the host could pass it on")
	assert.Empty(t, w.ap.packets)
	require.Len(t, vlan.Stations(), 1)
	assert.True(t, w.ap.Stations()[1].VLAN)

	require.NoError(t, w.ap.StopAP())
	assert.Empty(t, vlan.Stations())
	assert.False(t, vlan.device.HasCarrier())
	require.NoError(t, w.ap.device.SetUp(false))
	assert.False(t, vlan.device.IsUp())
	assert.ErrorIs(t, vlan.device.SetUp(true), linux.ENOLINK)
}

func TestFourAddressesCarryTheHostsBehindABridge(t *testing.T) {
	printer, server := dot11.MAC{2, 1}, dot11.MAC{2, 2}
	w := joined(t, plain)
	require.NoError(t, w.ap.WatchSpuriousFrames(2))
	w.phone.sendFrom(printer, server, "three addresses cannot")
	require.NoError(t, w.phone.SetFourAddress(true))
	assert.Equal(t, cfg80211.SpuriousFrame{Peer: w.phone.addr, FourAddress: true}, await[cfg80211.SpuriousFrame](w.ap))
	w.phone.sendFrom(printer, server, "too early")

	wire := w.ap.sibling("wire", cfg80211.APVLAN)
	require.NoError(t, wire.SetFourAddress(true))
	require.NoError(t, w.ap.ChangeStation(cfg80211.StationParams{Addr: w.phone.addr, VLAN: wire.Info().ID}))
	w.phone.sendFrom(printer, server, "up")
	sent := w.lastData()
	assert.Equal(t, []dot11.MAC{w.ap.addr, w.phone.addr, server, printer},
		[]dot11.MAC{sent.Addr1, sent.Addr2, sent.Addr3, sent.Addr4})
	wire.sendFrom(server, printer, "down")
	wire.sendFrom(server, dot11.Broadcast(), "to all")

	other := w.newNode(cfg80211.Station).join(cfg80211.AssocRequest{})
	w.ap.send(dot11.Broadcast(), "a second copy")
	assert.Empty(t, w.ap.packets)
	assert.Equal(t, []string{"up"}, wire.packets)
	assert.Equal(t, []string{"down", "to all"}, w.phone.packets)
	assert.ErrorIs(t, w.ap.ChangeStation(cfg80211.StationParams{Addr: other.addr, VLAN: wire.Info().ID}), linux.EBUSY)
	assert.ErrorIs(t, w.ap.SetFourAddress(true), linux.EOPNOTSUPP)
}

func TestAGroupPacketCanGoToEachStationAlone(t *testing.T) {
	w := joined(t, plain)
	other := w.newNode(cfg80211.Station).join(cfg80211.AssocRequest{})
	require.NoError(t, w.ap.SetMulticastToUnicast(true))
	w.phone.send(dot11.Broadcast(), "hello")
	assert.Equal(t, other.addr, w.lastData().Addr1)
	assert.Len(t, w.frames(frame.KindData, frame.KindQoSData), 2, "none for its sender")
	assert.Equal(t, []string{"hello"}, other.packets)
}

func TestWhatTheAssociationSettledCannotBeChanged(t *testing.T) {
	w := joined(t, plain)
	assert.ErrorIs(t, w.ap.ChangeStation(cfg80211.StationParams{Addr: w.phone.addr, Rates: []byte{2}}), linux.EINVAL)
	assert.ErrorIs(t, w.ap.ChangeStation(cfg80211.StationParams{Addr: w.phone.addr, AID: 9}), linux.EINVAL)
}

func TestAStationThatStopsAcknowledgingIsReported(t *testing.T) {
	w := joined(t, plain)
	lose := func(packets int) []cfg80211.PacketsLost {
		w.tamper = func(frame.Frame, []byte) []byte { return nil }
		for range packets {
			w.ap.send(w.phone.addr, "lost")
		}
		w.tamper = nil
		return all[cfg80211.PacketsLost](w.ap)
	}
	assert.Empty(t, lose(60), "a fade of under a second")
	w.ap.send(w.phone.addr, "acknowledged")
	w.kernel.Sleep(2 * time.Second)
	assert.Empty(t, lose(49))
	assert.Equal(t, []cfg80211.PacketsLost{{Peer: w.phone.addr, Count: 50}}, lose(1))
	assert.Empty(t, lose(49), "the count starts over")
}

func TestTheBridgeIsToldWhereAStationIs(t *testing.T) {
	w := joined(t, plain)
	assert.Equal(t, []dot11.MAC{w.phone.addr}, w.ap.updates)
	assert.Empty(t, w.phone.updates)

	stranger, vlan := dot11.MAC{2, 9}, w.ap.sibling("vlan", cfg80211.APVLAN)
	require.NoError(t, w.ap.AddStation(cfg80211.StationParams{Addr: stranger, AID: 9}))
	for _, addr := range []dot11.MAC{stranger, w.phone.addr, w.phone.addr} {
		require.NoError(t, w.ap.ChangeStation(cfg80211.StationParams{Addr: addr, VLAN: vlan.Info().ID}))
	}
	assert.Equal(t, []dot11.MAC{w.phone.addr}, vlan.updates, "anybody can claim an address before the handshake")
	assert.Len(t, w.ap.updates, 1)
}

func TestAHeldFrameWaitsForTwoListenIntervalsOrTenSeconds(t *testing.T) {
	for listenInterval, patience := range map[uint16]time.Duration{5: 10 * time.Second, 100: 200 * beaconInterval} {
		w := joined(t, plain)
		params := cfg80211.StationParams{Addr: w.phone.addr, ListenInterval: listenInterval}
		require.NoError(t, w.ap.ChangeStation(params))
		w.inject(w.fromDozer(frame.KindNull, 0))
		_, err := w.ap.ProbeClient(w.phone.addr)
		require.NoError(t, err)
		w.kernel.Sleep(patience - 2*beaconInterval)
		assert.True(t, w.announced())
		assert.Empty(t, all[cfg80211.ProbeResult](w.ap))

		w.kernel.Sleep(2 * beaconInterval)
		assert.False(t, w.announced())
		assert.False(t, await[cfg80211.ProbeResult](w.ap).Acked)
	}
}

func TestABridgeTakesAStationOnlyWithFourAddresses(t *testing.T) {
	w := newWorld(t)
	assert.ErrorIs(t, w.phone.device.SetBridged(true), linux.EOPNOTSUPP)
	require.NoError(t, w.phone.SetFourAddress(true))
	require.NoError(t, w.phone.device.SetBridged(true))
	assert.ErrorIs(t, w.phone.SetFourAddress(false), linux.EBUSY)
	require.NoError(t, w.phone.SetType(cfg80211.AP))
	assert.False(t, w.phone.Info().FourAddress)
	assert.ErrorIs(t, w.phone.SetType(cfg80211.Station), linux.EBUSY)
	require.NoError(t, w.phone.device.SetBridged(false))
	assert.NoError(t, w.phone.SetType(cfg80211.Station))
}
