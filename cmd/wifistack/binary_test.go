package main_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

// patience only keeps a broken test from hanging. The longest sweep of seeds
// takes half a minute of one core, and shares the machine with the other tests.
const patience = 4 * time.Minute

// binary is the program as users build it.
var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "wifistack-bin-")
	if err == nil {
		binary, err = build(dir)
	}
	status := 1
	if err != nil {
		fmt.Fprintln(os.Stderr, "build:", err)
	} else {
		status = m.Run()
	}
	os.RemoveAll(dir)
	os.Exit(status)
}

// build takes the program from the folder WIFISTACK_PREBUILT instead, if that is set, as for a machine without Go.
func build(dir string) (string, error) {
	if prebuilt := os.Getenv("WIFISTACK_PREBUILT"); prebuilt != "" {
		return exec.LookPath(filepath.Join(prebuilt, "wifistack"))
	}
	build := exec.Command("go", "build", "-tags", buildTags, "-o", dir, ".")
	build.Stderr = os.Stderr
	err := errors.Join(os.Chmod(dir, 0o755), build.Run())
	if err != nil {
		return "", err
	}
	return exec.LookPath(filepath.Join(dir, "wifistack")) // which knows of .exe
}

type result struct {
	stdout, stderr string
	status         int
}

func command(t *testing.T, program string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	return exec.CommandContext(ctx, program, args...)
}

func finish(t *testing.T, cmd *exec.Cmd) result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if cmd.Stderr = &stderr; cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	if err := cmd.Run(); cmd.ProcessState == nil {
		require.NoError(t, err)
	}
	return result{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func try(t *testing.T, args ...string) result {
	t.Helper()
	return finish(t, command(t, binary, args...))
}

func (r result) ok(t *testing.T) string {
	t.Helper()
	require.Zero(t, r.status, "%s%s", r.stdout, r.stderr)
	return r.stdout
}

func wifistack(t *testing.T, args ...string) string {
	t.Helper()
	return try(t, args...).ok(t)
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func jsonLines[T any](t *testing.T, text string) (values []T) {
	t.Helper()
	for line := range strings.Lines(text) {
		var value T
		require.NoError(t, json.Unmarshal([]byte(line), &value), line)
		values = append(values, value)
	}
	return values
}

func tshark(t *testing.T, capture string, args ...string) string {
	t.Helper()
	return finish(t, command(t, testenv.Program(t, "tshark", "tshark"), append([]string{"-n", "-r", capture}, args...)...)).ok(t)
}
