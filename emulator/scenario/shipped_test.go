package scenario_test

import (
	"bytes"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/sim/trace"
)

// evidence is what a run of a shipped scenario must leave behind.
type evidence struct {
	// step and why are the name of the trace's step that gives the reason for the outcome, and part of its detail.
	step, why string
	// sign is a Wireshark filter for a packet that shows the same.
	sign string
}

var shipped = map[string]evidence{
	"internet/no-internet":      {"make_local_answer", "no upstream server", "icmp.type == 3 && icmp.code == 0"},
	"internet/dead-dns":         {"error_response", "SERVFAIL", "dns.flags.rcode == 2"},
	"internet/portal":           {"redirect_to_splashpage", "has not signed in", "http.response.code == 302"},
	"internet/portal-api":       {"send_json", `"captive":true`, "dhcp.option.type == 114"},
	"internet/prefers-internet": {"SavedNetworkNominator.nominateNetworks", "NO_INTERNET", "dns.flags.rcode == 5"},
	"internet/hotspot":          {"nf_nat_masquerade_ipv4", "becomes 10.1.0.2", "tcp.srcport >= 61000 && ip.ttl == 63"},

	"enterprise/eduroam":             {"ieee802_1x_finished", "(TTLS)", "radius.code == 2"},
	"enterprise/wpa3":                {"sme_associate", "EAP-SHA256", "wlan.rsn.akms.type == 5"},
	"enterprise/pmksa-cache":         {"pmksa_cache_to_eapol_data", "skip IEEE 802.1X", "wlan.rsn.pmkid.count == 1"},
	"enterprise/wrong-password":      {"eap_sm_Policy_getDecision", "is wrong", "radius.code == 3"},
	"enterprise/unknown-ca":          {attemptEnd, "self-signed certificate", "tls.alert_message.desc == 48"},
	"enterprise/wrong-domain":        {attemptEnd, "Domain suffix mismatch", "tls.alert_message"},
	"enterprise/expired-certificate": {attemptEnd, "certificate has expired", "tls.alert_message.desc == 45"},
	"enterprise/silent-radius":       {attemptEnd, "EAP did not end", "radius.dup"},

	"managed-roaming/fast-transition": {"wpa_ft_validate_reassoc_resp", "no handshake", "wlan.fixed.auth.alg == 2"},
	"managed-roaming/bss-transition":  {"wnm_bss_tm_connect", "to 02:00:00:01:00:02", "wlan.fc.type_subtype == 2"},
	"managed-roaming/neighbor-report": {"wpas_rrm_process_neighbor_rep", "points: 2", "wlan.nreport.bssid"},

	"misbehaving/refuses-authentication": {attemptEnd, "status 13", "wlan.fixed.status_code == 13"},
	"misbehaving/refuses-association":    {attemptEnd, "status 12", "wlan.fixed.status_code == 12"},
	"misbehaving/client-limit":           {attemptEnd, "unable to handle", "wlan.fixed.status_code == 17"},
	"misbehaving/mac-filter":             {"hostapd_check_acl", "not allowed", "wlan.fixed.status_code == 1"},
	"misbehaving/band-steering":          {"sta_track_seen_on", "seen on", "wlan.fixed.status_code == 82"},
	"misbehaving/dhcp-nak":               {"dhcp_reply", "DHCPNAK", "dhcp.option.dhcp == 6"},
	"misbehaving/exhausted-pool":         {"log_packet", "no address available", "dhcp.secs > 0"},
	"misbehaving/duplicate-address":      {"DhcpClient.hasIpAddressConflict", "is in use", "dhcp.option.dhcp == 4"},
	"misbehaving/deaf-gateway":           {"IpReachabilityMonitor.handleNeighborLost", "does not answer", unicastARP},
}

const (
	attemptEnd = "ClientModeImpl.reportConnectionAttemptEnd"
	unicastARP = "arp.opcode == 1 && wlan.da == 02:00:00:ff:00:01"
	// Wireshark takes the EAPOL packet in nl80211's CONTROL_PORT_FRAME for an 802.11 frame, on real Linux too.
	malformed = "(_ws.malformed || _ws.expert.severity == error) && !(nl80211.cmd == 129)"
)

func TestEachShippedScenarioLeavesItsEvidence(t *testing.T) {
	for _, folder := range []string{"internet", "enterprise", "managed-roaming", "misbehaving"} {
		files, err := filepath.Glob(filepath.Join(testenv.Root(t), "scenarios", folder, "*.yaml"))
		require.NoError(t, err)
		require.NotEmpty(t, files)
		for _, file := range files {
			name := folder + "/" + strings.TrimSuffix(filepath.Base(file), ".yaml")
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				require.Contains(t, shipped, name)
				checkEvidence(t, file, shipped[name])
			})
		}
	}
}

func checkEvidence(t *testing.T, file string, want evidence) {
	desc, err := worldfile.Load(file)
	require.NoError(t, err)
	reason, explained := wifitest.Step{Name: want.step, Detail: want.why}, false
	recorder := &trace.Recorder{Limit: 1, OnEvent: func(e trace.Event) {
		explained = explained || !e.Minor && reason.Matches(e)
	}}
	var capture, again bytes.Buffer
	for _, out := range []*bytes.Buffer{&capture, &again} {
		result := scenario.Run(t.Context(), desc, emulator.Options{Seed: 1, Trace: recorder, Capture: out}, io.Discard)
		require.NoError(t, result.Err)
	}
	assert.True(t, explained, "the trace has no %s", reason)
	assert.True(t, bytes.Equal(capture.Bytes(), again.Bytes()), "the capture differs between two runs")
	if testing.Short() {
		return
	}

	// One pass serves both filters, as tshark is slow to start.
	tshark := exec.Command(testenv.Program(t, "tshark", "tshark"), "-n", "-r", "-",
		"-o", `uat:80211_keys:"wpa-pwd","correct-horse"`, "-Y", "("+want.sign+") || ("+malformed+")",
		"-T", "fields", "-e", "frame.number", "-e", "_ws.malformed", "-e", "_ws.expert.severity")
	tshark.Stdin = &capture
	found, err := tshark.Output()
	require.NoError(t, err)
	assert.NotEmpty(t, found, "no packet matches %s", want.sign)
	const errorSeverity = "8388608"
	assert.NotRegexp(t, "Malformed|"+errorSeverity, string(found))
}
