//go:build linux && !portable

package exec

import (
	"os"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/emulator/exec/internal/fusefs"
	"github.com/wifistack/wifistack/emulator/exec/internal/mounts"
	"github.com/wifistack/wifistack/emulator/exec/internal/sysfs"
	"github.com/wifistack/wifistack/kernel/rfkill"
)

// mountRfkill serves /dev/rfkill where the host allows it.
// Elsewhere it keeps the command from turning the host's own radios off.
func (m *machine) mountRfkill() error {
	const device = mounts.Stage + "/rfkill"
	m.watchSwitches()
	if err := os.WriteFile(device, nil, 0o600); err != nil {
		return err
	}
	err := m.files.Device("rfkill", device, m.openRfkill)
	if err == nil {
		err = sysfs.ReplaceDevice("rfkill", device)
	}
	if err != nil {
		m.noRfkill = err
		m.log.Info("there is no /dev/rfkill", zap.Error(err))
		return sysfs.HideDevice("rfkill")
	}
	return nil
}

func (m *machine) openRfkill(arrived func()) fusefs.Stream { return m.core.Rfkill().Open(arrived) }

// watchSwitches has /sys follow them. It reads each event, as a file with too many unread gets no more.
func (m *machine) watchSwitches() {
	var events *rfkill.File
	events = m.core.Rfkill().Open(func() {
		for events.Readable() {
			_, _ = events.Read(nil) // there is one
		}
		m.outdateSysfs()
	})
}
