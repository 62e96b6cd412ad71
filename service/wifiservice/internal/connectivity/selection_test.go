package connectivity

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

type aps = []wifi.ScanResult

func TestWhatADisconnectedPhoneJoins(t *testing.T) {
	for name, c := range map[string]struct {
		inRange aps
		want    string
		why     string
	}{
		"secure over a louder open one": {
			aps{ap(1, "Cafe", open, 2412, -50), ap(2, "Home", psk, 2462, -55)}, "connect Home 2",
			`"Home" scores 3612: 02:00:00:00:01:02 at -55 dBm, 2462 MHz, 90 Mbit/s; rssi 48 + throughput 24 + ` +
				"secure 40 + saved 500 + unmetered 1000 + trusted 1000 + not OEM 1000",
		},
		"5 GHz first":     {aps{ap(1, "Home", psk, 2412, -40), ap(2, "Home", psk, 5180, -60)}, "connect Home 2", ""},
		"the louder":      {aps{ap(1, "Home", psk, 2412, -45), ap(2, "Home", psk, 2437, -44)}, "connect Home 2", ""},
		"unmetered first": {aps{ap(1, "Phone", open, 5180, -30), ap(2, "Cafe", open, 2412, -80)}, "connect Cafe 2", ""},
		"saved first":     {aps{ap(1, "Mall", open, 5180, -30), ap(2, "Cafe", open, 2412, -80)}, "connect Cafe 2", ""},
		"then suggested":  {aps{ap(1, "Phone", open, 5180, -30), ap(2, "Mall", open, 2412, -80)}, "connect Mall 2", ""},
		"not below -80":   {aps{ap(1, "Home", psk, 2412, -81)}, "", "-81 dBm is below -80"},
		"not below -77":   {aps{ap(1, "Home", psk, 5180, -78)}, "", "-78 dBm is below -77"},
		"no namesake":     {aps{ap(1, "Home", open, 2412, -40)}, "", "no candidates"},
		"not if manual":   {aps{ap(1, "Manual", open, 2412, -40)}, "", "auto-join is off"},
		"pinned": {
			aps{ap(1, "Pinned", open, 2412, -40), ap(2, "Pinned", open, 2412, -70)}, "connect Pinned 2", "tied to",
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newPhone(t, c.inRange...)
			f.saveWPA2("Home")
			f.save(wifi.Configuration{SSID: "Cafe"})
			f.save(wifi.Configuration{SSID: "Phone", Metered: true})
			f.save(wifi.Configuration{SSID: "Manual", NoAutoJoin: true})
			f.save(wifi.Configuration{SSID: "Pinned", BSSID: ap(2, "", "", 0, 0).BSSID})
			f.suggest(wifi.Configuration{SSID: "Mall"})
			f.start(10 * time.Minute)
			assert.Equal(t, c.want, strings.Join(f.requests, ", "))
			assert.Contains(t, f.dump(), c.why)
		})
	}
}

func TestWhenAConnectedPhoneMoves(t *testing.T) {
	home, sibling := ap(2, "Home", psk, 5180, -40), ap(2, "Garden", psk, 2437, -60)
	for name, c := range map[string]struct {
		level   dot11.DBm
		traffic float64
		other   wifi.ScanResult
		missed  bool
		want    string
	}{
		"not while sufficient":         {level: -73, other: home},
		"to a better network":          {level: -74, other: home, want: "connect Home 2"},
		"not while busy":               {level: -78, traffic: 17, other: home},
		"though busy, on a low score":  {level: -79, traffic: 17, other: home, want: "connect Home 2"},
		"not for a slightly better":    {level: -75, other: ap(2, "Home", psk, 2437, -73)},
		"within its network by a roam": {level: -75, other: sibling, want: "roam Garden 2"},
		"not on a scan that missed it": {level: -93, other: home, missed: true},
		"unless the link is dead":      {level: -94, other: home, missed: true, want: "connect Home 2"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newPhone(t, ap(1, "Garden", psk, 2412, -50))
			f.saveWPA2("Garden")
			f.saveWPA2("Home")
			f.start(joinTime)
			f.requests, f.inRange = nil, aps{c.other}
			if !c.missed {
				f.inRange = append(f.inRange, ap(1, "Garden", psk, 2412, c.level))
			}
			f.status.RSSI, f.status.Traffic.TxSuccessRate = c.level, c.traffic
			f.listen(f.inRange, true)
			f.wait(9 * time.Second)
			require.Empty(t, f.requests, "within 10 s of the last selection")
			f.listen(f.inRange, true)
			f.wait(joinTime)
			assert.Equal(t, c.want, strings.Join(f.requests, ", "))
		})
	}
}

func TestARoamIsTracedBackToItsScan(t *testing.T) {
	f := newPhone(t, ap(1, "Home", psk, 2412, -78))
	f.saveWPA2("Home")
	f.start(joinTime)
	f.inRange = append(f.inRange, ap(2, "Home", psk, 2437, -50))
	f.wait(time.Minute)
	var names []string
	for _, point := range causesOf(f.proc.Scheduler().Recorder().Events(), traceRoam) {
		if !point.Minor {
			names = append(names, point.Name)
		}
	}
	assert.Equal(t, []string{
		"WifiConnectivityManager.startSingleScan", "WifiConnectivityManager.handleScanResults",
		"WifiNetworkSelector.isNetworkSelectionNeeded", "WifiNetworkSelector.selectNetwork",
		"WifiConnectivityManager.triggerRoamToNetworkUsingCmm",
	}, names)
}

func TestTheUsersLastChoiceLastsEightHoursOrTwoIfMetered(t *testing.T) {
	for metered, lasts := range map[bool]time.Duration{false: 8 * time.Hour, true: 2 * time.Hour} {
		f := newPhone(t)
		f.saveWPA2("Home")
		cafe := f.save(wifi.Configuration{SSID: "Cafe", Metered: metered})
		f.start(0)
		f.inRange = aps{ap(1, "Cafe", open, 2412, -78), ap(2, "Home", psk, 5180, -40)}
		f.choose(cafe)
		f.wait(lasts - 2*time.Second)
		assert.Equal(t, []string{"connect Cafe 0"}, f.requests)
		f.wait(3 * time.Minute)
		assert.Equal(t, []string{"connect Cafe 0", "connect Home 2"}, f.requests)
	}
}

func TestAConnectChoiceHoldsWhileTheSignalIsAsItWas(t *testing.T) {
	f := newPhone(t, ap(1, "Cafe", open, 2412, -60), ap(2, "Home", psk, 5180, -40))
	f.saveWPA2("Home")
	cafe := f.save(wifi.Configuration{SSID: "Cafe"})
	f.start(joinTime)
	f.choose(cafe)
	f.SetWifiEnabled(false) // which ends the favour of the last choice
	f.status, f.inRange[0].Level = clientmode.Idle(), -66
	f.start(time.Minute)
	assert.Equal(t, []string{"connect Home 2", "connect Cafe 0", "connect Home 2"}, f.requests[:3])

	// Even a sufficient network is left for it.
	f.inRange[0].Level = -65
	f.listen(f.inRange, true)
	f.wait(joinTime)
	assert.Equal(t, dot11.SSID("Cafe"), f.status.SSID)
	f.drop(clientmode.LeftByPhone, 0)
	f.wait(joinTime)
	assert.Equal(t, dot11.SSID("Cafe"), f.status.SSID)
	assert.Contains(t, f.dump(), `"Cafe" instead: the user chose it over "Home"`)
}

func TestANetworkThatSaidItIsMeteredIsNotGoneBackTo(t *testing.T) {
	f := newPhone(t, ap(1, "Phone", psk, 2412, -40), ap(2, "Cafe", open, 2412, -75))
	f.saveWPA2("Phone")
	f.save(wifi.Configuration{SSID: "Cafe"})
	f.start(joinTime)
	f.status.Metered = true
	f.wait(time.Hour)
	assert.Equal(t, []string{"connect Phone 1", "connect Cafe 2"}, f.requests)
}

func TestTheSecurityToJoinWith(t *testing.T) {
	wpa2 := wifi.Configuration{Security: dot11.WPA2}
	rawKey := wifi.Configuration{Security: dot11.WPA2, Passphrase: strings.Repeat("ab", 32)}
	for name, c := range map[string]struct {
		saved   wifi.Configuration
		offered []string
		want    dot11.Security
	}{
		"WPA2 as saved":                {wpa2, []string{psk}, dot11.WPA2},
		"upgraded to WPA3":             {wpa2, []string{sae}, dot11.WPA3},
		"in transition mode too":       {wpa2, []string{transition}, dot11.WPA3},
		"not beside a WPA2-only one":   {wpa2, []string{transition, psk}, dot11.WPA2},
		"unless one is WPA3 only, too": {wpa2, []string{transition, psk, sae}, dot11.WPA3},
		"not with a raw key":           {rawKey, []string{transition}, dot11.WPA2},
		"open to OWE":                  {wifi.Configuration{}, []string{owe}, dot11.OWE},
		"out of range":                 {wpa2, nil, dot11.WPA2},
	} {
		t.Run(name, func(t *testing.T) {
			f := newPhone(t)
			for i, capabilities := range c.offered {
				f.inRange = append(f.inRange, ap(byte(i+1), "Home", capabilities, 2412, dot11.DBm(-50-i)))
			}
			c.saved.SSID = "Home"
			params, ok := f.SelectCandidateSecurity(f.save(c.saved))
			assert.True(t, ok)
			assert.Equal(t, c.want, params.Type)
		})
	}
}

func TestACrowdKeepsTheTraceShortAndTheLogBounded(t *testing.T) {
	f := newPhone(t)
	for i := range byte(250) {
		f.inRange = append(f.inRange, ap(i+1, "Campus", psk, 2412, dot11.DBm(-40-int(i)/4)))
	}
	f.saveWPA2("Campus")
	recorder := f.proc.Scheduler().Recorder()
	before := recorder.Last()
	f.start(0)
	var major, scores int
	for _, e := range recorder.After(before) {
		if !e.Minor {
			major++
		}
		if strings.HasPrefix(e.Name, "ThroughputScorer") {
			scores++
		}
	}
	assert.LessOrEqual(t, major, 15)
	assert.Equal(t, 164, scores, "one for each at -80 dBm or better")
	f.wait(time.Hour)
	assert.Less(t, strings.Count(f.dump(), "\n"), logLines+200)
}
