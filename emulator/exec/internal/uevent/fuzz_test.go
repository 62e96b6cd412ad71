//go:build linux && !portable

package uevent

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/exec/internal/sysfs"
)

// FuzzEvents takes its text both for an event of the host's and for a write to a uevent file.
func FuzzEvents(f *testing.F) {
	f.Add("add@/devices/virtual/net/a\x00ACTION=add\x00SEQNUM=7\x00INTERFACE=a\x00")
	f.Add("change 01234567-0123-0123-0123-0123456789ab A=1 B=2\n")
	f.Fuzz(func(t *testing.T, text string) {
		heard := parse([]byte(text))
		assert.Empty(t, heard.get("SEQNUM"))
		assert.Equal(t, heard.bytes(), parse(heard.bytes()).bytes())

		asked, err := requested(sysfs.Device{Folder: "/sys/devices/a"}, text)
		if err == nil {
			assert.Equal(t, asked, parse(asked.bytes()))
			assert.True(t, strings.HasPrefix(text, asked.get("ACTION")))
		}
	})
}
