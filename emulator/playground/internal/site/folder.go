package site

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// signature is in every playground's page, and in no other.
const signature = `<footer id="playground"`

// unfinished ends the name of a file that is still being written.
const unfinished = ".part"

var leftOver = regexp.MustCompile(`^(stack-[0-9a-f]{12}\.gz(\.part)?|index\.html\.part)$`)

// Folder is one that the site may be written to.
type Folder struct {
	path string
	// stale are the files of an earlier build, but for its page.
	stale []string
}

// Claim accepts a folder that is absent or empty, or holds an earlier build. Files beside such a build stay, and so do
// hidden ones, such as a repository's.
func Claim(dir string) (Folder, error) {
	folder := Folder{path: dir}
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return folder, nil
	}
	if err != nil {
		return folder, fmt.Errorf("cannot build in %s: %w", dir, errors.Unwrap(err))
	}
	page, _ := os.ReadFile(filepath.Join(dir, pageName)) // one that cannot be read is not ours
	isOurs := bytes.Contains(page, []byte(signature))
	for _, entry := range entries {
		switch name := entry.Name(); {
		case leftOver.MatchString(name):
			folder.stale = append(folder.stale, name)
		case !isOurs && !strings.HasPrefix(name, "."):
			return folder, fmt.Errorf("%s holds %q and no playground; name a new or an empty folder", dir, name)
		}
	}
	return folder, nil
}

// Write puts the site in the folder. A server that is running there has a whole site at every moment.
func (f Folder) Write(files Files) error {
	if err := os.MkdirAll(f.path, 0o755); err != nil {
		return err
	}
	if err := f.replace(files.StackName, files.Stack); err != nil {
		return err
	}
	if err := f.replace(pageName, files.Page); err != nil {
		return err
	}
	for _, name := range f.stale {
		if name == files.StackName {
			continue
		}
		if err := os.Remove(filepath.Join(f.path, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (f Folder) replace(name string, content []byte) error {
	path := filepath.Join(f.path, name)
	if err := os.WriteFile(path+unfinished, content, 0o644); err != nil {
		_ = os.Remove(path + unfinished) // it may never have been made
		return err
	}
	return os.Rename(path+unfinished, path)
}
