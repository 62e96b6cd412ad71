package sysfs

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/hwsim"
)

// Debugfs is where Linux has that file system.
const Debugfs = "/sys/kernel/debug"

// pipesDir is where we write what [Debugfs] shows.
const pipesDir = Stage + "/pipes"

// RadarPipes stands in for debugfs on a host without FUSE. It has only each
// radio's ieee80211/phyN/hwsim/dfs_simulate_radar, as a named pipe.
type RadarPipes struct {
	written func(path string)
	names   []string
	pipes   map[string]*os.File
}

// MountRadarPipes covers [Debugfs]. When a program writes to a pipe, written is
// called with its path below there, on a goroutine of that pipe's.
func MountRadarPipes(written func(path string)) (*RadarPipes, error) {
	if err := os.Mkdir(pipesDir, 0o700); err != nil {
		return nil, err
	}
	if err := bind(pipesDir, Debugfs); err != nil {
		return nil, err
	}
	if err := seal(Debugfs); err != nil {
		return nil, err
	}
	return &RadarPipes{written: written, pipes: map[string]*os.File{}}, nil
}

// Update gives each of the radios that can detect radar a pipe, and closes any others.
func (r *RadarPipes) Update(radios []hwsim.Radio) error {
	var names []string
	for _, radio := range radios {
		if w := radio.Wiphy().Info(); IsFileName(w.Name) && w.Features.Has(cfg80211.FeatureRadar) {
			names = append(names, w.Name)
		}
	}
	return reconcile(&r.names, names, r.add, r.remove)
}

// add holds both ends of its pipe, so that no writer waits and no read sees an end.
func (r *RadarPipes) add(name string) error {
	below := "ieee80211/" + name + "/hwsim/dfs_simulate_radar"
	path := filepath.Join(pipesDir, below)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := unix.Mkfifo(path, 0o600); err != nil {
		return fmt.Errorf("make %s: %w", path, err)
	}
	pipe, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	r.pipes[name] = pipe
	go eachWrite(pipe, func() { r.written(below) })
	return pipe.Chmod(0o200) // a reader would wait for ever
}

func (r *RadarPipes) remove(name string) error {
	pipe := r.pipes[name]
	delete(r.pipes, name)
	return errors.Join(pipe.Close(), os.RemoveAll(filepath.Join(pipesDir, "ieee80211", name)))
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
