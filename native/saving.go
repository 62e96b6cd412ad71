package native

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/unwritable"
)

// ErrReadOnlyConfig means that nothing was sent, as wpa_supplicant.conf forbids saving.
var ErrReadOnlyConfig = errors.New(hal.ConfigFile + " says update_config=0; make that update_config=1 to save networks")

// EnableSaveConfig lets SaveConfig work with a file that has no update_config
// line. For one that says update_config=0 it returns [ErrReadOnlyConfig].
func (n *WifiNative) EnableSaveConfig() error {
	if n.configFile.ForbidsSaving(n.proc.Host().Files(), hal.ConfigFile) {
		return ErrReadOnlyConfig
	}
	return n.Set("update_config", "1")
}

// SaveConfig writes the networks to wpa_supplicant.conf, unless that says
// update_config=0. FAIL gives no cause, so it then looks for one on the disk.
func (n *WifiNative) SaveConfig() error {
	if n.configFile.ForbidsSaving(n.proc.Host().Files(), hal.ConfigFile) {
		return ErrReadOnlyConfig
	}
	err := n.BooleanCommand("SAVE_CONFIG")
	if !errors.Is(err, ErrFailed) {
		return err
	}
	cause := unwritable.Probe(n.proc.Host().Files(), hal.ConfigFile)
	if cause != nil && !errors.Is(cause, fs.ErrNotExist) {
		return fmt.Errorf("%w: %w", err, unwritable.Explain(hal.ConfigFile, cause))
	}
	return fmt.Errorf("%w; mend what `logcat -d -s wpa_supplicant` reports, and try again", err)
}
