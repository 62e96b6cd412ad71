package driver_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/internal/linux"
)

// writable reads every file below some entries, and returns those that take a write.
func writable(entries []debugfs.Entry) (files []debugfs.Entry) {
	for _, entry := range entries {
		switch {
		case entry.List != nil:
			files = append(files, writable(entry.List())...)
		case entry.Read != nil:
			entry.Read()
		}
		if entry.Write != nil {
			files = append(files, entry)
		}
	}
	return files
}

func FuzzDebugfsWrites(f *testing.F) {
	for file := range uint8(8) {
		f.Add(file, "1\n")
	}
	f.Add(uint8(0), "-0x30")
	f.Add(uint8(1), "ff:ff:ff:ff:ff:ff\n")
	f.Fuzz(func(t *testing.T, file uint8, text string) {
		w := newWorld(t).secure()
		all := func() []debugfs.Entry { return append(w.phone.module.Debugfs(), w.ap.module.Debugfs()...) }
		files := writable(all())
		require.NotEmpty(t, files)
		err := files[int(file)%len(files)].Write(text)
		if err != nil {
			assert.ErrorAs(t, err, new(linux.Errno))
		}
		w.phone.kernel.Sleep(time.Second)
		writable(all())
	})
}
