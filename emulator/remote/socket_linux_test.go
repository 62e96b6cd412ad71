//go:build !portable

package remote

import (
	"net"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// listenAsWorld returns the connections that clients make to a world in dir.
func listenAsWorld(t *testing.T, dir string) net.Listener {
	t.Chdir(dir) // keeps the socket's address short
	require.NoError(t, os.Mkdir(socketDir, 0o700))
	listener, err := net.Listen("unix", filepath.Join(socketDir, socketName))
	require.NoError(t, err)
	return listener
}
