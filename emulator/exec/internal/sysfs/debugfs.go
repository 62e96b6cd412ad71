package sysfs

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

const debugfs = "/sys/kernel/debug"

// Debug is the part of debugfs that mac80211_hwsim has for simulating radar.
type Debug struct{ pipes []*os.File }

// MountDebug gives each radio its ieee80211/phyN/hwsim/dfs_simulate_radar. When a program
// writes to one, radar is called with N on a goroutine of that file's, until Close.
// Without a /sys/kernel/debug to cover, there are no such files.
func MountDebug(radios int, radar func(n int)) (*Debug, error) {
	d := &Debug{}
	if unix.Mount("tmpfs", debugfs, "tmpfs", 0, "mode=700") != nil {
		return d, nil
	}
	for n := range radios {
		pipe, err := openPipe(fmt.Sprintf("%s/ieee80211/phy%d/hwsim/dfs_simulate_radar", debugfs, n))
		if err != nil {
			return nil, errors.Join(err, d.Close())
		}
		d.pipes = append(d.pipes, pipe)
		go eachWrite(pipe, func() { radar(n) })
	}
	return d, nil
}

// openPipe makes a named pipe. It holds both ends, so that no writer waits and no read sees an end.
func openPipe(path string) (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	if err := unix.Mkfifo(path, 0o600); err != nil {
		return nil, fmt.Errorf("make %s: %w", path, err)
	}
	return os.OpenFile(path, os.O_RDWR, 0)
}

func eachWrite(pipe io.Reader, written func()) {
	buffer := make([]byte, 64)
	for {
		_, err := pipe.Read(buffer)
		if err != nil {
			return
		}
		written()
	}
}

// Close stops listening for writes.
func (d *Debug) Close() (err error) {
	for _, pipe := range d.pipes {
		err = errors.Join(err, pipe.Close())
	}
	return err
}
