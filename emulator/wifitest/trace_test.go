package wifitest_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/stepnames"
	"github.com/wifistack/wifistack/sim/trace"
)

var ownPoint = &trace.Point{Layer: "firmware", Name: "fw_tick"}

func tick(w *wifitest.World, times int) {
	for range times {
		w.Phone("").Host().Kernel().Trace(ownPoint, "")
	}
}

func TestAPatternThatNothingCanFitFailsTheTest(t *testing.T) {
	for want, step := range map[string]wifitest.Step{
		`no step is named "wifi_comand": did you mean "wifi_command"?`: {Name: "wifi_comand"},
		`did you mean "Probe Request"?`:                                {Name: "probe-request"},
		`did you mean "IWifiManager.startScan reply"?`:                 {Name: "IWifiManager.startscan reply"},
		`did you mean "fw_tick"?`:                                      {Name: "fw_tock"},
		`no layer is named "suplicant": did you mean "supplicant"?`:    {Layer: "suplicant"},
		`no device is named "Phone": did you mean "phone"?`:            {Device: "Phone"},
		`the step "wifi_command" is in the layer hal, not driver`:      {Layer: trace.Driver, Name: "wifi_command"},
	} {
		assert.Contains(t, failure(t, wifitest.Config{}, func(w *wifitest.World) { tick(w, 1); w.Count(step) }), want)
		log := failure(t, wifitest.Config{}, func(w *wifitest.World) { tick(w, 1); w.ExpectTrace(step) })
		assert.Contains(t, log, want)
	}
}

func TestAStepThatDidNotHappenCountsZero(t *testing.T) {
	declared := &trace.Point{Layer: "bus", Name: "never"}
	w := wifitest.Boot(t, wifitest.Config{Points: []*trace.Point{declared}})
	tick(w, 1)
	w.Ctl("remove attic")
	_, err := w.AddMachine("idle")
	require.NoError(t, err)
	w.Mark()
	for _, step := range []wifitest.Step{
		{Name: "Deauthentication"}, {Name: "IWifiManager.removeNetwork reply"}, {Layer: trace.Wificond},
		{Name: "fw_tick"}, {Layer: "firmware"}, {Layer: "bus", Name: "never"}, {Device: "attic"}, {Device: "idle"},
	} {
		assert.Zero(t, w.Count(step), step)
	}
}

func TestATraceThatOverflowedProvesOnlyWhatItStillHolds(t *testing.T) {
	const kept = 100_000
	step := wifitest.Step{Name: ownPoint.Name}
	log := failure(t, wifitest.Config{}, func(w *wifitest.World) { tick(w, kept+1); w.Count(step) })
	assert.Contains(t, log, "latest 100000 of its 100001 steps: call Mark")

	w, user := wifitest.Boot(t, wifitest.Config{}), &witness{TB: t}
	tick(w, kept)
	assert.Equal(t, kept, w.Count(step), "a trace that is just full is whole")
	tick(w, 1)
	w.ExpectTrace(step)
	wifitest.InOrder(user, w.Trace(), wifitest.Step{Name: "WifiManager.startScan"})
	assert.Contains(t, user.log.String(), "may have been lost")
	w.Mark()
	tick(w, 2)
	assert.Equal(t, 2, w.Count(step))
}

func TestEveryStepThatIsRecordedIsInTheList(t *testing.T) {
	listed := stepnames.All()
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13} {
		w := wifitest.Boot(t, wifitest.Config{Android: android})
		w.Scan()
		w.Join("HomeNet")
		w.Join("Office")
		w.Ctl("plug phone")
		w.Shell("dumpsys wifi")
		w.Shell("cmd wifi start-softap Spot open")
		var missing []stepnames.Step
		for _, e := range w.Scheduler().Recorder().Events() {
			step := stepnames.Step{Layer: e.Layer, Name: e.Name}
			if !slices.Contains(listed, step) && !slices.Contains(missing, step) {
				missing = append(missing, step)
			}
		}
		assert.Empty(t, missing, "run: go generate ./internal/stepnames")
	}
}
