// Package devicefs has the two implementations of sim.Files: [Disk] and [Memory].
package devicefs

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
)

// The modes of what is made. Windows ignores them, and a file inherits its folder's access list.
const (
	fileMode   fs.FileMode = 0o600
	folderMode fs.FileMode = 0o700
)

// Disk keeps files on this machine.
type Disk struct {
	locate func(name string) string
	// readFlags are those with which a file is opened for reading.
	readFlags int
	changed   func()
	note      func(error) error
}

// Under returns the files of a device whose root is a real folder.
func Under(root string) *Disk {
	locate := func(name string) string { return Locate(root, name) }
	return &Disk{locate: locate, readFlags: os.O_RDONLY | plainFile, changed: func() {}}
}

// Real returns this machine's own files, whose names are real paths.
func Real() *Disk {
	return &Disk{locate: func(path string) string { return path }, readFlags: os.O_RDONLY, changed: func() {}}
}

// Watch has changed called after every system call that changes a file's name or content. What the folder then
// holds is what a kill at that moment would leave.
func (d *Disk) Watch(changed func()) { d.changed = changed }

// Open opens a file for reading.
func (d *Disk) Open(name string) (io.ReadCloser, error) {
	file, err := os.OpenFile(d.locate(name), d.readFlags, 0)
	if err != nil {
		return nil, d.renamed(err, name)
	}
	return reader{file, name}, nil
}

// reader keeps the real path out of its errors.
type reader struct {
	io.ReadCloser
	name string
}

func (r reader) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	return n, renamed(err, r.name)
}

// ReadFile returns a file's content.
func (d *Disk) ReadFile(name string) ([]byte, error) {
	file, err := os.OpenFile(d.locate(name), d.readFlags, 0)
	if err != nil {
		return nil, d.renamed(err, name)
	}
	defer file.Close()
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	_, err = data.ReadFrom(file)
	return data.Bytes(), d.renamed(err, name)
}

// ReadDir lists a folder by name.
func (d *Disk) ReadDir(name string) ([]fs.DirEntry, error) {
	entries, err := os.ReadDir(d.locate(name))
	return entries, d.renamed(err, name)
}

// Stat describes a file or a folder.
func (d *Disk) Stat(name string) (fs.FileInfo, error) {
	info, err := os.Stat(d.locate(name))
	return info, d.renamed(err, name)
}

// Lstat is Stat without following a link.
func (d *Disk) Lstat(name string) (fs.FileInfo, error) {
	info, err := os.Lstat(d.locate(name))
	return info, d.renamed(err, name)
}

// MkdirAll makes a folder and those above it.
func (d *Disk) MkdirAll(name string) error {
	return d.renamed(os.MkdirAll(d.locate(name), folderMode), name)
}

// Replace does not sync: the page cache outlives the program, and a sync at every connect would cost more than
// the rest of it.
func (d *Disk) Replace(name string, data []byte) error {
	return d.renamed(d.replace(d.locate(name), data, (*os.File).Close), name)
}

// Commit is Replace with a sync.
func (d *Disk) Commit(name string, data []byte) error {
	return d.renamed(d.replace(d.locate(name), data, syncAndClose), name)
}

func syncAndClose(file *os.File) error {
	syncErr := file.Sync()
	closeErr := file.Close()
	return errors.Join(syncErr, closeErr)
}

// replace writes a draft and renames it. It finishes the draft first, since Windows cannot rename an open file.
func (d *Disk) replace(path string, data []byte, finish func(*os.File) error) error {
	draft, err := createDraft(path)
	if err != nil {
		return err
	}
	d.changed()
	_, writeErr := draft.Write(data)
	d.changed()
	finishErr := finish(draft)
	err = errors.Join(writeErr, finishErr)
	if err == nil {
		err = rename(draft.Name(), path)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	d.changed()
	return err
}

// createDraft uses a fixed name, so that kills leave at most one file behind. With O_EXCL a draft neither
// inherits that one's mode nor follows a link.
func createDraft(path string) (*os.File, error) {
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL | plainFile
	name := path + ".tmp"
	draft, err := os.OpenFile(name, flags, fileMode)
	if !errors.Is(err, fs.ErrExist) {
		return draft, err
	}
	removeErr := os.Remove(name)
	if removeErr != nil {
		return nil, err
	}
	return os.OpenFile(name, flags, fileMode)
}

// Append cuts a file to the length keep, and adds data.
func (d *Disk) Append(name string, keep int64, data []byte) error {
	file, err := os.OpenFile(d.locate(name), os.O_WRONLY|plainFile, 0) // with O_APPEND, Windows would refuse to cut it
	if err != nil {
		return d.renamed(err, name)
	}
	err = file.Truncate(keep)
	d.changed()
	if err == nil {
		_, err = file.WriteAt(data, keep)
		d.changed()
	}
	closeErr := file.Close()
	return d.renamed(errors.Join(err, closeErr), name)
}

// MakePrivate lets only its owner read and write a file.
func (d *Disk) MakePrivate(name string) error {
	return d.renamed(os.Chmod(d.locate(name), fileMode), name)
}

// Remove takes a file or an empty folder.
func (d *Disk) Remove(name string) error {
	err := os.Remove(d.locate(name))
	d.changed()
	return d.renamed(err, name)
}

// OnFailure has every error pass through note on its way to the caller.
func (d *Disk) OnFailure(note func(error) error) { d.note = note }

func (d *Disk) renamed(err error, name string) error {
	err = renamed(err, name)
	if err != nil && d.note != nil {
		return d.note(err)
	}
	return err
}

// renamed puts a name in the place of the real path in an error of package os.
func renamed(err error, name string) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: failure.Op, Path: name, Err: asOnLinux(failure.Err, failure.Path)}
	}
	if failure, ok := errors.AsType[*os.LinkError](err); ok {
		return &fs.PathError{Op: failure.Op, Path: name, Err: asOnLinux(failure.Err, failure.New)}
	}
	return err
}
