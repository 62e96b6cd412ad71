package exec

import (
	"go.uber.org/zap"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/exec/internal/sysfs"
	"github.com/wifistack/wifistack/internal/debugfs"
)

// mountDebugfs shows the radios of all namespaces, as Linux does. Without FUSE
// only radar is left of it, and without a /sys/kernel/debug to cover, nothing.
func (m *machine) mountDebugfs(world *emulator.World) {
	err := m.files.Folder("debugfs", sysfs.Debugfs, func(int) []debugfs.Entry { return m.debugEntries() })
	if err == nil {
		return
	}
	m.log.Info("debugfs has only dfs_simulate_radar", zap.Error(err))
	pipes, err := sysfs.MountRadarPipes(func(path string) {
		_ = world.Do(func() { m.simulateRadar(path) }) // a world that has closed has no radios
	})
	if err != nil {
		return
	}
	m.updatePipes = func() { m.checkSysfs(pipes.Update(m.hwsim.Radios())) }
	m.files.Kernel.OnExit(func() { m.checkSysfs(pipes.Update(nil)) })
}

func (m *machine) debugEntries() []debugfs.Entry {
	return []debugfs.Entry{debugfs.Dir("ieee80211", func() (folders []debugfs.Entry) {
		for _, radio := range m.hwsim.Radios() {
			if name := radio.Wiphy().Info().Name; sysfs.IsFileName(name) {
				folders = append(folders, debugfs.Dir(name, radio.Debugfs))
			}
		}
		return folders
	})}
}

func (m *machine) simulateRadar(path string) {
	file, found := debugfs.Dir("", m.debugEntries).Find(path)
	if found {
		_ = file.Write("1") // it takes any number
	}
}
