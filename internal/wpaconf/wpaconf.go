// Package wpaconf reads from wpa_supplicant.conf the one fact that the daemon
// cannot tell: GET update_config answers 0 both for a file that forbids saving
// and for one that does not say.
package wpaconf

import (
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/sim"
)

// ForbidsSaving reports whether a file on the device says update_config=0.
// One that cannot be read says nothing.
func ForbidsSaving(files sim.Files, devicePath string) bool {
	data, err := files.ReadFile(devicePath)
	return err == nil && forbidsSaving(string(data))
}

// forbidsSaving goes by the last such line, as the daemon does.
func forbidsSaving(text string) (forbids bool) {
	text = strings.TrimPrefix(text, "\ufeff")
	if !strings.Contains(strings.TrimSpace(text), "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	for line := range strings.SplitSeq(text, "\n") {
		if end := strings.IndexAny(line, "#\x00"); end >= 0 {
			line = line[:end]
		}
		if value, ok := strings.CutPrefix(strings.TrimSpace(line), "update_config="); ok {
			number, _ := strconv.ParseInt(strings.TrimSpace(value), 0, 64) // no digits count as 0
			forbids = int32(number) == 0
		}
	}
	return forbids
}
