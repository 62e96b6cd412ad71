//go:build unix

package main_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// year takes far longer to play than a test waits.
const year = "access_points: [{ssid: A}, {ssid: B}, {ssid: C}]\nsteps: [{wait: 8000h}]\n"

// withGonePipe runs the program with /dev/fd/3 as a pipe whose reader has left, like that of >(true).
func withGonePipe(t *testing.T, args ...string) result {
	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	defer writer.Close()
	require.NoError(t, reader.Close())
	cmd := command(t, binary, args...)
	cmd.ExtraFiles = []*os.File{writer}
	return finish(t, cmd)
}

func fifo(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "fifo")
	require.NoError(t, syscall.Mkfifo(path, 0o600))
	return path
}

// head reads the start of a FIFO in the background, and leaves.
func head(path string) {
	go func() {
		file, err := os.Open(path)
		if err == nil {
			_, _ = io.CopyN(io.Discard, file, 100)
			file.Close()
		}
	}()
}

func TestEveryOutputFlagEndsWhenItsReaderHasLeft(t *testing.T) {
	t.Parallel()
	const exports = "--pcap --html --perfetto --mermaid"
	passing := write(t, "passing.yaml", "steps: [{shell: cmd wifi start-scan}, {wait: 5s}]\n")
	failing := write(t, "failing.yaml", "steps: [{expect: connected, within: 1s}]\n")
	for name, c := range map[string]struct {
		args  []string
		flags string
	}{
		"trace":       {[]string{"trace", "connect"}, exports},
		"run":         {[]string{"run", passing}, exports + " --junit"},
		"failing run": {[]string{"run", failing}, exports + " --junit"},
		"up":          {[]string{"up", "--dir", t.TempDir()}, "--pcap"},
	} {
		for flag := range strings.FieldsSeq(c.flags) {
			t.Run(name+flag, func(t *testing.T) {
				r := withGonePipe(t, append(c.args, flag, "/dev/fd/3")...)
				assert.Equal(t, 1, r.status)
				assert.Contains(t, r.stdout+r.stderr, "the reader of /dev/fd/3 left before the end")
				assert.NotContains(t, r.stderr, "exit status")
			})
		}
	}
}

func TestALongRunEndsWithTheReaderOfItsCapture(t *testing.T) {
	t.Parallel()
	pipe := fifo(t)
	head(pipe)
	r := try(t, "run", write(t, "year.yaml", year), "--pcap", pipe)
	assert.Equal(t, 1, r.status)
	assert.Contains(t, r.stdout, "year.yaml: cannot write the capture: the reader of "+pipe+" left before the end\n")
}

func TestAFIFOThatNobodyReadsIsReported(t *testing.T) {
	t.Parallel()
	pipe := fifo(t)
	r := try(t, "trace", "scan", "--mermaid", pipe)
	assert.Equal(t, 1, r.status)
	assert.Contains(t, r.stderr, "nothing has opened the pipe "+pipe)
}

func TestTheReaderOfACaptureMayComeAfterUpIsReady(t *testing.T) {
	t.Parallel()
	pipe := fifo(t)
	up(t, t.TempDir(), "--pcap", pipe)
	file, err := os.Open(pipe)
	require.NoError(t, err)
	defer file.Close()
	start := make([]byte, 4)
	_, err = io.ReadFull(file, start)
	require.NoError(t, err)
	assert.Equal(t, "\n\r\r\n", string(start), "a pcapng file's first block")
}

// upWithStderr starts a world whose stderr is among its lines.
func upWithStderr(t *testing.T) world {
	cmd := command(t, "sh", "-c", `exec "$0" up --dir "$1" 2>&1`, binary, t.TempDir())
	w := world{talk(t, cmd), cmd.Args[4]}
	w.await("ready")
	return w
}

func TestTheWorldOutlivesTheReaderOfACapture(t *testing.T) {
	t.Parallel()
	w, pipe := upWithStderr(t), fifo(t)
	head(pipe)
	w.ctl("capture", "start", pipe).ok(t)
	w.await("the reader of " + pipe + " left before the end")
	assert.Contains(t, w.ctl("list").ok(t), "HomeNet")
}

func TestTheWorldOutlivesAReaderThatStalls(t *testing.T) {
	t.Parallel()
	w, pipe := upWithStderr(t), fifo(t)
	reader, err := os.OpenFile(pipe, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	require.NoError(t, err)
	defer reader.Close()
	w.ctl("add", "Chatty", "beacon_interval=15").ok(t)
	w.ctl("capture", "start", pipe).ok(t)
	w.await("the reader of " + pipe + " has taken nothing")
	assert.Contains(t, w.ctl("list").ok(t), "HomeNet")
}
