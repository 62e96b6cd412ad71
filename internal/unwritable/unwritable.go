// Package unwritable says why a file cannot be written, and what to do about it.
package unwritable

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Explain gives the cause of a failed write and its remedy. It names the path on
// the device, as the real one differs from run to run.
func Explain(devicePath string, err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	remedy := "check the file and its folder"
	switch {
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		remedy = "free some space on the disk that holds the device's folder"
	case errors.Is(err, syscall.EROFS), errors.Is(err, fs.ErrPermission):
		remedy = "make the device's folder writable"
	}
	return fmt.Errorf("write %s: %w; %s, and try again", devicePath, err, remedy)
}

// Probe finds what keeps another process from replacing the file at a real path,
// by writing as many bytes beside it. It returns nil if that works.
func Probe(path string) error {
	size := int64(1)
	if info, err := os.Stat(path); err == nil {
		size += info.Size()
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".probe")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(make([]byte, size))
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	return err
}
