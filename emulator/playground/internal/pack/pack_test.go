package pack

import (
	"bytes"
	"compress/gzip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

const program = `package main

import "fmt"

func main() { fmt.Println(len(make([]byte, 100<<20)), "bytes") }
`

func compile(t *testing.T) []byte {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte(program), 0o600))
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", "main.wasm", "main.go")
	build.Dir, build.Env = dir, append(os.Environ(), "GOOS=js", "GOARCH=wasm")
	out, err := build.CombinedOutput()
	require.NoError(t, err, "%s", out)
	wasm, err := os.ReadFile(filepath.Join(dir, "main.wasm"))
	require.NoError(t, err)
	return wasm
}

// unpack runs the page's script.
func unpack(t *testing.T, node string, packed []byte) []byte {
	t.Helper()
	script, err := os.ReadFile(filepath.Join(testenv.Root(t), "emulator/internal/webpage/assets/playground_unpack.js"))
	require.NoError(t, err)
	cmd := exec.Command(node, "-e", string(script)+`
		process.stdout.write(unpackModule(require("zlib").gunzipSync(require("fs").readFileSync(0))));`)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(packed), t.Output()
	wasm, err := cmd.Output()
	require.NoError(t, err)
	return wasm
}

func TestThePageGetsBackEveryByteFromLessThanGzipNeeds(t *testing.T) {
	node := testenv.Program(t, "node", "nodejs")
	wasm := compile(t)
	module, err := Parse(wasm)
	require.NoError(t, err)
	packed, _, err := Pack(module)
	require.NoError(t, err)
	assert.True(t, bytes.Equal(module.Bytes(), unpack(t, node, packed)))

	var zipped bytes.Buffer
	zip := gzip.NewWriter(&zipped)
	_, err = zip.Write(wasm)
	require.NoError(t, err)
	require.NoError(t, zip.Close())
	assert.Less(t, len(packed), zipped.Len()*9/10)
}

func TestSegmentsAreJoinedWhateverTheirOrder(t *testing.T) {
	segments := []byte{2, 0, opI32Const, 4, opEnd, 2, 'c', 'd', 0, opI32Const, 1, opEnd, 2, 'a', 'b'}
	module, err := Parse(Module{{dataSection, segments}}.Bytes())
	require.NoError(t, err)
	assert.Equal(t, Module{{dataSection, []byte(oneSegment + "\x06\x00ab\x00cd")}}, module)
}

func TestMemoryGetsAMaximum(t *testing.T) {
	module := Module{{memorySection, []byte{1, 0, 5}}}
	require.NoError(t, module.LimitMemory(9*pageSize))
	assert.Equal(t, []byte{1, 1, 5, 9}, module[0].content)
	assert.EqualError(t, Module{}.LimitMemory(pageSize), "the module has no memory")
}

func TestWhatIsNotAModuleIsRefused(t *testing.T) {
	for file, want := range map[string]string{
		"\x7fELF":                         "this is not a WebAssembly module",
		header + "\x0a\x05\x01":           "the module ends too soon",
		header + "\x0b\x03\x01\x01\x00":   "the module has 01 00 where Go's linker writes 00 41",
		header + "\x0b\x03\x01\x00\x41\n": "the module ends too soon",
	} {
		_, err := Parse([]byte(file))
		assert.EqualError(t, err, want)
	}
}

func FuzzModule(f *testing.F) {
	f.Add(Module{
		{memorySection, []byte{1, 0, 5}},
		{codeSection, []byte{1, 6, 1, 1, 0x7f, opI32Const, 7, opEnd}},
		{dataSection, []byte{1, 0, opI32Const, 4, opEnd, 2, 'c', 'd'}},
	}.Bytes())
	f.Add(Module{{dataSection, []byte{1, 0, opI32Const, 0xff, 0xff, 0xff, 0xff, 0x7f, opEnd, 0}}}.Bytes())
	// These count far more locals, and more targets of a branch, than there are.
	f.Add(Module{{codeSection, []byte{1, 6, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f}}}.Bytes())
	f.Add(Module{{codeSection, []byte{1, 8, 0, opBrTable, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f}}}.Bytes())
	f.Fuzz(func(t *testing.T, file []byte) {
		module, err := Parse(file)
		if err != nil || slices.ContainsFunc(module, func(s section) bool { return len(s.content) > pageSize }) {
			return
		}
		again, err := Parse(module.Bytes())
		require.NoError(t, err)
		require.Equal(t, module.Bytes(), again.Bytes())
		_, _ = split(module)
		_ = module.LimitMemory(pageSize)
	})
}
