package emulator_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// chaos is one seed's world, and what has been asked of it.
type chaos struct {
	*frameworkRig
	android worldfile.Android
	random  *rand.Rand
	story   []string
	drawn   *draws
	// recorded says that the whole run is being captured.
	recorded bool

	// desc is the world as it began. Its access points are those that must work in the end.
	desc worldfile.World
	// saved must be there and enabled in the end, whatever happens.
	saved []worldfile.Network
	guest *emulator.Phone // nil in most worlds
	bench *chaosBench     // nil until a neighbour needs it
	// programs are those of root that use a radio.
	programs []*sim.Process

	// What the user has asked for, and must take back before a connection is due.
	switchedOff, disconnected, disabled, travelled bool
	// spare says whether spareNetwork is saved. It is nil if a request failed, which leaves that open.
	spare   *bool
	editing bool
	// radarSent says that a router may have moved to any channel of the world's country.
	radarSent bool
}

func oneOf[T any](c *chaos, choices ...T) T { return choices[c.random.IntN(len(choices))] }

func (c *chaos) oneIn(n int) bool { return c.random.IntN(n) == 0 }

// playChaos boots a seed's world and runs it. Each profile has other stories.
func playChaos(t *testing.T, android worldfile.Android, options emulator.Options) *chaos {
	c := &chaos{
		android: android, spare: new(false), drawn: newDraws(), recorded: options.Capture != nil,
		random: rand.New(rand.NewPCG(uint64(options.Seed), uint64(slices.Index(chaosProfiles, android)))),
	}
	c.drawWorld()
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("the world:\n%s\nthe story:\n%s", c.desc.Format(), strings.Join(c.story, "\n"))
		}
	})
	c.frameworkRig = newFrameworkRigWith(t, c.desc, c.desc.Devices[0], options)
	if len(c.desc.Devices) > 1 {
		c.guest = c.Phones()[1]
	}
	if c.desc.Devices[0].WiFiOff {
		require.NoError(t, c.Enable(5*time.Second))
	}
	if android == worldfile.Android15 {
		newChaos15(c).run()
	} else {
		c.run()
	}
	return c
}

func (c *chaos) note(format string, args ...any) {
	line := strings.ReplaceAll(fmt.Sprintf(format, args...), c.Dir(), "DIR")
	c.story = append(c.story, fmt.Sprint(c.Now(), " ", line))
}

// apply takes a step of a world file. A refusal is no failure, but does not count as a draw.
func (c *chaos) apply(control worldfile.Control) {
	err := c.Apply(control, io.Discard)
	c.note("%s: %v", worldfile.Step{Action: control}, err)
	if err == nil {
		c.drawn.step(control)
	}
}

// applyAside is apply for a step that may wait.
func (c *chaos) applyAside(control worldfile.Control) {
	c.note("begin %s", worldfile.Step{Action: control})
	c.phone.Host().Kernel().Go("step", func() { c.apply(control) })
}

// own returns the routers that the world began with.
func (c *chaos) own() (routers []*emulator.Router) {
	for _, ap := range c.desc.AccessPoints {
		router, err := c.Router(ap.Name)
		require.NoError(c.t, err)
		routers = append(routers, router)
	}
	return routers
}

func (c *chaos) befell(mishap string) bool {
	return slices.ContainsFunc(c.story, func(line string) bool { return strings.Contains(line, mishap) })
}

// recoveryLimit allows for the longest pause of a network that has failed, five minutes.
const recoveryLimit = 7 * time.Minute

func (c *chaos) run() {
	calm := c.calmLevel()
	c.suffer(slices.Concat(c.mishaps(), []func(){c.hotspot, c.editSaved}))
	c.calmDown()
	c.eventually("recovery", recoveryLimit, func() error { return c.steadily(c.disagreement) })
	c.eventually("the internet", 0, func() error { return getPage(c.phone) })
	c.eventually("the saved networks", recoveryLimit, c.lostNetworks)
	if c.guest != nil {
		c.shareWithGuest()
	}
	c.wakeScreens()
	c.leaksNothing(calm)
	for _, router := range c.own()[:3] {
		c.visit(router)
	}
}

func (c *chaos) leaksNothing(calm census) {
	if c.radarSent { // a kernel that heard it counts the 30 minutes
		calm["routers kernel timers"]++
		calm["phone kernel timers"]++
	}
	router, err := c.Router(c.phone.Status().AccessPoint)
	if err == nil && router.AccessPoint().Security.IsEnterprise() {
		// Both ends know when to authenticate again, and the router also when a cached key runs out.
		calm["routers hostapd timers"] += 2
		calm["phone wpa_supplicant timers"]++
	}
	level := c.census()
	c.eventually("the level of a calm world", recoveryLimit, func() error {
		return level.lower(c.census()).exceeds(calm)
	})
}

// suffer gives each seed only some kinds of mishap, so that the drastic do not always hide the subtle.
func (c *chaos) suffer(all []func()) {
	c.random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	some := all[:3+c.random.IntN(len(all)-2)]
	c.drawn.offer(all)
	// Each mishap has its own dice, so that a change in a layer's timing leaves the later draws as they were.
	deck := c.random
	for range 40 {
		c.random = rand.New(rand.NewPCG(deck.Uint64(), 0))
		mishap := oneOf(c, some...)
		c.drawn.mishap(mishap)
		mishap()
		c.pause()
	}
}

// pause sometimes ends at a frame of a join, which chance alone would seldom hit.
func (c *chaos) pause() {
	switch c.random.IntN(8) {
	case 0:
	case 1, 2:
		var heard sim.Cond
		kind := oneOf(c, air.Auth, air.AssocRequest, air.AssocResponse, air.Handshake1, air.Handshake3, air.Handshake4)
		defer c.Air().Tap(func(t air.Transmission) {
			if t.Kind() == kind {
				heard.Broadcast()
			}
		})()
		c.Scheduler().Wait(&heard, "a join", 8*time.Second)
	default:
		c.Sleep(oneOf(c, 0, time.Millisecond, 100*time.Millisecond, time.Second, 3*time.Second, 15*time.Second))
	}
}

// calmDown ends the faults, and takes back only what the user has asked for: the rest is the phone's job.
func (c *chaos) calmDown() {
	c.endFaults()
	if c.switchedOff {
		c.switchOn()
	}
	c.comeHome()
	if c.disabled {
		c.eventually("enabling", 2*time.Minute, func() error { return c.wpaCLI("ENABLE_NETWORK all", "SAVE_CONFIG") })
	}
	if c.disconnected {
		c.eventually("reconnecting", 2*time.Minute, c.Reconnect)
	}
}

func (c *chaos) switchOn() {
	c.eventually("switching on", time.Minute, func() error { return c.SetWifiEnabled(true) })
}

// comeHome leaves the phone abroad if it may use every router there too.
func (c *chaos) comeHome() {
	barred := slices.ContainsFunc(c.own(), func(r *emulator.Router) bool { return !isUniversal(r.Channel().Primary) })
	if c.travelled && (barred || c.radarSent) {
		c.eventually("coming home", 2*time.Minute, func() error { return c.SetCountryCode(c.desc.Country) })
	}
}

func (c *chaos) endFaults() {
	c.note("calm")
	c.apply(worldfile.ClearFaults{})
	for _, machine := range c.machines() {
		for _, p := range machine.Host().Processes() {
			p.Continue()
		}
	}
	c.dismissNeighbours()
	require.NoError(c.t, c.Move("phone", worldfile.Position{}))
	c.Sleep(15 * time.Second) // for the requests that are still on their way
	if c.befell("duplicate-address") {
		c.Sleep(time.Minute) // for the other host to go
	}
	c.restoreRouters()
	c.phone.SetCharger(c.desc.Devices[0].Charger) // healthd has one timer fewer on a charger
	c.Manager = c.phone.Wifi()
}

func (c *chaos) machines() (all []*emulator.Machine) {
	for _, phone := range c.Phones() {
		all = append(all, phone.Machine)
	}
	for _, router := range c.Routers() {
		all = append(all, router.Machine)
	}
	return all
}

func (c *chaos) eventually(what string, limit time.Duration, check func() error) {
	c.t.Helper()
	for end, pause := c.Now()+limit, time.Second; ; pause = min(2*pause, 7*time.Second) {
		err := check()
		if err == nil {
			return
		}
		if c.Now() > end {
			c.t.Fatalf("%s: %v (at %s, after %s)", what, err, c.Now(), limit)
		}
		c.Sleep(pause)
	}
}

// steadily passes if check does now, and again after the framework's slowest watchdog has had its turn.
func (c *chaos) steadily(check func() error) error {
	if err := check(); err != nil {
		return err
	}
	c.Sleep(45 * time.Second)
	return check()
}
