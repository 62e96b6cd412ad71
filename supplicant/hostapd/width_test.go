package hostapd_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/phymode"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant/hostapd"
	"github.com/wifistack/wifistack/supplicant/hostapd/hostapdtest"
)

const (
	fiveGHz = "hw_mode=a\nchannel=40\nieee80211n=1\n"
	sixGHz  = "channel=5\nwpa=2\nrsn_pairwise=CCMP\nwpa_key_mgmt=OWE\nieee80211w=2\ncountry_code=DE\n"
)

func TestTheKeysOfWidthReachTheBeacon(t *testing.T) {
	op := func(generations string, primary dot11.Freq, width dot11.Width, centers ...dot11.Freq) frame.Operation {
		centers = append(centers, 0, 0)
		return frame.Operation{
			Span: phy.Span{Primary: primary, Width: width, Center1: centers[0], Center2: centers[1]},
			HT:   generations[0] == 'n', VHT: generations[1] == 'c', HE: generations[2] == 'x',
		}
	}
	const vht = fiveGHz + "ht_capab=[HT40-]\nieee80211ac=1\n"
	for text, want := range map[string]frame.Operation{
		"ht_capab=[HT40+]": op("---", 2437, dot11.Width20),
		"ieee80211n=1\nht_capab=[HT40-][SHORT-GI-40]": op("n--", 2437, dot11.Width40, 2427),
		"ieee80211ax=1\nieee80211ac=1":                op("n-x", 2437, dot11.Width20),
		fiveGHz + "ht_capab=[HT40+][HT40-]":           op("n--", 5200, dot11.Width40, 5190),
		fiveGHz + "vht_oper_chwidth=1":                op("n--", 5200, dot11.Width20),

		vht: op("nc-", 5200, dot11.Width40, 5190),
		vht + "vht_oper_chwidth=1\nvht_oper_centr_freq_seg0_idx=42":              op("nc-", 5200, dot11.Width80, 5210),
		vht + "vht_oper_chwidth=2\nvht_oper_centr_freq_seg0_idx=50":              op("nc-", 5200, dot11.Width160, 5250),
		vht + "ieee80211ax=1\nhe_oper_chwidth=1\nhe_oper_centr_freq_seg0_idx=42": op("ncx", 5200, dot11.Width80, 5210),
		vht + "vht_oper_chwidth=3\nvht_oper_centr_freq_seg0_idx=42\nvht_oper_centr_freq_seg1_idx=106": op(
			"nc-", 5200, dot11.Width80Plus80, 5210, 5530),

		sixGHz + "op_class=131": op("--x", 5975, dot11.Width20),
		sixGHz + "op_class=132\nieee80211ax=1\nhe_oper_centr_freq_seg0_idx=3": op("--x", 5975, dot11.Width40, 5965),
	} {
		config, err := hostapd.ParseConfig(baseConfig + "ctrl_interface=/run/hostapd\n" + text)
		require.NoError(t, err, text)
		r, kernel := newDFSRouter(t, config)
		r.sched.Sleep(61 * time.Second)
		assert.Equal(t, want.Span, kernel.AP.Span(), text)
		assert.Equal(t, want, r.beacon().Elements.Operation(want.Primary), text)
	}
}

func TestMistakesInTheKeysOfWidth(t *testing.T) {
	const vht = fiveGHz + "ieee80211ac=1\nvht_oper_chwidth=1\n"
	for text, want := range map[string]string{
		"ht_capab=[LDPC]":                        "Line 4: invalid ht_capab: the radio does not support [LDPC]",
		"vht_oper_chwidth=4":                     "Line 4: invalid vht_oper_chwidth: '4' (expected 0..3)",
		"he_oper_width=1":                        "Line 4: unknown configuration item",
		fiveGHz + "ht_capab=[HT40+]":             "channel 40 is the primary of no such channel of 40 MHz",
		vht + "vht_oper_centr_freq_seg0_idx=46":  "channel 40 is the primary of no such channel of 80 MHz",
		vht + "vht_oper_centr_freq_seg0_idx=200": "channel 40 is the primary of no such channel of 80 MHz",
		vht + "ht_capab=[HT40+]":                 "swap [HT40+] and [HT40-]",
	} {
		_, err := hostapd.ParseConfig(baseConfig + text)
		assert.ErrorContains(t, err, want, text)
	}
	for want, change := range map[string]func(*hostapd.Config){
		"needs ieee80211ac=1": func(c *hostapd.Config) { c.Freq, c.Width = 5180, dot11.Width80 },
		"needs ieee80211n=1":  func(c *hostapd.Config) { c.HT, c.Width = false, dot11.Width40 },
		"channel 13 (2472 MHz) not allowed for AP mode, flags: DISABLED": func(c *hostapd.Config) {
			c.Freq, c.Width, c.Center1 = 2452, dot11.Width40, 2462
		},
	} {
		assert.ErrorContains(t, launch(t, simtest.NewHost(t), network(dot11.Open, change)).Wait(), want)
	}
}

func TestTheKernelIsToldWhatBothEndsHave(t *testing.T) {
	const eightStreams = 0xaaaa
	widest := phymode.Usual(phy.Span{Primary: 5180, Width: dot11.Width160, Center1: 5250})
	vht, he := widest.VHTCapabilities(), widest.HECapabilities()
	vht.Rx, he.MCS[0] = eightStreams, eightStreams

	r, kernel := newDFSRouter(t, network(dot11.Open, on(5180, dot11.Width80), func(c *hostapd.Config) {
		c.HE, c.VHTCapab = true, frame.VHTShortGI80
	}))
	c := r.newClient(0)
	c.extra = frame.Elements{}.WithVHTCapabilities(vht).WithHECapabilities(he)
	c.authOpen()
	agreed := c.associate().Elements.Operation(5180)
	assert.Equal(t, frame.Operation{Span: r.Channel(), HT: true, VHT: true, HE: true}, agreed)
	toldVHT, _ := frame.ParseVHTCapabilities(kernel.Stations[c.Addr].VHTCapabilities)
	assert.Equal(t, frame.VHTCapabilities{Info: frame.VHTShortGI80, Rx: frame.TwoStreams, Tx: frame.TwoStreams},
		toldVHT)
	toldHE, _ := frame.ParseHECapabilities(kernel.Stations[c.Addr].HECapabilities)
	assert.Equal(t, dot11.Width80, toldHE.Widest(dot11.Band5GHz))
	assert.Equal(t, frame.TwoStreams, toldHE.MCS[0])
	assert.Contains(t, r.request("STA "+c.Addr.String()), "[WMM][HT][VHT][HE]\n")

	older := r.newClient(0)
	older.authOpen()
	assert.False(t, older.associate().Elements.Operation(5180).VHT)
	assert.Nil(t, kernel.Stations[older.Addr].VHTCapabilities)
}

func TestChannel14HasOnly80211b(t *testing.T) {
	config := network(dot11.Open, func(c *hostapd.Config) { c.Freq = 2484 })
	host := simtest.NewHost(t)
	r := &router{t: t, proc: host.Spawn("hostapd", 0), sched: host.Scheduler()}
	r.kernel = hostapdtest.NewDriver(r.sched)
	r.Daemon = hostapd.Start(r.proc, inJapan{r.kernel}, config)
	require.NoError(t, r.Wait())
	assert.False(t, r.kernel.AP.HT)
	assert.False(t, r.beacon().Elements.Operation(2484).HT)
	assert.Equal(t, phy.CCK, phy.LegacySet(r.beacon().Elements.Rates()))
}

type inJapan struct{ *hostapdtest.Driver }

func (inJapan) Channels(dot11.Band) ([]hostapd.Channel, error) {
	return []hostapd.Channel{{Freq: 2484}}, nil
}

func TestAdvertisedElementsOn6GHzGainHE(t *testing.T) {
	r := newRouter(t, network(dot11.Open, func(c *hostapd.Config) {
		c.Freq, c.Country, c.AdvertisedElements = 5975, "DE",
			frame.Elements{}.WithRates(frame.BandRates(dot11.Band6GHz))
	}))
	assert.True(t, r.beacon().Elements.Operation(5975).HE)
	assert.True(t, r.kernel.AP.HT)
}
