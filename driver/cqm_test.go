package driver_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
)

type crossings = []cfg80211.SignalCrossed

// hold keeps the signal at a level for a while, and returns the phone's reports.
func (w *world) hold(level dot11.DBm, while time.Duration) (reports crossings) {
	w.Signal = level
	w.phone.kernel.Sleep(while)
	for {
		report, ok := cfg80211test.Take[cfg80211.SignalCrossed](w.phone.events)
		if !ok {
			return reports
		}
		reports = append(reports, report)
	}
}

func (n *node) setCQMList(hysteresis dot11.DBm, thresholds ...dot11.DBm) error {
	return n.Control.(interface {
		SetCQMList([]dot11.DBm, dot11.DBm) error
	}).SetCQMList(thresholds, hysteresis)
}

const (
	oneBeacon = 102400 * time.Microsecond
	settled   = 3 * time.Second // for the average to reach a new level
)

func TestSignalReportsHaveHysteresis(t *testing.T) {
	w := newWorld(t)
	w.Signal = -50
	require.NoError(t, w.phone.join().SetCQM(-70, 4))
	assert.Empty(t, w.hold(-50, 2*oneBeacon), "too few beacons to judge by")
	assert.Equal(t, crossings{{Level: -50}}, w.hold(-50, settled))
	assert.Empty(t, w.hold(-60, settled))
	assert.Equal(t, crossings{{Low: true, Level: -71}}, w.hold(-72, settled))
	assert.Empty(t, w.hold(-68, settled))
	assert.Empty(t, w.hold(-75, settled))
	assert.Equal(t, crossings{{Low: true, Level: -76}}, w.hold(-78, settled), "bgscan scans again at each further fall")
	assert.Equal(t, crossings{{Level: -69}}, w.hold(-66, settled))

	require.NoError(t, w.phone.SetCQM(-70, 4))
	assert.Empty(t, w.hold(-66, settled), "the same request starts nothing over")
	require.NoError(t, w.phone.SetCQM(0, 0))
	assert.Empty(t, w.hold(-80, settled))
}

func TestOneFadedBeaconIsNoNews(t *testing.T) {
	w := newWorld(t)
	w.Signal = -50
	require.NoError(t, w.phone.join().SetCQM(-70, 20))
	assert.Len(t, w.hold(-50, settled), 1)
	assert.Empty(t, w.hold(-85, oneBeacon))
	assert.EqualValues(t, -85, w.phone.Stations()[0].Signal)
	assert.EqualValues(t, -59, w.phone.Stations()[0].BeaconSignalAvg)
	assert.Empty(t, w.hold(-50, settled))
}

func TestAListOfThresholdsReportsEachChangeOfRange(t *testing.T) {
	w := newWorld(t)
	w.Signal = -65
	require.NoError(t, w.phone.setCQMList(2, -80, -70, -60))
	w.phone.join()
	assert.Equal(t, crossings{{Low: true, Level: -65}}, w.hold(-65, settled), "a link is taken to begin at its best")
	assert.Empty(t, w.hold(-72, settled))
	assert.Equal(t, crossings{{Low: true, Level: -75}, {Low: true, Level: -83}}, w.hold(-83, settled))
	assert.Empty(t, w.hold(-79, settled))
	assert.Equal(t, crossings{{Level: -78}}, w.hold(-77, settled))

	require.NoError(t, w.phone.setCQMList(0, -75, -50))
	assert.Empty(t, w.hold(-77, settled), "a link that is there begins in its own range")
	assert.Equal(t, crossings{{Level: -75}}, w.hold(-74, settled))
	require.NoError(t, w.phone.SetCQM(0, 0))
	assert.Empty(t, w.hold(-83, settled))
}
