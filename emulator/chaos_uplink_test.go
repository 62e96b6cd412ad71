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
		c.rejectStations, c.silenceRADIUS, c.silenceDHCP, c.spoilLeases, c.spoilLeases, c.silenceARP,
	}
}

func (c *chaos) changeUplink() {
	c.apply(worldfile.SetUplink{AccessPoint: oneOf(c, c.Routers()...).Name(), State: oneOf(c, chaosUplinks...)})
}

// aside does what may wait, or be refused, on a thread of its own.
func (c *chaos) aside(what string, do func() error) {
	c.note("%s", what)
	c.phone.Host().Kernel().Go("aside", func() { c.note("  %s: %v", what, do()) })
}

// signIn often meets a portal, which chance alone would seldom bring.
func (c *chaos) signIn() {
	if router := c.phone.Status().AccessPoint; router != "" && c.oneIn(2) {
		c.apply(worldfile.SetUplink{AccessPoint: router, State: worldfile.UplinkPortal})
		c.pause()
	}
	c.applyAside(worldfile.SignIn{Device: "phone"})
}

func (c *chaos) browse() {
	c.shell(oneOf(c, c.Phones()...),
		oneOf(c, "curl -m 20 -L http://example.com/", "curl -m 20 https://example.com/", "ping -c 2 8.8.8.8"))
}

// steer often first gives the phone a reason to agree.
func (c *chaos) steer() {
	to := "far"
	if c.phone.Status().AccessPoint == to {
		to = "home"
	}
	if c.oneIn(2) {
		c.apply(worldfile.Link{Between: [2]string{"phone", to}, Signal: -55})
	}
	c.applyAside(worldfile.Steer{Device: "phone", To: to, Disassociate: oneOf(c, 0, 2*time.Second)})
}

func (c *chaos) typeManagement() {
	c.typeIn(oneOf(c, "REAUTHENTICATE", "REAUTHENTICATE", "NEIGHBOR_REP_REQUEST", "WNM_BSS_QUERY 16"))
}

// someRouter is empty for all of them.
func (c *chaos) someRouter() string { return oneOf(c, "", "", "home", "far", "office") }

func (c *chaos) rejectStations() {
	c.apply(worldfile.Reject{
		Frame: oneOf(c, air.Auth, air.AssocRequest), Status: oneOf[dot11.Status](c, 1, 12, 13, 17, 30, 53, 82),
		AccessPoint: c.someRouter(), Rule: c.rule(),
	})
}

func (c *chaos) silenceRADIUS() {
	c.apply(worldfile.SilenceRADIUS{AccessPoint: c.someRouter(), Rule: c.rule()})
}

func (c *chaos) silenceDHCP() {
	c.apply(worldfile.SilenceDHCP{AccessPoint: c.someRouter(), Rule: c.rule()})
}

func (c *chaos) spoilLeases() {
	router, rule := c.someRouter(), c.rule()
	c.apply(oneOf[worldfile.Fault](c,
		worldfile.RefuseDHCP{AccessPoint: router, Rule: rule}, worldfile.ExhaustDHCP{AccessPoint: router, Rule: rule},
		worldfile.DuplicateAddress{AccessPoint: router, Rule: rule}))
}

func (c *chaos) silenceARP() {
	c.apply(worldfile.SilenceARP{AccessPoint: c.someRouter(), Rule: c.rule()})
}

// getPage returns nil if a phone gets a page from the internet, by name and through TLS.
func getPage(phone *emulator.Phone) error {
	out, err := shell.Run(phone, "curl -sSf -m 20 https://example.com/")
	if err != nil {
		return fmt.Errorf("%s has no internet: %s: %w", phone.Name(), out, err)
	}
	return nil
}
