package emulator_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/sim/air"
)

func TestWiresharkReadsAndroid15AndFindsNoFactoryAddress(t *testing.T) {
	tshark := testenv.Program(t, "tshark", "tshark")
	router := func(name string, channel dot11.Channel, x float64) worldfile.AccessPoint {
		return worldfile.AccessPoint{
			Name: name, SSID: frameworkHome.SSID, Security: dot11.WPA2, Passphrase: frameworkHome.Passphrase,
			Channel: channel, Position: &worldfile.Position{X: x},
		}
	}
	desc := worldfile.World{
		AccessPoints: []worldfile.AccessPoint{router("home", 6, 2), router("far", 11, 60)},
		Devices: []worldfile.Device{
			{Name: "guest", Position: worldfile.Position{X: 58}, Networks: []worldfile.Network{guestNetwork}},
		},
	}
	// That of the hotspot's radio differs only in the first byte.
	factory := dot11.MAC{0x00, 0x1a, 0x11, 0xfa, 0xc7, 0x01}
	var capture bytes.Buffer
	r := newFrameworkRigWith(t, desc,
		worldfile.Device{Android: worldfile.Android15, MAC: factory, Networks: []worldfile.Network{frameworkHome}},
		emulator.Options{Seed: 1, Capture: &capture, Prepare: func(w *emulator.World) error {
			w.Air().Tap(func(sent air.Transmission) {
				assert.NotContains(t, string(sent.Bytes), string(factory[1:]), "a %s at %s", sent.Kind(), sent.Time)
			})
			return nil
		}})

	r.awaitAccessPoint("home", 10*time.Second)
	require.NoError(t, r.Move("phone", worldfile.Position{X: 57}))
	r.awaitAccessPoint("far", time.Minute)
	config := wifi.APConfiguration{
		SSID:       guestNetwork.SSID,
		Security:   dot11.WPA2WPA3,
		Passphrase: guestNetwork.Passphrase,
	}
	require.NoError(t, r.StartHotspot(config, 10*time.Second))
	r.await("guest", time.Minute, func() bool { return r.Phones()[1].Status().Connected() })
	require.NoError(t, r.StopHotspot(10*time.Second))
	r.phone.SetScreen(false) // for PNO
	require.NoError(t, r.Move("phone", worldfile.Position{X: 500}))
	r.Sleep(time.Minute)
	require.NoError(t, r.SetScanAlwaysAvailable(true))
	require.NoError(t, r.Disable(10*time.Second))
	_, err := r.Scan(10 * time.Second)
	require.NoError(t, err)
	require.NoError(t, r.StopCapture())

	path := filepath.Join(t.TempDir(), "15.pcapng")
	require.NoError(t, os.WriteFile(path, capture.Bytes(), 0o600))
	dissect := func(filter string) string {
		key := `uat:80211_keys:"wpa-pwd","correct-horse:HomeNet"`
		out, err := exec.Command(tshark, "-n", "-r", path, "-o", key, "-Y", filter).Output()
		require.NoError(t, err)
		return string(out)
	}
	seen := dissect("wlan.fc.type_subtype in {0, 2, 4} || dhcp")
	for _, want := range []string{
		"Probe Request", `Association Request.*"HomeNet"`, "Reassociation Request", `Association Request.*"Share"`,
		"DHCP ACK",
	} {
		assert.Regexp(t, want, seen)
	}
	// The tap cannot see into encrypted packets.
	const has = "wlan.addr[1:5] == 1a:11:fa:c7:01 || dhcp.hw.mac_addr[1:5] == 1a:11:fa:c7:01 || " +
		"arp.src.hw_mac[1:5] == 1a:11:fa:c7:01"
	assert.Empty(t, dissect("radiotap && (_ws.malformed || _ws.expert.severity == error || "+has+")"))
	// Wireshark takes the EAPOL packet in a CONTROL_PORT_FRAME for an 802.11 frame.
	assert.Empty(t, dissect("nl80211 && _ws.malformed && !(nl80211.cmd == 129)"))
}
