package emulator_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

var chaosSeeds = flag.String("chaos", "", "the seeds for TestChaos and TestChaos15, as FIRST-LAST")

// onceFailed are seeds that have found a fault. A seed's story changes with the
// list of mishaps and with the layers' timing, so each fault has a test of its own too.
var onceFailed = []sim.Seed{810, 983, 1269, 1428, 1478, 1850, 2023, 2429, 2857, 3039, 3390, 4028, 4096, 7873}

// TestChaos does random things to a world. Once they stop, the phone must be
// connected again, with every layer agreeing, and with nothing lost or leaked.
//
//	go test ./emulator -run 'TestChaos$' -chaos 0-9999 -timeout 0
func TestChaos(t *testing.T) {
	forEachSeed(t, seedsToRun(t, 300, onceFailed), func(t *testing.T, seed sim.Seed) {
		profiles := []worldfile.Android{worldfile.Android5, worldfile.Android13}
		c, desc := drawChaos(seed)
		c.daemons = []string{
			"wpa_supplicant", "wificond", "netd", "hostapd", "healthd", "system_server", "servicemanager",
		}
		c.boot(t, desc, profiles[seed%2], emulator.Options{Seed: seed})
		c.run()
	})
}

// forEachSeed also checks that the closed worlds leave nothing behind.
func forEachSeed(t *testing.T, seeds []sim.Seed, test func(*testing.T, sim.Seed)) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	require.NoError(t, os.WriteFile(temp+"/poll", nil, 0o600)) // Go opens its poller at the first file
	require.NoError(t, os.Remove(temp+"/poll"))
	goroutines, descriptors := goleak.IgnoreCurrent(), openDescriptors(t)
	t.Run("seed", func(t *testing.T) {
		for _, seed := range seeds {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Parallel()
				test(t, seed)
			})
		}
	})
	goleak.VerifyNone(t, goroutines)
	require.LessOrEqual(t, openDescriptors(t), descriptors, "descriptors after Close")
	left, err := os.ReadDir(temp)
	require.NoError(t, err)
	require.Empty(t, left, "files after Close")
}

func seedsToRun(t *testing.T, byDefault sim.Seed, onceFailed []sim.Seed) (seeds []sim.Seed) {
	first, last := sim.Seed(0), byDefault-1
	switch {
	case *chaosSeeds != "":
		_, err := fmt.Sscanf(*chaosSeeds, "%d-%d", &first, &last)
		require.True(t, err == nil && first <= last, "-chaos takes a range, like 0-9999")
	case testing.Short():
		last = byDefault/10 - 1
	default:
		seeds = slices.DeleteFunc(slices.Clone(onceFailed), func(seed sim.Seed) bool { return seed <= last })
	}
	for seed := first; seed <= last; seed++ {
		seeds = append(seeds, seed)
	}
	return seeds
}

// openDescriptors counts nothing on a host that has no /proc.
func openDescriptors(t *testing.T) int {
	if runtime.GOOS != "linux" {
		return 0
	}
	open, err := os.ReadDir("/proc/self/fd")
	require.NoError(t, err)
	return len(open)
}

// chaos is one seed's world, and what has been asked of it.
type chaos struct {
	*frameworkRig
	random *rand.Rand
	story  []string
	// daemons may be killed or frozen.
	daemons []string
	// saved must be there and enabled in the end, whatever happens.
	saved []worldfile.Network
	guest *emulator.Phone // nil in most worlds

	// What the user has asked for, and must take back before a connection is due.
	switchedOff, disconnected, disabled bool
	// spare says whether spareNetwork is saved. It is nil if a request failed, which leaves that open.
	spare   *bool
	editing bool
	// radarSent says that a router may have moved to any channel of the world's country.
	radarSent bool
}

var (
	securities = []dot11.Security{
		dot11.Open, dot11.OWE, dot11.WPA2, dot11.WPA3, dot11.WPA2WPA3, dot11.WEP, dot11.WPA,
		dot11.Enterprise, dot11.WPA3Enterprise, dot11.WPA2WPA3Enterprise,
	}
	guestNetwork = worldfile.Network{SSID: "Share", Security: dot11.WPA2, Passphrase: "share-with-me"}
)

func oneOf[T any](c *chaos, choices ...T) T { return choices[c.random.IntN(len(choices))] }

func (c *chaos) oneIn(n int) bool { return c.random.IntN(n) == 0 }

func drawChaos(seed sim.Seed) (*chaos, worldfile.World) {
	c := &chaos{random: rand.New(rand.NewPCG(uint64(seed), 0)), spare: new(false)}
	router := func(name string, ssid dot11.SSID, channel dot11.Channel, x float64) worldfile.AccessPoint {
		ap := worldfile.AccessPoint{
			Name: name, SSID: ssid, Channel: channel, Position: &worldfile.Position{X: x, Y: 3},
			Security: oneOf(c, securities...), Hidden: c.oneIn(5), Lease: oneOf(c, 2*time.Minute, time.Hour),
		}
		if ap.Security.NeedsPassphrase() {
			ap.Passphrase, ap.Rekey = "correct-horse", oneOf(c, 0, 45*time.Second)
		}
		ap.WPAMixed = ap.Security == dot11.WPA2 && c.oneIn(2)
		ap.SharedKey = ap.Security == dot11.WEP && c.oneIn(2)
		c.saved = append(c.saved, c.manage(&ap))
		return ap
	}
	home, office := router("home", "HomeNet", 6, 4), router("office", "Office", 36, -8)
	home.Width, office.Width = c.widthFor(home, 20, 40), c.widthFor(office, 20, 40, 80, 160)
	if !office.Hidden { // no phone may probe on a radar channel
		office.Channel = oneOf[dot11.Channel](c, 36, 60, 104)
	}
	far := home
	far.Name, far.Channel, far.Position = "far", 11, &worldfile.Position{X: 60}
	desc := worldfile.World{AccessPoints: []worldfile.AccessPoint{home, office, far}}
	profiles := []worldfile.Android{worldfile.Android5, worldfile.Android13}
	if c.oneIn(3) {
		desc.Devices = []worldfile.Device{{
			Name: "guest", Android: oneOf(c, profiles...), Position: worldfile.Position{X: 2}, Networks: []worldfile.Network{guestNetwork},
		}}
	}
	return c, desc
}

func (c *chaos) boot(t *testing.T, desc worldfile.World, android worldfile.Android, options emulator.Options) {
	c.frameworkRig = newFrameworkRigWith(t, desc, worldfile.Device{Android: android, Networks: c.saved}, options)
	if len(desc.Devices) > 0 {
		c.guest = c.Phones()[1]
	}
	c.note("android %s with %+v", android, c.saved)
	t.Cleanup(func() {
		for _, line := range c.story {
			if t.Failed() {
				t.Log(line)
			}
		}
	})
}

func (c *chaos) widthFor(ap worldfile.AccessPoint, widths ...int) int {
	if ap.Security == worldfile.WEP || ap.Security == worldfile.WPA {
		return 20
	}
	return oneOf(c, widths...)
}

func (c *chaos) note(format string, args ...any) {
	c.story = append(c.story, fmt.Sprint(c.Now(), " ")+fmt.Sprintf(format, args...))
}

func (c *chaos) befell(mishap string) bool {
	return slices.ContainsFunc(c.story, func(line string) bool { return strings.Contains(line, mishap) })
}

// recoveryLimit allows for the longest pause of a network that has failed, five minutes.
const recoveryLimit = 7 * time.Minute

func (c *chaos) run() {
	calm := c.calmLevel()
	c.suffer(append(c.mishaps(), c.networkMishaps()...))
	c.calmDown()
	c.eventually("recovery", recoveryLimit, func() error { return c.steadily(c.disagreement) })
	c.eventually("the internet", 0, func() error { return getPage(c.phone) })
	c.eventually("the saved networks", recoveryLimit, c.lostNetworks)
	if c.guest != nil {
		c.shareWithGuest()
	}
	c.phone.SetScreen(true)
	c.leaksNothing(calm)
	for _, router := range c.Routers() {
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
	c.eventually("the level of a calm world", recoveryLimit, func() error { return level.lower(c.census()).exceeds(calm) })
}

// suffer gives each seed only some kinds of mishap, so that the drastic do not always hide the subtle.
func (c *chaos) suffer(all []func()) {
	c.random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	some := all[:3+c.random.IntN(len(all)-2)]
	for range 40 {
		oneOf(c, some...)()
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
		c.eventually("switching on", time.Minute, func() error { return c.SetWifiEnabled(true) })
	}
	if c.radarSent {
		c.eventually("coming home", 2*time.Minute, func() error { return c.SetCountryCode("US") })
	}
	if c.disabled {
		c.eventually("enabling", 2*time.Minute, func() error { return c.wpaCLI("ENABLE_NETWORK all", "SAVE_CONFIG") })
	}
	if c.disconnected {
		c.eventually("reconnecting", 2*time.Minute, c.Reconnect)
	}
}

func (c *chaos) endFaults() {
	c.note("calm")
	c.inject(worldfile.ClearFaults{})
	for _, machine := range c.machines() {
		for _, p := range machine.Host().Processes() {
			p.Continue()
		}
	}
	require.NoError(c.t, c.Move("phone", worldfile.Position{}))
	c.Sleep(15 * time.Second) // for the requests that are still on their way
	if c.befell("DuplicateAddress") {
		c.Sleep(time.Minute) // for the other host to go
	}
	for _, router := range c.Routers() {
		require.NoError(c.t, router.SetUplink(worldfile.UplinkOnline))
		require.NoError(c.t, router.SetPower(true))
	}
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
