//go:build linux && !portable

package exec_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// pageTrace is the part of the viewer's table that these tests read.
type pageTrace struct {
	Title, Device string
	Details       []string
}

// readPage unpacks run.html.
func (u user) readPage() (shown pageTrace) {
	u.Helper()
	data := regexp.MustCompile(`id="data" type="application/json">(.*?)</script>`).
		FindStringSubmatch(u.read("run.html"))
	require.NotNil(u, data)
	var packed struct{ Table []byte }
	require.NoError(u, json.Unmarshal([]byte(data[1]), &packed))
	table, err := gzip.NewReader(bytes.NewReader(packed.Table))
	require.NoError(u, err)
	require.NoError(u, json.NewDecoder(table).Decode(&shown))
	return shown
}

// browse asks the live map from outside the command's namespaces, with a POST if there is a body.
func (s *shell) browse(path, body string) string {
	s.Helper()
	url := regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(s.read("wifistack.log"))
	require.NotEmpty(s, url)
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequest(method, url+path, strings.NewReader(body))
	require.NoError(s, err)
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: limit}
	response, err := client.Do(request)
	require.NoError(s, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	require.NoError(s, err)
	require.Equal(s, http.StatusOK, response.StatusCode, "%s", answer)
	return string(answer)
}

func TestTheViewersAndTheTraceNameEachProgram(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--http", "0", "--html", "run.html", "--trace", "--pcap", "run.pcapng")
		s.run(`ip link set wlan0 up && iw wlan0 connect -w CoffeeShop 2412`)
		s.run(`odd=$'./a%s<b>\e[m' && ln -s $(which iw) "$odd" && "$odd" wlan0 scan freq 2437`)
		assert.Regexp(u, `"radios":\[\{"name":"wlan0".*"ssid":"CoffeeShop","via":"coffeeshop"`,
			s.browse("api/world", ""))
		assert.Regexp(u, `CONNECT from iw\[\d+\]`, s.browse("api/trace", ""))
		s.browse("api/action", `{"verb": "move", "device": "wlan0", "to": {"x": 12, "y": 3}}`)
		s.shows("wifistack ctl list", `wlan0 +exec.phy0 +\[12, 3\]`)
		s.exit()

		shown := u.readPage()
		assert.Equal(u, "bash under exec", shown.Title)
		for _, text := range []string{strings.Join(shown.Details, "\n"), u.read("wifistack.log")} {
			assert.Regexp(u, `CONNECT from iw\[\d+\]`, text)
			assert.Contains(u, text, "TRIGGER_SCAN from a%s<b>")
			assert.NotContains(u, text, "\x1b")
		}
		assert.Contains(u, u.read("run.pcapng"), "CoffeeShop")
	})
}

func TestAKeyIsOnThePageOnlyIfAskedFor(t *testing.T) {
	forEachUser(t, func(u user) {
		const key = "3132333435"
		for flag, shown := range map[string]bool{"--show-secrets": true, "--seed=1": false} {
			s := u.shell("--http", "0", flag)
			s.run("ip link set wlan0 up && iw wlan0 connect Nowhere 2412 key 0:" + key)
			var table struct {
				Details []string
				Steps   [][]int
			}
			require.NoError(u, json.Unmarshal([]byte(s.browse("api/trace", "")), &table))
			at := slices.IndexFunc(table.Details, func(d string) bool { return strings.HasPrefix(d, "CONNECT from") })
			require.GreaterOrEqual(u, at, 0)
			wire := s.browse(fmt.Sprint("api/wire?step=", table.Steps[at][0]), "")
			assert.Equal(u, shown, strings.Contains(wire, key), wire)
			s.exit()
		}
	})
}

func TestTheCommandDoesNotNoticeTheServer(t *testing.T) {
	forEachUser(t, func(u user) {
		const look = "exec 2>&1; env; ls /proc/self/fd"
		plain, err := u.command("sh", "-c", look).Output()
		require.NoError(u, err)
		served, err := u.exec("--http", "0", "--html", "run.html", "--", "sh", "-c", look).Output()
		require.NoError(u, err)
		assert.Equal(u, string(plain), string(served))
	})
}

func TestThePageIsWrittenHoweverTheCommandEnds(t *testing.T) {
	forEachUser(t, func(u user) {
		for script, want := range map[string]int{"exit 3": 3, "kill -KILL $$": -1} {
			_, status := u.outcome(u.exec("--html", "run.html", "--", "sh", "-c", "iw dev; "+script))
			assert.Equal(u, want, status)
			assert.Regexp(u, "GET_INTERFACE from iw", u.readPage().Details)
		}

		cmd := u.exec("--html", "run.html", "--", "sh", "-c", "iw reg get >/dev/null; echo ready; exec sleep 600")
		out, err := cmd.StdoutPipe()
		require.NoError(u, err)
		require.NoError(u, cmd.Start())
		_, err = out.Read(make([]byte, 1))
		require.NoError(u, err)
		require.NoError(u, cmd.Process.Signal(syscall.SIGTERM))
		require.ErrorContains(u, cmd.Wait(), "terminated")
		assert.Regexp(u, "GET_REG from iw", u.readPage().Details)
	})
}

func TestABadPageOrPortKeepsTheCommandFromStarting(t *testing.T) {
	forEachUser(t, func(u user) {
		taken, err := net.Listen("tcp", "127.0.0.1:0")
		require.NoError(u, err)
		defer taken.Close()
		busy := taken.Addr().String()
		for _, flag := range [][2]string{{"--http", busy}, {"--http", "x"}, {"--html", "no/page.html"}} {
			output, status := u.outcome(u.exec(flag[0], flag[1], "--", "echo", "started"))
			assert.Equal(u, 2, status, output)
			assert.Regexp(u, "^wifistack: "+flag[0]+": [^\n]*\n$", output)
		}
	})
}

func TestAPageThatCannotBeWrittenFailsTheRun(t *testing.T) {
	forEachUser(t, func(u user) {
		for script, want := range map[string]int{"true": 1, "exit 3": 3} {
			output, status := u.outcome(u.exec("--html", "/dev/full", "--", "sh", "-c", script))
			assert.Equal(u, want, status)
			assert.Contains(u, output, "--html: write /dev/full: no space left")
		}
	})
}

func TestALongRunsPageSaysWhatItHasDropped(t *testing.T) {
	t.Parallel()
	u := newUser(t, syscall.Getuid())
	output := u.succeed(u.exec("--html", "run.html", "--", "sh", "-c",
		"yes 'cmd wifi status' | head -n 1500 | wifistack shell >/dev/null; iw dev"))
	assert.Contains(t, output, "the page holds the last 50000 steps")
	shown := u.readPage()
	assert.Contains(t, shown.Title, "the last 50000 steps")
	require.Len(t, shown.Details, 50_000)
	assert.Regexp(t, "GET_INTERFACE from iw", shown.Details[49_000:])
}

func TestAnIdleHostapdLeavesNoTrace(t *testing.T) {
	forEachUser(t, func(u user) {
		u.write("world.yaml", twoRouters)
		s := u.shell("--world", "world.yaml", "--trace")
		s.startHostapd("", "wlan0", "")
		s.run("ip link set hwsim0 up && tcpdump -i hwsim0 -c 10 type mgt subtype beacon")
		assert.Contains(u, u.read("wifistack.log"), "REGISTER_BEACONS from hostapd")
		assert.NotContains(u, u.read("wifistack.log"), "nl80211_send_mgmt")
	}, "hostapd", "tcpdump")
}
