//go:build linux && !portable

package release

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

// Android 15 has files of its own, so the release's facts about settings and lines are not its to keep. It must join
// the same networks and share the same hotspot, and leave the old files for the old profiles.
func TestAStoredDeviceFolderOpensOnAndroid15(t *testing.T) {
	t.Parallel()
	for _, r := range releases(t) {
		desc, err := worldfile.Load(r.path("device.yaml"))
		require.NoError(t, err)
		observed, folder := facts{}, copyFolder(t, r.path("device"))
		for _, device := range desc.Devices {
			device.Android = worldfile.Android15
			world := desc
			world.Devices = []worldfile.Device{device, {Name: "guest", Position: worldfile.Position{X: 1}}}
			phone := storedPhone{t, device.Name, observed}
			phone.boot(world, folder) // the second boot reads what the first took over
			phone.boot(world, folder, phone.join, phone.share)
			for _, file := range []string{supplicantFile, softAPFile} {
				path := filepath.Join(device.Name, file)
				released := readFile(t, filepath.Join(r.path("device"), path))
				assert.Equal(t, released, readFile(t, filepath.Join(folder, path)))
			}
		}
		promised := networksUsed(strings.Split(readFile(t, r.path("device.txt")), "\n"))
		require.NotEmpty(t, promised)
		assert.Subset(t, networksUsed(observed.sorted()), promised)
	}
}

// networksUsed picks the facts about joining and sharing, up to the network's name. Android 15 may upgrade the
// security, and picks its own channel.
func networksUsed(lines []string) (used []string) {
	for _, line := range lines {
		if words := strings.Fields(line); len(words) > 1 && (words[1] == "joins" || words[1] == "shares") {
			used = append(used, line[:strings.LastIndex(line, " with ")])
		}
	}
	return used
}
