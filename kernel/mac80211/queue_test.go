package mac80211_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func publicAction(from, to dot11.MAC, text string) []byte {
	header := frame.Management(frame.KindAction, to, from, dot11.Broadcast())
	return frame.Frame{Header: header, Body: append([]byte{byte(frame.CategoryPublic)}, text...)}.Bytes()
}

func TestErrandsTakeTheRadioInTurn(t *testing.T) {
	w := newWorld(t)
	n, start := w.phone, w.kernel.Now()
	require.NoError(t, n.Scan(cfg80211.ScanParams{Freqs: []dot11.Freq{2412}}))
	for _, freq := range []dot11.Freq{2437, 2437, 2462} {
		_, err := n.RemainOnChannel(freq, time.Second)
		require.NoError(t, err)
	}
	var log []string
	for range 6 {
		e := await[cfg80211.StayChanged](n)
		log = append(log, fmt.Sprint(e.Cookie, e.Ended, w.kernel.Now()-start))
	}
	assert.Equal(t, []string{
		"1 false 110ms", "2 false 110ms", "1 true 1.11s", "2 true 1.11s", "3 false 1.11s", "3 true 2.11s",
	}, log)
	assert.EqualValues(t, 2462, n.hw.listening, "in case it is asked for more")
	w.kernel.Sleep(21 * time.Millisecond)
	assert.Zero(t, n.hw.listening)
}

func TestAStayIsAnnouncedAfterItsCookie(t *testing.T) {
	n := newWorld(t).phone
	cookie, err := n.RemainOnChannel(2437, time.Second)
	require.NoError(t, err)
	assert.Empty(t, all[cfg80211.StayChanged](n))
	assert.Equal(t, cookie, await[cfg80211.StayChanged](n).Cookie)
}

func TestAnErrandCanBeCalledOffWhileItWaits(t *testing.T) {
	w := newWorld(t)
	n := w.phone
	cookie, err := n.RemainOnChannel(2437, time.Second)
	require.NoError(t, err)
	require.NoError(t, n.Scan(cfg80211.ScanParams{Freqs: []dot11.Freq{2412}}))
	assert.Nil(t, n.hw.scan)
	require.NoError(t, n.AbortScan())
	assert.Equal(t, cfg80211.ScanAborted, all[cfg80211.ScanChanged](n)[1].State)

	_, err = n.SendFrame(cfg80211.MgmtFrame{Freq: 2462, OffChannel: true, Frame: publicAction(n.addr, w.ap.addr, "hi")},
		true)
	require.NoError(t, err)
	require.NoError(t, n.device.SetUp(false))
	assert.False(t, await[cfg80211.TxStatus](n).Acked)
	assert.Zero(t, n.hw.listening)
	assert.Empty(t, w.sent)
	assert.ErrorIs(t, n.CancelStay(cookie), linux.ENOENT)
}

func TestADeviceWithoutANetdevTalksToAStranger(t *testing.T) {
	w := joined(t, plain)
	bare := w.newNode(cfg80211.Station).sibling("p2p", cfg80211.P2PDevice)
	assert.Nil(t, bare.device)
	assert.Zero(t, bare.Info().Index)
	_, err := bare.RemainOnChannel(2462, time.Second)
	assert.ErrorIs(t, err, linux.ENETDOWN)
	require.NoError(t, bare.SetRunning(true))
	require.NoError(t, bare.RegisterFrame(uint16(frame.KindAction), nil, 7))
	_, err = bare.RemainOnChannel(2462, time.Second)
	require.NoError(t, err)

	question := cfg80211.MgmtFrame{Freq: 2462, Frame: publicAction(w.phone.addr, bare.addr, "anybody?")}
	_, err = w.phone.SendFrame(question, true)
	assert.ErrorIs(t, err, linux.EBUSY, "unless it may leave its channel")
	question.OffChannel, question.Wait, question.NoCCK = true, 50*time.Millisecond, true
	_, err = w.phone.SendFrame(question, true)
	require.NoError(t, err)
	assert.True(t, await[cfg80211.TxStatus](w.phone).Acked)
	assert.Equal(t, question.Frame[frame.HeaderLen:], await[cfg80211.FrameReceived](bare).Frame[frame.HeaderLen:])
	assert.EqualValues(t, 6000, w.last(frame.KindAction).tx.Rate.Kbps)
	assert.True(t, await[cfg80211.StayChanged](w.phone).ForFrame)

	require.NoError(t, bare.Remove())
	assert.Len(t, bare.core.Interfaces(), 1)
	assert.Zero(t, bare.hw.listening)
}

func TestAProbeRequestListsWhatItMay(t *testing.T) {
	w := newWorld(t)
	probe := func(params cfg80211.ScanParams) frame.Elements {
		params.Freqs, params.SSIDs = []dot11.Freq{5180}, []dot11.SSID{""}
		require.NoError(t, w.phone.Scan(params))
		w.kernel.Sleep(time.Second)
		return w.last(frame.KindProbeRequest).Body
	}
	own := frame.Elements{}.With(frame.IDExtendedCapabilities, 0).With(frame.IDVendor, 0, 0x50, 0xf2, 4)
	assert.Equal(t, []frame.ElementID{
		frame.IDSSID, frame.IDRates, frame.IDHTCapabilities, frame.IDExtendedCapabilities, frame.IDVHTCapabilities,
		frame.IDExtension, frame.IDVendor,
	}, order(probe(cfg80211.ScanParams{IEs: own})))
	masks := []cfg80211.RateMask{{Band: dot11.Band5GHz, Legacy: []cfg80211.Rate{60, 240}}}
	assert.Equal(t, frame.Elements{}.WithSSID("").WithRates([]frame.Rate{12, 48}),
		probe(cfg80211.ScanParams{Flags: cfg80211.ScanMinimalProbes, Rates: masks}))
}
