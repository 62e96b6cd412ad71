package main

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAZipUnpacksIntoOneFolder(t *testing.T) {
	data, err := packZip("top", []entry{{name: "a/b.txt", mode: 0o644, data: []byte("text")}})
	require.NoError(t, err)
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	text, err := fs.ReadFile(archive, "top/a/b.txt")
	require.NoError(t, err)
	assert.Equal(t, "text", string(text))
}

func TestAnUnknownTargetIsRefused(t *testing.T) {
	err := run([]string{"-targets", "linux/amd64,macos", t.TempDir()}, io.Discard)
	assert.ErrorContains(t, err, `there is no "macos"; choose from [darwin/amd64 `)
	assert.ErrorContains(t, run(nil, io.Discard), "name one folder")
}
