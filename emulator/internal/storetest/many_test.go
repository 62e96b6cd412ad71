package storetest

import (
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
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
