//go:build linux && !portable

package release

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var routes = promise{"routes.txt",
	"Serve the request again, and answer with the released fields. A new route or field goes beside the old one."}

func TestNoRouteIsLost(t *testing.T) {
	t.Parallel()
	routes.keep(t, observeRoutes(t, product(t).up(t)))
}

func TestTheRouteGuardCanFail(t *testing.T) {
	t.Parallel()
	w := product(t).up(t)
	target, err := url.Parse(w.url)
	require.NoError(t, err)
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.ModifyResponse = func(r *http.Response) error {
		body, err := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(bytes.ReplaceAll(body, []byte(`"lastStep"`), []byte(`"lastStop"`))))
		if r.Request.URL.Path == "/api/wire" {
			r.StatusCode = http.StatusNotFound
		}
		return err
	}
	broken := httptest.NewServer(proxy)
	defer broken.Close()
	w.url = broken.URL
	routes.assertLost(t, routes.check(t, firstRelease, observeRoutes(t, w)),
		"GET /api/wire answers with application/json", "GET /api/world: .lastStep is a number")
}

// actions are all that the page can ask for. The scan comes first, to have the radio to itself.
var actions = []string{
	`{"verb":"scan","device":"phone"}`,
	`{"verb":"join","device":"phone","target":"home"}`,
	`{"verb":"move","device":"phone","to":{"X":1,"Y":2}}`,
	`{"verb":"extend","device":"home"}`,
	`{"verb":"power","device":"attic","on":false}`,
	`{"verb":"disconnect","device":"phone"}`,
	`{"verb":"uplink","device":"home","uplink":"portal"}`,
	`{"verb":"browse","device":"phone"}`,
	`{"verb":"sign-in","device":"phone"}`,
	`{"verb":"join","network":{"ssidHex":"4174746963","security":"wpa2","hidden":true,"passphrase":"hidden-treasure"}}`,
	`{"verb":"join","network":{"ssidHex":"55","security":"enterprise","eap":"ttls","identity":"a","password":"b"}}`,
	`{"verb":"join","network":{"ssidHex":"4f6666696365","security":"wpa3","fillIn":true}}`,
	`{"verb":"join","network":{"ssidHex":"486f6d654e6574","security":"wpa2","saved":true}}`,
	`{"verb":"forget","network":{"ssidHex":"55","security":"enterprise"}}`,
	`{"verb":"kill","device":"phone","target":"healthd"}`,
	`{"verb":"wifi","device":"phone","on":true}`,
}

func observeRoutes(t *testing.T, w world) facts {
	v := visitor{t, w, facts{}}
	v.request(http.MethodGet, "/", "")
	for i, action := range actions {
		_, accepted := v.request(http.MethodPost, "/api/action", action)
		if accepted {
			v.observed.add("POST /api/action accepts %s", action)
		}
		if i == 0 {
			v.awaitActions()
			v.readTrace()
		}
		if i == 1 {
			v.awaitActions() // the join, so that there is news and a saved network
			v.request(http.MethodGet, "/api/trace?news=1", "")
		}
	}
	v.request(http.MethodGet, "/api/world?device=phone", "")
	v.callRemote()
	return v.observed
}

// visitor is a client of a running world, which notes what it is told.
type visitor struct {
	t        *testing.T
	world    world
	observed facts
}

func (v visitor) request(method, target, body string) (answer []byte, ok bool) {
	request, err := http.NewRequestWithContext(v.t.Context(), method, v.world.url+target, strings.NewReader(body))
	require.NoError(v.t, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(v.t, err)
	defer response.Body.Close()
	answer, err = io.ReadAll(response.Body)
	require.NoError(v.t, err)
	if response.StatusCode != http.StatusOK {
		return nil, false
	}
	route := method + " " + request.URL.Path
	kind, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
	v.observed.add("%s answers with %s", route, kind)
	if kind == "application/json" {
		v.observed.addJSON(v.t, route, string(answer))
	}
	return answer, true
}

func (v visitor) awaitActions() {
	polls := time.Tick(50 * time.Millisecond)
	for range polls {
		scene, _ := v.request(http.MethodGet, "/api/world", "")
		if !bytes.Contains(scene, []byte(`"pending":true`)) {
			return
		}
	}
}

// readTrace fetches the first action's steps, and the bytes of those that have some.
func (v visitor) readTrace() {
	const id, hasBytes = 0, 7 // places in a step
	v.request(http.MethodGet, "/api/trace?phone=phone", "")
	v.request(http.MethodGet, "/api/fields?first=1&last=2000", "")
	answer, _ := v.request(http.MethodGet, "/api/trace?action=1", "")
	var table struct{ Steps [][8]int64 }
	_ = json.Unmarshal(answer, &table) // the lost facts will say what is wrong with it
	for _, step := range table.Steps {
		if step[hasBytes] == 1 {
			v.request(http.MethodGet, fmt.Sprintf("/api/wire?step=%d", step[id]), "")
		}
	}
}

// callRemote speaks as the released `wifistack shell` and `wifistack ctl` do.
func (v visitor) callRemote() {
	type request struct {
		Service    string   `json:"service"`
		Device     string   `json:"device,omitempty"`
		Words      [][]byte `json:"words"`
		WorkingDir []byte   `json:"working_dir,omitempty"`
	}
	words := func(line string) [][]byte { return bytes.Fields([]byte(line)) }
	dir := v.t.TempDir()
	for name, r := range map[string]request{
		"shell getprop":          {Service: "shell", Device: "phone", Words: words("getprop wifi.interface")},
		"shell on no such phone": {Service: "shell", Device: "nobody", Words: words("ps")},
		"ctl capture start":      {Service: "ctl", Words: words("capture start air.pcapng"), WorkingDir: []byte(dir)},
	} {
		conn, err := net.Dial("unix", filepath.Join(v.world.dir, ".world/socket"))
		require.NoError(v.t, err)
		require.NoError(v.t, json.NewEncoder(conn).Encode(r))
		replies, err := io.ReadAll(conn)
		require.NoError(v.t, err)
		assert.NoError(v.t, conn.Close())
		v.observed.addJSON(v.t, "remote "+name, string(replies))
		_, status, _ := strings.Cut(string(replies), `"status":`)
		v.observed.add("remote %s ends with status %s", name, strings.TrimRight(status, "}\n"))
	}
	captures, _ := filepath.Glob(filepath.Join(dir, "*"))
	for _, path := range captures {
		v.observed.add("remote ctl capture start makes %s in working_dir", filepath.Base(path))
	}
}
