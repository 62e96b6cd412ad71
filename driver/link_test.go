package driver_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
)

func TestALostRequestIsSentAgain(t *testing.T) {
	w := newWorld(t)
	w.Lose = func([]byte) bool { return len(w.sent(frame.KindAuth)) == 1 }
	w.phone.join()
	assert.Len(t, w.sent(frame.KindAuth), 3, "two requests and one answer")
}

func TestAReplayedPacketIsDropped(t *testing.T) {
	w := newWorld(t).secure()
	w.ap.send(w.phone.device.Addr(), "once")
	captured := w.Sent[len(w.Sent)-1].Bytes
	assert.NotContains(t, string(captured), "once")
	w.inject(captured)
	require.NoError(t, w.phone.DelKey(pairwiseKey(lab.BSSID).KeyID))
	require.NoError(t, w.phone.AddKey(pairwiseKey(lab.BSSID)))
	w.inject(captured)
	assert.Equal(t, []string{"once"}, w.phone.packets)
}

func TestInstallingAKeyAgainKeepsItsPacketNumber(t *testing.T) {
	w, key := newWorld(t).secure(), pairwiseKey(lab.BSSID)
	w.phone.send(lab.BSSID, "first")
	require.NoError(t, w.phone.AddKey(key))
	w.phone.send(lab.BSSID, "second")
	number, err := w.phone.KeySequence(key.KeyID)
	require.NoError(t, err)
	assert.EqualValues(t, 2, number)
	assert.Equal(t, []string{"first", "second"}, w.ap.packets)
}

func TestARetransmissionIsDeliveredOnce(t *testing.T) {
	w := newWorld(t)
	w.phone.join().send(lab.BSSID, "once")
	again := slices.Clone(w.Sent[len(w.Sent)-1].Bytes)
	again[1] |= byte(frame.Retry)
	w.inject(again)
	assert.Equal(t, []string{"once"}, w.ap.packets)
}

func TestOnlyAProtectedDeauthenticationEndsAProtectedLink(t *testing.T) {
	w := newWorld(t).secure()
	notice := frame.Deauth{Reason: dot11.ReasonAPBusy}.Append(frame.Management(frame.KindDeauth, w.phone.device.Addr(), lab.BSSID, lab.BSSID).Append(nil))
	w.inject(notice)
	assert.True(t, w.phone.device.HasCarrier())
	for cfg80211test.Await[cfg80211.MLMEFrame](t, w.phone.events).Step != cfg80211.UnprotectedDeauth {
		continue
	}
	_, err := w.ap.TxMgmt(0, notice, false)
	require.NoError(t, err)
	assert.Equal(t, cfg80211.Disconnected{Reason: dot11.ReasonAPBusy, ByAP: true}, cfg80211test.Await[cfg80211.Disconnected](t, w.phone.events))
}

func TestAClosedPortHoldsPacketsBack(t *testing.T) {
	w := newWorld(t)
	port := cfg80211.StationParams{Addr: w.phone.join().device.Addr(), Mask: cfg80211.Authorized}
	require.NoError(t, w.ap.ChangeStation(port))
	w.phone.send(lab.BSSID, "early")
	w.ap.send(port.Addr, "lost")
	assert.Empty(t, w.ap.packets)
	port.Set = cfg80211.Authorized
	require.NoError(t, w.ap.ChangeStation(port))
	w.ap.send(port.Addr, "open")
	assert.Equal(t, []string{"early"}, w.ap.packets)
	assert.Equal(t, []string{"open"}, w.phone.packets)
}

func TestAnAccessPointRelaysUnlessItIsolates(t *testing.T) {
	w := newWorld(t)
	other := newNode(t, w.ap.kernel, &w.Ether, dot11.MAC{2, 0, 0, 0, 0, 2}).join()
	w.phone.join().send(other.device.Addr(), "to one")
	w.phone.send(dot11.Broadcast(), "to all")
	assert.Equal(t, []string{"to all"}, w.ap.packets)
	require.NoError(t, w.ap.ChangeBSS(cfg80211.BSSParams{Isolate: new(true)}))
	w.phone.send(other.device.Addr(), "isolated")
	assert.Equal(t, []string{"to one", "to all"}, other.packets)
	assert.Empty(t, w.phone.packets, "its own broadcast does not come back")
}

func TestDataFromAStrangerIsReported(t *testing.T) {
	w := newWorld(t)
	require.NoError(t, w.ap.WatchSpuriousFrames(1))
	require.NoError(t, w.ap.DelStation(w.phone.join().device.Addr()))
	w.phone.kernel.Sleep(5 * time.Second) // within the next 30, the station's keep-alive gives it away
	assert.Equal(t, w.phone.device.Addr(), cfg80211test.Await[cfg80211.SpuriousFrame](t, w.ap.events).Peer)
}

func TestPacketsWaitForADozingStation(t *testing.T) {
	w := newWorld(t)
	require.NoError(t, w.phone.join().SetPowerSave(true))
	w.phone.kernel.Sleep(time.Second)
	assert.Greater(t, w.phone.module.Activity().Dozing, 800*time.Millisecond)
	w.ap.send(w.phone.device.Addr(), "to one")
	w.ap.send(dot11.Broadcast(), "to all")
	assert.Empty(t, w.phone.packets)
	w.phone.kernel.Sleep(210 * time.Millisecond) // a DTIM period
	assert.ElementsMatch(t, []string{"to one", "to all"}, w.phone.packets)
}

func TestLostBeaconsEndALinkOnlyIfPollsFailToo(t *testing.T) {
	w := newWorld(t)
	n := w.phone.join()
	w.Lose = func(bytes []byte) bool { return frame.Kind(bytes[0]) == frame.KindBeacon }
	cfg80211test.Await[cfg80211.BeaconsLost](t, n.events)
	n.kernel.Sleep(time.Minute)
	assert.True(t, n.device.HasCarrier())

	w.ap.radio.Detach()
	start := n.kernel.Now()
	assert.Equal(t, cfg80211.Disconnected{Reason: dot11.ReasonInactivity}, cfg80211test.Await[cfg80211.Disconnected](t, n.events))
	assert.Less(t, n.kernel.Now()-start, 2*time.Second)
}

func TestAnIdleStationTakesAnotherAddressWhileItIsUp(t *testing.T) {
	w, addr := newWorld(t), dot11.MAC{6, 1, 2, 3, 4, 5}
	n := w.phone
	require.NoError(t, n.Scan(cfg80211.ScanParams{Freqs: []dot11.Freq{lab.Freq}}))
	require.ErrorIs(t, n.device.SetAddr(addr), linux.EBUSY)
	n.kernel.Sleep(time.Second)
	require.NoError(t, n.device.SetAddr(addr))
	n.join()
	assert.Equal(t, addr, w.ap.Stations()[0].Addr)
	w.ap.send(addr, "hello")
	assert.Equal(t, []string{"hello"}, n.packets)
	assert.ErrorIs(t, n.device.SetAddr(dot11.MAC{6, 1}), linux.EBUSY)
	assert.ErrorIs(t, w.ap.device.SetAddr(dot11.MAC{6, 1}), linux.EBUSY)
	require.NoError(t, w.ap.StopAP())
	assert.ErrorIs(t, w.ap.device.SetAddr(dot11.MAC{6, 1}), linux.EOPNOTSUPP)
}

func TestAFastTransitionKeepsTheCountryUnlessItFails(t *testing.T) {
	w := newWorld(t)
	n := w.phone.join()
	require.NoError(t, n.core.SetCountry("DE"))
	cfg80211test.Await[cfg80211.DomainChanged](t, n.events)
	countryChanges := func() bool {
		target := cfg80211.Target{SSID: lab.SSID, BSSID: lab.BSSID, Freq: lab.Freq}
		require.NoError(t, n.Associate(target, cfg80211.AssocRequest{PrevBSSID: lab.BSSID}, cfg80211.Port{}, 0))
		n.kernel.Sleep(5 * time.Second)
		_, changed := cfg80211test.Take[cfg80211.DomainChanged](n.events)
		return changed
	}
	assert.False(t, countryChanges())
	assert.True(t, n.device.HasCarrier())
	w.ap.radio.Detach()
	assert.True(t, countryChanges())
}

func TestConnectFindsAnAccessPointThatIsSlowToAnswerProbes(t *testing.T) {
	for _, late := range []time.Duration{time.Millisecond, 40 * time.Millisecond, 80 * time.Millisecond} {
		w := newWorld(t)
		w.Lose = func(bytes []byte) bool { return frame.Kind(bytes[0]) == frame.KindProbeResponse }
		w.phone.kernel.Sleep(oneBeacon + late)
		assert.True(t, w.phone.join().device.HasCarrier())
	}
}
