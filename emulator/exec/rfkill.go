package exec

import (
	"errors"
	"fmt"
	"os"

	"go.uber.org/zap"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/fusefs"
	"github.com/wifistack/wifistack/emulator/exec/internal/sysfs"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// mountRfkill serves /dev/rfkill and /sys/class/rfkill where the host allows it.
// Elsewhere it keeps the command from turning the host's own radios off.
func (m *machine) mountRfkill() error {
	const device = sysfs.Stage + "/rfkill"
	if err := errors.Join(os.Mkdir(sysfs.Switches, 0o755), os.WriteFile(device, nil, 0o600)); err != nil {
		return err
	}
	err := m.files.Folder("rfkill-class", sysfs.Switches, func(int) []debugfs.Entry { return m.folders().switches })
	if err == nil {
		err = m.files.Device("rfkill", device, m.openRfkill)
	} else {
		err = errors.Join(err, os.Remove(sysfs.Switches)) // or programs could make files in it
	}
	if err == nil {
		err = sysfs.ReplaceDevice("rfkill", device)
	}
	if err != nil {
		m.log.Info("there is no /dev/rfkill", zap.Error(err))
		return sysfs.HideDevice("rfkill")
	}
	return nil
}

func (m *machine) openRfkill(arrived func()) fusefs.Stream { return m.core.Rfkill().Open(arrived) }

func switchFolder(w *cfg80211.Wiphy) debugfs.Entry {
	return debugfs.Dir(fmt.Sprint("rfkill", w.Switch().Index()), func() []debugfs.Entry { return switchFiles(w) })
}

func switchFiles(w *cfg80211.Wiphy) []debugfs.Entry {
	s, name := w.Switch(), w.Info().Name
	soft := 0
	if s.Blocked() {
		soft = 1
	}
	// The older file, state, has it the other way round.
	blockOn := func(blocking uint64) func(uint64) error {
		return func(value uint64) error {
			if value > 1 {
				return unix.EINVAL
			}
			s.SetBlocked(value == blocking)
			return nil
		}
	}
	return []debugfs.Entry{
		debugfs.Line("name", "%s", name),
		debugfs.Line("type", "wlan"),
		debugfs.Line("index", "%d", s.Index()),
		debugfs.Line("persistent", "0"),
		debugfs.Line("hard", "0"),
		debugfs.Line("hard_block_reasons", "0x0"),
		debugfs.Line("soft", "%d", soft).Setting(blockOn(1)),
		debugfs.Line("state", "%d", 1-soft).Setting(blockOn(0)),
		debugfs.Line("uevent", "RFKILL_NAME=%s\nRFKILL_TYPE=wlan\nRFKILL_STATE=%d\nRFKILL_HW_BLOCK_REASON=0x0",
			name, 1-soft),
		debugfs.Link("device", "/sys/class/ieee80211/"+name),
		debugfs.Link("subsystem", "/sys/class/rfkill"),
	}
}
