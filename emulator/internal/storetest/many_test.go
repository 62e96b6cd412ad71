package storetest

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// allocations counts those of the whole process, so its callers cannot be parallel.
func allocations(work func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return float64(after.Mallocs - before.Mallocs)
}

func TestAChangeDoesNotTakeTheOtherNetworksApart(t *testing.T) {
	const few, more = 50, 500
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13, worldfile.Android15} {
		cost := func(saved int) float64 {
			p := boot(t, worldfile.Device{Android: android, Networks: many(saved)}, emulator.Options{})
			defer p.close()
			p.world.Sleep(15 * time.Second)
			p.shell("cmd wifi add-network First open")
			return allocations(func() {
				p.shell("cmd wifi add-network Cafe wpa2 espresso")
				require.NoError(t, p.DisableNetwork(7))
				require.NoError(t, p.EnableNetwork(7))
				p.shell("cmd wifi forget-network 7")
			})
		}
		assert.Less(t, cost(more)-cost(few), float64(more-few), "Android %s allocates for each saved network", android)
	}
}

func TestASuggestionDoesNotEncodeTheOthersAgain(t *testing.T) {
	const more = 100
	p := boot(t, worldfile.Device{Android: worldfile.Android15}, emulator.Options{})
	defer p.close()
	suggest := func(n worldfile.Network) { p.shell("cmd wifi add-suggestion %s wpa2 %s", n.SSID, n.Passphrase) }
	first := allocations(func() { suggest(home) })
	for _, n := range many(more) {
		suggest(n)
	}
	assert.Less(t, allocations(func() { suggest(home) })-first, float64(more))
}

func TestHiddenNetworksTakeTurnsInScans(t *testing.T) {
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13, worldfile.Android15} {
		networks := many(10)
		for i := range networks {
			networks[i].Hidden = true
		}
		last := networks[len(networks)-1]
		world, err := emulator.Boot(worldfile.World{
			AccessPoints: []worldfile.AccessPoint{
				{SSID: last.SSID, Security: last.Security, Passphrase: last.Passphrase, Hidden: true},
			},
			Devices: []worldfile.Device{{Android: android, Networks: networks}},
		}, emulator.Options{Seed: 1})
		require.NoError(t, err)
		world.Sleep(3 * time.Minute)
		assert.True(t, world.Phones()[0].Status().Connected(), "Android %s", android)
		require.NoError(t, world.Close())
	}
}

func TestListsThatExceedABinderTransactionArriveWhole(t *testing.T) {
	const count = 6000
	p := boot(t, worldfile.Device{Android: worldfile.Android15, Networks: many(count)}, emulator.Options{})
	defer p.close()
	assert.Len(t, p.networks(), count)
	for _, command := range []string{"cmd wifi list-networks", "dumpsys wifi"} {
		output, err := shell.Run(p.world.Phones()[0], command)
		require.NoError(t, err)
		assert.True(t, strings.Contains(output, fmt.Sprint("net", count-1)), command)
	}
}
