package hostapd_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phymode"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/hostapd"
	"github.com/wifistack/wifistack/supplicant/hostapd/hostapdtest"
)

func on(freq dot11.Freq, width dot11.Width) func(*hostapd.Config) {
	return func(c *hostapd.Config) { c.Freq, c.Width, c.VHT = freq, width, true }
}

// newDFSRouter starts a daemon on a radio with the given 5 GHz channels, or else the fake's own.
func newDFSRouter(t *testing.T, config hostapd.Config, numbers ...dot11.Channel) (*router, *hostapdtest.DFSDriver) {
	host := simtest.NewHost(t)
	kernel := hostapdtest.NewDFSDriver(host.Kernel())
	if numbers != nil {
		kernel.Numbers = numbers
	}
	r := &router{t: t, proc: host.Spawn("hostapd", 0), sched: host.Scheduler(), kernel: kernel.Driver}
	r.Daemon = hostapd.Start(r.proc, kernel, config)
	return r.attach(), kernel
}

// drain is [router.events] for more of them than the socket holds: the daemon sends the rest a moment later.
func (r *router) drain() (events []string) {
	for {
		event, err := r.monitor.Recv(2 * time.Second)
		if err != nil {
			return events
		}
		events = append(events, strings.TrimPrefix(event, "<3>"))
	}
}

func names(events []string) (names []string) {
	for _, event := range events {
		names = append(names, strings.Fields(event)[0])
	}
	return names
}

// The events are those of hostapd 2.10 on Linux, for the same settings.
func TestChecksForRadarAndLaterFleesIt(t *testing.T) {
	r, kernel := newDFSRouter(t, network(dot11.WPA2, on(5260, dot11.Width80)))
	r.sched.Sleep(6 * time.Second)
	assert.True(t, r.AwaitsChannel())
	assert.Nil(t, kernel.AP)
	assert.Subset(t, strings.Fields(r.request("STATUS")),
		[]string{"state=DFS", "cac_time_seconds=60", "cac_time_left_seconds=54", "vht_oper_centr_freq_seg0_idx=58"})
	assert.Equal(t, ctrl.Fail, r.request("ENABLE"))
	assert.Equal(t, ctrl.OK, r.request("DISABLE"))
	assert.Equal(t, ctrl.OK, r.request("ENABLE"))
	r.sched.Sleep(time.Minute)
	assert.Equal(t, []string{
		"AP-DISABLED ",
		"DFS-CAC-START freq=5260 chan=52 sec_chan=1, width=1, seg0=58, seg1=0, cac_time=60s",
		"DFS-CAC-COMPLETED success=1 freq=5260 ht_enabled=0 chan_offset=0 chan_width=3 cf1=5290 cf2=0",
		"AP-ENABLED ",
	}, r.drain())

	c := r.newClient(dot11.AKMPSK).join()
	r.drain()
	kernel.Radar()
	r.sched.Settle()
	during := kernel.Switch.During.Tail
	announced, _ := frame.Elements(during).ChannelSwitch(dot11.Band5GHz)
	to := hostapd.Span{Primary: 5180, Width: dot11.Width80, Center1: 5210}
	assert.Equal(t, frame.ChannelSwitch{To: to, Count: 5, Quiet: true}, announced)
	assert.EqualValues(t, 5, during[kernel.Switch.CountAt])
	r.sched.Sleep(time.Second)
	assert.Equal(t, []string{
		"DFS-RADAR-DETECTED freq=5260 ht_enabled=0 chan_offset=0 chan_width=3 cf1=5290 cf2=0",
		"DFS-NEW-CHANNEL freq=5180 chan=36 sec_chan=1",
		"CTRL-EVENT-STARTED-CHANNEL-SWITCH freq=5180 ht_enabled=1 ch_offset=1 ch_width=80 MHz cf1=5210 cf2=0 dfs=0",
		"CTRL-EVENT-CHANNEL-SWITCH freq=5180 ht_enabled=1 ch_offset=1 ch_width=80 MHz cf1=5210 cf2=0 dfs=0",
		"AP-CSA-FINISHED freq=5180 dfs=0",
	}, r.drain())
	assert.Equal(t, to, r.Channel())
	assert.Equal(t, to, r.beacon().Elements.Operation(5180).Span)
	assert.True(t, c.connected())
	assert.True(t, r.newClient(dot11.AKMPSK).join().connected())
}

func TestTakesANarrowerChannelOverACheck(t *testing.T) {
	numbers := []dot11.Channel{44, 48, 52, 56, 60, 64, 100, 104, 108, 112}
	r, kernel := newDFSRouter(t, network(dot11.Open, on(5260, dot11.Width80)), numbers...)
	r.sched.Sleep(61 * time.Second)
	kernel.Radar()
	r.sched.Sleep(time.Second)
	assert.Equal(t, hostapd.Span{Primary: 5220, Width: dot11.Width40, Center1: 5230}, kernel.AP.Span())
	assert.True(t, r.beacon().Elements.Operation(5220).VHT, "a station leaves a network that changes its generation")
}

func TestWithOnlyRadarChannelsItChecksAnotherOrWaits(t *testing.T) {
	r, kernel := newDFSRouter(t, network(dot11.Open, on(5260, dot11.Width20)), 52, 100)
	r.sched.Sleep(61 * time.Second)
	r.drain()
	kernel.Radar()
	r.sched.Sleep(10 * time.Second)
	assert.Equal(t, []string{"DFS-RADAR-DETECTED", "DFS-NEW-CHANNEL", "AP-DISABLED", "DFS-CAC-START"}, names(r.drain()))

	kernel.Radar() // during the check of the last channel
	r.sched.Sleep(29 * time.Minute)
	assert.Equal(t, []string{"DFS-CAC-COMPLETED", "DFS-RADAR-DETECTED"}, names(r.drain()))
	assert.True(t, r.AwaitsChannel())
	assert.Nil(t, kernel.AP)

	r.sched.Sleep(2 * time.Minute)
	assert.Equal(t, []string{
		"DFS-NOP-FINISHED", "DFS-NEW-CHANNEL", "DFS-CAC-START", "DFS-NOP-FINISHED", "DFS-CAC-COMPLETED", "AP-ENABLED",
	}, names(r.drain()))
	assert.EqualValues(t, 5260, kernel.AP.Freq)
}

func TestAdvertisedElementsFollowTheMove(t *testing.T) {
	from := hostapd.Span{Primary: 5200, Width: dot11.Width80, Center1: 5210}
	r, _ := newDFSRouter(t, network(dot11.Open, on(5200, dot11.Width80), func(c *hostapd.Config) {
		c.AdvertisedElements = phymode.Usual(from).Append(frame.Elements{}.WithDSParams(40)).WithWMMParameters()
	}))
	require.Equal(t, ctrl.OK, r.request("CHAN_SWITCH 1 5240"))
	r.sched.Sleep(time.Second)
	es := r.beacon().Elements
	assert.Equal(t, []byte{48}, es.Get(frame.IDDSParams).Data())
	assert.Equal(t, frame.Operation{Span: hostapd.Span{Primary: 5240}, HT: true, VHT: true}, es.Operation(5240))
}

func TestChanSwitchCommand(t *testing.T) {
	r, kernel := newDFSRouter(t, network(dot11.Open, on(5180, dot11.Width20)))
	for _, bad := range []string{
		"", "5", "x 5200", "256 5200", "5 5201", "5 5745", "5 2412", "5 5200 he", "5 5200 width=40",
		"5 5200 bandwidth=40", "5 5200 sec_channel_offset=1", "5 5200 center_freq1=5190", "5 5200 center_freq2=5530",
		"5 5200 bandwidth=80 center_freq1=5210 sec_channel_offset=1", "5 5200 bandwidth=80 sec_channel_offset=-1",
	} {
		assert.Equal(t, ctrl.Fail, r.request("CHAN_SWITCH "+bad), bad)
	}
	assert.Equal(t, ctrl.OK,
		r.request("CHAN_SWITCH 3 5200 sec_channel_offset=-1 center_freq1=5210 bandwidth=80 ht vht"))
	assert.False(t, kernel.Switch.BlockTx)
	assert.Equal(t, ctrl.Fail, r.request("CHAN_SWITCH 3 5220"), "one is under way")
	r.sched.Sleep(time.Second)
	assert.Subset(t, strings.Fields(r.request("STATUS")),
		[]string{"freq=5200", "secondary_channel=-1", "vht_oper_chwidth=1"})

	r.drain()
	assert.Equal(t, ctrl.OK, r.request("CHAN_SWITCH 3 5500"))
	assert.Equal(t, []string{"AP-DISABLED", "DFS-CAC-START"}, names(r.drain()))
}
