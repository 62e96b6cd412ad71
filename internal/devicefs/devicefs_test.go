package devicefs_test

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/devicefs"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

// onBoth gives a test each file system, with the file /data/file in it.
func onBoth(t *testing.T, test func(t *testing.T, files sim.Files)) {
	for name, files := range map[string]sim.Files{"disk": devicefs.Under(t.TempDir()), "memory": devicefs.NewMemory()} {
		t.Run(name, func(t *testing.T) {
			require.NoError(t, files.MkdirAll("/data"))
			require.NoError(t, files.Replace("/data/file", []byte("first")))
			test(t, files)
		})
	}
}

func content(t *testing.T, files sim.Files, name string) string {
	t.Helper()
	data, err := files.ReadFile(name)
	require.NoError(t, err)
	return string(data)
}

func namesIn(t *testing.T, files sim.Files, folder string) (names []string) {
	t.Helper()
	entries, err := files.ReadDir(folder)
	require.NoError(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestWhatIsWrittenIsRead(t *testing.T) {
	onBoth(t, func(t *testing.T, files sim.Files) {
		data := []byte("second")
		require.NoError(t, files.Commit("data/../../data/file", data))
		data[0] = 'X'
		assert.Equal(t, "second", content(t, files, "/data/file"))
		require.NoError(t, files.Append("/data/file", 3, []byte("t")))
		file, err := files.Open("/data/file")
		require.NoError(t, err)
		data, err = io.ReadAll(file)
		require.NoError(t, err)
		require.NoError(t, file.Close())
		assert.Equal(t, "sect", string(data))

		require.NoError(t, files.MkdirAll("/data/a/b"))
		require.NoError(t, files.MkdirAll("/data/a"))
		require.NoError(t, files.Replace("/data/z", nil))
		assert.Equal(t, []string{"a", "file", "z"}, namesIn(t, files, "/data/"))
		require.NoError(t, files.Remove("/data/z"))
		require.NoError(t, files.Remove("/data/a/b"))
		assert.Equal(t, []string{"a", "file"}, namesIn(t, files, "/data"))
		assert.Empty(t, namesIn(t, files, "/data/a"))
	})
}

func TestWhatIsMadeIsPrivate(t *testing.T) {
	onBoth(t, func(t *testing.T, files sim.Files) {
		require.NoError(t, files.MakePrivate("/data/file"))
		file, err := files.Stat("/data/file")
		require.NoError(t, err)
		folder, err := files.Lstat("/data")
		require.NoError(t, err)
		assert.EqualValues(t, len("first"), file.Size())
		assert.True(t, folder.IsDir())
		if runtime.GOOS != "windows" { // which has access lists instead
			assert.Equal(t, fs.FileMode(0o600), file.Mode())
			assert.Equal(t, fs.ModeDir|0o700, folder.Mode())
		}
	})
}

func TestBothFailAlikeAndNameOnlyThePathOnTheDevice(t *testing.T) {
	onBoth(t, func(t *testing.T, files sim.Files) {
		calls := map[string]func(name string) error{
			"Open":        func(name string) error { _, err := files.Open(name); return err },
			"ReadFile":    func(name string) error { _, err := files.ReadFile(name); return err },
			"ReadDir":     func(name string) error { _, err := files.ReadDir(name); return err },
			"Stat":        func(name string) error { _, err := files.Stat(name); return err },
			"Lstat":       func(name string) error { _, err := files.Lstat(name); return err },
			"Replace":     func(name string) error { return files.Replace(name, nil) },
			"Commit":      func(name string) error { return files.Commit(name, nil) },
			"Append":      func(name string) error { return files.Append(name, 0, nil) },
			"MakePrivate": files.MakePrivate,
			"Remove":      files.Remove,
		}
		expect := func(call, name string, want linux.Errno) {
			var failure *fs.PathError
			require.ErrorAs(t, calls[call](name), &failure, "%s %s", call, name)
			assert.Equal(t, name, failure.Path, call)
			assert.Equal(t, want, failure.Err, "%s %s", call, name)
		}
		for call := range calls {
			expect(call, "/absent/file", linux.ENOENT)
			expect(call, "/data/file/below", linux.ENOTDIR)
		}
		calls["MkdirAll"] = files.MkdirAll
		expect("MkdirAll", "/data/file", linux.ENOTDIR)
		expect("MkdirAll", "/data/file/below", linux.ENOTDIR)
		expect("Append", "/data/absent", linux.ENOENT)
		expect("Remove", "/data/absent", linux.ENOENT)
		expect("Remove", "/data", linux.ENOTEMPTY)
		expect("ReadFile", "/data", linux.EISDIR)
		assert.Error(t, files.Replace("/data", nil))
		assert.Equal(t, []string{"data"}, namesIn(t, files, "/"), "no draft stays")
		assert.Equal(t, "first", content(t, files, "/data/file"))
	})
}

func TestANameThatWindowsForbidsIsAFileLikeAnother(t *testing.T) {
	onBoth(t, func(t *testing.T, files sim.Files) {
		names := []string{"CON", "nul.pem", `..\..\up`, "C:x", "dot.", "dot", "a?"}
		for _, name := range names {
			require.NoError(t, files.Replace("/data/"+name, []byte(name)))
		}
		for _, name := range names {
			assert.Equal(t, name, content(t, files, "/data/"+name))
		}
		assert.Len(t, namesIn(t, files, "/data"), len(names)+1)
	})
}

func TestADraftThatAKillLeftIsNotReused(t *testing.T) {
	root := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(root, "file.tmp"), []byte("left by a kill"), 0o644))
	files := devicefs.Under(root)
	require.NoError(t, files.Replace("/file", []byte("new")))
	assert.Equal(t, "new", content(t, files, "/file"))
	assert.Equal(t, []string{"file"}, namesIn(t, files, "/"))
}

func TestSpellingForWindows(t *testing.T) {
	for name, want := range map[string]string{
		"/data/misc/wifi/a.conf": "/data/misc/wifi/a.conf",
		`/..\..\x`:               "/..%5C..%5Cx",
		"/C:/x":                  "/C%3A/x",
		"/con/Aux.pem/COM1":      "/%63on/%41ux.pem/%43OM1",
		"/console/com10":         "/console/com10",
		"/x /phone.":             "/x%20/phone%2E",
	} {
		assert.Equal(t, want, devicefs.ForWindows(name))
	}
}
