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
	return []debugfs.Entry{debugfs.Dir("ieee80211", func() []debugfs.Entry { return m.folders().debug })}
}

// radioFolders has each radio's folder in debugfs, and that of its switch.
type radioFolders struct{ debug, switches []debugfs.Entry }

// folders keeps its lists until a radio comes, goes or is renamed, since every step of every path asks for one.
func (m *machine) folders() *radioFolders {
	if m.listed != nil {
		return m.listed
	}
	m.listed = &radioFolders{}
	for _, radio := range m.hwsim.Radios() {
		m.listed.switches = append(m.listed.switches, switchFolder(radio.Wiphy()))
		if name := radio.Wiphy().Info().Name; sysfs.IsFileName(name) {
			m.listed.debug = append(m.listed.debug, debugfs.Dir(name, radio.Debugfs))
		}
	}
	return m.listed
}

func (m *machine) simulateRadar(path string) {
	file, found := debugfs.Dir("", m.debugEntries).Find(path)
	if found {
		_ = file.Write("1") // it takes any number
	}
}
