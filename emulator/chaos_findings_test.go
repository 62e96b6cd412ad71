package emulator_test

import (
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/supplicant/config"
)

func TestSavingDuringAJoinDisablesNoNetwork(t *testing.T) {
	for name, then := range map[string]func(*frameworkRig){
		"and nothing else":     func(*frameworkRig) {},
		"and reading it again": func(r *frameworkRig) { r.cli("RECONFIGURE") },
		"and a crash":          func(r *frameworkRig) { r.inject(worldfile.Kill{Process: "system_server"}) },
	} {
		t.Run(name, func(t *testing.T) {
			onBothProfiles(t, worldfile.Builtin(), []worldfile.Network{frameworkHome, {SSID: "Elsewhere"}}, func(t *testing.T, r *frameworkRig) {
				r.awaitAccessPoint("home", 10*time.Second)
				r.cli(`SET_NETWORK 0 id_str "mine"`)
				require.NoError(t, r.Connect(1))
				r.cli("SAVE_CONFIG")
				then(r)
				r.awaitAccessPoint("home", time.Minute)
				file, err := config.Load(r.phone.Host().Path(hal.ConfigFile))
				require.NoError(t, err)
				for i, n := range r.networks() {
					assert.NotEqual(t, wifi.StatusDisabled, n.Status)
					assert.False(t, file.Networks[i].Disabled())
				}
				assert.Equal(t, "mine", file.Networks[0].Text("id_str"))
			})
		})
	}
}

func TestALegacyRouterSteersAndNamesItsNeighbours(t *testing.T) {
	for _, security := range []dot11.Security{dot11.WEP, dot11.WPA} {
		near := worldfile.AccessPoint{
			Name: "near", SSID: "Old", Security: security, Passphrase: "correct-horse", Signal: -40,
			BSSTransition: true, NeighborReports: true,
		}
		far := near
		far.Name, far.Signal = "far", -60
		desc := worldfile.World{AccessPoints: []worldfile.AccessPoint{near, far}}
		r := newFrameworkRig(t, desc, worldfile.Device{Networks: []worldfile.Network{near.Network()}}, 1)
		r.awaitAccessPoint("near", 10*time.Second)
		r.cli("NEIGHBOR_REP_REQUEST")
		r.await("report", time.Second, func() bool { return r.logged("RRM-NEIGHBOR-REP-RECEIVED") })
		require.NoError(t, r.Steer(worldfile.Steer{Device: "phone", To: "far"}))
		r.awaitAccessPoint("far", 10*time.Second)
	}
}

func TestAnEAPFailureThatTheFrameworkDidNotAskForIsTriedAgain(t *testing.T) {
	campus := worldfile.AccessPoint{
		Name: "campus", SSID: "Campus", Security: dot11.Enterprise, Users: []worldfile.User{chaosUser}, Disabled: true,
	}
	impostor := campus
	impostor.Name, impostor.Disabled, impostor.RADIUS.Certificate = "impostor", false, worldfile.ExpiredCertificate
	saved := campus.Network()
	saved.Priority = 1
	desc := worldfile.Builtin()
	desc.AccessPoints = append(desc.AccessPoints, campus)
	onBothProfiles(t, desc, []worldfile.Network{frameworkHome, saved}, func(t *testing.T, r *frameworkRig) {
		r.awaitAccessPoint("home", 10*time.Second)
		r.Sleep(time.Minute) // until the last scan is too old to join by
		_, err := r.AddAccessPoint(impostor)
		require.NoError(t, err)
		require.NoError(t, r.Reassociate()) // the supplicant picks the network
		r.await("failure", 20*time.Second, func() bool { return r.logged("CTRL-EVENT-EAP-FAILURE") })
		r.awaitAccessPoint("home", time.Minute)
	})
}

func TestAScheduledScanEndsThoughTheFirstStopIsRefused(t *testing.T) {
	whileAtHome(t, func(t *testing.T, r *frameworkRig) {
		r.inject(worldfile.FailNL80211{Command: linux.NL80211_CMD_STOP_SCHED_SCAN, Errno: syscall.EIO, Rule: worldfile.Rule{Times: 1}})
		r.phone.SetScreen(false)
		r.powerHome(false)
		r.Sleep(30 * time.Second)
		r.powerHome(true)
		r.awaitAccessPoint("home", 2*time.Minute)
		r.Sleep(2 * time.Minute)
		defer r.Air().Tap(func(sent air.Transmission) { assert.NotEqual(t, air.ProbeRequest, sent.Kind()) })()
		r.Sleep(2 * time.Minute)
	})
}

func TestARouterThatFailedToRemoveAStationTakesItBack(t *testing.T) {
	whileAtHome(t, func(t *testing.T, r *frameworkRig) {
		r.inject(worldfile.FailNL80211{Device: "home", Command: linux.NL80211_CMD_DEL_STATION, Errno: syscall.EIO, Rule: worldfile.Rule{Times: 1}})
		require.NoError(t, r.Disconnect())
		r.Sleep(time.Second)
		require.NoError(t, r.Reconnect())
		r.awaitAccessPoint("home", 20*time.Second)
	})
}
