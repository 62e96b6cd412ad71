package main_test

import (
	"io"
	"net/http"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestUpServesTheMapOnLoopback(t *testing.T) {
	t.Parallel()
	w := up(t, t.TempDir(), "--http", ":0")
	address := regexp.MustCompile(`http://(127\.0\.0\.1:\d+)/`).FindStringSubmatch(w.await("http://"))
	require.NotNil(t, address)
	w.shell("cmd", "wifi", "start-scan")

	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get(address[0] + "api/trace")
	require.NoError(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	assert.Contains(t, string(body), "WifiStateMachine.startScan")

	second := try(t, "up", "--dir", t.TempDir(), "--http", address[1])
	assert.Equal(t, 2, second.status)
	assert.Contains(t, second.stderr, "; choose another port")
}
