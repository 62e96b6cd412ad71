package internet_test

import (
	"io"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

// fetch returns a response as it was sent.
func (r router) fetch(path string) string {
	conn, err := r.iface.DialTCP(r.proc, netip.MustParseAddrPort("198.51.100.1:80"))
	require.NoError(r, err)
	defer conn.Close()
	_, err = io.WriteString(conn, "GET "+path+" HTTP/1.0\r\n\r\n")
	require.NoError(r, err)
	response, err := io.ReadAll(conn)
	require.NoError(r, err)
	return string(response)
}

func TestNetworkManagersFindThePagesThatTheyCheck(t *testing.T) {
	r := newRouter(t, worldfile.UplinkOnline)
	assert.Contains(t, r.fetch("/nm"), "\r\n\r\nNetworkManager is online")
	assert.Contains(t, r.fetch("/online/status.html"), "\r\nX-ConnMan-Status: online\r\n")
	assert.NotContains(t, r.fetch("/"), "online")
}
