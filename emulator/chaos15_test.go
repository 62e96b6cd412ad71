package emulator_test

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// onceFailed15 is onceFailed for Android 15.
var onceFailed15 = []sim.Seed{196, 227, 383, 3737}

// TestChaos15 is TestChaos for Android 15, which has more to break and may give up: see [chaos15.recovers].
// Every tenth seed runs twice, and must give the same trace and capture.
//
//	go test ./emulator -run TestChaos15 -chaos 0-9999 -timeout 0
func TestChaos15(t *testing.T) {
	forEachSeed(t, seedsToRun(t, 100, onceFailed15), func(t *testing.T, seed sim.Seed) {
		if seed%10 != 0 {
			newChaos15(t, emulator.Options{Seed: seed}).run()
			return
		}
		require.Equal(t, recordChaos15(t, seed), recordChaos15(t, seed), "the digests of two runs")
	})
}

func recordChaos15(t *testing.T, seed sim.Seed) map[string]string {
	steps, capture := sha256.New(), sha256.New()
	recorder := &trace.Recorder{Limit: 1, OnEvent: func(e trace.Event) {
		fmt.Fprintln(steps, e.ID, e.Parent, int64(e.Time), e.PID, e.Name, e.Detail)
	}}
	c := newChaos15(t, emulator.Options{Seed: seed, Trace: recorder, Capture: capture})
	c.run()
	require.NoError(t, c.StopCapture())
	digest := func(h hash.Hash) string { return fmt.Sprintf("%x", h.Sum(nil)) }
	return map[string]string{"trace": digest(steps), "capture": digest(capture), "story": strings.Join(c.story, "\n")}
}

// chaos15 is one seed's world with an Android 15 phone.
type chaos15 struct {
	*chaos
	// own are the routers of the saved networks. Some worlds have another, for apps.
	own  []*emulator.Router
	apps map[string]*manager.Manager
	// holds give up what apps have taken: locks, requests, reservations and callbacks.
	holds []func()
	// forgotten has the saved networks that the user has asked to forget, and may not have saved again.
	forgotten map[dot11.SSID]bool
	// lastDump is the latest dumpsys wifi, for the report of a failure.
	lastDump string
}

// cafeNetwork is never saved. Apps suggest it, and ask for it.
var cafeNetwork = worldfile.Network{SSID: "Cafe", Security: dot11.WPA2, Passphrase: "flat-white"}

func newChaos15(t *testing.T, options emulator.Options) *chaos15 {
	base, desc := drawChaos(options.Seed)
	c := &chaos15{chaos: base, apps: map[string]*manager.Manager{}, forgotten: map[dot11.SSID]bool{}}
	c.daemons = []string{
		"wifi_hal", "wificond", "wpa_supplicant", "hostapd", "netd", "healthd", "system_server", "servicemanager",
	}
	own := len(desc.AccessPoints)
	if c.oneIn(3) {
		desc.AccessPoints = append(desc.AccessPoints, worldfile.AccessPoint{
			Name: "cafe", SSID: cafeNetwork.SSID, Security: cafeNetwork.Security, Passphrase: cafeNetwork.Passphrase,
			Channel: 1, Position: &worldfile.Position{X: 20},
		})
	}
	c.boot(t, desc, worldfile.Android15, options)
	c.own = c.Routers()[:own]
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(c.lastDump)
		}
	})
	return c
}

func (c *chaos15) run() {
	calm := c.calmLevel()
	c.suffer(append(c.mishaps(), c.networkMishaps()...))
	c.calmDown()
	c.recovers(
		"recovery",
		c.own[:2],
		func() error { return c.steadily(c.disagreement) },
	) // the third is too far to join
	c.eventually("the internet", time.Minute, c.unvalidated)
	c.eventually("the saved networks", 0, c.lostNetworks)
	c.eventually("the hotspot's end", 0, func() error { return c.StopHotspot(15 * time.Second) })
	c.phone.SetScreen(true)
	c.share()
	c.eventually("what apps held", time.Minute, c.stillHeld)
	// A router that the phone has roamed away from keeps it for as long as it hears its scans.
	c.leaveOnly(c.phone.Status().AccessPoint)
	c.leaksNothing(calm)
	for _, router := range c.own {
		c.visit(router)
	}
	require.NoError(c.t, c.phone.Reboot(healthd.Android))
	c.eventually("the saved networks after a reboot", 10*time.Second, c.lostNetworks)
}

// calmLevel first uses the phones once, so that whatever is made at its first use is there.
func (c *chaos15) calmLevel() census {
	c.tryHotspots()
	c.eventually("the first connection", 30*time.Second, c.disagreement)
	c.eventually("the first validation", 30*time.Second, c.unvalidated)
	c.share()
	return c.lowestLevel()
}

// share checks that the hotspot works beside the station, and that any guest has recovered.
func (c *chaos15) share() {
	c.note("share")
	config := wifi.APConfiguration{
		SSID:       guestNetwork.SSID,
		Security:   guestNetwork.Security,
		Passphrase: guestNetwork.Passphrase,
	}
	require.NoError(c.t, c.StartSoftAP(wifi.SoftAPConfiguration{APConfiguration: config}, 15*time.Second))
	if c.guest != nil {
		c.eventually("the guest", recoveryLimit, c.guestIsServed)
	}
	c.eventually("the connection beside the hotspot", time.Minute, c.disagreement)
	require.NoError(c.t, c.StopHotspot(15*time.Second))
}

// visit checks that a router has recovered too, by leaving the phone no other.
func (c *chaos15) visit(router *emulator.Router) {
	c.note("visit %s", router.Name())
	c.leaveOnly(router.Name())
	c.recovers("the visit to "+router.Name(), []*emulator.Router{router}, c.disagreement)
	require.Equal(c.t, router.Name(), c.phone.Status().AccessPoint)
}

func (c *chaos15) leaveOnly(router string) {
	for _, other := range c.Routers() {
		require.NoError(c.t, c.SetLinkSignal("phone", other.Name(), -120))
	}
	require.NoError(c.t, c.SetLinkSignal("phone", router, -50))
}

// calmDown ends the faults and the apps, and takes back only what the user has asked for. Android 15 needs no
// request to reconnect, and takes no lasting notice of what was typed into wpa_cli.
func (c *chaos15) calmDown() {
	for _, router := range c.Routers() {
		require.NoError(c.t, c.ResetLink("phone", router.Name()))
	}
	c.endFaults()
	for _, name := range appNames {
		c.endApp(name)
	}
	c.eventually("the service", time.Minute, func() error { _, err := c.ConfiguredNetworks(); return err })
	require.NoError(c.t, c.phone.SetAirplaneMode(false))
	if !c.phone.Permissions().LocationEnabled() {
		c.phone.Permissions().SetLocationEnabled(true)
	}
	if c.switchedOff && strings.Contains(c.dump(), "Wi-Fi switch: false") {
		c.eventually("switching on", time.Minute, func() error { return c.SetWifiEnabled(true) })
	}
	if c.radarSent {
		c.eventually("coming home", 2*time.Minute, func() error { return c.SetCountryCode("US") })
	}
	for _, n := range c.saved {
		if c.forgotten[n.SSID] {
			config := c.configurationOf(n)
			c.eventually("saving again", time.Minute, func() error { _, err := c.Save(config); return err })
		}
	}
}
