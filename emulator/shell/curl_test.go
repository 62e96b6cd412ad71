package shell_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// exits runs a line, and checks its status and what it printed.
func exits(t *testing.T, w *wifitest.World, line string, want shell.Status, pattern string) {
	t.Helper()
	out, err := shell.Run(w.Phone(""), line)
	status := shell.OK
	if err != nil {
		exit, ok := errors.AsType[*shell.ExitError](err)
		require.True(t, ok, "%s: %v", line, err)
		status = exit.Status
	}
	assert.Equal(t, want, status, line)
	assert.Regexp(t, pattern, out, line)
}

func TestCurlOnEveryProfileAndUplink(t *testing.T) {
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13, worldfile.Android15} {
		w := wifitest.Boot(t, wifitest.Config{Android: android})
		exits(t, w, "curl example.com", 6, `^curl: \(6\) Could not resolve host: example.com\n$`)
		exits(t, w, "curl https://192.0.2.9", 7,
			`^curl: \(7\) Failed to connect to 192.0.2.9 port 443 after 0 ms: Couldn't`)
		w.Join("HomeNet")
		exits(t, w, "curl https://example.com", 0, `^<!DOCTYPE html>\n<title>example.com`)
		exits(t, w, "ping -c 1 example.com", 0, `^PING example.com \(([\d.]+)\) .*\n64 bytes from example.com \(`)

		w.Ctl("uplink home portal")
		exits(t, w, `curl -s -o /dev/null -w '%{http_code} %{redirect_url}\n' example.com`, 0,
			`^302 http://portal.example/login\S*\n$`)
		exits(t, w, `curl -iL -w %{num_redirects} example.com`, 0,
			`(?s)^HTTP/1.1 302 Found\n.*\n\nHTTP/1.1 200 OK\n.*Accept.*1$`)
		exits(t, w, "curl -L --max-redirs 0 example.com", 47, `Maximum \(0\) redirects followed`)
		exits(t, w, "curl -d accept=yes portal.example/login", 0, "You are signed in")
		exits(t, w, "curl -I example.com/generate_204", 0, `^HTTP/1.1 204 No Content\n`)

		w.Ctl("uplink home no-dns")
		exits(t, w, "curl -sS -w %{http_code} other.example", 6,
			`^curl: \(6\) Could not resolve host: other.example\n000$`)
		exits(t, w, "ping -c 1 other.example", 2, "unknown host other.example")
		w.Ctl("uplink home offline")
		exits(t, w, "ping -c 1 192.0.2.9", 1, `From 10.1.0.1 icmp_seq=1 Destination Net Unreachable\n(?s).* \+1 errors`)
	}
}

func TestCurlsOptions(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{})
	w.Join("HomeNet")
	for _, c := range []struct {
		line    string
		status  shell.Status
		pattern string
	}{
		{"curl -v -X PUT -H 'X-A: 1' -H Accept: -A me -d a -d b example.com/x", 0,
			`^\* Connected to example.com \([\d.]+\) port 80\n` +
				`> PUT /x HTTP/1.1\n> Host: example.com\n> User-Agent: me\n` +
				`> Connection: close\n> Content-Length: 3\n> Content-Type: .*\n> X-A: 1\n> \n< HTTP/1.1 200 OK\n`},
		{"curl -H 'Host: other.example' example.com", 0, "<title>other.example"},
		{"curl portal.example/nothing", 0, "Not Found"},
		{"curl -f portal.example/nothing", 22, `^curl: \(22\) The requested URL returned error: 404\n$`},
		{"curl -sf portal.example/nothing", 22, `^$`},
		{"curl example.com:81", 7, "Failed to connect to example.com port 81"},
		{"curl -m 0.001 example.com", 28, "Resolving timed out after 1 milliseconds"},
		{"curl ftp://example.com", 1, `Protocol "ftp" not supported`},
		{"curl http://", 3, "bad/illegal format"},
		{"curl example.com:99999", 3, "bad/illegal format"},
		{"curl", 2, "no URL specified"},
		{"curl --proxy=a:hunter2@b example.com", 2, `^curl: option --proxy: is unknown\nusage: curl`},
		{"curl -sx example.com", 2, "option -x: is unknown"},
		{"curl -o page.html example.com", 2, "has no files"},
		{"curl -d @file example.com", 2, "has no files"},
		{"curl -m soon example.com", 2, "numerical parameter"},
		{"curl -H nothing example.com", 2, "expected 'Name: value'"},
		{"curl -I -d a example.com", 2, "only select one"},
		{"curl -w %{speed} example.com", 2, "unknown --write-out variable: 'speed'"},
		{"curl -s -o /dev/null -w '\x1b[2J' example.com", 0, `^\\x1b\[2J$`},
	} {
		exits(t, w, c.line, c.status, c.pattern)
	}
}

func TestCurlShowsWhatCameBeforeAFailure(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{
		YAML: "access_points: [{ssid: x}]\ndevices: [{name: phone}, {name: server, networks: [{ssid: x}]}]",
	})
	w.Join("x")
	peer := w.Phone("server")
	w.Until("the server joins", func() bool { return peer.Status().Connected() })
	iface, err := peer.IP().Interface("wlan0")
	require.NoError(t, err)
	server := peer.Host().Spawn("httpd", 0)
	listener, err := iface.ListenTCP(server, 80)
	require.NoError(t, err)
	const ok = "HTTP/1.1 200 OK\r\n"
	for _, c := range []struct {
		response, printed string
		linger            time.Duration
		status            shell.Status
	}{
		{ok + "Content-Length: 9\r\n\r\n\x1b[2J", `^\\x1b\[2Jcurl: \(18\) .* 5 bytes remaining to read\n200 /b$`, 0,
			18},
		{ok + "Content-Length: 9\r\n\r\npart", `^partcurl: .* with 4 out of 9 bytes received\n200`, time.Minute, 28},
		{ok + "Transfer-Encoding: chunked\r\n\r\n1\r\na\r\nzz\r\n", `^acurl: \(56\) Illegal or missing hex`, 0, 56},
		{"hello\n", `^curl: \(1\) Received HTTP/0.9 when not allowed\n000`, 0, 1},
		{"HTTP/1.1 302 Found\r\nLocation: http://example.org\r\nContent-Length: 9\r\n\r\n", "emulated internet", 0, 0},
	} {
		server.Go("httpd", func() {
			conn, _ := listener.Accept(time.Minute)
			_, _ = conn.Read(make([]byte, 1000))
			_, _ = conn.Write([]byte(c.response))
			server.Sleep(c.linger)
			_ = conn.Close()
		})
		pattern := strings.Replace(c.printed, " /b", " http://"+peer.Status().IP.String()+"/b", 1)
		url := "http:/" + peer.Status().IP.String() + "/a/../b"
		exits(t, w, "curl -Lm 1 -w '%{http_code} %{url_effective}' "+url, c.status, pattern)
	}
}

func FuzzCurl(f *testing.F) {
	f.Add("-iL -H a:b -w %{http_code}%% -m 1 https://a:b@example.com:443/?q#f")
	f.Add("-d x -X PUT --max-redirs 1 [::1]")
	f.Fuzz(func(t *testing.T, line string) {
		w := wifitest.Boot(t, wifitest.Config{})
		w.Join("HomeNet")
		out, _ := shell.Run(w.Phone(""), "curl "+line)
		assert.False(t, strings.ContainsFunc(out, func(r rune) bool { return r < ' ' && r != '\n' && r != '\t' }),
			"%q", out)
	})
}

func TestAnAppAsksConnectivityManager(t *testing.T) {
	const asApp = "run-as com.example.app cmd connectivity "
	exits(t, wifitest.Boot(t, wifitest.Config{}), asApp+"status", 1, "only Android 15")

	w := wifitest.Boot(t, wifitest.Config{Android: worldfile.Android15})
	exits(t, w, asApp+"status", 0, "^Active default network: none\n$")
	exits(t, w, asApp+"status now", 2, "usage: run-as PACKAGE cmd connectivity")
	exits(t, w, asApp+"register-default-callback", 0, "is listening")
	w.Join("HomeNet")
	w.AwaitInternet(worldfile.InternetValidated)
	exits(t, w, asApp+"status", 0, `(?s)network: 100\n.*VALIDATED.*10\.1\.0\.2/16`)
	exits(t, w, "logcat -d -s NetworkCallback", 0, `(?s)onAvailable 100.*onCapabilitiesChanged 100 .*VALIDATED`)
	exits(t, w, "service list", 0, `\tconnectivity: \[android.net.IConnectivityManager\]`)
	exits(t, w, "bugreport", 0, `(?s)DUMP OF SERVICE connectivity:.*Active default network: 100`)

	w.Ctl("uplink home portal")
	w.Shell(asApp + "report-connectivity false")
	w.Play(worldfile.ExpectOutput{Command: asApp + "status", Pattern: "CAPTIVE_PORTAL"})

	w.Shell(asApp + "request-network Office wpa3 battery-staple")
	w.Sleep(wifitest.DefaultLimit / 4)
	w.Ctl("approve com.example.app")
	w.Play(worldfile.ExpectConnected{SSID: "Office"})
	w.Shell("killall com.example.app")
	w.Play(worldfile.ExpectConnected{SSID: "HomeNet"})
}
