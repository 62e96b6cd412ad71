package native_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/native"
)

func TestEventsOfTheRealSupplicant(t *testing.T) {
	r := start(t)
	for line := range strings.Lines(string(must(os.ReadFile(testenv.Shared(t, "reference/linux/wpa_cli-events.txt"))))) {
		r.hal.Supplicant.Emit(strings.TrimSuffix(line[len("<3>"):], "\n"))
	}
	assert.Equal(t, []native.Event{
		native.ScanStartedEvent{}, native.ScanResultsEvent{}, native.NetworkNotFoundEvent{},
		native.NetworkAddedEvent{NetworkID: 0},
		native.AssociatingEvent{BSSID: home}, native.AssociatedEvent{BSSID: home}, native.ConnectedEvent{BSSID: home},
		native.NetworkAddedEvent{NetworkID: 1},
		native.DisconnectedEvent{BSSID: home, Reason: 3, LocallyGenerated: true},
		native.AssociatingEvent{BSSID: office}, native.AssociatedEvent{BSSID: office}, native.ConnectedEvent{BSSID: office, NetworkID: 1},
		native.DisconnectedEvent{BSSID: office, Reason: 3, LocallyGenerated: true},
		native.AssociatingEvent{BSSID: home}, native.AssociatedEvent{BSSID: home},
		native.DisconnectedEvent{BSSID: home, Reason: 15},
		native.AuthFailureEvent{},
		native.TempDisabledEvent{SSID: "HomeNet", Failures: 1, Duration: 10 * time.Second, Reason: native.PauseWrongKey},
		native.ScanStartedEvent{},
		native.NetworkRemovedEvent{NetworkID: 0}, native.NetworkRemovedEvent{NetworkID: 1},
		native.SupplicantDisconnectedEvent{},
	}, r.heard())
}

func TestEvents(t *testing.T) {
	r := start(t)
	for line, want := range map[string]native.Event{
		`CTRL-EVENT-STATE-CHANGE id=2 state=7 BSSID=02:00:00:00:01:00 SSID=a state=9 \xff `: native.StateChangeEvent{
			State: native.StateFourWayHandshake, NetworkID: 2, BSSID: home, SSID: "a state=9 \xff ",
		},
		`CTRL-EVENT-SSID-TEMP-DISABLED id=1 ssid="\" reason=WRONG_KEY " auth_failures=4 duration=60 reason=CONN_FAILED`: native.TempDisabledEvent{
			NetworkID: 1, SSID: `" reason=WRONG_KEY `, Failures: 4, Duration: time.Minute, Reason: native.PauseConnFailed,
		},
		"CTRL-EVENT-CHANNEL-SWITCH freq=5180 ht_enabled=1 ch_width=80 MHz": native.ChannelSwitchEvent{
			Freq: 5180,
		},
		"CTRL-EVENT-AUTH-REJECT 02:00:00:00:02:00 auth_type=3 auth_transaction=2 status_code=15": native.AuthRejectEvent{
			BSSID: office, Algorithm: dot11.AuthSAE, Transaction: 2, Status: dot11.StatusChallengeFail,
		},
		"CTRL-EVENT-ASSOC-REJECT bssid=02:00:00:00:01:00 status_code=17": native.AssocRejectEvent{BSSID: home, Status: 17},
		`CTRL-EVENT-SSID-REENABLED id=3 ssid="Lab"`:                      native.ReenabledEvent{NetworkID: 3, SSID: "Lab"},
		"CTRL-EVENT-SCAN-FAILED ret=-16 retry=1":                         native.ScanFailedEvent{Code: -16, Retry: true},
		"CTRL-EVENT-SIGNAL-CHANGE above=0 signal=-78 noise=9999":         native.SignalChangeEvent{Signal: -78},
		"CTRL-EVENT-DRIVER-STATE HANGED":                                 native.DriverHungEvent{},
		"CTRL-EVENT-DRIVER-STATE STARTED":                                nil,
		"CTRL-EVENT-STATE-CHANGE id=0 state=77":                          nil,
		"SME: Trying to authenticate (SSID='CTRL-EVENT-TERMINATING')":    nil,
	} {
		r.hal.Supplicant.Emit(line)
		if want == nil {
			assert.Empty(t, r.heard(), line)
		} else {
			assert.Equal(t, []native.Event{want}, r.heard(), line)
		}
	}
}

func TestEventsOfOtherInterfacesAreIgnored(t *testing.T) {
	r := start(t)
	other := native.NewMonitor(native.New(r.host.Kernel(), r.hal, "wlan1"), func(e native.Event) { r.events = append(r.events, e) })
	r.monitor.Stop()
	require.NoError(t, other.Start())
	r.hal.Supplicant.Emit("CTRL-EVENT-SCAN-RESULTS ")
	assert.Equal(t, []native.Event{native.SupplicantConnectedEvent{}}, r.heard())
	other.Stop()
}

func TestRecvErrorsAreToleratedTenTimesInARow(t *testing.T) {
	r := start(t)
	fail := func(times int) {
		for range times {
			r.hal.Supplicant.Emit("CTRL-EVENT-TERMINATING  - recv error")
		}
	}
	fail(10)
	r.hal.Supplicant.Emit("CTRL-EVENT-SCAN-RESULTS ")
	fail(10)
	assert.Equal(t, []native.Event{native.ScanResultsEvent{}}, r.heard())
	fail(1)
	assert.Equal(t, []native.Event{native.SupplicantDisconnectedEvent{Why: "recv error"}}, r.heard())
}

func TestMonitorLifecycle(t *testing.T) {
	r := start(t)
	require.NoError(t, r.monitor.Start())
	assert.Equal(t, []native.Event{native.SupplicantConnectedEvent{}}, r.heard(), "the old thread must end in silence")
	require.NoError(t, r.KillSupplicant())
	assert.Equal(t, []native.Event{native.SupplicantDisconnectedEvent{Why: "connection closed"}}, r.heard())

	before := r.host.Scheduler().Now()
	require.ErrorContains(t, r.monitor.Start(), "6 attempts")
	assert.Equal(t, 5*time.Second, r.host.Scheduler().Now()-before)
	assert.NotContains(t, r.host.Scheduler().Waiting(), "WifiMonitor")
}

func FuzzEvents(f *testing.F) {
	f.Add(`CTRL-EVENT-SSID-TEMP-DISABLED id=0 ssid="`)
	f.Add("CTRL-EVENT-CONNECTED - Connection to 02:00:00:00:01:00 completed [id=0 id_str=]")
	f.Fuzz(func(t *testing.T, line string) {
		r := start(t)
		r.hal.Supplicant.Emit(line)
		assert.LessOrEqual(t, len(r.heard()), 1)
	})
}
