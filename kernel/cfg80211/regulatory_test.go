package cfg80211_test

import (
	"cmp"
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

// hinted returns a rig whose radio learns from access points, as Linux's drivers do.
func hinted(t *testing.T, networks ...cfg80211test.Network) *rig {
	r := newRig(t)
	r.driver.Wiphy.Info().Features |= cfg80211.FeatureHints // each fake has a description of its own
	r.driver.Networks = networks
	return r
}

func named(country dot11.Country) cfg80211test.Network {
	network := lab
	network.Elements = frame.Elements{}.WithCountry(country, nil)
	return network
}

func (r *rig) changes() (changes []cfg80211.DomainChanged) {
	r.kernel.Sleep(time.Millisecond)
	for {
		change, ok := cfg80211test.Take[cfg80211.DomainChanged](r.events)
		if !ok {
			return changes
		}
		changes = append(changes, change)
	}
}

// The values are what `iw phy` shows on Linux 6.1 after `iw reg set`.
func TestAChannelFollowsItsRules(t *testing.T) {
	const radar, indoor = cfg80211.Radar, cfg80211.IndoorOnly
	for _, c := range []struct {
		country dot11.Country
		freq    dot11.Freq
		flags   cfg80211.ChannelFlags
		power   dot11.DBm
		widest  dot11.Width
	}{
		{"00", 2484, cfg80211.NoIR | cfg80211.NoOFDM, 20, dot11.Width20},
		{"US", 2472, cfg80211.Disabled, 0, 0},
		{"US", 5975, cfg80211.NoIR | indoor, 12, dot11.Width160},
		{"DE", 2472, 0, 20, dot11.Width40},
		{"DE", 5260, radar | indoor, 20, dot11.Width160}, // with the rule below it
		{"DE", 5720, radar, 13, dot11.Width80},           // across two rules
	} {
		domain, _ := cfg80211.LookupDomain(c.country)
		got := domain.Channel(c.freq)
		want := cfg80211.Channel{Freq: c.freq, Flags: c.flags, MaxPower: c.power, Widest: c.widest, WMM: got.WMM}
		if c.flags&radar != 0 {
			want.CAC = time.Minute
		}
		assert.Equal(t, want, got, c.country)
	}
	assert.Greater(t, len(cfg80211.Countries()), 150)
}

func TestAStationTakesItsAccessPointsCountryWhileItIsConnected(t *testing.T) {
	r := hinted(t, named("DE"))
	require.NoError(t, r.core.SetCountry("US"))
	r.changes()
	r.connect(lab.SSID, cfg80211.Port{})
	assert.Equal(t, []cfg80211.DomainChanged{{Country: "DE", By: cfg80211.ByAccessPoint}}, r.changes())
	assert.True(t, r.core.Channel(0, 2472).Usable())

	require.NoError(t, r.core.SetCountry("US"))
	assert.Equal(t, []cfg80211.DomainChanged{{Country: "98"}}, r.changes(), "what both allow")
	assert.False(t, r.core.Channel(0, 2472).Usable())
	assert.EqualValues(t, 20, r.core.Domain().Channel(2412).MaxPower)

	require.NoError(t, r.Disconnect(dot11.ReasonDeauthLeaving, 0))
	assert.Equal(t, []cfg80211.DomainChanged{{Country: "00", By: cfg80211.ByCore}, {Country: "US"}}, r.changes())
}

func TestAHintCountsOnlyIfItIsACountryAndTheRadioTakesHints(t *testing.T) {
	deaf := newRig(t)
	deaf.driver.Networks = []cfg80211test.Network{named("DE")}
	for _, r := range []*rig{deaf, hinted(t, named("ZZ")), hinted(t, named("00"))} {
		r.connect(lab.SSID, cfg80211.Port{})
		assert.Empty(t, r.changes())
	}
	require.NoError(t, deaf.Disconnect(dot11.ReasonDeauthLeaving, 0))
	assert.Empty(t, deaf.changes())
}

func TestTheUsersCountryIsAnnouncedAgainWhenTheLastLinkEnds(t *testing.T) {
	r := hinted(t, named("ZZ"))
	require.NoError(t, r.core.SetCountry("US"))
	r.connect(lab.SSID, cfg80211.Port{})
	r.changes()
	require.NoError(t, r.Disconnect(dot11.ReasonDeauthLeaving, 0))
	assert.Equal(t, []cfg80211.DomainChanged{{Country: "00", By: cfg80211.ByCore}, {Country: "US"}}, r.changes())
}

func TestAConnectWithAHandshakeTakesTheCountryAfterIt(t *testing.T) {
	r := hinted(t, named("DE"))
	require.NoError(t, r.Connect(labTarget, cfg80211.AssocRequest{ControlPort: true}, cfg80211.Port{}))
	cfg80211test.Await[cfg80211.ConnectResult](t, r.events)
	assert.Empty(t, r.changes())
	const open = cfg80211.Authorized
	require.NoError(t, r.ChangeStation(cfg80211.StationParams{Addr: lab.BSSID, Mask: open, Set: open}))
	assert.Equal(t, []cfg80211.DomainChanged{{Country: "DE", By: cfg80211.ByAccessPoint}}, r.changes())
}

func TestABeaconOpensItsChannelUnlessThatIsRadars(t *testing.T) {
	r := hinted(t, cfg80211test.Network{BSSID: dot11.MAC{2}, Freq: 5180},
		cfg80211test.Network{BSSID: dot11.MAC{4}, Freq: 5260})
	assert.ErrorIs(t, r.startAP(5180, cfg80211.Port{}), linux.EINVAL)
	r.scan(cfg80211.ScanParams{})
	hint := cfg80211test.Await[cfg80211.BeaconHint](t, r.events)
	assert.Equal(t, []cfg80211.ChannelFlags{cfg80211.NoIR, 0},
		[]cfg80211.ChannelFlags{hint.Before.Flags, hint.After.Flags})
	assert.False(t, r.core.Channel(0, 5260).MayProbe())
	assert.NoError(t, r.startAP(5180, cfg80211.Port{}))
}

func TestARadioThatTakesHintsHasAMinuteToObey(t *testing.T) {
	r := hinted(t)
	require.NoError(t, r.core.SetCountry("DE"))
	require.NoError(t, r.startAP(2472, cfg80211.Port{}))
	require.NoError(t, r.core.SetCountry("US"))
	start := r.kernel.Now()
	r.kernel.Sleep(59 * time.Second)
	cfg80211test.Await[cfg80211.APStopped](t, r.events)
	assert.Equal(t, time.Minute, r.kernel.Now()-start)
}

func TestAMakersWordHoldsOnlyInItsCountry(t *testing.T) {
	r := newRig(t)
	r.core.Approve("US", 2472, 5975)
	r.core.Withhold("US", 2412)
	require.NoError(t, r.core.SetCountry("US"))
	assert.True(t, r.core.Channel(0, 2472).MayProbe())
	assert.True(t, r.core.Channel(0, 5975).MayProbe())
	assert.False(t, r.core.Channel(0, 2412).Usable())
	require.NoError(t, r.core.SetCountry("00"))
	assert.False(t, r.core.Channel(0, 2472).MayProbe())
	assert.True(t, r.core.Channel(0, 2412).Usable())
}

func TestAHintLastsUntilTheLastNetworkEnds(t *testing.T) {
	r := hinted(t, named("DE"))
	other, err := cfg80211test.NewDriver(r.kernel, r.core)
	require.NoError(t, err)
	other.Wiphy.Info().Features |= cfg80211.FeatureHints
	ap := other.Interface.Control()
	require.NoError(t, cmp.Or(ap.SetType(cfg80211.AP), other.Interface.Netdev().SetUp(true),
		ap.StartAP(lab.Settings(), cfg80211.Port{})))
	r.connect(lab.SSID, cfg80211.Port{})
	r.changes()
	require.NoError(t, r.Disconnect(dot11.ReasonDeauthLeaving, 0))
	assert.Empty(t, r.changes())
	require.NoError(t, ap.StopAP())
	assert.Equal(t, []cfg80211.DomainChanged{{Country: "00", By: cfg80211.ByCore}}, r.changes())
}
