package leaktest

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/remote"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim"
)

// TestClientsLeaveNothingBehind is for a world as `wifistack up --http` runs it. No round waits for the clock.
func TestClientsLeaveNothingBehind(t *testing.T) {
	prepare(t)
	live, err := viewer.Listen("127.0.0.1:0")
	require.NoError(t, err)
	desc := worldfile.World{Devices: []worldfile.Device{{WiFiOff: true}}}
	r := &rig{t: t}
	r.World, err = emulator.Boot(desc, emulator.Options{Clock: sim.Real, Dir: t.TempDir(), Trace: live.Recorder()})
	require.NoError(t, err)
	defer func() { assert.NoError(t, r.Close()) }()
	r.must(remote.Serve(r.World))
	r.must(live.Serve(r.World))
	defer func() { assert.NoError(t, live.Close()) }()

	r.check(32, func(r *rig) {
		ctx, done := context.WithCancel(t.Context())
		go func() {
			defer done()
			visit(t, r.Dir(), live.URL(), r.round)
		}()
		r.must(r.Run(ctx))
	})
}

func visit(t *testing.T, dir, url string, round int) {
	client := remote.Client{Dir: dir, Stdout: io.Discard, Stderr: io.Discard}
	for _, line := range []string{fmt.Sprint("add n", round), "list", fmt.Sprint("remove n", round)} {
		status, err := client.Control(t.Context(), strings.Fields(line))
		assert.NoError(t, err)
		assert.Zero(t, status, line)
	}
	status, err := client.Shell(t.Context(), "", []string{"cmd", "wifi", "status"})
	assert.NoError(t, err)
	assert.Zero(t, status)

	request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, url+"api/world", nil) // it is well-formed
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if assert.NoError(t, err) {
		_, _ = io.Copy(io.Discard, response.Body)
		assert.NoError(t, response.Body.Close())
		assert.Equal(t, http.StatusOK, response.StatusCode)
	}
}
