package scenario_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// run plays steps, the first on line 5, with a phone that joins Lab by itself.
func run(ctx context.Context, t *testing.T, steps string) scenario.Result {
	const head = "access_points: [{name: lab, ssid: Lab}, {name: other, ssid: Other}]\ndevices: [{networks: [{ssid: Lab}]}]\nsteps:\n  - expect: connected\n  - "
	desc, err := worldfile.Parse("test.yaml", []byte(head+strings.ReplaceAll(steps, "; ", "\n  - ")))
	require.NoError(t, err)
	return scenario.Run(ctx, desc, emulator.Options{}, io.Discard)
}

func TestEveryExpectationCanFail(t *testing.T) {
	for _, c := range []struct{ steps, expected, happened string }{
		{"{expect: connected, ssid: Other}", "phone to be connected to Other within 30s", "it was connected to Lab through lab, as 10.1.0.2"},
		{"{expect: connected, access_point: other}", "through other", "through lab"},
		{"{expect: disconnected, within: 1s}", "phone to be disconnected within 1s", "it was connected"},
		{"disable: lab; {expect: connected, for: 1m}", "and for 1m0s", "it was not connected"},
		{"shell: svc wifi disable; expect: connected", "to be connected", "its Wi-Fi was off"},
		{"{expect: scan, ssid: Nowhere}", "to hold a network named Nowhere", `[ESS] "Other"`},
		{"{expect: scan, ssid: Lab, flags: WPA2}", "with WPA2", "they held 2"},
		{"{expect: scan, access_point: other, absent: true}", "to hold no network from other", "they held 2"},
		{"plug: phone; {expect: broadcast, action: SCAN_RESULTS, within: 1s}", "to send SCAN_RESULTS", "POWER_CONNECTED"},
		{"{screen: off}; {expect: broadcast, action: SCREEN_OFF, absent: true}", "not to send", "SCREEN_OFF"},
		{"shell: getprop wifi.interface; {expect: output, matches: eth0}", "the output to match /eth0/", "wlan0"},
		{"{expect: output, command: ls, matches: x, absent: true}", "not to match", "not found"},
		{"shell: cmd wifi forget-network 7", "the command to succeed", "Forget failed"},
		{"{shell: ps, fails: true}", "the command to fail", "system_server"},
		{"{fault: kill, process: hostapd}", "the step to succeed", "no such process"},
	} {
		result := run(t.Context(), t, c.steps)
		failure, ok := errors.AsType[*scenario.Failure](result.Err)
		require.True(t, ok, "%s: %v", c.steps, result.Err)
		assert.Equal(t, 5+strings.Count(c.steps, "; "), failure.Step.Line, c.steps)
		assert.Contains(t, failure.Expected, c.expected)
		assert.Contains(t, failure.Happened, c.happened)
	}
}

func TestAWalkTakesItsTimeUnlessInTheBackground(t *testing.T) {
	waited := run(t.Context(), t, "{walk: phone, path: [[10, 0], [10, 10]], over: 100s}")
	require.NoError(t, waited.Err)
	assert.Equal(t, worldfile.Position{X: 10, Y: 10}, waited.Phones[0].Position)

	halfway := run(t.Context(), t, "{walk: phone, path: [[10, 0], [10, 10]], over: 100s, background: true}; wait: 50s")
	require.NoError(t, halfway.Err)
	assert.InDelta(t, 10, halfway.Phones[0].Position.X, 0.1)
	assert.InDelta(t, 0, halfway.Phones[0].Position.Y, 0.1)
}

func TestAnInterruptedRunIsNoFailure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.Equal(t, context.Canceled, run(ctx, t, "wait: 8000h").Err)
}

type fullDisk struct{}

var errFull = errors.New("the disk is full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestARunEndsWhenItsCaptureCannotBeWritten(t *testing.T) {
	desc := worldfile.Builtin()
	desc.Steps = []worldfile.Step{{Action: worldfile.Wait{Duration: time.Hour}}}
	result := scenario.Run(t.Context(), desc, emulator.Options{Capture: fullDisk{}}, io.Discard)
	assert.EqualError(t, result.Err, "cannot write the capture: the disk is full")
	assert.Less(t, result.Time, time.Minute)
}
