package connectivity

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

func TestScansBackOffAndEachPeriodicOneStartsATrace(t *testing.T) {
	f := newPhone(t)
	f.start(8 * time.Minute)
	assert.Equal(t, []string{"0s", "20s", "60s", "140s", "300s", "460s"}, f.scans)
	var roots []bool
	for _, e := range f.proc.Scheduler().Recorder().Events() {
		if e.Point == traceScan {
			roots = append(roots, e.Parent == 0)
		}
	}
	assert.Equal(t, []bool{false, true, true, true, true, true}, roots)
}

func TestTheScreenRestartsTheScheduleButNotWithin20Seconds(t *testing.T) {
	f := newPhone(t)
	f.start(65 * time.Second)
	f.HandleScreenStateChanged(false)
	f.HandleScreenStateChanged(true)
	f.wait(40 * time.Second)
	f.HandleScreenStateChanged(false)
	f.wait(time.Hour)
	assert.Equal(t, []string{"0s", "20s", "60s", "80s", "100s"}, f.scans)
}

func TestWhenAConnectedScanIsPartial(t *testing.T) {
	const full, partial = "20s", "20s[2412 5180]"
	for name, c := range map[string]struct {
		change func(*clientmode.Status)
		want   string
	}{
		"sufficient":         {func(s *clientmode.Status) { s.RSSI = -73 }, partial},
		"weak":               {func(s *clientmode.Status) { s.RSSI = -74 }, full},
		"weak but busy":      {func(s *clientmode.Status) { s.RSSI, s.Traffic.RxSuccessRate = -82, 17 }, partial},
		"not busy enough":    {func(s *clientmode.Status) { s.RSSI, s.Traffic.RxSuccessRate = -82, 16 }, full},
		"metered but strong": {func(s *clientmode.Status) { s.Metered = true }, partial},
	} {
		t.Run(name, func(t *testing.T) {
			f := newPhone(t, ap(1, "Home", psk, 2412, -50), ap(2, "Home", psk, 5180, -85),
				ap(3, "Cafe", open, 2437, -40))
			f.saveWPA2("Home")
			f.start(joinTime)
			c.change(&f.status)
			f.wait(20 * time.Second)
			assert.Equal(t, []string{"0s", c.want}, f.scans)
		})
	}
}

func TestADisconnectionScansAtOnceAndANewNetworkRestartsTheSchedule(t *testing.T) {
	f := newPhone(t, ap(1, "Home", psk, 2412, -50))
	f.saveWPA2("Home")
	f.start(200 * time.Second)
	f.scans, f.inRange = nil, nil
	f.saveWPA2("Work")
	f.wait(5 * time.Second)
	f.drop(clientmode.LeftByPhone, 0)
	assert.Equal(t, []string{"200s[2412]", "205s"}, f.scans)
}

func TestAFailedScanIsRetriedFiveTimes(t *testing.T) {
	f := newPhone(t)
	f.scanErr = errors.New("busy")
	f.start(23 * time.Second)
	assert.Equal(t, []string{"0s", "2s", "4s", "6s", "8s", "10s", "20s", "22s"}, f.scans)
	f.SetWifiEnabled(false)
	assert.Zero(t, f.proc.Holdings().Timers)
}

func TestScansAskForHiddenNetworksThatMayBeJoined(t *testing.T) {
	f := newPhone(t)
	f.save(wifi.Configuration{SSID: "Attic", Hidden: true})
	f.save(wifi.Configuration{SSID: "Manual", Hidden: true, NoAutoJoin: true})
	f.suggest(wifi.Configuration{SSID: "Suggested", Hidden: true})
	f.start(0)
	assert.Equal(t, []dot11.SSID{"Attic", "Suggested"}, f.settings.Hidden)
	assert.Equal(t, scanning.HighAccuracy, f.settings.Type)
}

func TestNothingIsScannedOrJoinedWhileAutoJoinIsHeldBack(t *testing.T) {
	for name, hold := range map[string]func(*phone, bool){
		"by the user":  func(f *phone, held bool) { f.SetAutoJoinEnabledExternal(!held) },
		"by a request": func(f *phone, held bool) { f.SetSpecificNetworkRequestInProgress(held) },
	} {
		t.Run(name, func(t *testing.T) {
			f := newPhone(t, ap(1, "Home", psk, 2412, -50))
			f.saveWPA2("Home")
			hold(f, true)
			f.start(0)
			f.ForceConnectivityScan("test")
			f.listen(f.inRange, true)
			f.wait(time.Hour)
			assert.Empty(t, f.scans)
			assert.Empty(t, f.requests)
			hold(f, false)
			f.wait(0)
			assert.Equal(t, []string{"connect Home 1"}, f.requests)
		})
	}
}

func TestAnybodysScanIsUsedExceptAPartialOneBeforeAForcedOne(t *testing.T) {
	f := newPhone(t)
	f.saveWPA2("Home")
	f.start(0)
	f.inRange, f.scanErr = []wifi.ScanResult{ap(1, "Home", psk, 2412, -50)}, errors.New("busy")
	f.ForceConnectivityScan("test")
	f.listen(f.inRange, false)
	f.wait(0)
	assert.Empty(t, f.requests)
	f.listen(f.inRange, true)
	f.wait(0)
	assert.Equal(t, []string{"connect Home 1"}, f.requests)
}

// asleep returns a phone that has lost Home with its screen off.
func asleep(t *testing.T) *phone {
	f := newPhone(t, ap(1, "Home", psk, 2412, -50))
	f.saveWPA2("Never joined")
	f.saveWPA2("Home")
	f.start(15 * time.Second)
	f.HandleScreenStateChanged(false)
	require.Nil(t, f.found, "no PNO while connected")
	f.scans, f.requests = nil, nil
	f.drop(clientmode.LeftByPhone, 0)
	return f
}

func TestPNOLooksForProvenNetworksAndSuggestions(t *testing.T) {
	f := asleep(t)
	f.suggest(wifi.Configuration{SSID: "Airport"})
	f.suggest(wifi.Configuration{SSID: "Home"})
	f.wait(time.Hour)
	home := scanning.PNONetwork{SSID: "Home", Freqs: []dot11.Freq{2412}}
	assert.Equal(t, []scanning.PNOSettings{
		{Interval: 20 * time.Second, Networks: []scanning.PNONetwork{home}},
		{Interval: 20 * time.Second, Networks: []scanning.PNONetwork{home, {SSID: "Airport"}}},
	}, f.pnoLists, "changes are gathered")
	assert.Empty(t, f.scans, "Android 15 has no watchdog scan")
	assert.Contains(t, f.dump(),
		"PNO looks for \"Home\" on [2412] MHz\nPNO looks for \"Airport\" on the default channels")

	f.found(f.inRange, nil)
	f.wait(joinTime)
	assert.Equal(t, []string{"connect Home 1"}, f.requests)
	assert.Nil(t, f.found)
}

func TestPNOBacksOffFromAWeakNetwork(t *testing.T) {
	f := asleep(t)
	for i, delay := range []time.Duration{20, 40, 80, 80} {
		f.found([]wifi.ScanResult{ap(1, "Home", psk, 2412, -81)}, nil)
		f.wait(delay*time.Second - 1)
		require.Len(t, f.pnoLists, i+1)
		f.wait(1)
		require.Len(t, f.pnoLists, i+2)
	}
}

func TestFailedPNOIsRestartedFiveTimes(t *testing.T) {
	f := asleep(t)
	for range 6 {
		f.found(nil, errors.New("no room"))
		f.wait(2 * time.Second)
	}
	assert.Len(t, f.pnoLists, 6)
}

func TestASleepingPhoneMakesSixAttemptsInFourMinutes(t *testing.T) {
	f := asleep(t)
	f.fails[1] = clientmode.ConnectNetworkFailed
	try := func(times int) {
		for range times {
			f.found(f.inRange, nil)
			f.wait(joinTime)
		}
	}
	try(10)
	assert.Len(t, f.requests, 5, "the join before it slept counts too")
	f.wait(4 * time.Minute)
	try(10)
	assert.Len(t, f.requests, 11)
	f.HandleScreenStateChanged(true)
	f.wait(0)
	assert.Len(t, f.requests, 12)
}

func causesOf(events []trace.Event, point *trace.Point) (chain []*trace.Point) {
	var wanted trace.ID
	for i := len(events) - 1; i >= 0; i-- {
		if e := events[i]; e.ID == wanted || chain == nil && e.Point == point {
			chain, wanted = append([]*trace.Point{e.Point}, chain...), e.Parent
		}
	}
	return chain
}
