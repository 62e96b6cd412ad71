package emulator_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/sim"
)

// aftermath is long enough for whatever a request set going to end.
const aftermath = 6 * time.Minute

func (r *frameworkRig) hangOnce(command string) {
	r.inject(worldfile.HangCommand{Command: command, Rule: worldfile.Rule{Times: 1}})
}

func (r *frameworkRig) pauseNetd(d time.Duration) {
	p := r.phone.Host().Process("netd")
	p.Stop()
	r.phone.Host().Kernel().AfterFunc(d, p.Continue)
}

func (r *frameworkRig) hotspotWasAnnounced() bool {
	return slices.ContainsFunc(r.intents, func(intent activity.Intent) bool {
		state := wifi.APState(intent.IntExtra(wifi.ExtraWifiState, 0))
		return intent.Action == wifi.ActionAPStateChanged && state == wifi.APEnabled
	})
}

var hot = wifi.APConfiguration{SSID: "Hot"}

func TestTheHotspotComesUpExactlyWhenThatIsReported(t *testing.T) {
	starts := map[string]func(*frameworkRig) error{
		"start-softap": func(r *frameworkRig) error { return r.try("cmd wifi start-softap Hot open") },
		"StartHotspot": func(r *frameworkRig) error { return r.StartHotspot(hot, time.Minute) },
	}
	for name, start := range starts {
		for delay, c := range map[string]struct {
			slow  func(*frameworkRig)
			works bool
		}{
			"TERMINATE hangs":    {func(r *frameworkRig) { r.hangOnce("TERMINATE") }, true},
			"any command hangs":  {func(r *frameworkRig) { r.hangOnce("") }, true},
			"netd pauses":        {func(r *frameworkRig) { r.pauseNetd(30 * time.Second) }, true},
			"netd pauses longer": {func(r *frameworkRig) { r.pauseNetd(65 * time.Second) }, false},
			"netd hangs":         {func(r *frameworkRig) { r.pauseNetd(200 * time.Second) }, false},
		} {
			t.Run(name+" when "+delay, func(t *testing.T) {
				whileAtHome(t, func(t *testing.T, r *frameworkRig) {
					c.slow(r)
					err := start(r)
					assert.Equal(t, c.works, err == nil, "%v", err)
					r.Sleep(aftermath)
					assert.Equal(t, c.works, r.phone.Status().Hotspot == "Hot")
					assert.Equal(t, c.works, r.hotspotWasAnnounced())
					assert.Equal(t, !c.works, r.agrees(), "back on its network")
				})
			})
		}
	}
}

func TestAHotspotThatIsReportedAsStoppedIsOffAndStaysOff(t *testing.T) {
	stops := map[string]func(*frameworkRig) error{
		"stop-softap": func(r *frameworkRig) error { return r.try("cmd wifi stop-softap") },
		"StopHotspot": func(r *frameworkRig) error { return r.StopHotspot(aftermath) },
	}
	for name, stop := range stops {
		for when, prepare := range map[string]func(*frameworkRig){
			"it has yet to start": func(r *frameworkRig) {
				r.hangOnce("TERMINATE")
				require.NoError(r.t, r.SetWifiApEnabled(&hot, true))
			},
			"netd is slow to start it": func(r *frameworkRig) {
				r.pauseNetd(30 * time.Second)
				require.NoError(r.t, r.SetWifiApEnabled(&hot, true))
			},
			"netd hangs": func(r *frameworkRig) {
				require.NoError(r.t, r.StartHotspot(hot, time.Minute))
				r.pauseNetd(200 * time.Second)
			},
		} {
			t.Run(name+" when "+when, func(t *testing.T) {
				whileAtHome(t, func(t *testing.T, r *frameworkRig) {
					prepare(r)
					r.Sleep(time.Second)
					r.intents = nil
					require.NoError(t, stop(r))
					r.Sleep(time.Millisecond)
					assert.Empty(t, r.phone.Status().Hotspot)
					r.Sleep(aftermath)
					assert.False(t, r.hotspotWasAnnounced())
					assert.True(t, r.agrees(), "back on its network")
				})
			})
		}
	}
}

func TestAJoinOutlivesACommandThatHangs(t *testing.T) {
	joins := map[string]func(*frameworkRig) error{
		"connect-network": func(r *frameworkRig) error { return r.try("cmd wifi connect-network CoffeeShop open") },
		"Join": func(r *frameworkRig) error {
			_, err := r.Join(wifi.Configuration{SSID: "CoffeeShop"}, 2*time.Minute)
			return err
		},
	}
	commands := []string{
		"LIST_NETWORKS", "ADD_NETWORK", "SET_NETWORK", "GET_NETWORK", "ENABLE_NETWORK",
		"SAVE_CONFIG", "DISCONNECT", "SELECT_NETWORK",
	}
	for name, join := range joins {
		for _, command := range commands {
			t.Run(fmt.Sprint(name, " when ", command, " hangs"), func(t *testing.T) {
				r := bootWithFile(t, handWritten)
				require.NoError(t, r.Forget(0)) // so that a restart numbers the networks differently
				r.hangOnce(command)
				require.NoError(t, join(r.frameworkRig))
				r.awaitAccessPoint("coffeeshop", time.Minute)
			})
		}
	}
}

func TestConnectDoesNotReportAJoinThatIsOnlyLate(t *testing.T) {
	r := bootWithFile(t, handWritten)
	id, err := r.AddNetwork(wifi.Configuration{SSID: "CoffeeShop"})
	require.NoError(t, err)
	r.hangOnce("SELECT_NETWORK")
	require.NoError(t, r.Connect(id))
	r.awaitAccessPoint("coffeeshop", time.Minute)
}

func TestAChangeThatASlowSupplicantCarriesOutIsNotReportedAsFailed(t *testing.T) {
	r := bootWithFile(t, handWritten)
	r.before = func(string) bool {
		r.Scheduler().Sleep(6 * time.Second)
		return false
	}
	assert.Equal(t, "Save successful\n", r.mustSh("cmd wifi add-network New wpa3 secret"))
	assert.Contains(t, r.file(), "New")
}

func TestEnableThatGivesUpSaysThatThePhoneKeepsTrying(t *testing.T) {
	failures := map[time.Duration]error{5 * time.Second: sim.ErrTimeout, time.Minute: manager.ErrEnableFailed}
	for timeout, want := range failures {
		r := newFrameworkRig(t, worldfile.Builtin(), worldfile.Device{WiFiOff: true}, 1)
		r.inject(worldfile.FailDriverLoad{Rule: worldfile.Rule{For: 40 * time.Second}})
		err := r.Enable(timeout)
		require.ErrorIs(t, err, want)
		assert.ErrorContains(t, err, "keeps trying")
		r.Sleep(aftermath)
		assert.True(t, r.phone.Status().WifiOn)
	}
}
