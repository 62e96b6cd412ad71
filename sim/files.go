package sim

import (
	"io"
	"io/fs"
)

// Files is a device's file system: a folder on this machine, or memory where there is none, as in a browser.
//
// A name is a path on the device, such as /data/misc/wifi, with slashes on every system. An error is an
// [fs.PathError] that has that name, as the real one differs from run to run. What it makes is private to the user.
type Files interface {
	// Open is for a file that may be too large to read whole.
	Open(name string) (io.ReadCloser, error)
	ReadFile(name string) ([]byte, error)
	// ReadDir sorts the entries by name.
	ReadDir(name string) ([]fs.DirEntry, error)
	Stat(name string) (fs.FileInfo, error)
	// Lstat does not follow a link.
	Lstat(name string) (fs.FileInfo, error)

	MkdirAll(name string) error
	// Replace writes a file in a folder that exists. If the program is killed, the old or the new content is there.
	Replace(name string, data []byte) error
	// Commit is a Replace that waits for the disk, so that the same holds for a power cut.
	Commit(name string, data []byte) error
	// Append cuts a file to the length keep, and adds data.
	Append(name string, keep int64, data []byte) error
	// MakePrivate lets only its owner read and write a file that someone else has made.
	MakePrivate(name string) error
	// Remove takes a file or an empty folder.
	Remove(name string) error
}
