package main_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/pki"
)

func TestADiagramTooLongForMermaidIsWrittenWithAWarning(t *testing.T) {
	t.Parallel()
	diagram := filepath.Join(t.TempDir(), "trace.mmd")
	assert.Empty(t, try(t, "trace", "connect", "--mermaid", diagram).stderr)

	steps := strings.Repeat("  - shell: cmd wifi start-scan\n  - wait: 5s\n", 30)
	r := try(t, "run", write(t, "w.yaml", "access_points: [{ssid: 📶é}]\nsteps:\n"+steps), "--mermaid", diagram)
	r.ok(t)
	length := len(utf16.Encode([]rune(read(t, diagram))))
	assert.Greater(t, length, 50_000)
	assert.Contains(t, r.stderr, fmt.Sprintf("has %d characters, and Mermaid draws none of more than 50000", length))
}

func TestNoOutputReplacesTheWorldFile(t *testing.T) {
	t.Parallel()
	const text = "steps: [{wait: 1s}]\n"
	file := write(t, "w.yaml", text)
	link := filepath.Join(t.TempDir(), "link.yaml")
	require.NoError(t, os.Link(file, link))
	for _, args := range [][]string{
		{"trace", "scan", "--world", file, "--pcap", file},
		{"trace", "scan", "--world", file, "--html", link},
		{"trace", "scan", "--world", link, "--mermaid", file},
		{"run", file, "--perfetto", filepath.Dir(file) + "/./w.yaml"},
		{"run", write(t, "other.yaml", text), file, "--junit", file},
		{"up", "--dir", t.TempDir(), "--world", file, "--pcap", file},
	} {
		r := try(t, args...)
		assert.Equal(t, 2, r.status, args)
		assert.Contains(t, r.stderr, "is the world file, which would be lost")
	}
	r := up(t, t.TempDir(), "--world", file).ctl("capture", "start", file)
	assert.Equal(t, 1, r.status)
	assert.Contains(t, r.stderr, "is the world file, which would be lost")
	assert.Equal(t, text, read(t, file))
}

func TestNoOutputReplacesACertificate(t *testing.T) {
	t.Parallel()
	const network = "{ssid: A, security: enterprise, eap: peap, identity: a, password: b, ca_cert: ca.pem}"
	file := write(t, "w.yaml", "devices: [{networks: ["+network+"]}]\n")
	authority, text := filepath.Join(filepath.Dir(file), "ca.pem"), pki.NewAuthority(1, "CA").PEM()
	require.NoError(t, os.WriteFile(authority, text, 0o600))
	r := try(t, "trace", "scan", "--world", file, "--html", authority)
	assert.Equal(t, 2, r.status)
	assert.Contains(t, r.stderr, "is a certificate or key of the world")
	assert.Equal(t, string(text), read(t, authority))
}

func TestTwoOutputsCannotShareAFile(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "out")
	r := try(t, "trace", "scan", "--pcap", file, "--html", file)
	assert.Equal(t, 2, r.status)
	assert.Contains(t, r.stderr, "is also the file of --pcap")
	assert.NoFileExists(t, file)
}
