// Package outfile opens the files that users name for output, which may be pipes.
//
// [os.Create] will not do. It opens for reading too, so the program is a reader
// of its own pipe, and waits for ever once the real one has left.
package outfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
)

// onStall is what a writer does about a pipe whose reader takes nothing.
type onStall uint8

const (
	keepWaiting onStall = iota
	giveUp
)

// Create makes or empties a file. It does not wait for a named pipe's reader,
// which may come later: Wireshark is often started second.
func Create(path string) (io.WriteCloser, error) { return create(path, keepWaiting) }

// CreateLive is [Create] for a writer that others wait for, as they do for a
// world. A write fails if the pipe's reader takes nothing for some seconds.
func CreateLive(path string) (io.WriteCloser, error) { return create(path, giveUp) }

func createFile(path string) (io.WriteCloser, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// Replaces reports whether writing to output would destroy the file other, under whatever name or link.
// A pipe or a device, such as /dev/null, has nothing to lose.
func Replaces(output, other string) bool {
	if !mayBeFile(output) || !mayBeFile(other) {
		return false
	}
	otherInfo, err := os.Stat(other)
	if err != nil {
		return samePlace(output, other)
	}
	if !otherInfo.Mode().IsRegular() {
		return false
	}
	return sameFile(output, otherInfo)
}

// mayBeFile rules out a named pipe of Windows by its name, since looking at one takes up its connection.
func mayBeFile(path string) bool {
	return path != "" && !strings.HasPrefix(strings.ToLower(path), `\\.\pipe\`)
}

// samePlace compares the names of two files that are yet to be made.
func samePlace(a, b string) bool {
	folder, err := os.Stat(filepath.Dir(b))
	return err == nil && filepath.Base(a) == filepath.Base(b) && sameFile(filepath.Dir(a), folder)
}

func sameFile(path string, other os.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, other)
}
