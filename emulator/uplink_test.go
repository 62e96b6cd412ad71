package emulator_test

import (
	"errors"
	"net/http"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/internal/phonenet"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/netclient"
	"github.com/wifistack/wifistack/kernel/inet"
)

var (
	oldestAndNewest = []worldfile.Android{worldfile.Android5, worldfile.Android15}
	publicResolver  = netip.MustParseAddr("8.8.8.8")
)

// behind boots a world with one router, and joins it.
func behind(t *testing.T, android worldfile.Android, keys string) *wifitest.World {
	w := wifitest.Boot(t, wifitest.Config{Android: android, YAML: "access_points: [{name: ap, ssid: x, " + keys + "}]"})
	w.Join("x")
	return w
}

func clientOf(t *testing.T, w *wifitest.World, phone string) netclient.Client {
	client, err := phonenet.Client(w.Phone(phone), w.Phone(phone).Host().Spawn("browser", 0))
	require.NoError(t, err)
	return client
}

func fetch(t *testing.T, client netclient.Client, method, url string) (*netclient.Response, error) {
	request, err := http.NewRequest(method, url, nil)
	require.NoError(t, err)
	return client.Do(request, netclient.Options{Timeout: time.Minute})
}

func mustFetch(t *testing.T, client netclient.Client, method, url string, status int) *netclient.Response {
	t.Helper()
	response, err := fetch(t, client, method, url)
	require.NoError(t, err)
	require.Equal(t, status, response.Head.StatusCode, url)
	return response
}

func pingFrom(w *wifitest.World, phone string, to netip.Addr) error {
	_, err := w.Phone(phone).IP().Ping(to, 1, time.Second)
	return err
}

func TestAnOnlineUplinkServesAnyHost(t *testing.T) {
	for _, android := range oldestAndNewest {
		w := behind(t, android, "uplink: online")
		client := clientOf(t, w, "")
		mustFetch(t, client, "GET", "http://connectivitycheck.gstatic.com/generate_204", 204)
		mustFetch(t, client, "GET", "https://www.google.com/gen_204", 204)
		assert.Contains(t, string(mustFetch(t, client, "GET", "https://Example.org/a", 200).Body), "Example.org")
		assert.Empty(t, mustFetch(t, client, "HEAD", "http://192.0.2.7/", 200).Body)
		_, err := fetch(t, client, "GET", "http://example.org:8080/")
		require.ErrorIs(t, err, linux.ECONNREFUSED)
		_, err = client.Lookup("nothing.invalid", 0)
		require.ErrorIs(t, err, netclient.ErrNoSuchHost)

		client.DNS = []netip.Addr{publicResolver}
		addrs, err := client.Lookup("example.org", 0)
		require.NoError(t, err)
		assert.True(t, netip.MustParsePrefix("198.51.100.0/24").Contains(addrs[0]))
		echo, err := w.Phone("").IP().Ping(publicResolver, 1, time.Second)
		require.NoError(t, err)
		assert.EqualValues(t, 63, echo.TTL)
		assert.ErrorIs(t, pingFrom(w, "", netip.MustParseAddr("172.16.0.1")), linux.ENETUNREACH)
	}
}

func TestAnUplinkChangesWhileTheWorldRuns(t *testing.T) {
	w := behind(t, worldfile.Android5, "uplink: offline")
	client, router := clientOf(t, w, ""), w.Router("ap")
	_, err := client.Lookup("example.org", 0)
	require.ErrorContains(t, err, "REFUSED")
	refusal, ok := errors.AsType[*inet.UnreachableError](pingFrom(w, "", publicResolver))
	require.True(t, ok)
	assert.Equal(t, router.Gateway(), refusal.From)
	_, err = fetch(t, client, "GET", "http://192.0.2.7/")
	require.ErrorIs(t, err, linux.ENETUNREACH)
	w.ExpectTrace(
		wifitest.Step{Device: "ap", Name: "make_local_answer", Detail: "no upstream server"},
		wifitest.Step{Device: "ap", Name: "icmp_send", Detail: "Net Unreachable"},
	)

	require.NoError(t, router.SetUplink(worldfile.UplinkNoDNS))
	_, err = client.Lookup("example.org", 0)
	require.ErrorContains(t, err, "SERVFAIL")
	mustFetch(t, client, "GET", "http://192.0.2.7/", 200)

	require.NoError(t, router.SetUplink(worldfile.UplinkOnline))
	mustFetch(t, client, "GET", "http://example.org/", 200)
	require.ErrorContains(t, router.SetUplink("fast"), "use online, portal")
	assert.Equal(t, worldfile.UplinkOnline, router.Uplink())
}

func TestAPortalHoldsAPhoneBackUntilItSignsIn(t *testing.T) {
	w := behind(t, worldfile.Android5, "uplink: portal, portal_api: true, portal_session: 10m")
	client := clientOf(t, w, "")
	api := func() string { return string(mustFetch(t, client, "GET", "https://portal.example/api", 200).Body) }
	held := func(why string) {
		w.Mark()
		redirect := mustFetch(t, client, "GET", "http://example.org/a?b", 302)
		assert.Equal(t, "http://portal.example/login?url=http%3A%2F%2Fexample.org%2Fa%3Fb",
			redirect.Head.Header.Get("Location"))
		_, err := fetch(t, client, "GET", "https://example.org/")
		require.ErrorIs(t, err, linux.ECONNREFUSED)
		require.ErrorIs(t, pingFrom(w, "", publicResolver), linux.EHOSTUNREACH)
		assert.JSONEq(t, `{"captive": true, "user-portal-url": "https://portal.example/login"}`, api())
		w.ExpectTrace(
			wifitest.Step{Name: "redirect_to_splashpage", Detail: why},
			wifitest.Step{Name: "nft_reject_inet_eval", Detail: why})
	}
	held("not signed in")
	mustFetch(t, client, "GET", "http://portal.example/api", 404)
	mustFetch(t, client, "GET", "http://portal.example/login", 200)
	held("not signed in")

	mustFetch(t, client, "POST", "http://portal.example/login", 200)
	mustFetch(t, client, "GET", "https://example.org/", 200)
	require.NoError(t, pingFrom(w, "", publicResolver))
	w.Sleep(time.Minute)
	assert.Contains(t, api(), `"captive":false`)
	assert.Contains(t, api(), `"seconds-remaining":540`)
	w.Sleep(9 * time.Minute)
	held("expired")
}

func TestAPortalsPagesKeepTextAsText(t *testing.T) {
	const ssid = `<script>"&`
	w := wifitest.Boot(t, wifitest.Config{YAML: "access_points: [{name: ap, ssid: '" + ssid + "', uplink: portal}]"})
	w.Join(ssid)
	client := clientOf(t, w, "")
	page := string(mustFetch(t, client, "GET", "http://portal.example/login?url=%3Cimg+src%3Dx%3E%1b", 200).Body)
	assert.Contains(t, page, "Sign in to &lt;script&gt;&#34;&amp;")
	assert.Contains(t, page, "&lt;img src=x&gt;")
	assert.NotRegexp(t, "<script|<img|\x1b", page)
	mustFetch(t, client, "GET", "https://portal.example/api", 404)
}
