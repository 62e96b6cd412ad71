package main_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func trace15(t *testing.T, args ...string) string {
	t.Helper()
	return wifistack(t, append([]string{"trace", "--android", "15"}, args...)...)
}

func TestAndroid15sFirstLookHasThePathAndTheReasonsWhole(t *testing.T) {
	t.Parallel()
	out := trace15(t, "connect")
	assert.Regexp(t, `(?s) WifiManager\..* WifiServiceImpl\..* ThroughputScorer\..* WifiNetworkSelector\..* `+
		`ActiveModeWarden\..* ConcreteClientModeManager\..* ClientModeImpl\..* WifiNative\..* `+
		`SupplicantStaIfaceHal\..* ISupplicantStaIface\..* ISupplicantStaNetwork\..* IpClient\.`, out)
	assert.NotContains(t, out, "…")
	unwrapped := strings.Join(strings.Fields(out), " ")
	assert.Contains(t, unwrapped, "ClientModeImpl: L3ProvisioningState → L3ConnectedState")
	assert.NotContains(t, out, "DhcpBoundState")
	assert.Contains(t, trace15(t, "connect", "--all"), "DhcpBoundState")
}

func TestAndroid15sFrameworkSendsNoControlText(t *testing.T) {
	t.Parallel()
	protocols := func(out string) map[string]bool {
		found := map[string]bool{}
		for _, step := range jsonLines[struct{ Wire struct{ Protocol string } }](t, out) {
			found[step.Wire.Protocol] = true
		}
		return found
	}
	for _, job := range []string{"enable", "scan", "connect", "roam", "hotspot"} {
		for protocol := range protocols(trace15(t, job, "--json")) {
			assert.Contains(t, []string{"", "parcel", "netlink", "802.11", "eapol", "dhcp", "dns", "http"}, protocol,
				job)
		}
	}
}

func TestAndroid15RoamsForReasons(t *testing.T) {
	t.Parallel()
	_, why, _ := strings.Cut(trace15(t, "roam"), "phone moved from home to home-2")
	assert.Regexp(t, `(?s)startSingleScan.*not sufficient.*(scoreCandidate.*){2}wins.*startRoamToNetwork`, why)

	dark := write(t, "dark.yaml", "access_points: [{ssid: Net}]\ndevices: [{android: '15', screen: off}]\n")
	assert.Contains(t, try(t, "trace", "roam", "--world", dark).stderr, "switch the screen on")
}

func TestAndroid15StaysOnItsNetworkBesideItsHotspot(t *testing.T) {
	t.Parallel()
	assert.Contains(t, trace15(t, "hotspot"), "phone stayed on HomeNet as 10.1.0.2")
	assert.NotContains(t, wifistack(t, "trace", "hotspot"), "stayed")
	alone := trace15(t, "hotspot", "--world", write(t, "w.yaml", "access_points: []\n"))
	assert.Contains(t, alone, "phone2 joined AndroidAP")
	assert.NotContains(t, alone, "stayed")
}

func TestKillingAHALKillsItsOwnDaemon(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"IWifi", "supplicant.ISupplicant"} {
		out := trace15(t, "service", "android.hardware.wifi."+name+"/default", "--kill")
		assert.Contains(t, out, "It was told that the service has died", name)
	}
}

func TestUpOnAndroid15StoresWhatItLearntAndSparesADamagedStore(t *testing.T) {
	t.Parallel()
	dir := shortDir(t)
	store := filepath.Join(dir, "phone/data/misc/apexdata/com.android.wifi/WifiConfigStore.xml")
	w := up(t, dir, "--android", "15")
	log := w.logcat("phone")
	w.shell("cmd wifi connect-network HomeNet wpa2 correct-horse")
	log.await("L3ProvisioningState -> L3ConnectedState")
	assert.Contains(t, w.shell("wpa_cli status"), "ssid=HomeNet\n")
	w.ctl("airplane", "on").ok(t)
	assert.Equal(t, "enabled\n", w.shell("cmd connectivity airplane-mode"))
	require.Zero(t, w.stop(syscall.SIGINT))
	assert.Contains(t, read(t, store), `name="HasEverConnected" value="true"`)

	damaged := strings.Replace(read(t, store), "<NetworkList>", "<NetworkList><", 1)
	require.NoError(t, os.WriteFile(store, []byte(damaged), 0o600))
	refusal := try(t, "up", "--dir", dir, "--android", "15")
	assert.Equal(t, 2, refusal.status)
	assert.Regexp(t, `WifiConfigStore\.xml:\d+: `, refusal.stderr)
	assert.Equal(t, damaged, read(t, store))
}

func TestAStepForAndroid15FollowsTheFlag(t *testing.T) {
	t.Parallel()
	file := write(t, "w.yaml", "steps:\n  - wait: 1s\n  - airplane: on\n")
	wifistack(t, "run", "--android", "15", file)
	refusal := try(t, "run", file)
	assert.Equal(t, 1, refusal.status)
	assert.Regexp(t, `(?s)w\.yaml:3: .*use android 15`, refusal.stdout)
}
