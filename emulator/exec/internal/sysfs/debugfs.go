//go:build linux && !portable

package sysfs

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/mounts"
)

// Debugfs is where Linux has that file system.
const Debugfs = "/sys/kernel/debug"

// pipesDir is where we write what [Debugfs] shows.
const pipesDir = mounts.Stage + "/pipes"

// Pipes stands in for debugfs on a host without FUSE. It has named pipes, which can
// be only those files for which a write counts, whatever it says.
type Pipes struct {
	written func(path string)
	paths   []string
	pipes   map[string]*os.File
}

// MountPipes covers [Debugfs]. When a program writes to a pipe, written is
// called with its path below there, on a goroutine of that pipe's.
func MountPipes(written func(path string)) (*Pipes, error) {
	if err := os.Mkdir(pipesDir, 0o700); err != nil {
		return nil, err
	}
	if err := mounts.Bind(pipesDir, Debugfs); err != nil {
		return nil, err
	}
	if err := mounts.Seal(Debugfs); err != nil {
		return nil, err
	}
	return &Pipes{written: written, pipes: map[string]*os.File{}}, nil
}

// Update makes a pipe at each path below [Debugfs], and closes any others.
func (p *Pipes) Update(paths []string) error { return reconcile(&p.paths, paths, p.add, p.remove) }

// add holds both ends of its pipe, so that no writer waits and no read sees an end.
func (p *Pipes) add(below string) error {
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
	p.pipes[below] = pipe
	go eachWrite(pipe, func() { p.written(below) })
	return pipe.Chmod(0o200) // a reader would wait for ever
}

// remove takes along the folders that only led to the pipe.
func (p *Pipes) remove(below string) error {
	pipe := p.pipes[below]
	delete(p.pipes, below)
	err := errors.Join(pipe.Close(), os.Remove(filepath.Join(pipesDir, below)))
	for dir := filepath.Dir(below); dir != "."; dir = filepath.Dir(dir) {
		_ = os.Remove(filepath.Join(pipesDir, dir)) // it may hold others
	}
	return err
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
