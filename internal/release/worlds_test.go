//go:build linux && !portable

package release

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// worldValues is the promise that goes with a stored world file: what the release read in it.
func worldValues(path string) promise {
	return promise{"worlds/" + strings.TrimSuffix(filepath.Base(path), ".yaml") + ".txt",
		"Read the key as the release did, with the same default. A new meaning needs a new key."}
}

func storedWorlds(t *testing.T, r release, pattern string) []string {
	paths, err := filepath.Glob(absolute(t, r.path("worlds/"+pattern)))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	return paths
}

func TestStoredWorldsOpenWhole(t *testing.T) {
	t.Parallel()
	for _, r := range releases(t) {
		for _, path := range storedWorlds(t, r, "*.yaml") {
			world, err := worldfile.Load(path)
			require.NoError(t, err, "release %s wrote this file, so it must open", r.name())
			report(t, worldValues(path).check(t, r, observeWorld(world)))

			again, err := worldfile.Parse(path, world.Format())
			require.NoError(t, err)
			assert.Empty(t, observeWorld(world).without(observeWorld(again)), "lost when %s is written again", path)
		}
	}
}

func TestStoredScenariosStillPass(t *testing.T) {
	t.Parallel()
	for _, r := range releases(t) {
		playWorlds(t, r, product(t))
	}
}

func playWorlds(t *testing.T, r release, p program) {
	for _, path := range storedWorlds(t, r, "*.yaml") {
		p.run(t, "run", path)
	}
}

func TestAScanFindsTheNetworksOfStoredImports(t *testing.T) {
	t.Parallel()
	for _, r := range releases(t) {
		for _, path := range storedWorlds(t, r, "import-*.yaml") {
			w := wifitest.Boot(t, wifitest.Config{YAML: readFile(t, path)})
			var found []string
			for _, result := range w.Scan() {
				found = append(found, fmt.Sprint(result.BSSID, result.SSID, result.Frequency))
			}
			for _, router := range w.Routers() {
				if ap := router.AccessPoint(); !ap.Hidden {
					assert.Contains(t, found, fmt.Sprint(ap.BSSID, ap.SSID, ap.Frequency), path)
				}
			}
		}
	}
}

// Each break stands for a reader that ignores a key, or gives it another meaning.
func TestTheWorldGuardCanFail(t *testing.T) {
	t.Parallel()
	path := firstRelease.path("worlds/written-keys.yaml")
	for _, c := range []struct{ old, replacement, lost string }{
		{"tx_power: 17", "", "world.AccessPoints[0].TxPower = 17"},
		{"priority: 7", "priority: 8", "world.Devices[0].Networks[0].Priority = 7"},
	} {
		world, err := worldfile.Parse(path, []byte(replace(t, readFile(t, path), c.old, c.replacement)))
		require.NoError(t, err)
		worldValues(path).assertLost(t, worldValues(path).check(t, firstRelease, observeWorld(world)), c.lost)
	}
}

func observeWorld(world worldfile.World) facts {
	world.Path = ""
	for i := range world.Steps {
		world.Steps[i].Line = 0 // it differs once the file is written again
	}
	observed := facts{}
	observed.addValue("world", reflect.ValueOf(world))
	return observed
}
