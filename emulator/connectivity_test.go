package emulator_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator/internal/phonenet"
	"github.com/wifistack/wifistack/emulator/worldfile"
	manager "github.com/wifistack/wifistack/manager/connectivity"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// guestOf returns a phone that has just joined an open network with that router.
func guestOf(t *testing.T, android worldfile.Android, ap worldfile.AccessPoint) *frameworkRig {
	t.Helper()
	ap.Name, ap.SSID = "hotel", "Hotel"
	device := worldfile.Device{Android: android, Networks: []worldfile.Network{{SSID: ap.SSID}}}
	desc := worldfile.World{AccessPoints: []worldfile.AccessPoint{ap}}
	r := newFrameworkRig(t, desc, device, 1)
	r.awaitAccessPoint(ap.Name, 10*time.Second)
	return r
}

// follow has an app use the network until the phone believes want.
func (r *frameworkRig) follow(want worldfile.Internet) {
	r.t.Helper()
	r.await("belief in "+string(want), 28*time.Second, func() bool {
		if r.phone.Internet() != want {
			_, _, err := r.phone.TryInternet()
			require.NoError(r.t, err)
			r.Sleep(2 * time.Second)
		}
		return r.phone.Internet() == want
	})
}

func TestThePhoneFollowsEveryChangeOfUplinkOnceAnAppTriesIt(t *testing.T) {
	verdicts := map[worldfile.Uplink]worldfile.Internet{
		worldfile.UplinkOnline: worldfile.InternetValidated, worldfile.UplinkPortal: worldfile.InternetPortal,
		worldfile.UplinkOffline: worldfile.InternetNone, worldfile.UplinkNoDNS: worldfile.InternetNone,
	}
	for from := range verdicts {
		for to := range verdicts {
			for _, stay := range []time.Duration{time.Second, 47 * time.Second, 6 * time.Minute} {
				if verdicts[from] == verdicts[to] {
					continue
				}
				t.Run(string(from+" to "+to)+" after "+stay.String(), func(t *testing.T) {
					r := guestOf(t, worldfile.Android15, worldfile.AccessPoint{Uplink: from})
					r.Sleep(stay)
					require.Equal(t, verdicts[from], r.phone.Internet())
					require.NoError(t, r.Routers()[0].SetUplink(to))
					r.follow(verdicts[to])
				})
			}
		}
	}
}

func TestASignInLastsForThePortalsSession(t *testing.T) {
	for _, api := range []bool{false, true} {
		ap := worldfile.AccessPoint{Uplink: worldfile.UplinkPortal, PortalAPI: api, PortalSession: time.Minute}
		r := guestOf(t, worldfile.Android15, ap)
		watch, err := r.phone.Connectivity().RegisterDefaultNetworkCallback(manager.NetworkCallback{})
		require.NoError(t, err)
		for range 2 {
			r.follow(worldfile.InternetPortal)
			require.NoError(t, r.phone.SignIn())
			r.Sleep(time.Second)
			network, err := watch.Await(networks.Validated, 0)
			require.NoError(t, err)
			assert.Equal(t, api, network.Link.CaptivePortalData != nil)
			require.ErrorContains(t, r.phone.SignIn(), "signed in already")

			r.Sleep(2 * time.Minute)
			assert.Equal(t, worldfile.InternetValidated, r.phone.Internet(), "an idle phone cannot know")
		}
	}
}

func TestFiveQueriesThatTimeOutHaveTheNetworkCheckedAgain(t *testing.T) {
	r := guestOf(t, worldfile.Android15, worldfile.AccessPoint{})
	r.follow(worldfile.InternetValidated)
	// A router with no uplink would refuse at once.
	r.inject(worldfile.DropFrames{Frames: worldfile.Frames{Kind: air.Data}})
	client, err := phonenet.Client(r.phone, r.phone.Install("com.example.mail").Process())
	require.NoError(t, err)
	for range 3 { // each asks twice
		require.False(t, r.logged("data stall"))
		_, err = client.Lookup("mail.example", 0)
		require.ErrorIs(t, err, sim.ErrTimeout)
	}
	r.await("doubt", 20*time.Second, func() bool { return r.phone.Internet() == worldfile.InternetNone })
}

func TestOlderPhonesSignInWithABrowserAndHaveNoConnectivityService(t *testing.T) {
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13} {
		r := guestOf(t, android, worldfile.AccessPoint{Uplink: worldfile.UplinkPortal})
		require.NoError(t, r.phone.SignIn())
		found, _, err := r.phone.TryInternet()
		require.NoError(t, err)
		assert.Equal(t, worldfile.InternetValidated, found)
		assert.Empty(t, r.phone.Internet())

		start := r.Now()
		_, err = r.phone.Connectivity().ActiveNetwork()
		require.ErrorIs(t, err, manager.ErrUnsupported)
		require.ErrorIs(t, err, wifi.Unsupported)
		assert.Equal(t, start, r.Now(), "it does not wait for a service that will never come")
	}
}

func TestValidationComesBackAfterSystemServerDies(t *testing.T) {
	r := guestOf(t, worldfile.Android15, worldfile.AccessPoint{})
	r.phone.Host().Process("system_server").Kill()
	assert.Equal(t, worldfile.InternetNone, r.phone.Internet())
	r.await("validation", 30*time.Second, func() bool { return r.phone.Internet() == worldfile.InternetValidated })
	metered, err := r.phone.Connectivity().IsActiveNetworkMetered()
	require.NoError(t, err)
	assert.False(t, metered)
}
