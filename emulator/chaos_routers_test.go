package emulator_test

import (
	"fmt"
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
)

// routerMishaps change which routers there are, and what the phone hears of them.
func (c *chaos) routerMishaps() []func() {
	return []func(){
		c.move, c.walk, c.weaken, c.roam, c.roam, c.switchRouter, c.kick, c.radar,
		c.addStranger, c.addImpostor, c.addImpostor, c.removeRouter,
	}
}

// mover is most often the phone.
func (c *chaos) mover() string { return oneOf(c, "phone", "phone", oneOf(c, c.Routers()...).Name()) }

func (c *chaos) place() worldfile.Position {
	return worldfile.Position{X: float64(c.random.IntN(oneOf(c, 20, 80, 80, 400)))}
}

func (c *chaos) move() { c.apply(worldfile.Move{Name: c.mover(), To: c.place()}) }

func (c *chaos) walk() {
	walk := worldfile.Walk{Name: c.mover(), Path: []worldfile.Position{c.place(), c.place()}, Background: true}
	if c.oneIn(2) {
		walk.Speed = oneOf(c, 1.4, 10)
	} else {
		walk.Over = oneOf(c, time.Second, 30*time.Second)
	}
	c.apply(walk)
}

func (c *chaos) weaken() {
	c.apply(worldfile.Link{
		Between: [2]string{"phone", oneOf(c, c.Routers()...).Name()},
		Signal:  oneOf[dot11.DBm](c, 0, -70, -84, -90), Loss: oneOf(c, nil, new(0.5), new(0.9)),
	})
}

// roam makes one of HomeNet's two routers much the better, and has the phone notice.
func (c *chaos) roam() {
	better, worse := "home", "far"
	if c.oneIn(2) {
		better, worse = worse, better
	}
	c.apply(worldfile.Link{Between: [2]string{"phone", better}, Signal: -45})
	c.apply(worldfile.Link{Between: [2]string{"phone", worse}, Signal: -80})
	c.apply(worldfile.Link{Between: [2]string{"phone", "office"}, Signal: -85})
	c.Sleep(4 * time.Second) // for a poll of the signal
	c.call("StartScan", (*manager.Manager).StartScan)
}

func (c *chaos) switchRouter() {
	name := oneOf(c, c.Routers()...).Name()
	if !c.oneIn(3) {
		c.applyAside(worldfile.Disable{AccessPoint: name})
	}
	if !c.oneIn(3) {
		c.pause()
		c.applyAside(worldfile.Enable{AccessPoint: name})
	}
}

func (c *chaos) kick() {
	c.applyAside(worldfile.Deauth{Device: "phone", Reason: oneOf[dot11.Reason](c, 0, 1, 2, 7, 14, 15, 23)})
}

func (c *chaos) radar() {
	c.radarSent = true
	c.apply(oneOf(c, []worldfile.Radar{{Channel: 60}, {Channel: 104}, {AccessPoint: "office"}}...))
}

// addStranger sets up a network that the phone only lists.
func (c *chaos) addStranger() {
	ssid := oneOf[dot11.SSID](c, "Next door", "\xfe\n\x00")
	ap := c.drawRouter(c.newName(), ssid, 2412, 2462, 5180, 5300, 5975, 6035)
	ap.Signal, ap.Disabled = -60, c.oneIn(4)
	c.maybe(2, &ap, func() {
		const rates, countryWithNoChannels, shortRSN = "\x01\x02\x82\x84", "\x07\x03XX ", "\x30\x02\x01\x00"
		ap.NeighborReports, ap.BSSTransition = false, false
		ap.Elements, ap.Capability = []byte(rates+countryWithNoChannels+shortRSN), 0x0411
	})
	c.applyAside(worldfile.Add{AccessPoint: ap})
}

// addImpostor sets up a loud router with a saved network's name, and most often with something wrong.
func (c *chaos) addImpostor() {
	ap := oneOf(c, c.desc.AccessPoints[:2]...).Twin()
	ap.Name, ap.Signal, ap.Uplink = c.newName(), -35, oneOf(c, chaosUplinks...)
	c.maybe(2, &ap, func() { ap.Channel = oneOf[dot11.Channel](c, 1, 40, 52) })
	c.maybe(6, &ap, func() { ap.Passphrase = "wrong-staples" })
	c.maybe(6, &ap, func() { ap.Users = []worldfile.User{{Identity: chaosUser.Identity, Password: "another"}} })
	c.maybe(2, &ap, func() {
		kind := oneOf(c, worldfile.ExpiredCertificate, worldfile.SelfSignedCertificate)
		ap.RADIUS = worldfile.RADIUS{Certificate: kind}
	})
	c.maybe(2, &ap, func() { ap.RequirePMF = true })
	c.maybe(6, &ap, func() { ap.MaxClients = 1 })
	c.maybe(6, &ap, func() { ap.Pool = 1 })
	c.maybe(6, &ap, func() { ap.Deny = []worldfile.Client{{Device: "phone"}} })
	c.maybe(6, &ap, func() { ap.Allow = []worldfile.Client{{MAC: dot11.MAC{2, 0, 0, 0, 0, 0}}} })
	c.applyAside(worldfile.Add{AccessPoint: ap})
	if c.oneIn(2) {
		c.Sleep(time.Second)
		c.kick()
	}
}

func (c *chaos) newName() string { return fmt.Sprint("new", len(c.story)) }

// removeRouter leaves one, for the other mishaps to draw. One of the world's own may come back.
func (c *chaos) removeRouter() {
	if len(c.Routers()) == 1 {
		return
	}
	ap := oneOf(c, c.Routers()...).AccessPoint()
	c.apply(worldfile.Remove{AccessPoint: ap.Name})
	if c.oneIn(2) {
		c.pause()
		c.applyAside(worldfile.Add{AccessPoint: ap})
	}
}

// restoreRouters leaves those that the world began with, in their places and in working order.
func (c *chaos) restoreRouters() {
	for _, router := range c.Routers() {
		isIt := func(ap worldfile.AccessPoint) bool { return ap.Name == router.Name() }
		if !slices.ContainsFunc(c.desc.AccessPoints, isIt) {
			require.NoError(c.t, c.RemoveAccessPoint(router.Name()))
		}
	}
	for _, ap := range c.desc.AccessPoints {
		router, err := c.Router(ap.Name)
		if err != nil {
			router, err = c.AddAccessPoint(ap)
		}
		require.NoError(c.t, err)
		require.NoError(c.t, c.Move(ap.Name, *ap.Position))
		require.NoError(c.t, c.ResetLink("phone", ap.Name))
		require.NoError(c.t, router.SetUplink(worldfile.UplinkOnline))
		require.NoError(c.t, router.SetPower(true))
	}
}
