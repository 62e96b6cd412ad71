package mac80211_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (n *node) trySwitch(to network, count uint8, quiet bool) error {
	during := n.network.beacon(n.addr)
	offset := len(during.Tail) + frame.SwitchCountAt
	during.Tail = frame.Elements(during.Tail).WithChannelSwitch(frame.ChannelSwitch{To: to.span, Count: count,
		Quiet: quiet})
	return n.SwitchChannel(cfg80211.ChannelSwitch{
		Channel: to.channel(), Count: count, Quiet: quiet,
		During: during, After: to.beacon(n.addr), CountOffsets: []uint16{uint16(offset)},
	})
}

func TestAStationFollowsASwitchWithItsLink(t *testing.T) {
	to := network{span: around(5745, dot11.Width80), generation: vht}
	w := joined(t, network{span: phy.Span{Primary: 5180}, generation: vht})
	w.addPairwise(dot11.CipherCCMP)
	require.NoError(t, w.ap.trySwitch(to, 3, false))
	assert.ErrorIs(t, w.ap.trySwitch(wide, 3, false), linux.EBUSY)
	assert.ErrorIs(t, w.ap.ChangeBeacon(wide.beacon(w.ap.addr)), linux.EBUSY)
	var counts []uint8
	w.tamper = func(f frame.Frame, bytes []byte) []byte {
		elements := frame.Elements(f.Body[min(frame.BeaconFixedLen, len(f.Body)):])
		if announced, ok := elements.ChannelSwitch(dot11.Band5GHz); ok {
			counts = append(counts, announced.Count)
		}
		return bytes
	}
	w.kernel.Sleep(5 * time.Second)
	assert.Equal(t, []uint8{2, 1}, counts)
	for end, count := range map[*node]uint8{w.ap: 3, w.phone: 2} {
		want := []cfg80211.ChannelSwitched{{Channel: to.channel(), Pending: true, Count: count},
			{Channel: to.channel()}}
		assert.Equal(t, want, all[cfg80211.ChannelSwitched](end))
		assert.Equal(t, to.channel(), end.hw.config.Channel)
	}
	assert.Equal(t, dot11.Width80, w.agreedRate().Width)
	assert.Empty(t, all[cfg80211.BeaconsLost](w.phone))
	require.Len(t, w.phone.ScanResults(), 1)
	assert.EqualValues(t, 5745, w.phone.ScanResults()[0].Freq)
}

func TestAQuietSwitchHoldsPacketsForTheNewChannel(t *testing.T) {
	w := joined(t, modern)
	require.NoError(t, w.ap.trySwitch(network{span: phy.Span{Primary: 2412}, generation: ht}, 5, true))
	w.kernel.Sleep(2 * beaconInterval)
	w.phone.send(w.ap.addr, "up")
	assert.Empty(t, w.frames(frame.KindQoSData))
	w.kernel.Sleep(time.Second)
	assert.Equal(t, []string{"up"}, w.ap.packets)
	assert.EqualValues(t, 2412, w.lastData().tx.Freq)
}

func TestAStationLeavesRatherThanFollowToAChannelThatItMayNotUse(t *testing.T) {
	w := newWorld(t)
	require.NoError(t, w.phone.core.SetCountry("US"))
	w.ap.start(modern)
	w.phone.join(cfg80211.AssocRequest{})
	require.NoError(t, w.ap.trySwitch(network{span: phy.Span{Primary: 2472}, generation: ht}, 5, false))
	assert.Equal(t, dot11.ReasonInactivity, await[cfg80211.Disconnected](w.phone).Reason)
}

func TestAStationThatAnotherInterfaceHoldsBackLeavesAsIfOutOfRange(t *testing.T) {
	w := joined(t, modern)
	require.NoError(t, w.phone.sibling("wlan1", cfg80211.AP).tryStart(modern))
	require.NoError(t, w.ap.trySwitch(network{span: phy.Span{Primary: 2412}, generation: ht}, 3, false))
	assert.Equal(t, dot11.ReasonInactivity, await[cfg80211.Disconnected](w.phone).Reason)
}

func TestInterfacesOfOneRadioSwitchTogetherOrNotAtAll(t *testing.T) {
	to := network{span: phy.Span{Primary: 2412}, generation: ht}
	for _, together := range []bool{true, false} {
		w := newWorld(t)
		w.ap.start(modern)
		second := w.ap.sibling("wlan1", cfg80211.AP)
		assert.ErrorIs(t, second.tryStart(to), linux.EBUSY)
		require.NoError(t, second.tryStart(modern))
		require.NoError(t, w.ap.trySwitch(to, 2, false))
		want := modern.channel()
		if together {
			require.NoError(t, second.trySwitch(to, 4, false))
			want = to.channel()
		}
		w.kernel.Sleep(time.Second)
		assert.Equal(t, want, w.ap.hw.config.Channel)
		assert.Equal(t, want, second.Info().Channel)
		assert.Equal(t, together, w.ap.device.HasCarrier())
	}
}

func TestTheContextIsAsWideAsItsWidestUser(t *testing.T) {
	w := newWorld(t)
	w.ap.start(network{span: phy.Span{Primary: 5180}, generation: ht})
	second := w.ap.sibling("wlan1", cfg80211.AP)
	require.NoError(t, second.tryStart(wide))
	assert.Equal(t, wide.channel(), w.ap.hw.config.Channel)
	require.NoError(t, second.StopAP())
	assert.Equal(t, dot11.Width20, w.ap.hw.config.Channel.Width)
}

var shared = network{span: around(5260, dot11.Width40), generation: ht}

func radarKinds(n *node) (kinds []cfg80211.RadarKind) {
	for _, event := range all[cfg80211.RadarEvent](n) {
		kinds = append(kinds, event.Kind)
	}
	return kinds
}

func TestARadarChannelIsCheckedWatchedAndThenAvoided(t *testing.T) {
	w := newWorld(t)
	assert.ErrorIs(t, w.ap.tryStart(shared), linux.EINVAL)
	assert.ErrorIs(t, w.ap.StartCAC(wide.channel()), linux.EINVAL, "no radar there")
	require.NoError(t, w.ap.StartCAC(shared.channel()))
	assert.ErrorIs(t, w.ap.StartCAC(shared.channel()), linux.EBUSY)
	w.kernel.Sleep(59 * time.Second)
	assert.True(t, w.ap.hw.config.Radar)
	assert.ErrorIs(t, w.ap.tryStart(shared), linux.EINVAL)
	w.kernel.Sleep(time.Hour) // under ETSI's rules a check stays good
	assert.Equal(t, []cfg80211.RadarKind{cfg80211.CACFinished}, radarKinds(w.ap))
	assert.Nil(t, w.ap.hw.beacon.Bytes)

	w.ap.start(shared)
	assert.True(t, w.ap.hw.config.Radar)
	w.ap.hw.device.RadarDetected()
	assert.Equal(t, cfg80211.RadarEvent{Channel: shared.channel()}, await[cfg80211.RadarEvent](w.ap))
	require.NoError(t, w.ap.trySwitch(wide, 5, true))
	w.kernel.Sleep(29 * time.Minute)
	assert.False(t, w.ap.hw.config.Radar)
	assert.Equal(t, cfg80211.DFSUnavailable, w.ap.core.Channel(0, 5280).DFS)
	assert.ErrorIs(t, w.ap.trySwitch(shared, 5, false), linux.EINVAL)
	w.kernel.Sleep(2 * time.Minute)
	assert.Equal(t, []cfg80211.RadarKind{cfg80211.NOPFinished, cfg80211.NOPFinished}, radarKinds(w.ap))
	assert.Equal(t, cfg80211.DFSUsable, w.ap.core.Channel(0, 5280).DFS)
}

func TestACheckEndsEarlyWithRadarOrItsInterface(t *testing.T) {
	w := newWorld(t)
	require.NoError(t, w.ap.StartCAC(shared.channel()))
	require.NoError(t, w.ap.device.SetUp(false))
	require.NoError(t, w.ap.device.SetUp(true))
	require.NoError(t, w.ap.StartCAC(shared.channel()))
	w.ap.hw.device.RadarDetected()
	w.kernel.Sleep(2 * time.Minute)
	assert.Equal(t, []cfg80211.RadarKind{
		cfg80211.CACAborted, cfg80211.CACAborted, cfg80211.RadarDetected,
	}, radarKinds(w.ap))
	assert.Zero(t, w.ap.hw.config.Channel)
	assert.ErrorIs(t, w.ap.StartCAC(shared.channel()), linux.EINVAL)
}

func TestUnderTheFCCsRulesACheckLastsOnlyWhileItsChannelIsUsed(t *testing.T) {
	w := newWorld(t)
	require.NoError(t, w.ap.core.SetCountry("US"))
	require.NoError(t, w.ap.StartCAC(shared.channel()))
	w.kernel.Sleep(61 * time.Second)
	w.ap.start(shared)
	w.kernel.Sleep(time.Minute)
	radarKinds(w.ap)
	require.NoError(t, w.ap.StopAP())
	w.kernel.Sleep(3 * time.Second)
	assert.Equal(t, []cfg80211.RadarKind{cfg80211.PreCACExpired, cfg80211.PreCACExpired}, radarKinds(w.ap))
	assert.ErrorIs(t, w.ap.tryStart(shared), linux.EINVAL)
}

func TestAnAssumedCheckHoldsUntilRadarIsReported(t *testing.T) {
	w := newWorld(t)
	w.ap.core.AssumeChecked(shared.span.Channels()...)
	require.NoError(t, w.ap.core.SetCountry("US"))
	require.NoError(t, w.ap.tryStart(shared))
	require.NoError(t, w.ap.ReportRadar(shared.channel()))
	require.NoError(t, w.ap.StopAP())
	w.kernel.Sleep(time.Hour)
	assert.ErrorIs(t, w.ap.tryStart(shared), linux.EINVAL)
}
