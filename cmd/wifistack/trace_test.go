package main_test

import (
	"debug/buildinfo"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type event struct {
	ID, Parent                  int
	Device, Layer, Name, Detail string
}

var requests = [][]string{
	{"scan"}, {"scan", "--android", "13"}, {"connect"}, {"connect", "Office"}, {"connect", "Attic", "--android", "13"},
	{"connect", "CoffeeShop"}, {"hotspot"}, {"battery"}, {"enable"}, {"roam"}, {"service"}, {"service", "--kill"},
	{"scan", "--android", "15"}, {"connect", "--android", "15"}, {"connect", "Office", "--android", "15"},
	{"hotspot", "--android", "15"}, {"battery", "--android", "15"}, {"enable", "--android", "15"},
	{"roam", "--android", "15"}, {"service", "--android", "15"},
	{"connect", "--security", "enterprise"}, {"connect", "--android", "15", "--uplink", "portal"},
}

func eachRequest(t *testing.T, test func(t *testing.T, args []string)) {
	t.Parallel()
	for _, request := range requests {
		t.Run(strings.Join(request, " "), func(t *testing.T) { test(t, slices.Concat([]string{"trace"}, request)) })
	}
}

func TestTraceIsOneTree(t *testing.T) {
	eachRequest(t, func(t *testing.T, args []string) {
		events := jsonLines[event](t, wifistack(t, append(args, "--json")...))
		assert.Zero(t, events[0].Parent)
		known := map[int]bool{events[0].ID: true}
		for _, e := range events[1:] {
			require.True(t, known[e.Parent], "%+v has no parent in the trace", e)
			known[e.ID] = true
		}
	})
}

// path returns the layers that lead from the first event to the app's last broadcast.
func path(t *testing.T, args ...string) string {
	t.Helper()
	var layers []string
	wanted := 0
	for _, e := range slices.Backward(jsonLines[event](t, wifistack(t, append(args, "--json")...))) {
		if e.ID == wanted || wanted == 0 && layers == nil && e.Name == "BroadcastReceiver.onReceive" {
			layers, wanted = append(layers, e.Layer), e.Parent
		}
	}
	slices.Reverse(layers)
	return strings.Join(slices.Compact(layers), " ")
}

func TestCausesLeadThroughEveryLayer(t *testing.T) {
	t.Parallel()
	assert.Regexp(t, "^manager binder service statemachine native hal supplicant nl80211 cfg80211 driver air "+
		".*driver cfg80211 nl80211 supplicant .*hal native statemachine .*service binder manager$", path(t, "trace", "scan"))
	assert.Regexp(t, "^manager binder service native binder wificond nl80211 cfg80211 driver air .*nl80211 wificond binder .*service binder manager$",
		path(t, "trace", "scan", "--android", "13"))
	assert.NotContains(t, wifistack(t, "trace", "scan", "--android", "13", "--all"), "wlan0 SCAN")
	assert.Regexp(t, "^manager .* air .*hostapd .* air .*supplicant .* air .*netd .*hal .*service binder manager$", path(t, "trace", "connect"))
	assert.Equal(t, "driver healthd binder service binder manager", path(t, "trace", "battery"))
}

func TestTerminalTraceFits(t *testing.T) {
	eachRequest(t, func(t *testing.T, args []string) {
		lines := strings.Split(wifistack(t, args...), "\n")
		for _, line := range lines {
			assert.LessOrEqual(t, utf8.RuneCountInString(line), 100, line)
			assert.NotContains(t, line, "\x1b")
		}
		if args[1] == "scan" {
			assert.Less(t, len(lines), 70)
		}
	})
}

func TestSameSeedSameBytesOnAnyNumberOfCores(t *testing.T) {
	eachRequest(t, func(t *testing.T, args []string) {
		run := func(cores, seed string) (trace, capture string) {
			file := filepath.Join(t.TempDir(), "out.pcapng")
			cmd := command(t, binary, append(args, "--json", "--pcap", file, "--seed", seed)...)
			cmd.Env = append(os.Environ(), "GOMAXPROCS="+cores)
			return finish(t, cmd).ok(t), read(t, file)
		}
		trace, capture := run("1", "7")
		traceAgain, captureAgain := run("8", "7")
		assert.True(t, trace == traceAgain, "the traces differ")
		assert.True(t, capture == captureAgain, "the captures differ")
		if args[1] == "connect" {
			_, other := run("1", "8")
			assert.True(t, capture != other, "the seed changes nothing")
		}
	})
}

func TestTheWorldFileDecidesWhatIsFound(t *testing.T) {
	t.Parallel()
	world := write(t, "w.yaml", "country: JP\naccess_points:\n  - {ssid: \"Lab\\e[2J\", channel: 13, signal: -71, security: owe}\n")
	out := wifistack(t, "trace", "scan", "--world", world, "--wire")
	assert.Regexp(t, `Lab\\x1b\[2J +02:00:00:01:00:01 +2472 +-71 +\[WPA2-OWE-CCMP\]`, out)
	assert.NotContains(t, out, "\x1b")
	assert.NotContains(t, out, "HomeNet")
	assert.Contains(t, wifistack(t, "trace", "scan", "--world", write(t, "empty.yaml", "version: 1\n")), "No networks found")
}

func TestSecretsAreMaskedUnlessAskedFor(t *testing.T) {
	t.Parallel()
	const plain, hex, hexUTF16 = "correct-horse", "636f72726563742d686f727365", "63006f007200720065006300"
	for _, flags := range [][]string{{"--json", "--wire"}, {"--all", "--wire", "--log", "debug"}} {
		r := try(t, append([]string{"trace", "connect"}, flags...)...)
		out := r.ok(t) + r.stderr
		assert.False(t, strings.Contains(out, plain) || strings.Contains(out, hex) || strings.Contains(out, hexUTF16), flags)
		assert.Contains(t, wifistack(t, append([]string{"trace", "connect", "--show-secrets"}, flags...)...), plain)
	}
}

func TestWiresharkReadsTheCapture(t *testing.T) {
	t.Parallel()
	// tshark 4.0 reads the EAPOL in control-port messages as 802.11, in Linux's own captures too.
	const malformed = "_ws.malformed && !(nl80211.cmd == 129 || nl80211.cmd == 139)"
	capture := func(args ...string) string {
		file := filepath.Join(t.TempDir(), "out.pcapng")
		wifistack(t, append([]string{"trace", "--pcap", file}, args...)...)
		return file
	}
	scan := capture("scan")
	assert.Empty(t, tshark(t, scan, "-Y", "_ws.malformed"))
	decoded := tshark(t, scan, "-V")
	for _, name := range []string{"NL80211_CMD_TRIGGER_SCAN", "NL80211_CMD_NEW_SCAN_RESULTS", "Probe Response", `"HomeNet"`} {
		assert.True(t, strings.Contains(decoded, name), name)
	}
	assert.Empty(t, tshark(t, capture("connect", "Office", "--android", "13"), "-Y", malformed))
	assert.Empty(t, tshark(t, capture("hotspot"), "-Y", malformed))

	connect := capture("connect")
	assert.Empty(t, tshark(t, connect, "-Y", "dhcp || "+malformed), "nothing is readable without the passphrase")
	types := strings.Fields(tshark(t, connect, "-o", "wlan.enable_decryption:TRUE", "-o", `uat:80211_keys:"wpa-pwd","correct-horse:HomeNet"`,
		"-Y", "dhcp", "-T", "fields", "-e", "dhcp.option.dhcp"))
	slices.Sort(types)
	assert.Equal(t, []string{"1", "2", "3", "5"}, slices.Compact(types), "DISCOVER, OFFER, REQUEST and ACK")
}

func TestBadUsageAndInputExitWith2(t *testing.T) {
	t.Parallel()
	for want, args := range map[string][]string{
		"unknown command":             {"fly"},
		"say what to trace":           {"trace"},
		"expected scan, connect":      {"trace", "sacn"},
		"unexpected argument":         {"trace", "scan", "HomeNet"},
		"expected 5.1, 13 or 15":      {"trace", "scan", "--android", "9"},
		"such as [HomeNet":            {"trace", "connect", "Nowhere"},
		syscall.ENOENT.Error():        {"trace", "scan", "--world", "absent.yaml"},
		"--pcap":                      {"trace", "scan", "--pcap", "/absent/x"},
		`w.yaml:2: `:                  {"trace", "scan", "--world", write(t, "w.yaml", "access_points:\n  - {ssid: x, chanel: 6}\n")},
		"the world has no phone":      {"trace", "scan", "--world", write(t, "w.yaml", "devices: []\n")},
		"the lower first":             {"run", "x.yaml", "--seeds", "9-1"},
		"give one file and one seed":  {"run", "x.yaml", "--seeds", "1-9", "--html", "x"},
		`did you mean "move"`:         {"ctl", "mvoe", "phone", "1,2"},
		"requires at least 1 arg":     {"run"},
		"an SSID has 1 to 32 bytes, ": {"trace", "hotspot", strings.Repeat("x", 33)},
	} {
		r := try(t, args...)
		assert.Equal(t, 2, r.status, args)
		assert.Contains(t, r.stderr, want)
		assert.Empty(t, r.stdout)
	}
}

func TestAFailedRequestStillPrintsItsTrace(t *testing.T) {
	t.Parallel()
	r := try(t, "trace", "connect", "Far", "--world", write(t, "w.yaml", "access_points: [{ssid: Far, position: [900, 0]}]\n"))
	assert.Equal(t, 1, r.status)
	assert.Contains(t, r.stdout, "SELECT_NETWORK")
	assert.Contains(t, r.stderr, "for a connection to Far")
}

func TestAClosedOutputEndsWithAClearMessage(t *testing.T) {
	t.Parallel()
	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	defer writer.Close()
	require.NoError(t, reader.Close())
	page := filepath.Join(t.TempDir(), "out.html")
	cmd := command(t, binary, "trace", "scan", "--html", page)
	cmd.Stdout = writer
	assert.Contains(t, finish(t, cmd).stderr, "the output was closed")
	assert.Contains(t, read(t, page), "</html>")
}

func TestVersionNamesTheBuild(t *testing.T) {
	t.Parallel()
	info, err := buildinfo.ReadFile(binary)
	require.NoError(t, err)
	assert.Equal(t, "wifistack version "+info.Main.Version+"\n", wifistack(t, "--version"))
}
