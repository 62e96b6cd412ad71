package viewer_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/trace"
)

type headers map[string]string

// client uses no proxy, whatever the environment says.
var client = &http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: patience}

// ask sends a request to the server, a POST if it has a body.
func ask(t *testing.T, server *viewer.Server, path, body string, with headers) (status int, text string) {
	t.Helper()
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequest(method, server.URL()+path, strings.NewReader(body))
	require.NoError(t, err)
	for name, value := range with {
		request.Header.Set(name, value)
	}
	request.Host = with["Host"]
	response, err := client.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return response.StatusCode, string(answer)
}

func hostOf(t *testing.T, server *viewer.Server) string {
	t.Helper()
	address, err := url.Parse(server.URL())
	require.NoError(t, err)
	return address.Host
}

func TestAnAddressWithoutAHostIsLoopback(t *testing.T) {
	for _, address := range []string{"0", ":0", "127.0.0.1:0"} {
		server, err := viewer.Listen(address)
		require.NoError(t, err)
		assert.Regexp(t, `^http://127\.0\.0\.1:[1-9]\d*/$`, server.URL())
		_, err = viewer.Listen(hostOf(t, server))
		assert.ErrorContains(t, err, "address already in use")
		require.NoError(t, server.Close())
	}
	for _, address := range []string{"", ":", "localhost", "65536", "-1", "http://localhost:8080", "::1"} {
		_, err := viewer.Listen(address)
		assert.ErrorContains(t, err, "give a port such as 8080", address)
	}
}

func TestServeRefusesAWorldThatItCannotFollow(t *testing.T) {
	server, err := viewer.Listen("0")
	require.NoError(t, err)
	defer server.Close()
	w, err := emulator.Boot(worldfile.World{}, emulator.Options{Trace: server.Recorder()})
	require.NoError(t, err)
	defer w.Close()
	assert.ErrorContains(t, server.Serve(w), "real clock")
}

// The names here are only ever the text of a header: each request goes to the server on loopback.
func TestOtherOriginsAndForeignHostsAreRefused(t *testing.T) {
	server, w := serve(t, oneRouter("HomeNet"))
	own := hostOf(t, server)
	const switchOff = `{"verb": "power", "device": "home"}`
	for _, with := range []headers{
		{"Host": "other.test"},
		{"Host": "localhost.other.test:80"},
		{"Host": "192.0.2.1:8080"},
		{"Host": "other.test:8080", "Origin": "http://other.test:8080", "Sec-Fetch-Site": "same-origin"},
		{"Origin": "http://other.test"},
		{"Origin": "http://127.0.0.1:1"},
		{"Origin": "https://" + own},
		{"Origin": "null"},
		{"Sec-Fetch-Site": "cross-site"},
		{"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "iframe"},
	} {
		for path, body := range map[string]string{
			"": "", "api/world": "", "api/trace": "", "api/wire?step=1": "", "api/fields?first=1&last=1": "",
			"api/action": switchOff,
		} {
			code, _ := ask(t, server, path, body, with)
			assert.Equal(t, http.StatusForbidden, code, "/%s with %v", path, with)
		}
	}
	assert.True(t, status(t, w).AccessPoints[0].On)

	for _, with := range []headers{
		nil,
		{"Origin": "http://" + own, "Sec-Fetch-Site": "same-origin"},
		{"Host": "LocalHost:9000", "Origin": "http://localhost:9000"},
		{"Host": "[::1]"},
	} {
		code, _ := ask(t, server, "api/action", switchOff, with)
		assert.Equal(t, http.StatusOK, code, with)
	}
	assert.False(t, status(t, w).AccessPoints[0].On)

	followedLink := headers{"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
	code, _ := ask(t, server, "", "", followedLink)
	assert.Equal(t, http.StatusOK, code)
	code, _ = ask(t, server, "api/world", "", followedLink)
	assert.Equal(t, http.StatusForbidden, code)
}

func TestBadRequestsAreToldWhy(t *testing.T) {
	server, _ := serve(t, oneRouter("HomeNet"))
	for _, c := range []struct{ path, body, want string }{
		{"api/action", `move phone`, "expected an action as JSON"},
		{"api/action", `{"verb": "scan", "file": "x"}`, `unknown field "file"`},
		{"api/action", `{"verb": "capture"}`, "unknown verb"},
		{"api/action", `{"verb": "move", "device": "nobody"}`, `named "nobody"`},
		{"api/action", `{"verb": "scan", "device": "home"}`, "no phone is named"},
		{"api/action", `{"verb": "join", "device": "phone", "target": "nobody"}`, `named "nobody"`},
		{"api/action", `{"verb": "kill", "device": "phone", "target": "init"}`, "wpa_supplicant"},
		{"api/action", `{"verb": "` + strings.Repeat("x", 20<<10) + `"}`, "too large"},
		{"api/trace?action=7", "", "no action has the number"},
		{"api/wire?step=x", "", "step"},
	} {
		code, text := ask(t, server, c.path, c.body, nil)
		assert.Equal(t, http.StatusBadRequest, code, c.want)
		assert.Contains(t, text, c.want)
	}
}

func TestWatchingLeavesNoTraceAndShowsNoPassphrase(t *testing.T) {
	desc := oneRouter("HomeNet")
	desc.Devices = []worldfile.Device{{Networks: []worldfile.Network{{SSID: "HomeNet", Security: "wpa2", Passphrase: passphrase}}}}
	server, w := serve(t, desc)
	for _, path := range []string{"api/world", "api/trace"} {
		code, text := ask(t, server, path, "", nil)
		assert.Equal(t, http.StatusOK, code)
		assert.Contains(t, text, "HomeNet")
		assert.NotContains(t, text, passphrase)
	}
	var events []trace.Event
	require.NoError(t, w.Do(func() { events = server.Recorder().Events() }))
	for _, e := range events {
		assert.NotEqual(t, "guest", e.Task, e.Name)
	}
}

func TestRudeClientsHoldUpOnlyThemselves(t *testing.T) {
	server, w := serve(t, oneRouter("HomeNet"))
	own := hostOf(t, server)
	var senders sync.WaitGroup
	t.Cleanup(senders.Wait)
	for _, rudeness := range []string{
		"",
		"GET /api/wor",
		"\x00\xff\r\n\r\n",
		fmt.Sprintf("POST /api/action HTTP/1.1\r\nHost: %s\r\nContent-Length: 100\r\n\r\n{", own),
		// Far more answers than a socket holds, none of them read.
		strings.Repeat(fmt.Sprintf("GET /api/trace HTTP/1.1\r\nHost: %s\r\n\r\n", own), 2000),
	} {
		conn, err := net.Dial("tcp", own)
		require.NoError(t, err)
		defer conn.Close()
		senders.Go(func() { _, _ = io.WriteString(conn, rudeness) })
	}
	code, _ := ask(t, server, "api/action", `{"verb": "move", "device": "phone", "to": {"x": 3, "y": 4}}`, nil)
	assert.Equal(t, http.StatusOK, code)
	assert.Equal(t, worldfile.Position{X: 3, Y: 4}, status(t, w).Phones[0].Position)
}

func TestActionsThatHangDoNotPileUp(t *testing.T) {
	server, w := serve(t, oneRouter("HomeNet"))
	require.NoError(t, w.Do(func() { w.Phones()[0].Host().Process("system_server").Stop() }))
	codes := map[int]int{}
	for range 40 {
		code, _ := ask(t, server, "api/action", `{"verb": "scan"}`, nil)
		codes[code]++
	}
	assert.Equal(t, map[int]int{http.StatusOK: 16, http.StatusServiceUnavailable: 24}, codes)
	_, text := ask(t, server, "api/world", "", nil)
	var scene struct{ Actions []struct{ Pending bool } }
	require.NoError(t, json.Unmarshal([]byte(text), &scene))
	assert.Len(t, scene.Actions, 16)
}
