package devicefs

import (
	"bytes"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/internal/linux"
)

// Memory keeps files in memory, and fails where [Disk] would. It has no links.
type Memory struct {
	root *node
	// writes stands in for a clock: all that is asked of a file's time is that it changes with the file.
	writes int64
}

// node is a file or a folder. A write makes a new one, so a reader keeps what it opened.
type node struct {
	name     string
	mode     fs.FileMode
	written  int64
	data     []byte
	children map[string]*node
}

func (n *node) Name() string       { return n.name }
func (n *node) Size() int64        { return int64(len(n.data)) }
func (n *node) Mode() fs.FileMode  { return n.mode }
func (n *node) ModTime() time.Time { return time.Unix(n.written, 0) }
func (n *node) IsDir() bool        { return n.mode.IsDir() }
func (n *node) Sys() any           { return nil }

// NewMemory returns an empty file system.
func NewMemory() *Memory { return &Memory{root: newFolder("/")} }

func newFolder(name string) *node {
	return &node{name: name, mode: fs.ModeDir | folderMode, children: map[string]*node{}}
}

func failure(op, name string, errno linux.Errno) error {
	return &fs.PathError{Op: op, Path: name, Err: errno}
}

func partsOf(name string) []string {
	return strings.FieldsFunc(path.Clean("/"+name), func(r rune) bool { return r == '/' })
}

// walk follows parts from the root. Its error is that of op on name.
func (m *Memory) walk(op, name string, parts []string) (*node, error) {
	at := m.root
	for _, part := range parts {
		if !at.IsDir() {
			return nil, failure(op, name, linux.ENOTDIR)
		}
		at = at.children[part]
		if at == nil {
			return nil, failure(op, name, linux.ENOENT)
		}
	}
	return at, nil
}

func (m *Memory) find(op, name string) (*node, error) { return m.walk(op, name, partsOf(name)) }

// place returns the folder that holds name, and what it is called there.
func (m *Memory) place(op, name string) (folder *node, base string, err error) {
	parts := partsOf(name)
	if len(parts) == 0 {
		return nil, "", failure(op, name, linux.EBUSY)
	}
	last := len(parts) - 1
	folder, err = m.walk(op, name, parts[:last])
	if err != nil {
		return nil, "", err
	}
	if !folder.IsDir() {
		return nil, "", failure(op, name, linux.ENOTDIR)
	}
	return folder, parts[last], nil
}

// Open opens a file for reading.
func (m *Memory) Open(name string) (io.ReadCloser, error) {
	data, err := m.ReadFile(name)
	if err != nil {
		return nil, err
	}
	return io.NopCloser(bytes.NewReader(data)), nil
}

// ReadFile returns a file's content.
func (m *Memory) ReadFile(name string) ([]byte, error) {
	file, err := m.find("open", name)
	if err != nil {
		return nil, err
	}
	if file.IsDir() {
		return nil, failure("read", name, linux.EISDIR)
	}
	return append([]byte{}, file.data...), nil
}

// ReadDir lists a folder by name.
func (m *Memory) ReadDir(name string) ([]fs.DirEntry, error) {
	folder, err := m.find("open", name)
	if err != nil {
		return nil, err
	}
	if !folder.IsDir() {
		return nil, failure("open", name, linux.ENOTDIR)
	}
	var entries []fs.DirEntry
	for _, base := range slices.Sorted(maps.Keys(folder.children)) {
		entries = append(entries, fs.FileInfoToDirEntry(folder.children[base]))
	}
	return entries, nil
}

// Stat describes a file or a folder.
func (m *Memory) Stat(name string) (fs.FileInfo, error) {
	found, err := m.find("stat", name)
	if err != nil {
		return nil, err
	}
	return found, nil
}

// Lstat is Stat.
func (m *Memory) Lstat(name string) (fs.FileInfo, error) { return m.Stat(name) }

// MkdirAll makes a folder and those above it.
func (m *Memory) MkdirAll(name string) error {
	at := m.root
	for _, part := range partsOf(name) {
		if at.children[part] == nil {
			at.children[part] = newFolder(part)
		}
		at = at.children[part]
		if !at.IsDir() {
			return failure("mkdir", name, linux.ENOTDIR)
		}
	}
	return nil
}

// Replace writes a file in a folder that exists.
func (m *Memory) Replace(name string, data []byte) error {
	folder, base, err := m.place("open", name)
	if err != nil {
		return err
	}
	if old := folder.children[base]; old != nil && old.IsDir() {
		return failure("rename", name, linux.EEXIST)
	}
	m.writes++
	folder.children[base] = &node{name: base, mode: fileMode, written: m.writes, data: bytes.Clone(data)}
	return nil
}

// Commit is Replace.
func (m *Memory) Commit(name string, data []byte) error { return m.Replace(name, data) }

// Append cuts a file to the length keep, and adds data.
func (m *Memory) Append(name string, keep int64, data []byte) error {
	old, err := m.find("open", name)
	switch {
	case err != nil:
		return err
	case old.IsDir():
		return failure("open", name, linux.EISDIR)
	case keep < 0:
		return failure("truncate", name, linux.EINVAL)
	}
	kept := make([]byte, keep)
	copy(kept, old.data)
	return m.Replace(name, append(kept, data...))
}

// MakePrivate only looks for the file: every one here is private.
func (m *Memory) MakePrivate(name string) error {
	_, err := m.find("chmod", name)
	return err
}

// Remove takes a file or an empty folder.
func (m *Memory) Remove(name string) error {
	folder, base, err := m.place("remove", name)
	if err != nil {
		return err
	}
	switch old := folder.children[base]; {
	case old == nil:
		return failure("remove", name, linux.ENOENT)
	case len(old.children) > 0:
		return failure("remove", name, linux.ENOTEMPTY)
	}
	delete(folder.children, base)
	return nil
}
