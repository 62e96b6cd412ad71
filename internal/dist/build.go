package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// build compiles the program.
func (r release) build(t target) (entry, error) {
	scratch, err := os.MkdirTemp("", "wifistack-dist-")
	if err != nil {
		return entry{}, err
	}
	defer os.RemoveAll(scratch)
	name := "wifistack"
	if t.os == "windows" {
		name += ".exe"
	}
	path := filepath.Join(scratch, name)
	// -w drops what only a debugger needs. Never add -s: exec reads the program's own symbol table.
	linker := fmt.Sprintf("-ldflags=-w -X 'main.release=%s %s'", r.version, t)
	compile := goCommand(r.root, "build", "-trimpath", "-buildvcs=false", "-gcflags=all=-dwarf=false", linker,
		"-o", path, "./cmd/wifistack")
	compile.Env = append(compile.Env, "GOOS="+t.os, "GOARCH="+t.arch)
	_, err = output(compile)
	if err != nil {
		return entry{}, err
	}
	data, err := os.ReadFile(path)
	return entry{name: name, mode: 0o755, data: data}, err
}

// goCommand overrides the settings of the user's that would change what is built.
func goCommand(dir string, args ...string) *exec.Cmd {
	cmd := command(dir, "go", args...)
	cmd.Env = append(os.Environ(), "GOFLAGS=-mod=readonly", "GOWORK=off", "CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0")
	return cmd
}

func command(dir, program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	return cmd
}

// output runs a command, and returns what it printed.
func output(cmd *exec.Cmd) (string, error) {
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w: %s", cmd.Args[0], cmd.Args[1], err, bytes.TrimSpace(complaint.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}
