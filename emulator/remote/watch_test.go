//go:build !js

package remote

import (
	"encoding/json"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/shell"
)

// serveWithoutPing answers as a server does that knows no ping. Its one command
// is silent for many more pings than a client would wait for a stopped world.
func serveWithoutPing(listener net.Listener) {
	var command net.Conn
	for range 3 * giveUpAfter {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		var req request
		_ = json.NewDecoder(conn).Decode(&req)
		if req.Service == shellService {
			command = conn
			continue
		}
		_, _ = io.WriteString(conn, `{"stderr":"dW5rbm93biBzZXJ2aWNl"}`+"\n"+`{"status":2}`+"\n")
		conn.Close()
	}
	_, _ = io.WriteString(command, `{"stdout":"ZG9uZQ=="}`+"\n"+`{"status":0}`+"\n")
	command.Close()
}

func TestASilentCommandGoesOnWhileItsWorldAnswers(t *testing.T) {
	second = 100 * time.Millisecond
	defer func() { second = time.Second }()
	dir := t.TempDir()
	listener := listenAsWorld(t, dir)
	defer listener.Close()
	go serveWithoutPing(listener)

	var stdout, stderr strings.Builder
	status, err := Client{Dir: dir, Stdout: &stdout, Stderr: &stderr}.Shell(t.Context(), "", []string{"logcat"})
	require.NoError(t, err)
	assert.Equal(t, shell.OK, status)
	assert.Equal(t, "done", stdout.String())
	assert.NotContains(t, stderr.String(), "unknown service")
}
