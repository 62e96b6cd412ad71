package webpage_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/job"
	"github.com/wifistack/wifistack/sim/trace"
)

// reasonsForLastJoin opens a trace where the phone last turned to an access point, and reads why it did.
func reasonsForLastJoin(t *testing.T, shown viewer.Trace) (tracePage, string) {
	t.Helper()
	var last trace.Event
	for _, e := range shown.Events {
		if e.Name == "sme_send_authentication" {
			last = e
		}
	}
	p := openTrace(t, shown, link(last))
	return p, p.Text("#step .reasons")
}

const (
	olderReasons = `-\d+ dBm, (down from -\d+: 8 dB or more lost, and below -55|below -70)` +
		`attemptRoamto \S+: -\d+ dBm against -\d+, a gain of \d+ dB where a move needs 8$`
	newerReasons = `not sufficient: -\d+ dBm (scores \d+, below 55|is below -73, with little traffic)` +
		`selectNetwork.* wins with \d+.* at -\d+ dBm it beats \S+, with \d+ at -\d+ dBm$`
)

func TestTraceRoamGivesItsReasons(t *testing.T) {
	for release, want := range map[worldfile.Android]string{
		worldfile.Android5: olderReasons, worldfile.Android13: olderReasons, worldfile.Android15: newerReasons,
	} {
		roam, err := job.Roam(oneRouter("HomeNet", release), "", job.Variation{}, false)
		require.NoError(t, err)
		p, reasons := reasonsForLastJoin(t, traceOf(t, roam))
		assert.Regexp(t, want, reasons, release)
		p.Click("#step .reasons .link", "")
		p.Await("#step .detail", "below")
	}
}

func TestTheCausesOfARoamPassThroughTheNewRouterAlone(t *testing.T) {
	world := oneRouter("HomeNet", worldfile.Android5)
	// It is heard last, and loudest.
	neighbour := worldfile.AccessPoint{Name: "next-door", SSID: "Other", Channel: 36, TxPower: 30}
	world.AccessPoints = append(world.AccessPoints, neighbour)
	roam, err := job.Roam(world, "HomeNet", job.Variation{}, false)
	require.NoError(t, err)
	shown := traceOf(t, roam)
	byID := map[trace.ID]trace.Event{}
	for _, e := range shown.Events {
		byID[e.ID] = e
	}
	others := map[string]bool{}
	for e := named(t, shown, "sme_send_authentication"); e.ID != 0; e = byID[e.Parent] {
		if e.Device != "phone" {
			others[e.Device] = true
		}
	}
	assert.Equal(t, map[string]bool{named(t, shown, "handle_auth").Device: true}, others)
}

const twoRouters = `version: 1
access_points:
  - &a {name: a, ssid: Net, security: wpa2, passphrase: tiled-floor, bss_transition: true, channel: 1, position: [0, 3]}
  - {<<: *a, name: b, channel: 11, position: [40, 3]}
devices:
  - {name: phone, android: "%s", networks: [{ssid: Net, security: wpa2, passphrase: tiled-floor}]}
steps: [{expect: connected, access_point: a}, {wait: 15s}, %s, {expect: connected, access_point: b, within: 5m}]
`

func TestAScenarioGivesTheReasonForEachKindOfMove(t *testing.T) {
	const walk = "{walk: phone, path: [[45, 0]], speed: 5}"
	const pastHalfway = "{walk: phone, path: [[24, 3]], speed: 100}, {wait: 15s}, "
	all := []worldfile.Android{worldfile.Android5, worldfile.Android13, worldfile.Android15}
	for _, move := range []struct {
		steps, want string
		releases    []worldfile.Android
	}{
		{"{disable: a}", `7 beacons of \S+ missed(attemptAutoJoin|selectNetwork)`, all},
		{"{steer: phone, to: b, disassociate: 10s}", `bss_trans_mgmt_reqfrom .* disassociation in .*accept: `, all[1:]},
		{"{screen: off}, " + walk, olderReasons, all[:2]},
		// A gain of 6 dB is enough for the supplicant, but not for the framework.
		{
			pastHalfway + "{shell: wpa_cli scan}",
			`need_to_roamto \S+: -\d+ dBm against -\d+, a gain of 6 dB where a move needs \d$`, all[:1],
		},
		{pastHalfway + "{deauth: phone}", `rx_mgmt_deauth.* reason \d+attemptAutoJoin`, all[:1]},
		// The scan that follows the loss finds nothing, and a timer starts the one that does.
		{
			"{disable: b}, {disable: a}, {wait: 40s}, {enable: b}",
			`^ieee80211_beacon_connection_loss_work7 beacons of \S+ missed(attemptAutoJoin|selectNetwork)`, all,
		},
		{walk, newerReasons, all[2:]},
	} {
		for _, release := range move.releases {
			desc, err := worldfile.Parse("move.yaml", fmt.Appendf(nil, twoRouters, release, move.steps))
			require.NoError(t, err)
			recorder := &trace.Recorder{}
			result := scenario.Run(t.Context(), desc, emulator.Options{Seed: 1, Trace: recorder}, io.Discard)
			require.NoError(t, result.Err)
			_, reasons := reasonsForLastJoin(t, viewer.Trace{Device: "phone", Events: recorder.Events()})
			assert.Regexp(t, move.want, reasons, "%s on %s", move.steps, release)
			assert.LessOrEqual(t, strings.Count(reasons, "missed"), 1, "a loss is a cause or came earlier, not both")
		}
	}
}
