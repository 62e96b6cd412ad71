package importer_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/importer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/testenv"
)

// load imports data and reads back the file that results.
func load(tb testing.TB, data []byte) (worldfile.World, string) {
	tb.Helper()
	result, err := importer.Read(bytes.NewReader(data))
	require.NoError(tb, err)
	world, err := worldfile.Parse("imported.yaml", result.Format())
	require.NoError(tb, err, string(result.Format()))
	return world, strings.Join(result.Notes, "\n")
}

// listing has a line for each access point, with the flags that its elements give.
func listing(world worldfile.World) []string {
	var lines []string
	for _, ap := range world.AccessPoints {
		flags := map[dot11.Security]string{dot11.Open: "[ESS]", dot11.WPA2: "[WPA2-PSK-CCMP][ESS]"}[ap.Security]
		if advertised, ok := ap.Advertised(); ok {
			flags = frame.SupplicantFlags(frame.Capability(advertised.Capability), advertised.Elements)
		}
		lines = append(lines, fmt.Sprintf("%s %q %d %d %s %s", ap.BSSID, string(ap.SSID), ap.Frequency, ap.Signal, ap.Security, flags))
	}
	return lines
}

func zipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}

func sample(tb testing.TB, name string) []byte {
	data, err := os.ReadFile(testenv.Shared(tb, "samples/"+name))
	require.NoError(tb, err)
	return data
}

var samples = []struct {
	name    string
	country dot11.Country
	note    string
	want    []string
}{
	{"captures/wpa-Induction.pcap", "US", "fail their checksum: 13", []string{
		`00:0c:41:82:b2:55 "Coherer" 2412 0 wpa2 [WPA-PSK-CCMP+TKIP][WPA2-PSK-CCMP+TKIP][ESS]`,
	}},
	{"captures/open-radiotap.pcap", "US", "fail their checksum: 9", []string{ // tshark leaves five, of an unknown version, unchecked
		`00:1f:33:45:28:a0 "NETGEAR" 2437 -84 open [ESS]`,
	}},
	{"captures/open-ppi.pcap", "US", "", []string{
		`00:1f:33:45:28:a0 "NETGEAR" 2437 -84 open [ESS]`,
	}},
	{"captures/plain-80211-with-fcs.pcap", "US", "not recorded in dBm: 1", []string{
		`00:1b:2f:dc:fc:12 "NETGEAR" 2437 0 wpa2 [WPA-PSK-CCMP+TKIP][WPA2-PSK-CCMP+TKIP-preauth][ESS]`,
	}},
	{"captures/beacon-dfs-ft-sae.pcapng", "AU", "despite a wrong checksum", []string{
		`a2:05:d6:aa:aa:aa "jmj-jmjmj" 5660 -37 wpa2-wpa3 [WPA2-PSK+SAE+FT/SAE-CCMP][SAE-H2E][ESS]`,
	}},
	{"captures/beacon-channel13.pcap", "DE", "", []string{
		`d4:ca:6d:5d:42:5a "SSID_1" 2472 -64 open [ESS]`,
	}},
	{"iw-scan/jc-iw-scan0.txt", "US", "", []string{
		`00:19:a9:cd:c6:80 "Cisco1240" 2412 -45 open [ESS]`,
		`d0:d0:fd:69:ca:70 "Cisco1250" 2462 -70 open [ESS]`,
	}},
	{"iw-scan/jc-iw-scan2.txt", "US", "redacted addresses replaced: 1", []string{
		`02:00:00:00:3e:41 "Troubleshooting" 2412 -54 wpa2 [WPA2-PSK-CCMP][ESS]`,
	}},
	{"iw-scan/wifiscanner-iw-dev-scan-01.txt", "GB", "which was cleared: 3", []string{
		`10:22:33:44:55:66 "hello" 2457 -67 wpa2 [WPA-PSK-CCMP+TKIP][WPA2-PSK-CCMP+TKIP][WPS][ESS]`,
		`22:33:44:55:66:77 "world" 2412 -42 wpa2 [WPA2-PSK-CCMP][ESS]`,
		`32:44:55:66:77:88 "foo" 2417 -75 wpa2 [WPA2-PSK-CCMP][WPS][ESS]`,
		`44:55:66:77:88:99 "bar" 2457 -73 wpa [WPA-PSK-TKIP][ESS]`,
		`54:66:77:88:99:aa "one-more" 2417 -84 wpa2 [WPA2-PSK-CCMP][WPS][ESS]`,
		`66:77:88:99:aa:bb "hello-world-foo-bar" 2447 -89 wpa2 [WPA-PSK-CCMP+TKIP][WPA2-PSK-CCMP+TKIP][ESS]`,
	}},
	{"iw-scan/wireless-tools-iw-scan.txt", "US", "cannot join", []string{
		`14:91:82:c7:76:b9 "creamcorn" 2412 -87 wpa2 [WPA2-PSK-CCMP][ESS]`,
		`f4:0f:1b:b5:5b:4d "Wink-Visitor" 5260 -59 wpa [WPA-PSK-CCMP][ESS]`,
		`f4:0f:1b:b5:5b:4e "Flex-Visitor" 5260 -59 open [ESS]`,
		`6c:70:9f:e7:d8:b3 "QA Lab 5GHz" 5180 -77 wpa2 [WPA2-PSK-CCMP][ESS]`,
		`2c:30:33:ec:4b:24 "NETGEAR03" 2437 -68 wpa2 [WPA2-PSK-CCMP][WPS][ESS]`,
		`7c:0e:ce:b7:d7:90 "Flex-Skynet" 2412 -77 enterprise [WPA2-EAP-CCMP][ESS]`,
		`cc:46:d6:3c:91:04 "\x00" 2412 -90 open [ESS]`,
		`14:91:82:bd:15:61 "beast10" 2457 -88 wep [WEP][ESS]`,
	}},
}

func TestSamples(t *testing.T) {
	for _, test := range samples {
		t.Run(test.name, func(t *testing.T) {
			data := sample(t, test.name)
			for _, form := range [][]byte{data, zipped(data)} {
				world, notes := load(t, form)
				assert.Equal(t, test.want, listing(world))
				assert.Equal(t, test.country, world.Country)
				if test.note == "" {
					assert.Empty(t, notes)
				}
				assert.Contains(t, notes, test.note)
			}
		})
	}
}

func TestAFileWithoutNetworksSaysWhy(t *testing.T) {
	for input, want := range map[string]string{
		"":                     "the input is empty",
		"\n\r\r\n":             "the input is empty",
		"Cell 01 - Address: x": "expected a pcap or pcapng capture, or the output of",
		"$ iw dev wlan0 scan\ncommand failed: Operation not permitted (-1)": "the scan itself failed (command failed: Operation not permitted (-1))",
		resultsHeader: "run `wpa_cli scan`",
		resultsHeader + "02:00:00:00:01:00\t60480\t-30\t[ESS]\tWiGig": "WiGig on 60480 MHz",
		"access_points: []":               "a world file already",
		"PK\x03\x04":                      "zip archive",
		"GMBU\x00\x02":                    "editcap",
		"\x1f\x8b":                        "gzip header is damaged",
		"\xd4\xc3\xb2\xa1\x02":            "header is damaged",
		string(pcap(radiotapLink)):        "has no packets",
		string(pcap(1, make([]byte, 60))): "monitor mode",
		string(pcap(plainLink, frame.ACK(dot11.MAC{2}).Append(nil))): "none of the 1 802.11 frames is an intact beacon",
	} {
		_, err := importer.Read(strings.NewReader(input))
		assert.ErrorContains(t, err, want, "%q", input)
	}
	_, err := importer.Read(iotest.ErrReader(io.ErrClosedPipe))
	assert.ErrorIs(t, err, io.ErrClosedPipe)
}

func FuzzImport(f *testing.F) {
	for _, w := range wrappers() {
		f.Add(pcap(w.link, w.packet))
	}
	f.Add(pcapng(record{plainLink, withFCS(beacon(1, "a", multipleBSSID()))}, record{radiotapLink, heard(2437, -50, 0, beacon(2, "", nil))}))
	fuzzImport(f, iwScan, scanResults)
}

func fuzzImport(f *testing.F, texts ...string) {
	for _, text := range texts {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		result, err := importer.Read(bytes.NewReader(data))
		if err != nil {
			require.NotErrorAs(t, err, new(*worldfile.Error), "what is imported is always a valid world")
			return
		}
		want, err := result.World.Complete()
		require.NoError(t, err)
		got, err := worldfile.Parse("", result.Format())
		require.NoError(t, err)
		require.Equal(t, want, got)
		require.NotContains(t, strings.Join(result.Notes, ""), "\x1b")
	})
}
