package emulator_test

import (
	"slices"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/manager"
)

// chaos15 is one seed's world with Android 15, which has more to break and may give up: see [chaos15.recovers].
type chaos15 struct {
	*chaos
	apps map[string]*manager.Manager
	// holds give up what apps have taken: locks, requests, reservations and callbacks.
	holds []func()
	// forgotten has the saved networks that the user has asked to forget, and may not have saved again.
	forgotten map[dot11.SSID]bool
	// lastDump is the latest dumpsys wifi, for the report of a failure.
	lastDump string
}

func newChaos15(base *chaos) *chaos15 {
	c := &chaos15{chaos: base, apps: map[string]*manager.Manager{}, forgotten: map[dot11.SSID]bool{}}
	c.t.Cleanup(func() {
		if c.t.Failed() {
			c.t.Log(c.lastDump)
		}
	})
	return c
}

func (c *chaos15) run() {
	calm := c.calmLevel()
	c.suffer(slices.Concat(c.chaos.mishaps(), c.mishaps()))
	c.calmDown()
	c.recovers("recovery", c.own()[:2], func() error { return c.steadily(c.disagreement) }) // the third is too far
	c.eventually("the internet", time.Minute, c.unvalidated)
	c.eventually("the saved networks", 0, c.lostNetworks)
	c.eventually("the hotspot's end", 0, func() error { return c.StopHotspot(15 * time.Second) })
	c.wakeScreens()
	c.share()
	c.eventually("what apps held", time.Minute, c.stillHeld)
	// A router that the phone has roamed away from keeps it for as long as it hears its scans.
	c.leaveOnly(c.phone.Status().AccessPoint)
	c.leaksNothing(calm)
	for _, router := range c.own()[:3] {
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

// calmDown ends the faults and the apps, and takes back only what the user has asked for. Android 15 needs no
// request to reconnect, and takes no lasting notice of what was typed into wpa_cli.
func (c *chaos15) calmDown() {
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
		c.switchOn()
	}
	c.comeHome()
	if c.befell("AllowAutojoinGlobal") {
		c.eventually("allowing auto-join", time.Minute, func() error { return c.AllowAutojoinGlobal(true) })
	}
	for _, n := range c.saved {
		if c.forgotten[n.SSID] {
			config := c.configurationOf(n)
			c.eventually("saving again", time.Minute, func() error { _, err := c.Save(config); return err })
		}
		if c.befell("AllowAutojoin " + string(n.SSID)) {
			allow := func() error { return allowAutojoin(c.Manager, n.SSID, true) }
			c.eventually("allowing auto-join", time.Minute, allow)
		}
	}
}
