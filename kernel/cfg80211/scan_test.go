package cfg80211_test

import (
	"strings"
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

func TestBadScansGetLinuxsErrnos(t *testing.T) {
	r := newRig(t)
	for name, params := range map[string]cfg80211.ScanParams{
		"unknown frequency":      {Freqs: []dot11.Freq{1234}},
		"repeated frequency":     {Freqs: []dot11.Freq{2412, 2412}},
		"only disabled channels": {Freqs: []dot11.Freq{5975}},
		"too many names":         {SSIDs: []dot11.SSID{"a", "b", "c", "d", "e"}},
		"long name":              {SSIDs: []dot11.SSID{dot11.SSID(strings.Repeat("x", 33))}},
		"long elements":          {IEs: make([]byte, 257)},
		"random group address":   {Flags: cfg80211.ScanRandomAddr, Addr: dot11.Broadcast(), Mask: dot11.Broadcast()},
	} {
		assert.ErrorIs(t, r.Scan(params), linux.EINVAL, name)
	}
	assert.ErrorIs(t, r.Scan(cfg80211.ScanParams{Flags: cfg80211.ScanLowPower}), linux.EOPNOTSUPP)
	assert.ErrorIs(t, r.AbortScan(), linux.ENOENT)
	assert.Empty(t, r.driver.Scans)

	require.NoError(t, r.Scan(cfg80211.ScanParams{}))
	assert.ErrorIs(t, r.Scan(cfg80211.ScanParams{}), linux.EBUSY)
	r.connect(lab.SSID, cfg80211.Port{})
	assert.ErrorIs(t, r.Scan(cfg80211.ScanParams{Flags: cfg80211.ScanRandomAddr}), linux.EOPNOTSUPP, "while associated")
	require.NoError(t, r.device.SetUp(false))
	assert.ErrorIs(t, r.Scan(cfg80211.ScanParams{}), linux.ENETDOWN)
}

func TestTheCountryPicksTheChannels(t *testing.T) {
	for country, want := range map[dot11.Country][]dot11.Freq{
		"00": {2412, 2437, 2462, 2472, 2484, 5180, 5260},
		"US": {2412, 2437, 2462, 5180, 5260, 5975},
		"DE": {2412, 2437, 2462, 2472, 5180, 5260, 5975},
		"JP": {2412, 2437, 2462, 2472, 2484, 5180, 5260, 5975},
	} {
		r := newRig(t)
		require.NoError(t, r.core.SetCountry(country))
		assert.Equal(t, want, r.scan(cfg80211.ScanParams{}), country)
	}
	assert.ErrorIs(t, newRig(t).core.SetCountry("ZZ"), linux.ENOENT)
}

func TestANeighbourReportLeadsTo6GHz(t *testing.T) {
	r := newRig(t)
	require.NoError(t, r.core.SetCountry("US"))
	six := cfg80211test.Network{SSID: "Six", BSSID: dot11.MAC{2, 6}, Freq: 5995, Signal: -60}
	r.driver.Networks[0].Elements = frame.Elements{}.WithNeighbors(frame.Neighbor{Freq: six.Freq, BSSID: six.BSSID, Colocated: true})
	r.driver.Networks = append(r.driver.Networks, six)
	r.scan(cfg80211.ScanParams{})
	assert.Equal(t, []dot11.SSID{"Lab"}, r.names())
	r.scan(cfg80211.ScanParams{Flags: cfg80211.ScanColocated6GHz})
	assert.Equal(t, []dot11.SSID{"Lab", "Six"}, r.names())
}

func TestEntriesAgeUnlessInUse(t *testing.T) {
	r := newRig(t)
	r.driver.Networks = append(r.driver.Networks, cfg80211test.Network{SSID: "Other", BSSID: dot11.MAC{2, 7}, Freq: 2412})
	r.connect(lab.SSID, cfg80211.Port{})
	r.kernel.Sleep(29 * time.Second)
	assert.Equal(t, []dot11.SSID{"Lab", "Other"}, r.names())
	r.kernel.Sleep(2 * time.Second)
	assert.Equal(t, []dot11.SSID{"Lab"}, r.names())
	assert.True(t, r.ScanResults()[0].Associated)
	require.NoError(t, r.Disconnect(dot11.ReasonDeauthLeaving, 0))
	assert.Empty(t, r.names())
}

func TestAFlushForgetsWhatWasNotHeardAgain(t *testing.T) {
	r := newRig(t)
	r.scan(cfg80211.ScanParams{})
	r.driver.Networks = nil
	r.scan(cfg80211.ScanParams{})
	assert.Len(t, r.names(), 1)
	r.scan(cfg80211.ScanParams{Flags: cfg80211.ScanFlush})
	assert.Empty(t, r.names())
}

func TestAHiddenNetworkGetsItsNameFromAProbeResponse(t *testing.T) {
	for _, blank := range []dot11.SSID{"", "\x00\x00\x00\x00\x00"} {
		r, attic := newRig(t), lab
		attic.SSID = blank
		beacon := attic.Beacon()
		attic.SSID = "Attic"
		response := attic.Beacon()
		response[0] = byte(frame.KindProbeResponse)
		for _, heard := range [][]byte{beacon, response, beacon} {
			r.driver.Interface.InformBSS(attic.Freq, attic.Signal, heard)
		}
		require.Equal(t, []dot11.SSID{blank, "Attic"}, r.names())
		results := r.ScanResults()
		assert.Equal(t, results[0].IEs, results[1].BeaconIEs)
	}
}

func TestAFullTableDropsItsOldest(t *testing.T) {
	r := newRig(t)
	for n := range 1001 {
		r.kernel.Sleep(time.Millisecond)
		r.driver.Interface.InformBSS(2412, -50, cfg80211test.Network{BSSID: dot11.MAC{2, byte(n >> 8), byte(n)}}.Beacon())
	}
	results := r.ScanResults()
	assert.Len(t, results, 1000)
	assert.Equal(t, dot11.MAC{2, 0, 1}, results[0].BSSID)
}

func TestAScheduledScanBelongsToItsOwner(t *testing.T) {
	r := newRig(t)
	start := func(plans ...cfg80211.ScanPlan) error {
		return r.StartSchedScan(cfg80211.ScanParams{}, cfg80211.Schedule{Plans: plans}, 1)
	}
	endless := cfg80211.ScanPlan{Interval: time.Minute}
	assert.ErrorIs(t, start(), linux.EINVAL)
	assert.ErrorIs(t, start(endless, endless), linux.EINVAL)
	assert.ErrorIs(t, start(cfg80211.ScanPlan{Interval: time.Minute, Iterations: 3}), linux.EINVAL)
	require.NoError(t, start(endless))
	assert.ErrorIs(t, start(endless), linux.EINPROGRESS)
	assert.ErrorIs(t, r.StopSchedScan(2), linux.ENOENT)
	r.core.Release(1)
	assert.NoError(t, start(endless))
}

// No report of a driver's, however malformed, upsets the table or the connection.
func FuzzDriverReports(f *testing.F) {
	f.Add(lab.Beacon())
	f.Add(append(lab.Beacon(), frame.Elements{}.WithNeighbors(frame.Neighbor{Freq: 5995})...))
	f.Add(frame.Deauth{Reason: 1}.Append(frame.Management(frame.KindDeauth, dot11.MAC{}, lab.BSSID, lab.BSSID).Append(nil)))
	f.Fuzz(func(t *testing.T, bytes []byte) {
		r := newRig(t)
		require.NoError(t, r.core.SetCountry("US"))
		i := r.driver.Interface
		i.InformBSS(lab.Freq, -40, bytes)
		i.RxMgmt(lab.Freq, -40, bytes)
		i.RxMLME(bytes)
		i.RxUnprotectedMLME(bytes)
		i.RxAssocResponse(bytes, nil)
		r.scan(cfg80211.ScanParams{Flags: cfg80211.ScanColocated6GHz})
		assert.Contains(t, r.names(), lab.SSID)
		assert.Empty(t, r.Info().SSID)
	})
}
