package site

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const (
	module = "github.com/wifistack/wifistack"
	worker = module + "/emulator/playground/internal/worker"
)

// tools is where Go and the module's source are.
type tools struct{ goroot, source string }

func findTools() (tools, error) {
	goroot, err := runGo("", "env", "GOROOT")
	if err != nil {
		return tools{}, fmt.Errorf("building the playground needs Go: %w", err)
	}
	source, err := runGo("", "list", "-m", "-f", "{{.Dir}}", module)
	if err != nil {
		return tools{}, fmt.Errorf("cannot find wifistack's source; run this in a checkout of it: %w", err)
	}
	return tools{goroot: goroot, source: source}, nil
}

// compile returns the worker as WebAssembly.
func (t tools) compile() ([]byte, error) {
	scratch, err := os.MkdirTemp("", "playground")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	file := filepath.Join(scratch, "worker.wasm")
	// Inlining would add a seventh to the download. The standard library, where it gains most speed, keeps it.
	_, err = runGo(t.source, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w",
		"-gcflags=all=-dwarf=false -l", "-gcflags=std=-dwarf=false", "-o", file, worker)
	if err != nil {
		return nil, err
	}
	return os.ReadFile(file)
}

func runGo(dir string, args ...string) (string, error) {
	var complaints bytes.Buffer
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "GOOS=js", "GOARCH=wasm")
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, bytes.TrimSpace(complaints.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}
