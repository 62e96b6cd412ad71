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
	"github.com/wifistack/wifistack/kernel/mac80211"
)

// agreedRate sends a packet each way, and returns the rate that the frames had and both station tables give.
func (w *world) agreedRate() phy.Rate {
	w.t.Helper()
	w.phone.send(w.ap.addr, "up")
	rate := w.lastData().tx.Rate
	w.ap.send(w.phone.addr, "down")
	assert.Equal(w.t, rate, w.lastData().tx.Rate, "the two directions")
	want := cfg80211.RateInfo{Rate: cfg80211.Rate(rate.Kbps / 100), HT: rate.HT, MCS: rate.MCS, Format: rate.Format}
	for _, end := range []*node{w.ap, w.phone} {
		assert.Equal(w.t, want, end.Stations()[0].TxRate)
		assert.Equal(w.t, want, end.Stations()[0].RxRate)
	}
	return rate
}

func TestBothEndsAgreeOnChannelAndRate(t *testing.T) {
	split := phy.Span{Primary: 5180, Width: dot11.Width80Plus80, Center1: 5210, Center2: 5775}
	forty, eighty := around(5180, dot11.Width40), around(5180, dot11.Width80)
	noWide := frame.HTCapabilities{Info: frame.HTWidth40, MCS: [16]byte{1: 0xff}}.Bytes()
	for name, c := range map[string]struct {
		network network
		request cfg80211.AssocRequest
		channel cfg80211.ChannelDef
		rate    phy.Rate
	}{
		"802.11g": {network: plain, channel: cfg80211.ChannelDef{Freq: 2437}, rate: phy.Rate{Kbps: 54000}},
		"only the listed rates": {
			network: network{span: plain.span, rates: []frame.Rate{0x82, 4}},
			channel: cfg80211.ChannelDef{Freq: 2437}, rate: phy.Rate{Kbps: 2000},
		},
		"HT 40 MHz on 2.4 GHz": {
			network: network{span: around(2462, dot11.Width40), generation: ht},
			channel: channel(around(2462, dot11.Width40)), rate: phy.HTRate(15, dot11.Width40, true),
		},
		"VHT 80 MHz": {network: wide, channel: channel(eighty), rate: phy.VHTRate(9, 2, dot11.Width80, true)},
		"VHT 80+80 MHz": {
			network: network{span: split, generation: vht},
			channel: channel(split), rate: phy.VHTRate(9, 2, dot11.Width160, true),
		},
		"HE on 2.4 GHz": {
			network: network{span: plain.span, generation: he},
			channel: channel(plain.span), rate: phy.HERate(11, 2, dot11.Width20),
		},
		"HE 160 MHz on 6 GHz": {
			network: network{span: around(5975, dot11.Width160), generation: he},
			channel: channel(around(5975, dot11.Width160)), rate: phy.HERate(11, 2, dot11.Width160),
		},
		"HE turned off": {
			network: network{span: eighty, generation: he},
			request: cfg80211.AssocRequest{JoinOptions: cfg80211.JoinOptions{NoHE: true}},
			channel: channel(eighty), rate: phy.VHTRate(9, 2, dot11.Width80, true),
		},
		"VHT turned off": {
			network: network{span: eighty, generation: he},
			request: cfg80211.AssocRequest{JoinOptions: cfg80211.JoinOptions{NoVHT: true}},
			channel: channel(forty), rate: phy.HTRate(15, dot11.Width40, true),
		},
		"HT turned off": {
			network: wide, request: cfg80211.AssocRequest{JoinOptions: cfg80211.JoinOptions{NoHT: true}},
			channel: cfg80211.ChannelDef{Freq: 5180}, rate: phy.Rate{Kbps: 54000},
		},
		"40 MHz and a stream masked out": {
			network: network{span: forty, generation: ht},
			request: cfg80211.AssocRequest{JoinOptions: cfg80211.JoinOptions{HTMask: noWide}},
			channel: channel(phy.Span{Primary: 5180}), rate: phy.HTRate(7, dot11.Width20, true),
		},
		"TKIP rules out HT": {
			network: modern, request: cfg80211.AssocRequest{Pairwise: []dot11.Cipher{dot11.CipherTKIP}},
			channel: cfg80211.ChannelDef{Freq: 2437}, rate: phy.Rate{Kbps: 54000},
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.ap.start(c.network)
			assert.Equal(t, c.channel, w.phone.join(c.request).Info().Channel)
			assert.Equal(t, c.channel, w.phone.hw.config.Channel)
			assert.Equal(t, c.rate, w.agreedRate())
		})
	}
}

func TestTheRateFollowsTheSignal(t *testing.T) {
	w := joined(t, wide)
	var rates []uint32
	for _, w.signal = range []dot11.DBm{-40, -55, -70, -85} {
		w.phone.send(w.ap.addr, "a new level")
		rates = append(rates, w.agreedRate().Kbps)
	}
	assert.Equal(t, []uint32{866700, 650000, 97500, 7200}, rates)
}

func TestAStationTakesOnlyTheWidthThatItsCountryAllows(t *testing.T) {
	w := newWorld(t)
	require.NoError(t, w.phone.core.SetCountry("US"))
	w.ap.start(network{span: around(2452, dot11.Width20), generation: ht})
	require.NoError(t, w.ap.StopAP())
	// Channel 13, which the United States lack, is the other half.
	require.NoError(t,
		w.ap.tryStart(network{span: phy.Span{Primary: 2452, Width: dot11.Width40, Center1: 2462}, generation: ht}))
	assert.Equal(t, dot11.Width20, w.phone.join(cfg80211.AssocRequest{}).Info().Channel.Width)
	assert.Equal(t, phy.HTRate(15, dot11.Width20, true), w.agreedRate())
}

func TestChannelsThatTheHardwareOrTheLawLacksAreRefused(t *testing.T) {
	w := newWorld(t)
	require.NoError(t, w.ap.core.SetCountry("JP"))
	assert.ErrorIs(t, w.ap.tryStart(network{span: phy.Span{Primary: 2484}, generation: ht}), linux.EINVAL,
		"no OFDM there")
	assert.ErrorIs(t, w.ap.tryStart(network{span: phy.Span{Primary: 5180, Width: dot11.Width40, Center1: 5170}}),
		linux.EINVAL)
	assert.NoError(t, w.ap.tryStart(network{span: phy.Span{Primary: 2484}}))
}

func TestSixGHzNeedsHE(t *testing.T) {
	w := newWorld(t)
	w.ap.start(network{span: phy.Span{Primary: 5975}})
	assert.Equal(t, dot11.StatusUnspecified, w.phone.tryJoin(cfg80211.AssocRequest{}))
	assert.Empty(t, w.frames(frame.KindAssocRequest))
}

// This is how 20/40 coexistence ends: hostapd narrows its channel, and says so in the beacons.
func TestAStationFollowsAChangeOfWidth(t *testing.T) {
	forty := network{span: around(2412, dot11.Width40), generation: ht}
	twenty := network{span: phy.Span{Primary: 2412}, generation: ht}
	w := joined(t, forty)
	for _, n := range []network{twenty, forty} {
		require.NoError(t, w.ap.SetChannel(n.channel()))
		w.ap.change(n)
		assert.Equal(t, n.channel(), w.phone.Info().Channel)
		assert.Equal(t, n.span.Width, w.agreedRate().Width)
	}
	assert.ErrorIs(t, w.ap.SetChannel(modern.channel()), linux.EBUSY, "another primary channel needs a switch")
}

func TestAMaskLimitsWhatIsSent(t *testing.T) {
	for name, c := range map[string]struct {
		mask cfg80211.RateMask
		want phy.Rate
	}{
		"legacy only": {cfg80211.RateMask{Legacy: []cfg80211.Rate{10, 120}, HT: []uint8{}},
			phy.Rate{Kbps: 12000}},
		"an index":            {cfg80211.RateMask{HT: []uint8{3}}, phy.HTRate(3, dot11.Width20, true)},
		"long guard interval": {cfg80211.RateMask{ShortGI: new(false)}, phy.HTRate(15, dot11.Width20, false)},
		"another band": {cfg80211.RateMask{Band: dot11.Band5GHz, HT: []uint8{3}},
			phy.HTRate(15, dot11.Width20, true)},
	} {
		w := joined(t, modern)
		require.NoError(t, w.phone.SetRates([]cfg80211.RateMask{c.mask}), name)
		w.phone.send(w.ap.addr, "up")
		assert.Equal(t, c.want, w.lastData().tx.Rate, name)
	}
	w := joined(t, modern)
	assert.ErrorIs(t, w.phone.SetRates([]cfg80211.RateMask{{HT: []uint8{16}}}), linux.EINVAL, "a third stream")
	assert.ErrorIs(t, w.phone.SetRates([]cfg80211.RateMask{{Legacy: []cfg80211.Rate{540}}}), linux.EINVAL,
		"no basic rate")
}

func TestTheLowestBasicRateCarriesWhatIsForEverybody(t *testing.T) {
	w := joined(t, network{span: plain.span, rates: []frame.Rate{12, 24 | frame.RateBasic, 48 | frame.RateBasic}})
	w.ap.send(dot11.Broadcast(), "to all")
	for _, tx := range []mac80211.Tx{w.ap.hw.beacon, w.lastData().tx, w.last(frame.KindAssocRequest).tx} {
		assert.EqualValues(t, 12000, tx.Rate.Kbps)
	}
	require.NoError(t, w.ap.ChangeBSS(cfg80211.BSSParams{BasicRates: &[]cfg80211.Rate{240}}))
	w.kernel.Sleep(beaconInterval)
	assert.EqualValues(t, 24000, w.ap.hw.beacon.Rate.Kbps)
}

func TestEachInterfaceHasItsOwnPower(t *testing.T) {
	w := newWorld(t)
	w.ap.start(plain)
	quiet := w.ap.sibling("wlan1", cfg80211.AP)
	require.NoError(t, quiet.SetTxPower(5))
	w.kernel.Sleep(time.Millisecond)
	require.NoError(t, quiet.tryStart(plain))
	w.settle()
	assert.Equal(t, []dot11.DBm{20, 5}, []dot11.DBm{w.ap.Info().TxPower, quiet.Info().TxPower})
	assert.EqualValues(t, 20, w.ap.hw.config.Power)
	assert.EqualValues(t, 15, w.ap.hw.beacon.Backoff)

	require.NoError(t, w.ap.core.SetTxPower(0, 10))
	assert.Equal(t, []dot11.DBm{10, 10}, []dot11.DBm{w.ap.Info().TxPower, quiet.Info().TxPower})
}

func TestAStationObeysAPowerConstraint(t *testing.T) {
	limits := frame.Elements{}.WithCountry("DE", []frame.ChannelRange{{First: 36, Count: 4, MaxPower: 17}}).
		With(frame.IDPowerConstraint, 3)
	w := joined(t, network{span: phy.Span{Primary: 5220}, capability: frame.CapSpectrumMgmt, extra: limits})
	assert.EqualValues(t, 14, w.phone.Info().TxPower)
	assert.EqualValues(t, 14, w.phone.hw.config.Power)
	request, _ := frame.ParseAssocRequest(frame.KindAssocRequest, w.last(frame.KindAssocRequest).Body)
	assert.Equal(t, []byte{0, 20}, request.Elements.Get(frame.IDPowerCapability).Data())

	require.NoError(t, w.phone.Disconnect(dot11.ReasonDeauthLeaving, 0))
	assert.EqualValues(t, 20, w.phone.Info().TxPower)
}
