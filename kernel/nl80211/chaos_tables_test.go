package nl80211_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// repertoire is what the tables offer.
type repertoire struct {
	// rows are those that succeed where they stand, or would on a free radio.
	rows      []row
	byCommand map[string][]row
	// tables each go deep into one subject. network is one that brings two stations into a network.
	tables  [][]row
	network []row
}

func readRepertoire(t *testing.T) *repertoire {
	all, seen := &repertoire{byCommand: map[string][]row{}, network: readTable(t, "network.inc")}, map[string]bool{}
	for _, name := range append(tableNames(t), "chaos.inc") {
		table := slices.DeleteFunc(readTable(t, name), func(r row) bool {
			linux, ours := r.results()
			return ours != "ok" && linux != "EBUSY" && ours != "event"
		})
		all.tables = append(all.tables, table)
		for _, r := range table {
			if r.result != "event" && r.command != "sleep" && !seen[r.place] {
				all.rows, seen[r.place] = append(all.rows, r), true
				all.byCommand[r.command] = append(all.byCommand[r.command], r)
			}
		}
	}
	return all
}

// targetOf returns the interface that a request names, if any.
func (c *chaos) targetOf(r row) cfg80211.InterfaceInfo {
	for _, info := range c.e.core.Interfaces() {
		if info.Name == r.target || len(r.attrs) > 0 && reflect.DeepEqual(r.attrs[0], wdevField(info.ID)) {
			return info
		}
	}
	return cfg80211.InterfaceInfo{}
}

func wdevField(id cfg80211.WdevID) field {
	return field{attr: linux.NL80211_ATTR_WDEV, size: 8, value: fmt.Sprint(uint64(id))}
}

// aim addresses a request to an interface by its id, which even a P2P device has.
func (r row) aim(id cfg80211.WdevID) row {
	if slices.Contains([]string{"up", "down", "sleep", "bridge"}, r.command) {
		return r
	}
	r.target, r.attrs = "-", append([]field{wdevField(id)}, r.attrs...)
	return r
}

// tryMode makes an interface of any type that the radio advertises, and sends it every command.
func (c *chaos) tryMode() {
	wiphy := c.radios[versatile].Wiphy().Info()
	for _, old := range c.e.core.Interfaces() {
		if old.Wiphy == wiphy.Index && (old.Name != "wlan3" || old.Up) {
			c.remove(old.ID)
		}
	}
	c.restore()
	kind := pick(c, wiphy.IfTypes...)
	params := cfg80211.InterfaceParams{Name: "any", Type: kind}
	if kind == cfg80211.APVLAN { // it is up only beside an access point with its address
		c.play(row{target: "wlan3", command: "SET_INTERFACE", attrs: []field{{linux.NL80211_ATTR_IFTYPE, 4, "3", nil}}})
		c.play(row{target: "wlan3", command: "up"})
		params.Addr = c.e.ns.ByName("wlan3").Addr()
	}
	info, err := c.e.core.AddInterface(wiphy.Index, params)
	c.note("try a %s: %v", kind, err)
	if err != nil {
		return
	}
	ends := []string{"DEL_INTERFACE", "SET_INTERFACE"}
	commands := slices.DeleteFunc(commandNames(), func(name string) bool { return slices.Contains(ends, name) })
	c.Shuffle(len(commands), func(i, j int) { commands[i], commands[j] = commands[j], commands[i] })
	for _, command := range append(commands, pick(c, ends...)) {
		if kind == cfg80211.P2PDevice {
			c.play(row{command: "START_P2P_DEVICE"}.aim(info.ID))
		} else {
			_ = c.e.setUp("any", true) // the radio may be in use
		}
		require.NotEmpty(c, c.byCommand[command], "no table has a %s that succeeds; add one to chaos.inc", command)
		c.play(pick(c, c.byCommand[command]...).aim(info.ID))
	}
}

// playTable begins with fresh interfaces and strays seldom, so that it gets far.
func (c *chaos) playTable() {
	for _, info := range c.e.core.Interfaces() {
		c.remove(info.ID)
	}
	c.restore()
	table := pick(c, c.tables...)
	for _, r := range table[:min(c.IntN(3*len(table)), len(table))] {
		if c.IntN(25) == 0 {
			r = c.vary(r)
		}
		c.play(r)
	}
}
