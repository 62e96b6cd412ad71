package storetest

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/devicefs"
)

// life is a phone whose folder is copied after each system call that changes it. A copy is what kill -9 would leave.
type life struct {
	phone
	dir    string
	copies []folder
	// joinable are the networks that must work after a kill.
	joinable []dot11.SSID
}

// begin boots a phone in a folder. Wherever that is cut off, the next boot must end up the same.
func begin(t *testing.T, files folder, device worldfile.Device, joinable ...dot11.SSID) *life {
	l := &life{dir: files.write(t), joinable: joinable, copies: []folder{files}}
	watch := func(world *emulator.World) error {
		disk, onDisk := world.Phones()[0].Host().Files().(*devicefs.Disk)
		require.True(t, onDisk)
		disk.Watch(func() { l.copies = append(l.copies, readFolder(t, l.dir)) })
		return nil
	}
	l.phone = boot(t, device, emulator.Options{Dir: l.dir, Prepare: watch})
	t.Cleanup(l.close)
	cuts, booted := l.takeCuts(), l.stored()
	t.Run("boot", func(t *testing.T) {
		for _, cut := range cuts {
			l.reopen(t, cut, device, booted)
		}
	})
	return l
}

// do makes a change. Wherever that is cut off, the next boot must find it either made or not, and after it, made.
func (l *life) do(name string, change func()) {
	before := l.stored()
	change()
	cuts, after := l.takeCuts(), l.stored()
	device := worldfile.Device{Android: l.android}
	l.t.Run(name, func(t *testing.T) {
		require.Greater(t, len(cuts), 1, "nothing was written")
		last := len(cuts) - 1
		for _, cut := range cuts[1:last] {
			l.reopen(t, cut, device, before, after)
		}
		l.reopen(t, cuts[last], device, after)
	})
}

// takeCuts returns the copies since the last call, and those in the middle of each write. Of those that differ only
// in how much of a draft is written, it keeps one.
func (l *life) takeCuts() (cuts []folder) {
	for i, next := range l.copies {
		if torn, isWrite := l.copies[max(i-1, 0)].halfwayTo(next); isWrite {
			cuts = append(cuts, torn)
		}
		cuts = append(cuts, next)
	}
	l.copies = l.copies[len(l.copies)-1:]
	return slices.CompactFunc(cuts, func(a, b folder) bool {
		return len(a) == len(b) && maps.Equal(a.withoutDrafts(), b.withoutDrafts())
	})
}

// reopen boots from what a kill has left, and uses the phone.
func (l *life) reopen(t *testing.T, files folder, device worldfile.Device, allowed ...[]string) {
	p := boot(t, device, emulator.Options{Dir: files.write(t)})
	defer p.close()
	require.Contains(t, allowed, p.stored(), "from %v", slices.Sorted(maps.Keys(files)))
	for _, ssid := range l.joinable {
		p.join(ssid)
	}
	p.shell("cmd wifi add-network Later open")
}

func (p phone) setHotspot(ssid dot11.SSID) {
	config := wifi.APConfiguration{SSID: ssid, Security: dot11.WPA2, Passphrase: "key-of-" + string(ssid)}
	require.NoError(p.t, p.SetWifiApConfiguration(config))
}

// changeNetworks makes each kind of change.
func (l *life) changeNetworks() {
	l.do("add", func() { l.shell("cmd wifi add-network Cafe wpa2 espresso") })
	l.do("rekey", func() { l.shell("cmd wifi add-network Cafe wpa2 cappuccino") })
	l.do("make private", func() { l.update("Cafe", func(c *wifi.Configuration) { c.Private = true }) })
	l.do("share", func() { l.update("Cafe", func(c *wifi.Configuration) { c.Private = false }) })
	l.do("disable", func() { require.NoError(l.t, l.DisableNetwork(l.network("Cafe").ID)) })
	l.do("forget", func() { require.NoError(l.t, l.Forget(l.network("Cafe").ID)) })
}

func TestAKillAtAnyFileOperationLosesNothing(t *testing.T) {
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android15} {
		t.Run(string(android), func(t *testing.T) {
			t.Parallel()
			l := begin(t, folder{}, worldfile.Device{Android: android, Networks: []worldfile.Network{home}})
			l.changeNetworks()
			l.do("hotspot", func() { l.setHotspot("Mine") })
			l.do("add with certificates", func() {
				config, err := l.world.Configuration(campus)
				require.NoError(t, err)
				l.save(config)
			})
			l.joinable = []dot11.SSID{campus.SSID}
			l.do("join", func() {
				l.join(campus.SSID)
				l.world.Sleep(15 * time.Second)
			})
			l.joinable = nil
			l.do("forget with certificates", func() { require.NoError(t, l.Forget(l.network(campus.SSID).ID)) })
		})
	}
}

func TestAKillLosesNothingFromAJournal(t *testing.T) {
	t.Parallel()
	l := begin(t, folder{}, worldfile.Device{Android: worldfile.Android15, Networks: many(33)})
	l.changeNetworks()
	l.do("rename", func() {
		l.update("net1", func(c *wifi.Configuration) { c.SSID, c.Passphrase, c.Private = "one", "another-one", true })
	})
	l.do("take the old name", func() { l.shell("cmd wifi add-network net1 wpa2 yet-another") })
	l.do("fold the journal in", func() { l.world.Sleep(15 * time.Second) })
	l.do("suggest", func() { require.NoError(t, l.AddNetworkSuggestions(wifi.Suggestion{SSID: "Gym"})) })
}

func TestAKillDuringMigrationLosesNothing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	old := boot(t, worldfile.Device{Networks: []worldfile.Network{home, campus}}, emulator.Options{Dir: dir})
	old.save(wifi.Configuration{SSID: "Secret", Private: true})
	old.setHotspot("Mine")
	old.close()

	l := begin(t, readFolder(t, dir), worldfile.Device{Android: worldfile.Android15}, home.SSID, campus.SSID)
	require.Len(t, l.networks(), 3)
	require.Contains(t, l.stored(), "hotspot Mine key-of-Mine")
}
