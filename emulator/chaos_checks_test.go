package emulator_test

import (
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// disagreement returns nil if the phone is connected, and every layer tells of the same connection.
func (c *chaos) disagreement() error {
	return c.disagreementWith(func(info wifi.Info) (status []string, err error) {
		if hotspot, err := c.WifiApState(); hotspot != wifi.APDisabled && hotspot != wifi.APFailed {
			return nil, fmt.Errorf("the hotspot is %s beside Wi-Fi (%w)", hotspot, err)
		}
		if dump, err := shell.Run(c.phone, "dumpsys wifi"); !strings.Contains(dump, "curState=ConnectedState") {
			return nil, fmt.Errorf("the state machine differs: %s (%w)", dump, err)
		}
		return []string{fmt.Sprint("id=", info.NetworkID)}, nil
	})
}

// disagreementWith checks the layers that all releases share. framework checks the
// others, and returns the further lines that the supplicant's status must have.
func (c *chaos) disagreementWith(framework func(wifi.Info) ([]string, error)) error {
	kernel := c.phone.Status()
	if !kernel.Connected() {
		return fmt.Errorf("the kernel has no connection: %+v", kernel)
	}
	router, err := c.Router(kernel.AccessPoint)
	if err != nil {
		return err
	}
	info, err := c.ConnectionInfo()
	if err != nil || info.SSID != kernel.SSID || info.BSSID != kernel.BSSID || info.IP != kernel.IP ||
		info.SupplicantState != wifi.SupplicantCompleted || info.Frequency != router.Channel().Primary ||
		info.MAC != c.phone.Interfaces().ByName("wlan0").Addr() {
		return fmt.Errorf("the app differs: %v (%w), but the kernel has %+v", info, err, kernel)
	}
	if state, err := c.WifiState(); state != wifi.StateEnabled {
		return fmt.Errorf("the switch differs: Wi-Fi is %s (%w)", state, err)
	}
	lines, err := framework(info)
	if err != nil {
		return err
	}
	status, err := ask(c.phone.Host().Spawn("wpa_cli", 0), "STATUS-NO_EVENTS")
	lines = append(lines, "wpa_state=COMPLETED", "bssid="+info.BSSID.String(), "address="+info.MAC.String())
	for _, line := range lines {
		if !slices.Contains(strings.Split(status, "\n"), line) {
			return fmt.Errorf("the supplicant differs: no %s in %q (%w)", line, status, err)
		}
	}
	isPhone := func(s hostapd.Station) bool { return s.Addr == info.MAC && s.Authorized }
	if !slices.ContainsFunc(router.Stations(), isPhone) {
		return fmt.Errorf("hostapd differs: %s has %+v", router.Name(), router.Stations())
	}
	return ping(c.phone, router.Gateway())
}

func ping(from *emulator.Phone, to netip.Addr) error {
	if _, err := from.IP().Ping(to, 1, 2*time.Second); err != nil {
		return fmt.Errorf("no answer to a ping from %s to %s: %w", from.Name(), to, err)
	}
	return nil
}

// lostNetworks returns nil if apps and the file both have the networks that they should.
func (c *chaos) lostNetworks() error {
	return c.lostFrom(hal.ConfigFile, func(path string, want worldfile.Network, listed wifi.Configuration) error {
		file, err := config.Load(path)
		if err != nil {
			return err
		}
		at := slices.IndexFunc(file.Networks, func(n *config.Network) bool { return n.SSID() == want.SSID })
		switch {
		case at < 0:
			return errNotStored
		case listed.Status == wifi.StatusDisabled || file.Networks[at].Disabled():
			return fmt.Errorf("it is disabled (%s)", listed.DisableReason)
		case listed.Security != want.Security,
			want.Security != dot11.WPA3 && secretOf(file.Networks[at]) != want.Passphrase+want.EAP.Password:
			return errors.New("it has changed")
		}
		return nil
	})
}

var errNotStored = errors.New("it is not in the file")

// lostFrom checks the list that apps see, and has stored check each network in the release's file.
func (c *chaos) lostFrom(file string, stored func(string, worldfile.Network, wifi.Configuration) error) error {
	listed, err := c.ConfiguredNetworks()
	if err != nil {
		return err
	}
	path := c.phone.Host().Path(file)
	fail := func(ssid dot11.SSID, why error) error {
		text, _ := os.ReadFile(path)
		return fmt.Errorf("%s: %w: apps see %v, and the file is %s", ssid, why, listed, text)
	}
	find := func(ssid dot11.SSID) int {
		return slices.IndexFunc(listed, func(n wifi.Configuration) bool { return n.SSID == ssid })
	}
	for _, want := range c.saved {
		at := find(want.SSID)
		if at < 0 || listed[at].Hidden != want.Hidden {
			return fail(want.SSID, errors.New("it is not listed as it was"))
		}
		err := stored(path, want, listed[at])
		if err != nil {
			return fail(want.SSID, err)
		}
	}
	inFile := !errors.Is(stored(path, worldfile.Network{SSID: spareNetwork.SSID}, spareNetwork), errNotStored)
	if c.spare != nil && (find(spareNetwork.SSID) >= 0 != *c.spare || inFile != *c.spare) {
		return fail(spareNetwork.SSID, fmt.Errorf("saved should be %t", *c.spare))
	}
	return nil
}

// shareWithGuest checks that the hotspot still works too, and that the guest has recovered.
func (c *chaos) shareWithGuest() {
	c.note("share")
	if err := c.StartHotspot(wifi.APConfiguration{SSID: guestNetwork.SSID, Security: guestNetwork.Security, Passphrase: guestNetwork.Passphrase}, 15*time.Second); err != nil {
		c.t.Fatal("the hotspot:", err)
	}
	c.eventually("the guest", recoveryLimit, func() error {
		lease, err := c.guest.Wifi().DhcpInfo()
		return errors.Join(err, ping(c.guest, lease.Gateway))
	})
	c.eventually("the hotspot's end", 0, func() error { return c.StopHotspot(15 * time.Second) })
	c.eventually("the connection after the hotspot", time.Minute, c.disagreement)
}

// visit checks that a router has recovered too, by leaving the phone no other.
func (c *chaos) visit(router *emulator.Router) {
	c.note("visit %s", router.Name())
	c.leaveOnly(router.Name())
	c.eventually("the visit to "+router.Name(), recoveryLimit, c.disagreement)
	require.Equal(c.t, router.Name(), c.phone.Status().AccessPoint)
}

func (c *chaos) leaveOnly(router string) {
	for _, other := range c.Routers() {
		require.NoError(c.t, c.SetLinkSignal("phone", other.Name(), -120))
	}
	require.NoError(c.t, c.SetLinkSignal("phone", router, -50))
}

// census counts what a world's processes hold.
type census map[string]int

// calmLevel first uses the phones once, so that whatever is made at its first use is there.
func (c *chaos) calmLevel() census {
	c.tryHotspots()
	c.eventually("the first connection", 30*time.Second, c.disagreement)
	if c.guest != nil {
		c.shareWithGuest()
	}
	return c.lowestLevel()
}

func (c *chaos) tryHotspots() {
	for _, phone := range c.Phones() {
		require.NoError(c.t, phone.Wifi().StartHotspot(wifi.APConfiguration{SSID: "Unknown"}, 5*time.Second))
		require.NoError(c.t, phone.Wifi().StopHotspot(5*time.Second))
	}
}

// wakeScreens ends the scheduled scans, which hold timers.
func (c *chaos) wakeScreens() {
	for _, phone := range c.Phones() {
		phone.SetScreen(true)
	}
}

func (c *chaos) lowestLevel() census {
	c.wakeScreens()
	level := c.census()
	for range 4 {
		c.Sleep(3 * time.Second)
		level.lower(c.census())
	}
	return level
}

// lower keeps the lesser of each count, which leaves out the work that happens to be under way.
func (level census) lower(other census) census {
	for what, count := range level {
		level[what] = min(count, other[what])
	}
	return level
}

func (c *chaos) census() census {
	counts := census{}
	for _, machine := range c.machines() {
		device := machine.Name()
		if _, err := c.Router(device); err == nil {
			device = "routers" // any of them may be the one that serves the phone
		}
		for _, p := range machine.Host().Processes() {
			holds, name := p.Holdings(), device+" "+p.Name()
			counts[name+" processes"]++
			counts[name+" sockets"] += holds.Sockets
			counts[name+" timers"] += holds.Timers
			// As in Android, a Binder pool grows to its limit and never shrinks.
			tasks := slices.DeleteFunc(holds.Tasks, func(task string) bool { return strings.HasPrefix(task, "Binder_") })
			counts[name+" tasks"] += max(len(tasks), 1) // some start their one task at the first request
		}
	}
	for _, phone := range c.Phones() {
		stats, name := phone.Binder().Stats(), phone.Name()+" Binder "
		counts[name+"nodes"], counts[name+"references"], counts[name+"bytes"] = stats.Nodes, stats.Refs, stats.BufferUsed
		counts[phone.Name()+" interfaces"] = len(phone.Cfg80211().Interfaces())
	}
	return counts
}

func (level census) exceeds(calm census) (err error) {
	for _, what := range slices.Sorted(maps.Keys(level)) {
		if level[what] > calm[what] {
			err = errors.Join(err, fmt.Errorf("%s: %d, up from %d", what, level[what], calm[what]))
		}
	}
	return err
}

func secretOf(n *config.Network) string {
	return n.Passphrase() + n.Text("wep_key0") + n.Text("password")
}
