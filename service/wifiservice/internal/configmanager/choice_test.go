package configmanager

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

func seen(ssid dot11.SSID, ap byte, level dot11.DBm) wifi.ScanResult {
	return wifi.ScanResult{SSID: ssid, BSSID: dot11.MAC{2, ap}, Level: level, Capabilities: "[RSN-PSK-CCMP][ESS]"}
}

func TestConnectChoiceIsSetOnNetworksInRangeUntilTheChosenOneGoes(t *testing.T) {
	for name, end := range map[string]func(*phone, *network.Config){
		"forgotten":    func(p *phone, c *network.Config) { require.NoError(t, p.RemoveNetwork(c.ID, settings)) },
		"no auto-join": func(p *phone, c *network.Config) { require.NoError(t, p.AllowAutojoin(c.ID, false)) },
		"disconnected": func(p *phone, c *network.Config) { p.UserTemporarilyDisabledNetwork(c.SSID, settings) },
		"chosen back":  func(p *phone, _ *network.Config) { p.UpdateNetworkAfterConnect(1, true, true, -70) },
	} {
		p := booted(t)
		chosen := p.save(wpa2("Chosen"), settings)
		near, far := p.save(wpa2("Near"), settings), p.save(wpa2("Far"), settings)
		for _, c := range p.ConfiguredNetworks() {
			p.SetNetworkCandidateScanResult(c.ID, seen(c.SSID, 1, -50), c.Security[0])
		}
		p.ClearNetworkCandidateScanResult(far.ID)
		p.UpdateNetworkAfterConnect(chosen.ID, true, true, -60)
		assert.Equal(t, chosen.Key(), near.Status.ConnectChoice)
		assert.EqualValues(t, -60, near.Status.ConnectChoiceRSSI)
		assert.Empty(t, far.Status.ConnectChoice+chosen.Status.ConnectChoice)
		end(p, chosen)
		assert.Empty(t, near.Status.ConnectChoice, name)
	}
}

func TestUsersDisconnectionEnds(t *testing.T) {
	p := booted(t)
	p.save(wpa2("Home"), settings)
	inRange := []wifi.ScanResult{seen("Home", 1, -50)}
	after := func(d time.Duration, results []wifi.ScanResult) bool {
		p.UpdateUserDisabledList(results)
		p.sched.Sleep(d)
		return p.IsNetworkTemporarilyDisabledByUser("Home")
	}
	p.UserTemporarilyDisabledNetwork("Home", settings)
	assert.True(t, after(59*time.Minute, nil))
	assert.True(t, after(2*time.Hour, inRange))
	assert.True(t, after(59*time.Minute, nil))
	assert.False(t, after(2*time.Minute, nil), "an hour out of range")

	p.UserTemporarilyDisabledNetwork("Home", settings)
	assert.True(t, after(8*time.Hour, inRange))
	assert.False(t, after(time.Second, inRange), "eight hours in all")

	p.UserTemporarilyDisabledNetwork("Home", settings)
	require.NoError(t, p.UpdateBeforeConnect(0, settings, true))
	assert.False(t, p.IsNetworkTemporarilyDisabledByUser("Home"))
}

func TestScanCacheIsTrimmedAndAges(t *testing.T) {
	p := booted(t)
	home := p.save(wpa2("Home"), settings)
	assert.Equal(t, NoRSSI, p.FindScanRSSI(home.ID, time.Hour))
	for ap := range scanCacheMax + 1 {
		p.sched.Sleep(time.Second)
		r := seen("Home", byte(ap), dot11.DBm(-ap/2))
		r.Timestamp = p.sched.Now()
		p.UpdateScanDetailForNetwork(home.ID, r)
	}
	assert.Len(t, p.scans[home.ID], scanCacheTrim+1)
	assert.EqualValues(t, -32, p.FindScanRSSI(home.ID, time.Hour))
	assert.EqualValues(t, -96, p.FindScanRSSI(home.ID, time.Second))
}

func TestHiddenNetworksAreListedByStatusThenRecency(t *testing.T) {
	p := booted(t)
	p.save(wpa2("Visible"), settings)
	for _, ssid := range []dot11.SSID{"Off", "Manual", "Earlier", "Latest"} {
		c := wpa2(ssid)
		c.Hidden, c.AllowAutojoin = true, ssid != "Manual"
		p.save(c, settings)
	}
	for _, id := range []wifi.NetworkID{3, 4, 1} {
		p.UpdateNetworkAfterConnect(id, false, false, -50)
	}
	require.NoError(t, p.DisableNetwork(1, settings))
	assert.Equal(t, []dot11.SSID{"Latest", "Earlier", "Manual", "Off"}, p.RetrieveHiddenNetworkList(false))
	assert.Equal(t, []dot11.SSID{"Latest", "Earlier", "Off"}, p.RetrieveHiddenNetworkList(true))
}
