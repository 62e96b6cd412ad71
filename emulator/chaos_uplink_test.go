package emulator_test

import (
	"fmt"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/air"
)

var chaosUser = worldfile.User{Identity: "ana@uni.example", Password: "tr0ub4dor"}

// manage gives a router, by chance, what a managed network has, and returns the network that joins it.
func (c *chaos) manage(ap *worldfile.AccessPoint) worldfile.Network {
	n := worldfile.Network{SSID: ap.SSID, Security: ap.Security, Passphrase: ap.Passphrase, Hidden: ap.Hidden}
	if ap.Security.IsEnterprise() {
		ap.Users = []worldfile.User{chaosUser}
		n.EAP.Identity, n.EAP.Domain = chaosUser.Identity, "uni.example"
		n.EAP.Method = oneOf(c, worldfile.PEAP, worldfile.TTLS, worldfile.TLS)
		if n.EAP.Method != worldfile.TLS {
			n.EAP.Password = chaosUser.Password
		}
	}
	switch ap.Security {
	case dot11.Open, dot11.OWE, dot11.WEP, dot11.WPA:
	default:
		ap.FastTransition = !ap.WPAMixed && c.oneIn(2)
	}
	ap.NeighborReports, ap.BSSTransition = c.oneIn(2), !c.oneIn(3)
	return n
}

// configurationOf returns a saved network as an app would save it again.
func (c *chaos) configurationOf(n worldfile.Network) wifi.Configuration {
	config, err := c.Configuration(n)
	require.NoError(c.t, err)
	return config
}

// networkMishaps are those of what lies behind a router, and of a router that misbehaves.
func (c *chaos) networkMishaps() []func() {
	return []func(){
		c.changeUplink, c.changeUplink, c.signIn, c.browse, c.browse, c.steer, c.steer, c.typeManagement,
		c.rejectStations, c.silenceRADIUS, c.spoilLeases, c.silenceARP,
	}
}

func (c *chaos) changeUplink() {
	router := oneOf(c, c.Routers()...)
	uplink := oneOf(c, worldfile.UplinkOnline, worldfile.UplinkPortal, worldfile.UplinkOffline, worldfile.UplinkNoDNS)
	c.note("the uplink of %s is %s", router.Name(), uplink)
	require.NoError(c.t, router.SetUplink(uplink))
}

// aside does what may wait, or be refused, on a thread of its own.
func (c *chaos) aside(what string, do func() error) {
	c.note("%s", what)
	c.phone.Host().Kernel().Go("aside", func() { c.note("  %s: %v", what, do()) })
}

func (c *chaos) signIn() { c.aside("sign in", c.phone.SignIn) }

func (c *chaos) browse() {
	phone := oneOf(c, c.Phones()...)
	command := oneOf(c, "curl -m 20 -L http://example.com/", "curl -m 20 https://example.com/", "ping -c 2 8.8.8.8")
	c.aside(phone.Name()+": "+command, func() error {
		_, err := shell.Run(phone, command)
		return err
	})
}

func (c *chaos) steer() {
	steer := worldfile.Steer{Device: "phone", To: oneOf(c, "home", "far"), Disassociate: oneOf(c, 0, 2*time.Second)}
	c.aside(fmt.Sprintf("steer %+v", steer), func() error { return c.Steer(steer) })
}

func (c *chaos) typeManagement() {
	c.typeIn(oneOf(c, "REAUTHENTICATE", "REAUTHENTICATE", "NEIGHBOR_REP_REQUEST", "WNM_BSS_QUERY 16"))
}

// someRouter is empty for all of them.
func (c *chaos) someRouter() string { return oneOf(c, "", "", "home", "far", "office") }

func (c *chaos) rejectStations() {
	c.fault(worldfile.Reject{
		Frame: oneOf(c, air.Auth, air.AssocRequest), Status: oneOf[dot11.Status](c, 1, 12, 13, 17, 30, 53, 82),
		AccessPoint: c.someRouter(), Rule: c.rule(),
	})
}

func (c *chaos) silenceRADIUS() {
	c.fault(worldfile.SilenceRADIUS{AccessPoint: c.someRouter(), Rule: c.rule()})
}

func (c *chaos) spoilLeases() {
	router, rule := c.someRouter(), c.rule()
	c.fault(oneOf[worldfile.Fault](c,
		worldfile.RefuseDHCP{AccessPoint: router, Rule: rule}, worldfile.ExhaustDHCP{AccessPoint: router, Rule: rule},
		worldfile.DuplicateAddress{AccessPoint: router, Rule: rule}))
}

func (c *chaos) silenceARP() {
	c.fault(worldfile.SilenceARP{AccessPoint: c.someRouter(), Rule: c.rule()})
}

// getPage returns nil if a phone gets a page from the internet, by name and through TLS.
func getPage(phone *emulator.Phone) error {
	out, err := shell.Run(phone, "curl -sSf -m 20 https://example.com/")
	if err != nil {
		return fmt.Errorf("%s has no internet: %s: %w", phone.Name(), out, err)
	}
	return nil
}
