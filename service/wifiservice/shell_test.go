package wifiservice_test

import (
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/warden"
)

func (w world) cmd(line string) string {
	w.t.Helper()
	return w.Shell("cmd wifi " + line)
}

func (w world) shellFails(line string) string {
	w.t.Helper()
	out, err := shell.Run(w.phone, "cmd wifi "+line)
	assert.Error(w.t, err, line)
	return out
}

// service is the Binder object itself, as uid sees it. The emulator's shell would clean what it prints.
func (w world) service(uid sim.UID) wifi.Proxy {
	ctx := app.New(w.phone.Host().Spawn("cmd", uid), w.phone.Binder())
	return wifi.Proxy{Binder: must(ctx.Service(wifi.ServiceName))}
}

func TestShellManagesNetworks(t *testing.T) {
	w := boot(t)
	assert.Equal(t, "No networks\n", w.cmd("list-networks"))
	assert.Equal(t, "Connection initiated \n", w.cmd("connect-network HomeNet wpa2 correct-horse -r none"))
	w.awaitOn("HomeNet")
	assert.Equal(t, "Save successful\n", w.cmd("add-network 436166c3a9 open -x -m -d -h -p -b 02:00:00:00:00:09"))
	assert.Equal(t, `Network Id      SSID                         Security type
0            HomeNet                          wpa2-psk
0            HomeNet                          wpa3-sae^
1            Café                             open
1            Café                             owe^
`, w.cmd("list-networks"))
	cafe := must(w.user.ConfiguredNetworks())[1]
	assert.True(t, cafe.Metered && cafe.NoAutoJoin && cafe.Hidden && cafe.Private && cafe.BSSID[5] == 9)
	assert.Regexp(t, `^Wifi is enabled
Wifi scanning is only available when wifi is enabled
==== ClientModeManager instance: ConcreteClientModeManager\{id=\d+ iface=wlan0 role=ROLE_CLIENT_PRIMARY\} ====
Wifi is connected to "HomeNet"
WifiInfo: SSID: "HomeNet", BSSID: 02:00:00:01:00:01, MAC: 02:00:00:02:00:01, IP: /10\.1\.\S+, Security type: 2, .*
successfulTxPackets: \d+
successfulTxPacketsPerSecond: \d+\.\d+
`, w.cmd("status"))
	assert.Empty(t, w.cmd("start-scan"))
	w.Sleep(10 * time.Second)
	assert.Regexp(t, `02:00:00:01:00:02 +5180 .* Office .*SAE`, w.cmd("list-scan-results"))
	assert.Equal(t, "Forget successful\n", w.cmd("forget-network 0"))
	w.awaitOn("")
	assert.Contains(t, w.cmd("status"), "Wifi is not connected\n")
	assert.Contains(t, w.shellFails("forget-network 0"), "Forget failed\n")

	w.cmd("set-scan-always-available enabled")
	w.cmd("set-wifi-enabled disabled")
	w.Sleep(time.Second)
	assert.Equal(t, "Wifi is disabled\nWifi scanning is always available\n", w.cmd("status"))
	assert.Contains(t, w.shellFails("connect-network CoffeeShop open"), "Connection failed\n")
}

func TestShellForcesTheCountryAndTheRadiosModes(t *testing.T) {
	w := boot(t)
	w.cmd("force-country-code enabled jp")
	w.cmd("force-country-code enabled DE")
	assert.Equal(t, "Wifi Country Code = DE\n", w.cmd("get-country-code"))
	w.cmd("force-country-code disabled")
	assert.Equal(t, "Wifi Country Code = US\n", w.cmd("get-country-code"))
	w.ok(w.user.SetCountryCode("FR"))
	w.cmd("force-country-code disabled")
	assert.Equal(t, "Wifi Country Code = FR\n", w.cmd("get-country-code"))

	w.Join("HomeNet")
	for _, verb := range []string{"force-hi-perf-mode", "force-low-latency-mode"} {
		w.cmd(verb + " enabled")
		assert.False(t, w.dozes(), verb)
		w.cmd(verb + " disabled")
		assert.True(t, w.dozes(), verb)
	}
	w.cmd("trigger-recovery")
	w.awaitOn("")
	w.awaitOn("HomeNet")
}

type pollCounter struct {
	warden.Native
	polls int
}

func (c *pollCounter) SignalPoll(iface wifinative.Iface) (wifinative.Link, error) {
	c.polls++
	return c.Native.SignalPoll(iface)
}

func TestShellShowsThePollIntervalThatIsKept(t *testing.T) {
	var counter pollCounter
	var config wifitest.Config
	config.Layers.Android15.Native = func(ipc *binder.Process, loop *sim.Loop, below wifinative.Config) warden.Native {
		counter.Native = wifinative.New(ipc, loop, below)
		return &counter
	}
	w := bootWith(t, config)
	assert.Equal(t, "Current interval between RSSI polls (milliseconds) = 3000\n",
		w.cmd("get-poll-rssi-interval-msecs"))
	w.Join("HomeNet")
	w.Sleep(time.Second)
	counter.polls = 0
	w.Sleep(30 * time.Second)
	assert.Equal(t, 10, counter.polls)
}

func TestShellFlushesMasterKeys(t *testing.T) {
	w := boot(t)
	rejoin := func() (commits int) {
		w.Mark()
		w.ok(w.user.Disconnect())
		w.awaitOn("")
		w.awaitOn("Office")
		for _, event := range w.Trace() {
			if strings.Contains(strings.ToLower(event.Name+event.Detail), "commit") {
				commits++
			}
		}
		return commits
	}
	w.Join("Office")
	assert.Zero(t, rejoin())
	assert.Empty(t, w.cmd("pmksa-flush 0"))
	assert.Positive(t, rejoin())
	assert.Equal(t, "No Wifi config corresponding to networkId: 4\n", w.shellFails("pmksa-flush 4"))
}

func TestShellRunsBothHotspots(t *testing.T) {
	w := boot(t)
	assert.Equal(t, "wifi_softap_wpa3_sae_supported\n", w.cmd("get-softap-supported-features"))
	assert.Contains(t, w.shellFails("start-softap Picnic open -f 2472"), " SAP failed to start\n")
	assert.Regexp(t, `(?s) SAP is enabled successfully\n.*frequency= 5180`,
		w.cmd("start-softap Picnic wpa3 kite -w 80 -f 5180"))
	assert.EqualValues(t, "Picnic", w.onAir())
	assert.Contains(t, w.shellFails("start-softap Other open"), "already on")
	assert.Contains(t, w.shellFails("start-lohs Other open"), "already on")
	assert.Equal(t, "Soft AP stopped successfully\n", w.cmd("stop-softap"))
	assert.Equal(t, "Lohs onFailed: 1\n", strings.SplitAfter(w.shellFails("start-lohs Local open -f 2472"), "\n")[0])
	assert.Equal(t, "Lohs onStarted, config = \"Local\" wpa2\n", w.cmd("start-lohs Local wpa2 paper-kite-42 -b 5"))
	assert.EqualValues(t, "Local", w.onAir())
	assert.Equal(t, "Lohs stopped successfully\n", w.cmd("stop-lohs"))
	assert.Empty(t, w.onAir())
}

func TestShellSuggests(t *testing.T) {
	w := boot(t)
	w.ok(w.app().AddNetworkSuggestions(suggestedHome))
	assert.Equal(t, "No suggestions on this device\n", w.cmd("list-suggestions"))
	assert.Empty(t, w.cmd("add-suggestion CoffeeShop open -u"))
	w.awaitOn("CoffeeShop")
	assert.Contains(t, w.cmd("status"), "Trusted: false, Ephemeral: true, Requesting package name: com.android.shell")
	const header, apps, shells = "SSID                         Security type(s)\n",
		"HomeNet                          wpa2-psk/wpa3-sae^\n", "CoffeeShop                       open/owe^\n"
	assert.Equal(t, header+shells, w.cmd("list-suggestions"))
	assert.Equal(t, header+apps, w.cmd("list-suggestions-from-app "+appName))
	assert.Equal(t, header+apps+shells, w.cmd("list-all-suggestions"))
	assert.Equal(t, "No matching suggestion to remove\n", w.shellFails("remove-suggestion HomeNet"))
	w.cmd("remove-suggestion CoffeeShop")
	w.cmd("remove-all-suggestions")
	w.staysOff()
	assert.Equal(t, "no\n", w.cmd("network-suggestions-has-user-approved "+appName))
	w.cmd("network-suggestions-set-user-approved " + appName + " yes")
	assert.Equal(t, "yes\n", w.cmd("network-suggestions-has-user-approved "+appName))
	w.awaitOn("HomeNet")
}

func TestShellRequests(t *testing.T) {
	w := boot(t)
	assert.Equal(t, "No active requests\n", w.cmd("list-requests"))
	assert.Contains(t, w.cmd("add-request -g Coffee.* open"), "Adding request: ")
	assert.Equal(t, "android", must(w.user.AwaitNetworkRequest(limit)).Package)
	w.cmd("network-requests-set-user-approved android yes")
	assert.Equal(t, "yes\n", w.cmd("network-requests-has-user-approved android"))
	w.cmd("add-request HomeNet wpa2 correct-horse")
	w.awaitOn("HomeNet")
	assert.Regexp(t, `^SSID +NetworkRequest\nHomeNet .*\n$`, w.cmd("list-requests"))
	assert.Equal(t, "No matching request to remove\n", w.shellFails("remove-request Office"))
	assert.Contains(t, w.cmd("remove-request HomeNet"), "Removing request: ")
	w.awaitOn("")
	w.cmd("add-request -n CoffeeShop open")
	w.awaitOn("CoffeeShop")
	w.cmd("remove-all-requests")
	w.awaitOn("")
	assert.Equal(t, "No active requests\n", w.shellFails("remove-all-requests"))
}

func TestShellResetsTheSettings(t *testing.T) {
	w := boot(t)
	m, refused := w.app(), w.install("com.example.refused", ordinary...)
	w.Join("HomeNet")
	w.ok(w.user.StartSoftAP(picnic, limit))
	w.ok(m.AddNetworkSuggestions(suggestedHome))
	w.ok(w.user.SetSuggestionApproval(appName, true))
	w.ok(w.user.SetSuggestionApproval("com.example.refused", false))
	request := w.request(m, wantsOffice)
	must(request.awaitAvailable(limit))

	assert.Empty(t, w.cmd("settings-reset"))
	w.ok(request.AwaitLost(limit))
	assert.Empty(t, w.onAir())
	w.staysOff()
	w.reboot()
	assert.Empty(t, must(w.user.ConfiguredNetworks()))
	assert.Equal(t, wifi.ApprovalUnknown, must(m.SuggestionApproval()))
	assert.Equal(t, wifi.RejectedByUser, must(refused.SuggestionApproval()))
	assert.Contains(t, must(w.user.SoftAPConfiguration()).SSID, "AndroidAP_")
	must(ask(m, wantsOffice))
	assert.NotNil(t, must(w.user.PendingNetworkRequest()))
}

func TestShellRefusesBadArgumentsAndChangesNothing(t *testing.T) {
	w := boot(t)
	long := strings.Repeat("x", 33)
	for _, line := range []string{
		"status now", "set-wifi-enabled", "set-wifi-enabled off", "set-scan-always-available 1", "force-hi-perf-mode",
		"force-country-code enabled", "force-country-code enabled USA", "force-country-code disabled US",
		"connect-network", "connect-network A", "connect-network A wpa4", "connect-network A wpa2",
		"connect-network A wpa2 short", "connect-network '' open", "connect-network " + long + " open",
		"add-network A open -z", "add-network A open -b 1", "add-network A open -r", "add-network xyz open -x",
		"forget-network", "forget-network one", "forget-network 4294967296", "pmksa-flush", "pmksa-flush x",
		"start-softap A wpa2 short", "start-softap A open -b 7", "start-softap A open -f",
		"start-lohs " + long + " open", "start-softap A open -w 30", "start-softap A open -w",
		"set-pno-scan", "set-wifi-watchdog on",
		"add-suggestion A wpa2 short", "add-suggestion A open -z", "remove-suggestion", "list-suggestions-from-app",
		"network-suggestions-set-user-approved nobody yes", "network-suggestions-set-user-approved android maybe",
		"add-request A wpa2 short", "add-request -g A open", "add-request A open -b", "remove-request",
		"network-requests-has-user-approved", "network-requests-remove-user-approved-access-points",
		"set-network-selection-config enabled", "set-network-selection-config enabled enabled -a 3",
		"set-network-selection-config enabled enabled -a", "set-network-selection-config enabled enabled -b 1",
		"settings-reset all",
	} {
		verb := strings.Fields(line)[0]
		assert.Regexp(t, "^Invalid args for "+verb+": .+\nusage: cmd wifi "+verb, w.shellFails(line))
	}
	for _, line := range []string{
		"connect-network A dpp", "start-softap A open -b bridged",
		"start-softap A wep 12345", "start-softap A wpa2 paper-kite-42 -b 6", "add-suggestion A open -o",
		"add-suggestion A wep 12345", "add-request -s A open",
	} {
		assert.NotEmpty(t, w.shellFails(line))
	}
	assert.Equal(t, "Unknown command: set-passpoint-enabled\n", w.shellFails("set-passpoint-enabled enabled"))
	assert.Equal(t, "No networks\nNo suggestions on this device\nNo active requests\nWifi Country Code = US\n",
		w.cmd("list-networks")+w.cmd("list-all-suggestions")+w.cmd("list-requests")+w.cmd("get-country-code"))
	assert.Empty(t, w.onAir())
}

func TestOnlyRootHasEveryVerbAndAnAppHasNone(t *testing.T) {
	w := boot(t)
	var verbs []string
	adb := w.service(permission.ShellUID)
	for line := range strings.Lines(must(adb.ShellCommand(nil)).Stdout) {
		if strings.HasPrefix(line, "  ") && line[2] != ' ' {
			verbs = append(verbs, strings.Fields(line)[0])
		}
	}
	assert.ElementsMatch(t, strings.Fields(`add-suggestion forget-network connect-network add-network get-country-code
		help list-scan-results list-networks list-suggestions remove-suggestion remove-all-suggestions status start-scan
		set-scan-always-available set-wifi-enabled set-network-selection-config get-softap-supported-features`), verbs)
	assert.Contains(t, must(adb.ShellCommand([]string{"status"})).Stdout, "==== Primary ClientModeManager instance")
	assert.ErrorIs(t, failure(adb.ShellCommand([]string{"settings-reset"})), binder.SecurityException)
	stranger := w.service(w.app().Context().Process().UID())
	assert.ErrorIs(t, failure(stranger.ShellCommand([]string{"status"})), binder.SecurityException)
}

func TestNothingPrintedHasASecretOrAControlCharacter(t *testing.T) {
	const evil, secret = "a\x1b[2J\nb\xff", "secret-passphrase"
	w := bootWith(t, wifitest.Config{World: &worldfile.World{AccessPoints: []worldfile.AccessPoint{
		{Name: "evil", SSID: evil, Security: home.Security, Passphrase: secret},
	}}})
	root := w.service(permission.RootUID)
	var printed strings.Builder
	for _, line := range []string{
		"connect-network @ wpa2 " + secret, "status", "list-networks", "start-scan", "list-scan-results",
		"start-lohs @ wpa2 " + secret, "start-softap @ wpa2 " + secret, "add-suggestion @ wpa2 " + secret,
		"list-suggestions", "network-requests-set-user-approved android yes", "add-request @ wpa2 " + secret,
		"list-requests", "status",
	} {
		result := must(root.ShellCommand(strings.Split(strings.ReplaceAll(line, "@", evil), " ")))
		require.Zero(t, result.Status, "%s: %s", line, result.Stderr)
		printed.WriteString(result.Stdout)
		w.Sleep(10 * time.Second)
	}
	for _, line := range []string{
		"@", "status @", "connect-network A @", "add-network A open @", "add-network A open -b @",
		"force-country-code enabled @", "network-suggestions-set-user-approved @ yes", "add-suggestion @ wpa2 short",
		"start-softap A open -b @",
		"add-suggestion A open -b @", "set-network-selection-config enabled enabled -a @", "add-request -g @ open",
	} {
		result := must(root.ShellCommand(strings.Split(strings.ReplaceAll(line, "@", evil), " ")))
		assert.NotZero(t, result.Status, line)
		printed.WriteString(result.Stderr)
	}
	dump := w.Shell("dumpsys wifi")
	for _, part := range strings.Fields(`WifiActiveModeWarden SoftApManager WifiLockManager WifiConfigManager
		WifiConnectivityManager WifiNetworkSuggestionsManager WifiNetworkFactory`) {
		assert.Contains(t, dump, "Dump of "+part)
	}
	for line := range strings.Lines(printed.String() + dump + w.Shell("logcat -d")) {
		for _, forbidden := range []string{"\x1b", "\xff", "[2J\n", secret, hex.EncodeToString([]byte(secret))} {
			assert.NotContains(t, line, forbidden)
		}
	}
}

func TestAnAppMayNotDump(t *testing.T) {
	w := boot(t)
	service := must(w.app().Context().Service(wifi.ServiceName))
	assert.Regexp(t, `^Permission Denial: [^\n]*\n$`, must(binder.Dump(service)))
}
