package emulator_test

import (
	"bufio"
	"bytes"
	"io"
	"net/http"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator/internal/phonenet"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/sim"
)

func TestASignInAndAConnectionSurviveARoam(t *testing.T) {
	for _, android := range oldestAndNewest {
		w := wifitest.Boot(t, wifitest.Config{Android: android, YAML: `access_points: [
			{name: near, ssid: x, uplink: portal, channel: 1, position: [0, 3]},
			{name: far, ssid: x, uplink: portal, channel: 11, position: [70, 3]}]`})
		w.Join("x")
		phone, client := w.Phone(""), clientOf(t, w, "")
		require.NoError(t, phone.SignIn())
		conn, err := client.Interface.DialTCP(client.Process, netip.MustParseAddrPort("192.0.2.1:80"))
		require.NoError(t, err)
		reader := bufio.NewReader(conn)
		ask := func() {
			_, err := io.WriteString(conn, "GET /gen_204 HTTP/1.1\r\nHost: a\r\n\r\n")
			require.NoError(t, err)
			response, err := http.ReadResponse(reader, nil)
			require.NoError(t, err)
			require.Equal(t, http.StatusNoContent, response.StatusCode)
		}
		require.NoError(t, w.Move("phone", worldfile.Position{X: 55}))
		for phone.Status().AccessPoint != "far" {
			require.Less(t, w.Now(), 5*time.Minute, "no roam")
			ask()
			w.Sleep(time.Second)
		}
		require.NoError(t, w.Router("near").SetPower(false))
		ask()
		mustFetch(t, client, "GET", "https://example.org/", 200)
	}
}

// sharing boots a phone that may join home, and a guest that joins whatever hotspot it offers.
func sharing(t *testing.T, android worldfile.Android, uplink string) *wifitest.World {
	return wifitest.Boot(t, wifitest.Config{YAML: `
access_points: [{name: home, ssid: x, uplink: ` + uplink + `}]
devices:
  - {name: phone, android: "` + string(android) + `"}
  - {name: guest, position: [1, 0], networks: [{ssid: Share}]}`})
}

func TestAHotspotPassesOnItsPhonesUplink(t *testing.T) {
	w := sharing(t, worldfile.Android15, "portal")
	require.NoError(t, w.Wifi().StartHotspot(wifi.APConfiguration{SSID: "Share"}, time.Minute))
	w.Until("the guest joins", func() bool { return w.Phone("guest").Status().Connected() })
	guest := clientOf(t, w, "guest")
	cutOff := func() {
		require.ErrorIs(t, pingFrom(w, "guest", publicResolver), linux.ENETUNREACH)
		_, err := guest.Lookup("example.org", 0)
		require.ErrorContains(t, err, "REFUSED")
	}
	cutOff()

	w.Join("x")
	mustFetch(t, guest, "GET", "http://example.org/", 302)
	require.NoError(t, w.Phone("guest").SignIn())
	mustFetch(t, guest, "GET", "https://example.org/", 200)
	require.NoError(t, pingFrom(w, "guest", publicResolver))
	mustFetch(t, clientOf(t, w, "phone"), "GET", "https://example.org/", 200) // the portal sees one client
	w.ExpectTrace(wifitest.Step{Device: "phone", Name: "nf_nat_masquerade_ipv4"})

	require.NoError(t, w.Router("home").SetPower(false))
	w.Sleep(time.Minute)
	cutOff()
	require.NoError(t, w.Router("home").SetPower(true))
	w.Join("x")
	mustFetch(t, guest, "GET", "https://example.org/", 200)
}

func TestSomeHotspotsLeadNowhere(t *testing.T) {
	w := sharing(t, worldfile.Android15, "online")
	w.Join("x")
	hotspot, err := w.Wifi().StartLocalOnlyHotspot(time.Minute)
	require.NoError(t, err)
	_, err = w.Phone("guest").Wifi().Join(wifi.Configuration{
		SSID: hotspot.Config.SSID, Security: hotspot.Config.Security, Passphrase: hotspot.Config.Passphrase,
	}, time.Minute)
	require.NoError(t, err)
	require.NoError(t, pingFrom(w, "phone", publicResolver))
	require.ErrorIs(t, pingFrom(w, "guest", publicResolver), linux.ENETUNREACH)

	w = sharing(t, worldfile.Android5, "online")
	w.Join("x")
	require.NoError(t, w.Wifi().StartHotspot(wifi.APConfiguration{SSID: "Share"}, time.Minute))
	w.Until("the guest joins", func() bool { return w.Phone("guest").Status().Connected() })
	_, err = clientOf(t, w, "guest").Lookup("example.org", 0)
	require.ErrorContains(t, err, "REFUSED")
	_, err = phonenet.Client(w.Phone("phone"), w.Phone("phone").Host().Kernel())
	require.ErrorContains(t, err, "not connected")
}

func TestTheInternetIsMadeOnlyWhenItIsUsed(t *testing.T) {
	w := behind(t, worldfile.Android5, "uplink: online")
	require.NoError(t, pingFrom(w, "", w.Router("ap").Gateway()))
	assert.Nil(t, w.Router("ap").Interfaces().ByName("wan0"))
	assert.NotContains(t, w.Phone("").Host().Scheduler().Waiting(), "internet")
	require.NoError(t, pingFrom(w, "", publicResolver))
	assert.Contains(t, w.Phone("").Host().Scheduler().Waiting(), "internet")
}

func TestWiresharkReadsTheUplinkAndItRepeats(t *testing.T) {
	record := func() []byte {
		var capture bytes.Buffer
		w := wifitest.Boot(t, wifitest.Config{
			Android: worldfile.Android15, Capture: &capture,
			YAML: "access_points: [{ssid: x, uplink: portal, portal_api: true}]\n" +
				"devices: [{detect_conflicts: true, android: '15'}]",
			Faults: []worldfile.Fault{worldfile.DuplicateAddress{Rule: worldfile.Rule{Times: 1}}},
		})
		w.Join("x")
		w.Sleep(time.Second)
		require.Error(t, pingFrom(w, "", publicResolver))
		require.NoError(t, w.Phone("").SignIn())
		mustFetch(t, clientOf(t, w, ""), "GET", "https://example.org/", 200)
		w.Sleep(time.Second)
		require.NoError(t, w.StopCapture())
		return capture.Bytes()
	}
	capture := record()
	assert.True(t, bytes.Equal(capture, record()), "the same seed must give the same bytes")

	path := filepath.Join(t.TempDir(), "uplink.pcapng")
	require.NoError(t, os.WriteFile(path, capture, 0o600))
	dissect := func(filter string) string {
		out, err := exec.Command(testenv.Program(t, "tshark", "tshark"), "-n", "-r", path, "-Y",
			"radiotap && ("+filter+")",
			"-o", "tcp.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE", "-o", "ip.check_checksum:TRUE").Output()
		require.NoError(t, err)
		return string(out)
	}
	seen := dissect("ip || arp")
	for _, want := range []string{
		"ARP Probe", "DHCP Decline", "query response .* A portal.example A 203.0.113.1", "GET /generate_204",
		"204 No Content",
		"TLSv1.3 .*Server Hello", "administratively filtered",
	} {
		assert.Regexp(t, want, seen)
	}
	assert.Empty(t, dissect("_ws.malformed || _ws.expert.severity == error || tcp.analysis.retransmission"))
}

// joining boots a phone that looks for the one network while a fault is in force.
func joining(t *testing.T, android worldfile.Android, device string, fault worldfile.Fault) *wifitest.World {
	return wifitest.Boot(t, wifitest.Config{Faults: []worldfile.Fault{fault}, Limit: 10 * time.Minute, YAML: `
access_points: [{name: ap, ssid: x}]
devices: [{networks: [{ssid: x}], android: "` + string(android) + `", ` + device + `}]`})
}

func awaitLease(w *wifitest.World) netip.Addr {
	w.Until("a lease", func() bool { return w.Phone("").Status().Connected() })
	return w.Phone("").Status().IP
}

func TestRefusalsAreRetriedWithoutSpinning(t *testing.T) {
	for _, android := range oldestAndNewest {
		w := joining(t, android, "", worldfile.RefuseDHCP{Rule: worldfile.Rule{For: 10 * time.Second}})
		awaitLease(w)
		refusals := w.Count(wifitest.Step{Name: "dhcp_reply", Detail: "DHCPNAK address not available"})
		assert.True(t, refusals >= 2 && refusals <= 12, "%s: %d refusals", android, refusals)

		w = joining(t, android, "", worldfile.ExhaustDHCP{Rule: worldfile.Rule{Times: 2}})
		awaitLease(w)
		assert.Equal(t, 2, w.Count(wifitest.Step{Name: "log_packet", Detail: "no address available"}))
	}
}

func TestASmallPoolRunsOut(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{YAML: `
access_points: [{ssid: x, pool: 2}]
devices: [{name: a, networks: [{ssid: x}]}, {name: b, networks: [{ssid: x}]}, {name: c, networks: [{ssid: x}]}]`})
	w.Sleep(20 * time.Second)
	var addrs []string
	for _, phone := range w.Status().Phones {
		addrs = append(addrs, phone.IP.String())
	}
	assert.ElementsMatch(t, []string{"10.1.0.2", "10.1.0.3", netip.Addr{}.String()}, addrs)
}

func TestAPoolsLimitGoesWithItsRouter(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{YAML: `
access_points: [{name: small, ssid: x, pool: 1}, {ssid: x}]
devices: [{name: a, networks: [{ssid: x}]}, {name: b, networks: [{ssid: x}]}]`})
	w.Sleep(20 * time.Second)
	served := func() bool { return w.Status().Phones[0].IP.IsValid() && w.Status().Phones[1].IP.IsValid() }
	require.False(t, served())
	w.Ctl("remove small")
	w.Until("both have an address", served)
}

func TestADuplicateAddressIsDeclinedOnlyByAPhoneThatLooks(t *testing.T) {
	once := worldfile.DuplicateAddress{Rule: worldfile.Rule{Times: 1}}
	for _, android := range oldestAndNewest {
		w := joining(t, android, "", once)
		assert.Equal(t, "10.1.0.2", awaitLease(w).String())
		_ = pingFrom(w, "", publicResolver) // the other host hears the ARP for the gateway, and objects
		require.ErrorIs(t, pingFrom(w, "", w.Router("ap").Gateway()), sim.ErrTimeout)
		w.ExpectTrace(wifitest.Step{Name: "arp_send", Detail: "10.1.0.2 is at"})
		w.Sleep(time.Minute)
		w.Until("the other host has left", func() bool { return pingFrom(w, "", publicResolver) == nil })
	}

	w := joining(t, worldfile.Android15, "detect_conflicts: true", once)
	assert.Equal(t, "10.1.0.3", awaitLease(w).String())
	require.NoError(t, pingFrom(w, "", publicResolver))
	w.ExpectTrace(wifitest.Step{Name: "DhcpClient.sendDeclinePacket"},
		wifitest.Step{Name: "log_packet", Detail: "set aside"})

	w = joining(t, worldfile.Android15, "detect_conflicts: true", worldfile.DuplicateAddress{})
	assert.Equal(t, "10.1.0.4", awaitLease(w).String(), "the third is taken whoever has it")
}

func TestAGatewayThatStopsAnsweringARP(t *testing.T) {
	for _, android := range oldestAndNewest {
		w := behind(t, android, "uplink: online")
		require.NoError(t, pingFrom(w, "", publicResolver))
		w.Inject(worldfile.SilenceARP{})
		for pingFrom(w, "", publicResolver) == nil {
			require.Less(t, w.Now(), time.Minute)
			w.Sleep(time.Second)
		}
		w.ExpectTrace(wifitest.Step{Name: "arp_ignore"}, wifitest.Step{Device: "phone", Name: "neigh_invalidate"})
		if android == worldfile.Android15 {
			w.ExpectTrace(wifitest.Step{Name: "IpReachabilityMonitor.handleNeighborLost"})
			continue
		}
		assert.True(t, w.Phone("").Status().Connected(), "5.1 does not watch its gateway")
		w.Inject(worldfile.ClearFaults{})
		w.Until("the gateway answers", func() bool { return pingFrom(w, "", publicResolver) == nil })
	}
}
