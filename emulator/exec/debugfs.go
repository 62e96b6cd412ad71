//go:build linux && !portable

package exec

import (
	"go.uber.org/zap"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/exec/internal/sysfs"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// clearWarnOnce is the file by which a test runner has each test's warnings logged afresh.
const clearWarnOnce = "clear_warn_once"

// mountDebugfs shows the radios of all namespaces, as Linux does. Without FUSE
// only the triggers are left of it, and without a /sys/kernel/debug to cover, nothing.
func (m *machine) mountDebugfs(world *emulator.World) {
	err := m.files.Folder("debugfs", sysfs.Debugfs, func(int) []debugfs.Entry { return m.debugEntries() })
	if err == nil {
		return
	}
	m.log.Info("debugfs has only dfs_simulate_radar and clear_warn_once", zap.Error(err))
	pipes, err := sysfs.MountPipes(func(path string) {
		_ = world.Do(func() { m.trigger(path) }) // a world that has closed has no radios
	})
	if err != nil {
		return
	}
	m.updatePipes = func() { m.checkSysfs(pipes.Update(m.triggers())) }
	m.files.Kernel.OnExit(func() { m.checkSysfs(pipes.Update(nil)) })
}

func (m *machine) debugEntries() []debugfs.Entry {
	return []debugfs.Entry{
		debugfs.Dir("ieee80211", m.radioFolders),
		debugfs.Entry{Name: clearWarnOnce}.Setting(func(uint64) error {
			m.sockets.Bus.ClearWarnOnce()
			return nil
		}),
	}
}

// radioFolders keeps its list until a radio comes, goes or is renamed, since every step of every path asks for it.
func (m *machine) radioFolders() []debugfs.Entry {
	if m.debugFolders != nil {
		return m.debugFolders
	}
	for _, radio := range m.hwsim.Radios() {
		if name := radio.Wiphy().Info().Name; sysfs.IsFileName(name) {
			m.debugFolders = append(m.debugFolders, debugfs.Dir(name, radio.Debugfs))
		}
	}
	return m.debugFolders
}

// triggers lists the files that act on any write.
func (m *machine) triggers() []string {
	paths := []string{clearWarnOnce}
	for _, radio := range m.hwsim.Radios() {
		if w := radio.Wiphy().Info(); sysfs.IsFileName(w.Name) && w.Features.Has(cfg80211.FeatureRadar) {
			paths = append(paths, "ieee80211/"+w.Name+"/hwsim/dfs_simulate_radar")
		}
	}
	return paths
}

func (m *machine) trigger(path string) {
	file, found := debugfs.Dir("", m.debugEntries).Find(path)
	if found {
		_ = file.Write("1") // it takes any number
	}
}
