package supplicant_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

const resultsHeader = "bssid / frequency / signal level / flags / ssid\n"

func TestScanOptionsReachTheDriver(t *testing.T) {
	wildcard := []dot11.SSID{""}
	for args, want := range map[string]supplicant.Scan{
		"":                              {SSIDs: wildcard},
		"passive=1":                     {},
		"only_new=1 TYPE=ONLY":          {SSIDs: wildcard, Flush: true},
		"freq=2412,2412,5170-5200,9999": {SSIDs: wildcard, Freqs: []dot11.Freq{2412, 5180, 5200}},
		"ssid 4c6162 ssid  freq=2437":   {SSIDs: []dot11.SSID{"Lab", ""}, Freqs: []dot11.Freq{2437}},
		"scan_id=0":                     {SSIDs: []dot11.SSID{"HomeNet", ""}},
		"bssid=02:00:00:00:01:00":       {SSIDs: wildcard, BSSID: dot11.MAC{2, 0, 0, 0, 1, 0}},
	} {
		r := start(t, network("disabled=1"))
		r.scan(args)
		assert.Equal(t, []supplicant.Scan{want}, r.driver.Scans, args)
	}
}

func TestBadScanOptionsStartNoScan(t *testing.T) {
	r := start(t, "")
	for _, args := range []string{"freq=", "freq=x", "freq=1", "ssid 4", "ssid " + strings.Repeat("41", 33), "bssid=1", "scan_id=7", strings.Repeat("ssid 41 ", 5)} {
		assert.Equal(t, ctrl.Fail, r.ask("SCAN %s", args), args)
	}
	assert.Empty(t, r.driver.Scans)
}

func TestScanIsBusyUntilItsResultsAndFailsWhileDisabled(t *testing.T) {
	r := start(t, "")
	assert.Equal(t, "1\n", r.ask("SCAN use_id=1"))
	assert.Equal(t, "FAIL-BUSY\n", r.ask("SCAN"))
	assert.Equal(t, "SCANNING", r.status("wpa_state"))
	assert.Equal(t, "CTRL-EVENT-SCAN-STARTED id=1", r.await("CTRL-EVENT-SCAN-STARTED"))
	assert.Equal(t, scanResults+" id=1", r.await(scanResults))
	assert.Equal(t, "INACTIVE", r.status("wpa_state"))

	r.do("SCAN", "DRIVER STOP")
	assert.Equal(t, ctrl.Fail, r.ask("SCAN"))
	assert.Equal(t, "INTERFACE_DISABLED", r.status("wpa_state"))
	r.do("DRIVER START")
	r.scan("")
}

func TestAbortScan(t *testing.T) {
	r := start(t, "", accessPoint(1, dot11.Open))
	assert.Equal(t, ctrl.Fail, r.ask("ABORT_SCAN"))
	r.do("SCAN", "ABORT_SCAN")
	r.await(scanResults)
	assert.Equal(t, resultsHeader, r.ask("SCAN_RESULTS"))
}

func TestScanOnlyJoinsNothing(t *testing.T) {
	r := start(t, network(open, "disabled=1"), accessPoint(1, dot11.Open))
	r.do("ENABLE_NETWORK 0 no-connect")
	r.scan("TYPE=ONLY")
	assert.Empty(t, r.during(time.Minute, connected))
	r.do("SCAN")
	r.await(connected)
}

func TestAnotherProgramsScanIsWaitedForAndNeverJoined(t *testing.T) {
	r := start(t, network(open, "disabled=1"), accessPoint(1, dot11.Open))
	r.do("ENABLE_NETWORK 0 no-connect")
	require.NoError(t, r.driver.Scan(supplicant.Scan{}))
	r.scan("TYPE=ONLY")
	assert.Contains(t, r.ask("SCAN_RESULTS"), "HomeNet")
	r.await(scanResults)
	assert.Len(t, r.driver.Scans, 2)
	assert.Zero(t, r.count("CTRL-EVENT-SCAN-FAILED")+len(r.during(time.Minute, connected)))
}

func TestRefusedScanIsRetriedOnlyIfItWasTheDaemonsOwn(t *testing.T) {
	r := start(t, network(open), accessPoint(1, dot11.Open))
	r.driver.ScanError = linux.EBUSY
	assert.Equal(t, "CTRL-EVENT-SCAN-FAILED ret=-16 retry=1", r.await("CTRL-EVENT-SCAN-FAILED"))
	failed := r.now()
	r.driver.ScanError = nil
	r.await("CTRL-EVENT-SCAN-STARTED")
	assert.Equal(t, time.Second, r.now()-failed)
	r.await(connected)

	r.driver.ScanError = linux.EINVAL
	r.do("SCAN")
	assert.Equal(t, []string{"CTRL-EVENT-SCAN-FAILED ret=-22"}, r.during(time.Minute, "CTRL-EVENT-SCAN"))
}

func TestSearchRepeatsAtTheScanInterval(t *testing.T) {
	r := start(t, network(open))
	r.do("SCAN_INTERVAL 15")
	r.await("CTRL-EVENT-NETWORK-NOT-FOUND")
	missed := r.now()
	r.driver.APs = []*AP{accessPoint(1, dot11.Open)}
	r.await("CTRL-EVENT-SCAN-STARTED")
	assert.Equal(t, 15*time.Second, r.now()-missed)
	r.await(connected)
}

func TestSSIDsAreEscapedAndHiddenOnesKeepTheirColumn(t *testing.T) {
	odd, empty, zeros := accessPoint(1, dot11.Open), accessPoint(2, dot11.Open), accessPoint(3, dot11.Open)
	odd.SSID = "a\tb\n\"\\\xff"
	empty.Hidden, zeros.Hidden, zeros.HiddenAs = true, true, "\x00\x00\x00\x00\x00"
	r := start(t, "", odd, empty, zeros)
	r.scan("")
	assert.Equal(t, resultsHeader+
		"02:00:00:00:01:00\t2437\t-50\t[ESS]\t"+`a\tb\n\"\\\xff`+"\n"+
		"02:00:00:00:02:00\t2437\t-50\t[ESS]\t\n"+
		"02:00:00:00:03:00\t2437\t-50\t[ESS]\t"+`\x00\x00\x00\x00\x00`+"\n", r.ask("SCAN_RESULTS"))
}

func crowd(n int) (aps []*AP) {
	for i := range n {
		aps = append(aps, &AP{BSSID: dot11.MAC{2, 0, 0, 1, byte(i >> 8), byte(i)}, SSID: dot11.SSID(fmt.Sprint("Flat ", i)), Freq: 2412, Signal: -60})
	}
	return aps
}

func TestBSSSelectors(t *testing.T) {
	r := start(t, "", crowd(4)...)
	r.scan("")
	for selector, want := range map[string]string{
		"FIRST": "0", "LAST": "3", "2": "2", "4": "", "ID-1": "1", "ID-9": "", "NEXT-1": "2", "NEXT-3": "",
		"02:00:00:01:00:02": "2", "02:00:00:01:00:09": "", "CURRENT": "", "-1": "", "junk": "",
		"RANGE=ALL": "0123", "RANGE=1-2": "12", "RANGE=2-": "23", "RANGE=-1": "01", "RANGE=3-1": "", "RANGE=1": "", "RANGE=7-": "",
	} {
		ids := strings.NewReplacer("id=", "", "\n", "").Replace(r.ask("BSS %s MASK=0x1", selector))
		assert.Equal(t, want, ids, selector)
	}
}

func TestACrowdIsReadInPagesOfWholeEntries(t *testing.T) {
	r := start(t, "", crowd(600)...)
	r.scan("")
	assert.True(t, strings.HasSuffix(r.ask("SCAN_RESULTS"), "\n"))
	read := 0
	for page := ""; !strings.HasSuffix(page, "####\n"); read += strings.Count(page, "\nssid=") {
		page = r.ask("BSS RANGE=%d- MASK=0x21987", read)
		require.Regexp(t, `(====|####)\n$`, page)
	}
	assert.Equal(t, 600, read)
}

func TestAFullTableKeepsSavedNetworks(t *testing.T) {
	home := accessPoint(1, dot11.Open)
	home.Signal = -85
	r := start(t, "bss_max_count=3\n"+network(open), append(crowd(10), home)...)
	r.await(connected)
	assert.Equal(t, 3, strings.Count(r.ask("BSS RANGE=ALL MASK=1"), "id="))
}

func TestEntriesExpire(t *testing.T) {
	const removed = "CTRL-EVENT-BSS-REMOVED"
	t.Run("after two scans that covered them", func(t *testing.T) {
		ap := accessPoint(1, dot11.Open)
		r := start(t, "", ap)
		r.scan("")
		ap.Off = true
		for _, args := range []string{"only_new=1", "freq=2412", "ssid 41"} {
			r.scan(args)
		}
		assert.Zero(t, r.count(removed))
		r.scan("")
		assert.Equal(t, 1, r.count(removed+" 0 02:00:00:00:01:00"))
	})
	t.Run("after three minutes, or when flushed, unless in use", func(t *testing.T) {
		r := start(t, network(open), append(crowd(1), accessPoint(1, dot11.Open))...)
		r.await(connected)
		r.do("BSS_FLUSH 10")
		assert.Empty(t, r.during(170*time.Second, removed))
		assert.Len(t, r.during(30*time.Second, removed), 1)
		r.scan("")
		r.do("BSS_FLUSH 0")
		assert.Equal(t, "ssid=HomeNet\n", r.ask("BSS RANGE=ALL MASK=0x1000"))
	})
}

func TestBandLimitsScanningAndJoining(t *testing.T) {
	low, high := accessPoint(1, dot11.Open), accessPoint(2, dot11.Open)
	high.Freq, high.Signal = 5180, -80
	r := start(t, network(open), low, high)
	r.do("DRIVER SETBAND 1")
	assert.Contains(t, r.await(connected), high.BSSID.String())
	assert.Equal(t, []dot11.Freq{5180, 5200, 5220, 5240}, r.driver.Scans[0].Freqs)
}

func TestPNOJoinsWithoutScansOfItsOwn(t *testing.T) {
	assert.Equal(t, ctrl.Fail, start(t, "").ask("SET pno 1"))
	r := start(t, network(open), crowd(1)...)
	r.do("SET pno 1")
	assert.Empty(t, r.during(time.Minute, scanResults))
	r.driver.APs = append(r.driver.APs, accessPoint(1, dot11.Open))
	r.await(connected)
	assert.Empty(t, r.driver.Scans)
	r.do("SET pno 0")
	assert.ErrorIs(t, r.driver.StopSchedScan(), linux.ENOENT)
}
