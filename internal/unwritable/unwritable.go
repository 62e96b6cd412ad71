// Package unwritable says why a file cannot be written, and what to do about it.
package unwritable

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

// Explain gives the cause of a failed write and its remedy. It names the path on
// the device, as the real one differs from run to run.
func Explain(devicePath string, err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	remedy := "check the file and its folder"
	switch {
	case linux.Is(err, linux.ENOSPC), linux.Is(err, linux.EDQUOT):
		remedy = "free some space on the disk that holds the device's folder"
	case linux.Is(err, linux.EROFS), errors.Is(err, fs.ErrPermission):
		remedy = "make the device's folder writable"
	}
	return fmt.Errorf("write %s: %w; %s, and try again", devicePath, err, remedy)
}

// Probe finds what keeps another process from replacing a file, by writing as many bytes beside it.
// It returns nil if that works.
func Probe(files sim.Files, devicePath string) error {
	size := int64(1)
	if info, err := files.Stat(devicePath); err == nil {
		size += info.Size()
	}
	probe := devicePath + ".probe"
	err := files.Replace(probe, make([]byte, size))
	if err != nil {
		return err
	}
	return files.Remove(probe)
}
