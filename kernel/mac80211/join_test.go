package mac80211_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func TestAStationHasItsChannelFromAuthenticationUntilItGivesUp(t *testing.T) {
	w := newWorld(t)
	w.ap.start(wide)
	w.phone.scan(wide.span.Primary)
	target := cfg80211.Target{SSID: "Lab", Freq: wide.span.Primary, BSSID: w.ap.addr}
	require.NoError(t, w.phone.Authenticate(target, cfg80211.AuthRequest{}))
	w.settle()
	assert.Equal(t, wide.channel(), w.phone.Info().Channel)
	w.kernel.Sleep(time.Minute)
	assert.Zero(t, w.phone.Info().Channel)
}

func TestAnAccessPointMayConfirmBeforeTheStationDoes(t *testing.T) {
	const commit, confirm = 1, 2
	w := newWorld(t)
	require.NoError(t, w.ap.tryStart(plain))
	w.phone.scan(plain.span.Primary)
	target := cfg80211.Target{SSID: "Lab", Freq: plain.span.Primary, BSSID: w.ap.addr}
	ask := func(transaction byte) {
		request := cfg80211.AuthRequest{Algorithm: dot11.AuthSAE, Data: []byte{transaction, 0, 0, 0}}
		require.NoError(t, w.phone.Authenticate(target, request))
		w.settle()
	}
	ask(commit)
	for _, transaction := range []uint16{commit, confirm} {
		w.inject(frame.Frame{
			Header: frame.Management(frame.KindAuth, w.phone.addr, w.ap.addr, w.ap.addr),
			Body:   frame.Auth{Algorithm: dot11.AuthSAE, Transaction: transaction}.Append(nil),
		})
	}
	assert.Len(t, all[cfg80211.MLMEFrame](w.phone), 2, "user space gets both")
	assert.Zero(t, w.phone.Stations()[0].Flags&cfg80211.Authenticated)

	ask(confirm)
	assert.NotZero(t, w.phone.Stations()[0].Flags&cfg80211.Authenticated)
	w.kernel.Sleep(time.Minute)
	assert.Len(t, w.frames(frame.KindAuth), 2, "no answer is awaited, so nothing is sent again")
	assert.Empty(t, all[cfg80211.MLMETimeout](w.phone))
}

func order(elements frame.Elements) (ids []frame.ElementID) {
	for e := range elements.All() {
		ids = append(ids, e.ID())
	}
	return ids
}

func TestTheKernelsElementsDoNotSplitARequestForResources(t *testing.T) {
	const resources = 57
	w := newWorld(t)
	w.ap.start(modern)
	own := frame.Elements(nil).With(frame.IDMobilityDomain, 1, 2, 0).With(resources, 1, 1, 0, 0).
		With(frame.IDVendor, 0, 0x50, 0xf2, 2, 2).With(frame.IDExtendedCapabilities, 0)
	w.phone.join(cfg80211.AssocRequest{IEs: own})
	assert.Equal(t, []frame.ElementID{
		frame.IDSSID, frame.IDRates, frame.IDExtendedRates, frame.IDMobilityDomain, resources, frame.IDVendor,
		frame.IDHTCapabilities, frame.IDExtendedCapabilities, frame.IDVendor,
	}, order(w.last(frame.KindAssocRequest).Body[4:]))
}

func TestAnAccessPointKeepsItsChosenChannelWhileItIsDown(t *testing.T) {
	w := newWorld(t)
	require.NoError(t, w.ap.SetChannel(wide.channel()))
	require.NoError(t, w.ap.device.SetUp(false))
	require.NoError(t, w.ap.device.SetUp(true))
	settings := cfg80211.APSettings{SSID: "Lab", BeaconInterval: 100, Beacon: wide.beacon(w.ap.addr)}
	require.NoError(t, w.ap.StartAP(settings, cfg80211.Port{}))
	assert.Equal(t, wide.channel(), w.ap.Info().Channel)
}

func TestBothEndsKnowWhenTheyAssociatedAndTheSlotTime(t *testing.T) {
	for _, offer := range []network{plain, wide} {
		w := newWorld(t)
		w.ap.start(offer)
		w.kernel.Sleep(time.Minute)
		w.phone.join(cfg80211.AssocRequest{})
		joinedAt := w.kernel.Now() - time.Millisecond // the world has settled since
		w.kernel.Sleep(time.Minute)
		for _, end := range []*node{w.ap, w.phone} {
			assert.Equal(t, joinedAt, end.Stations()[0].AssociatedAt)
			assert.Equal(t, offer.span == wide.span, end.Stations()[0].BSS.ShortSlotTime)
		}
	}
}

func TestAnAccessPointThatDoesNotAnswerLeavesTheTable(t *testing.T) {
	w := newWorld(t)
	w.ap.start(plain)
	w.phone.scan(2437)
	require.NoError(t, w.ap.StopAP())
	require.Len(t, w.phone.ScanResults(), 1)
	require.NoError(t, w.phone.Connect(cfg80211.Target{SSID: "Lab"}, cfg80211.AssocRequest{}, cfg80211.Port{}))
	assert.Equal(t, cfg80211.TimeoutAuth, await[cfg80211.ConnectResult](w.phone).Timeout)
	assert.Empty(t, w.phone.ScanResults())
}
