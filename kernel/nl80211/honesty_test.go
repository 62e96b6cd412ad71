package nl80211_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/internal/nlnames"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/nl80211"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

// The log names a command once for each socket, so every refusal is tried again from a new one.
func TestOnlyARefusalThatLinuxWouldNotGiveIsLogged(t *testing.T) {
	counts := map[bool]int{}
	for _, name := range tableNames(t) {
		e := newEmulated(t)
		p := player{kernel: e}
		for _, r := range readTable(t, name) {
			if linux, ours := r.results(); ours == "EOPNOTSUPP" && r.command != "up" {
				before := len(e.Logs(0, sim.NoWait))
				fresh := player{kernel: emulated{newProgram(t, e.Host, e.bus), e.machine}}
				require.Equal(t, ours, fresh.play(r), r.place)
				logged := len(e.Logs(0, sim.NoWait)) > before
				assert.Equal(t, linux != ours, logged, "%s: %s", r.place, r.command)
				counts[logged]++
			} else {
				p.play(r)
			}
		}
	}
	assert.NotZero(t, counts[true])
	assert.NotZero(t, counts[false])
}

// claims is what a radio's description says that it can do.
type claims struct {
	commands, extended []uint32
	flags              uint32
	others             []uint16 // attributes that are claims in themselves
	radarWidths        uint32
}

func readClaims(t *testing.T, c *nlclient.Client, radio uint32) (got claims) {
	filter := nlattr.New().U32(linux.NL80211_ATTR_WIPHY, radio).Flag(linux.NL80211_ATTR_SPLIT_WIPHY_DUMP, true)
	parts, err := c.Dump(linux.NL80211_CMD_GET_WIPHY, filter)
	require.NoError(t, err)
	all := slices.Concat(parts...)
	for a := range all.Nested(linux.NL80211_ATTR_SUPPORTED_COMMANDS).All() {
		got.commands = append(got.commands, a.U32())
	}
	bitmap := all.Bytes(linux.NL80211_ATTR_EXT_FEATURES)
	for bit := range uint32(8 * len(bitmap)) {
		if bitmap[bit/8]&(1<<(bit%8)) != 0 {
			got.extended = append(got.extended, bit)
		}
	}
	got.others = slices.DeleteFunc([]uint16{
		linux.NL80211_ATTR_MAX_CSA_COUNTERS, linux.NL80211_ATTR_MAX_REMAIN_ON_CHANNEL_DURATION,
		linux.NL80211_ATTR_OFFCHANNEL_TX_OK,
	}, func(attr uint16) bool { return !all.Has(attr) })
	got.flags = all.U32(linux.NL80211_ATTR_FEATURE_FLAGS)
	got.radarWidths = all.Nested(linux.NL80211_ATTR_INTERFACE_COMBINATIONS).Nested(1).
		U32(linux.NL80211_IFACE_COMB_RADAR_DETECT_WIDTHS)
	return got
}

func TestAFeatureWithoutItsOperationsIsNotAdvertised(t *testing.T) {
	e := newEmulated(t)
	plain, err := cfg80211test.NewDriver(e.Kernel(), e.core)
	require.NoError(t, err)
	hardware := cfg80211test.Hardware()
	hardware.Features |= cfg80211.FeatureRadar | cfg80211.FeatureChannelSwitch | cfg80211.FeatureTxSettings |
		cfg80211.FeatureAdmission | cfg80211.FeatureKeyChoice | cfg80211.FeatureOffChannel
	boastful := e.core.Register(hardware, dot11.MAC{2, 0, 0, 0, 9, 0}, plain)

	got := readClaims(t, e.Client, uint32(boastful.Info().Index))
	assert.Equal(t, readClaims(t, e.Client, uint32(plain.Wiphy.Info().Index)), got)
	assert.NotContains(t, got.commands, uint32(linux.NL80211_CMD_CHANNEL_SWITCH))
	assert.Empty(t, got.others)
	assert.Zero(t, got.radarWidths)

	full := readClaims(t, e.Client, 0)
	assert.Contains(t, full.commands, uint32(linux.NL80211_CMD_CHANNEL_SWITCH))
	assert.Contains(t, full.extended, uint32(linux.NL80211_EXT_FEATURE_EXT_KEY_ID))
	assert.NotContains(t, full.extended, uint32(linux.NL80211_EXT_FEATURE_DFS_OFFLOAD), "hostapd would wait for ever")
	assert.Len(t, full.others, 3)
	assert.NotZero(t, full.radarWidths)
}

func TestEveryAdvertisedCommandIsServed(t *testing.T) {
	m := newMachine(t, simtest.NewHost(t), nil)
	_, err := cfg80211test.NewDriver(m.Kernel(), m.core)
	require.NoError(t, err)
	for _, c := range []*nlclient.Client{newProgram(t, m.Host, m.bus).Client, newEmulated(t).Client} {
		for _, id := range readClaims(t, c, 0).commands {
			served := func(command nl80211.Command) bool { return uint32(command.ID) == id }
			assert.True(t, slices.ContainsFunc(nl80211.Commands(), served), "command %d", id)
		}
	}
}

func TestTheTablesTryEveryCommandAndEveryRefusal(t *testing.T) {
	tried, attrs := map[string]bool{}, map[uint16]bool{}
	for _, name := range tableNames(t) {
		for _, r := range readTable(t, name) {
			_, ours := r.results()
			if ours != "event" {
				tried[strings.TrimSuffix(r.command, "*")] = true
			}
			for _, f := range r.attrs {
				attrs[f.attr] = attrs[f.attr] || strings.HasPrefix(ours, "E")
			}
		}
	}
	for _, command := range nl80211.Commands() {
		assert.True(t, tried[command.Name], command.Name)
	}
	for _, attr := range nl80211.Refused {
		assert.True(t, attrs[attr], nlnames.Attributes.Name(uint32(attr)))
	}
}
