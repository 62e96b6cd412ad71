package blocklist

import (
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/service/wifiservice/internal/scorecard"
	"github.com/wifistack/wifistack/sim/simtest"
)

var apA, apB = dot11.MAC{2, 0, 0, 0, 0, 1}, dot11.MAC{2, 0, 0, 0, 0, 2}

type inRange = map[dot11.MAC]*network.Config

func newMonitor(t *testing.T) *Monitor {
	p := simtest.NewHost(t).Spawn("system_server", 1000)
	return New(p, scorecard.New(p))
}

func (m *Monitor) wait(d time.Duration) { m.proc.Scheduler().Sleep(d) }

func (m *Monitor) fail(reason Reason) bool {
	return m.HandleBSSIDConnectionFailure(apA, "Home", reason, -50)
}

func (m *Monitor) assertBlockedFor(t *testing.T, d time.Duration) {
	t.Helper()
	m.wait(d)
	assert.True(t, m.UpdateAndGetBSSIDBlocklist()[apA], "still blocked after %s", d)
	m.wait(time.Millisecond)
	assert.Empty(t, m.UpdateAndGetBSSIDBlocklist(), "released after %s", d)
}

func home(everConnected bool) *network.Config {
	return &network.Config{SSID: "Home", Status: network.SelectionStatus{HasEverConnected: everConnected}}
}

func TestEachReasonBlocksAtItsThreshold(t *testing.T) {
	for reason, threshold := range map[Reason]int{
		APUnableToHandleNewSTA: 1, NetworkValidationFailure: 1, WrongPassword: 1, EAPFailure: 1,
		AssociationRejection: 3, AssociationTimeout: 3, AuthenticationFailure: 3, DHCPFailure: 2,
		AbnormalDisconnect: 3, NonlocalDisconnectConnecting: 2, NoResponse: 1,
	} {
		t.Run(reason.String(), func(t *testing.T) {
			m := newMonitor(t)
			m.HandleBSSIDConnectionSuccess(apA, "Home")
			for range threshold - 1 {
				require.False(t, m.fail(reason))
			}
			require.True(t, m.fail(reason))
			m.assertBlockedFor(t, 5*time.Minute)
		})
	}
}

func TestAStreakBlocksAtOnceAndDoublesUpToItsCap(t *testing.T) {
	m := newMonitor(t)
	m.fail(DHCPFailure)
	for _, minutes := range []time.Duration{5, 10, 20, 40, 80, 160, 320, 640, 640} {
		require.True(t, m.fail(DHCPFailure))
		m.assertBlockedFor(t, minutes*time.Minute)
	}
}

func TestWhatEndsAStreak(t *testing.T) {
	joined := func(m *Monitor) { m.HandleBSSIDConnectionSuccess(apA, "Home") }
	for name, c := range map[string]struct {
		reason Reason
		event  func(*Monitor)
		ends   bool
	}{
		"a join, of rejections": {AssociationRejection, joined, true},
		"not a join, of DHCP":   {DHCPFailure, joined, false},
		"an address, of DHCP": {
			DHCPFailure, func(m *Monitor) { m.HandleDHCPProvisioningSuccess(apA, "Home") }, true,
		},
		"removing the network":   {DHCPFailure, func(m *Monitor) { m.HandleNetworkRemoved("Home") }, true},
		"not removing another":   {DHCPFailure, func(m *Monitor) { m.HandleNetworkRemoved("Cafe") }, false},
		"not the user's request": {DHCPFailure, func(m *Monitor) { m.ClearBSSIDBlocklistForSSID("Home") }, false},
		"not switching off":      {DHCPFailure, (*Monitor).ClearBSSIDBlocklist, false},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMonitor(t)
			for range bssidRules[c.reason].threshold {
				m.fail(c.reason)
			}
			m.assertBlockedFor(t, 5*time.Minute)
			c.event(m)
			assert.Equal(t, !c.ends, m.fail(c.reason))
		})
	}
}

func TestOnlyAnEarlyDisconnectionIsAbnormal(t *testing.T) {
	m := newMonitor(t)
	drop := func(after time.Duration) bool {
		m.HandleBSSIDConnectionSuccess(apA, "Home")
		m.wait(after)
		return m.fail(AbnormalDisconnect)
	}
	for range 4 {
		require.False(t, drop(31*time.Second))
	}
	assert.Equal(t, []bool{false, false, true}, []bool{drop(30 * time.Second), drop(0), drop(0)})
	m.assertBlockedFor(t, 5*time.Minute)
	assert.True(t, drop(0), "the streak outlasts a join")
	m.assertBlockedFor(t, 10*time.Minute)
	m.wait(3 * time.Hour)
	assert.False(t, drop(0), "but not three quiet hours")
}

func TestTheOnlyAccessPointIsSparedUntilItsNetworkHasBeenDisabled(t *testing.T) {
	m, config := newMonitor(t), home(false)
	m.Watchdog.UpdateAvailableNetworks(maps.All(inRange{apA: config}))
	assert.False(t, m.fail(NoResponse))
	m.UpdateNetworkSelectionStatus(config, network.DisabledConsecutiveFailures)
	assert.True(t, m.fail(NoResponse))

	m.HandleBSSIDConnectionSuccess(apA, "Home")
	assert.False(t, m.fail(NoResponse))
	assert.True(t, m.fail(APUnableToHandleNewSTA), "a full access point is never spared")
	m.Watchdog.UpdateAvailableNetworks(maps.All(inRange{apB: config}))
	assert.True(t, m.fail(NoResponse), "nor one of two")
}

func TestABetterSignalEndsABlock(t *testing.T) {
	for name, c := range map[string]struct {
		reason    Reason
		then, now dot11.DBm
		released  bool
	}{
		"past sufficient":        {NoResponse, -78, -73, true},
		"past good":              {NoResponse, -65, -60, true},
		"by under 5 dB":          {NoResponse, -76, -72, false},
		"past no threshold":      {NoResponse, -72, -61, false},
		"not a matter of signal": {WrongPassword, -78, -40, false},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMonitor(t)
			result := wifi.ScanResult{SSID: "Home", BSSID: apA, Frequency: 2412, Level: c.now}
			m.HandleBSSIDConnectionFailure(apA, "Home", c.reason, c.then)
			assert.Equal(t, c.released, len(m.TryEnablingBlockedBSSIDs([]wifi.ScanResult{result})) == 1)
			assert.Equal(t, !c.released, m.UpdateAndGetBSSIDBlocklist()[apA])
		})
	}
}

func TestAShortBlockDoesNotCutALongOne(t *testing.T) {
	m := newMonitor(t)
	m.fail(NoResponse)
	m.BlockBSSIDForDuration(apA, "Home", 10*time.Second, FastReconnect, 0)
	var dump strings.Builder
	m.Dump(&dump)
	assert.Contains(t, dump.String(), `SSID="Home", isInBlocklist=true, blockReason=REASON_FAILURE_NO_RESPONSE`)
	m.assertBlockedFor(t, 5*time.Minute)
}

func TestEachReasonDisablesAtItsThresholdForItsTime(t *testing.T) {
	for reason, want := range map[network.DisableReason]struct {
		count int
		lasts time.Duration
	}{
		network.DisabledAssociationRejection:  {3, 5 * time.Minute},
		network.DisabledAuthenticationFailure: {3, 5 * time.Minute},
		network.DisabledDHCPFailure:           {2, 5 * time.Minute},
		network.DisabledNetworkNotFound:       {2, 5 * time.Minute},
		network.DisabledConsecutiveFailures:   {1, 5 * time.Minute},
		network.DisabledNoInternetTemporary:   {1, 10 * time.Minute},
		network.DisabledRepeatedNUDFailures:   {1, 15 * time.Minute},
		network.DisabledNoCredentials:         {3, permanent},
		network.DisabledByWrongPassword:       {1, permanent},
		network.DisabledByWifiManager:         {1, permanent},
	} {
		t.Run(reason.String(), func(t *testing.T) {
			m, config := newMonitor(t), home(false)
			for range want.count {
				require.Equal(t, network.Enabled, config.Status.State)
				require.True(t, m.UpdateNetworkSelectionStatus(config, reason))
			}
			assert.Equal(t, reason, config.Status.Reason)
			if want.lasts == permanent {
				m.wait(100 * time.Hour)
				assert.Equal(t, network.PermanentlyDisabled, config.Status.State)
				assert.False(t, m.ShouldEnableNetwork(config))
			} else {
				m.wait(want.lasts - 1)
				assert.False(t, m.ShouldEnableNetwork(config))
				m.wait(1)
				assert.True(t, m.ShouldEnableNetwork(config))
			}
			m.UpdateNetworkSelectionStatus(config, network.DisabledNone)
			assert.Zero(t, config.Status)
		})
	}
}

func TestEachFailurePastTheFifthDoublesTheDisabledTime(t *testing.T) {
	for failures, want := range map[int]time.Duration{
		5: 5 * time.Minute, 6: 10 * time.Minute, 12: 640 * time.Minute, 13: 18 * time.Hour, 500: 18 * time.Hour,
	} {
		m, config := newMonitor(t), home(false)
		m.card.LookupNetwork("Home").ConsecutiveFailures = failures
		m.UpdateNetworkSelectionStatus(config, network.DisabledConsecutiveFailures)
		assert.Equal(t, want, config.Status.DisabledUntil, "after %d", failures)
	}
}

func TestTheOnlyNetworkIsLeftToTheWatchdogUntilThatHasBitten(t *testing.T) {
	m, config := newMonitor(t), home(true)
	m.Watchdog.UpdateAvailableNetworks(maps.All(inRange{apA: config}))
	for i := 1; i <= 7; i++ {
		assert.False(t, m.UpdateNetworkSelectionStatus(config, network.DisabledDHCPFailure))
		assert.False(t, m.fail(DHCPFailure))
		assert.Equal(t, i == 7, m.Watchdog.NoteConnectionFailure("Home", apA, false))
	}
	assert.False(t, m.Watchdog.NoteConnectionFailure("Home", apA, false), "it bites once")
	assert.True(t, m.UpdateNetworkSelectionStatus(config, network.DisabledDHCPFailure))
	assert.True(t, m.fail(DHCPFailure))
}

func TestTheWatchdogWaitsForEveryNetworkInRangeToFail(t *testing.T) {
	w := newMonitor(t).Watchdog
	w.UpdateAvailableNetworks(maps.All(inRange{apA: home(true), apB: {SSID: "Cafe"}}))
	for range maxAge {
		require.False(t, w.NoteConnectionFailure("Home", apA, false))
		w.UpdateAvailableNetworks(maps.All(inRange{apA: home(true)}))
	}
	assert.False(t, w.NoteConnectionFailure("Home", apA, true), "not while connected")
	assert.True(t, w.NoteConnectionFailure("Home", dot11.MAC{}, false), "the other has gone out of range")
}

func TestTheWatchdogIgnoresANetworkThatNeverWorked(t *testing.T) {
	w := newMonitor(t).Watchdog
	w.UpdateAvailableNetworks(maps.All(inRange{apA: home(false)}))
	for range 20 {
		require.False(t, w.NoteConnectionFailure("Home", apA, false))
	}
}
