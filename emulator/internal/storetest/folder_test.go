package storetest

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// folder is the text of each file under a directory.
type folder map[string]string

func readFolder(t *testing.T, dir string) folder {
	files := folder{}
	require.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() || !strings.HasPrefix(name, "phone/") {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}

// write returns a new directory with these files.
func (f folder) write(t *testing.T) string {
	dir := t.TempDir()
	for name, text := range f {
		path := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	}
	return dir
}

// halfwayTo returns the folder in the middle of the write that leads to next, if it was a write.
func (f folder) halfwayTo(next folder) (torn folder, isWrite bool) {
	for name, before := range f {
		if after := next[name]; len(after) > len(before) && strings.HasPrefix(after, before) && len(f) == len(next) {
			torn = maps.Clone(f)
			torn[name] = after[:(len(before)+len(after))/2]
			return torn, true
		}
	}
	return nil, false
}

// withoutDrafts returns the files that a phone reads.
func (f folder) withoutDrafts() folder {
	kept := maps.Clone(f)
	maps.DeleteFunc(kept, func(name, _ string) bool { return strings.HasSuffix(name, ".tmp") })
	return kept
}
