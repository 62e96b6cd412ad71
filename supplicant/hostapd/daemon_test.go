package hostapd_test

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/hostapd"
	"github.com/wifistack/wifistack/supplicant/hostapd/hostapdtest"
)

func TestBeaconsAdvertiseTheSecurity(t *testing.T) {
	for security, want := range map[dot11.Security]string{
		dot11.Open:     "[ESS]",
		dot11.WPA2:     "[WPA2-PSK-CCMP][ESS]",
		dot11.WPA3:     "[WPA2-SAE-CCMP][SAE-H2E][ESS]",
		dot11.WPA2WPA3: "[WPA2-PSK+SAE-CCMP][SAE-H2E][ESS]",
		dot11.OWE:      "[WPA2-OWE-CCMP][ESS]",
	} {
		beacon := newRouter(t, network(security, func(c *hostapd.Config) { c.PWE = hostapd.BothPWE })).beacon()
		assert.Equal(t, want, frame.SupplicantFlags(beacon.Capability, beacon.Elements))
	}
}

func TestBeaconAnnouncesCountryAndNeighbors(t *testing.T) {
	six := hostapd.Neighbor{SSID: "Lab", BSSID: dot11.MAC{2, 6}, Freq: 6135}
	es := newRouter(t, network(dot11.Open, func(c *hostapd.Config) {
		c.Freq, c.Country, c.AnnounceCountry, c.Colocated, c.VendorElements = 5180, "DE", true, []hostapd.Neighbor{six}, []byte{221, 4, 0, 17, 34, 1}
	})).beacon().Elements
	assert.Equal(t, []byte("DE \x24\x05\x14\x95\x01\x14\x00"), es.Get(frame.IDCountry).Data())
	assert.Equal(t, []frame.Neighbor{{Freq: 6135, BSSID: six.BSSID, ShortSSID: frame.ShortSSID("Lab"), SameSSID: true, Colocated: true}}, es.Neighbors())
	assert.Equal(t, frame.Elements{221, 4, 0, 17, 34, 1}, es[len(es)-6:])
}

func TestProbes(t *testing.T) {
	for hiding, inBeacon := range map[hostapd.Hiding]dot11.SSID{hostapd.Visible: "Lab", hostapd.HiddenEmpty: "", hostapd.HiddenZeros: "\x00\x00\x00"} {
		c := newRouter(t, network(dot11.Open, func(c *hostapd.Config) { c.Hidden = hiding })).newClient(0)
		ssid, _ := c.beacon().Elements.SSID()
		assert.Equal(t, inBeacon, ssid)
		answered := func(ssid dot11.SSID, channel dot11.Channel) bool {
			header := frame.Management(frame.KindProbeRequest, dot11.Broadcast(), c.Addr, dot11.Broadcast())
			if c.SendFrame(frame.Elements(header.Append(nil)).WithSSID(ssid).WithDSParams(channel)); len(c.Frames) == 0 {
				return false
			}
			named, _ := frame.Elements(c.next(frame.KindProbeResponse)[frame.BeaconFixedLen:]).SSID()
			return assert.EqualValues(t, "Lab", named)
		}
		assert.Equal(t, hiding == hostapd.Visible, answered("", 6))
		assert.True(t, answered("Lab", 6))
		assert.False(t, answered("Lab", 7))
		assert.False(t, answered("Other", 6))
	}
}

func TestStartupFailures(t *testing.T) {
	for want, change := range map[string]func(*hostapd.Config){
		"channel 36 (5180 MHz) not allowed for AP mode, flags: NO-IR":    func(c *hostapd.Config) { c.Freq = 5180 },
		"channel 52 (5260 MHz) not allowed for AP mode, flags: RADAR":    func(c *hostapd.Config) { c.Freq, c.Country = 5260, "US" },
		"channel 14 (2484 MHz) not allowed for AP mode, flags: DISABLED": func(c *hostapd.Config) { c.Freq = 2484 },
		"6 GHz allows only SAE, OWE and 802.1X":                          func(c *hostapd.Config) { c.Freq = 6135 },
		"wlan7 an access point: no such device":                          func(c *hostapd.Config) { c.Interface = "wlan7" },
		"WPA-PSK is enabled, but no passphrase":                          func(c *hostapd.Config) { c.Passphrase = "" },
	} {
		r := launch(t, simtest.NewHost(t), network(dot11.WPA2, change))
		assert.ErrorContains(t, r.Wait(), want)
		assert.True(t, r.proc.WaitExit(time.Second))
		assert.Nil(t, r.kernel.AP)
	}
	r := launch(t, simtest.NewHost(t), network(dot11.Open))
	r.proc.Kill()
	assert.ErrorIs(t, r.Wait(), hostapd.ErrExited)
}

func TestStartFile(t *testing.T) {
	host := simtest.NewHost(t)
	kernel := hostapdtest.NewDriver(host.Scheduler())
	start := func() error { return hostapd.StartFile(host.Spawn("hostapd", 0), kernel, "/hostapd.conf").Wait() }
	assert.EqualError(t, start(), "could not open configuration file /hostapd.conf: no such file or directory")

	require.NoError(t, os.MkdirAll(host.Path("/"), 0o700))
	require.NoError(t, os.WriteFile(host.Path("/hostapd.conf"), []byte("interface=wlan0\nssid=Lab\nchannel=11\n"), 0o600))
	require.NoError(t, start())
	assert.EqualValues(t, 2462, kernel.AP.Freq)
}

func TestTerminationTellsTheStations(t *testing.T) {
	for _, terminate := range []func(*router){func(r *router) { r.proc.Terminate() }, func(r *router) { r.request("TERMINATE") }} {
		r := newRouter(t, network(dot11.WPA3))
		c := r.newClient(dot11.AKMSAE).join()
		r.events()
		terminate(r)
		require.True(t, r.proc.WaitExit(time.Second))
		assert.Equal(t, dot11.ReasonDeauthLeaving, c.reason(frame.KindDeauth))
		assert.Nil(t, r.kernel.AP)
		assert.Equal(t, []string{"AP-STA-DISCONNECTED 02:00:00:02:00:01", "AP-DISABLED ", "CTRL-EVENT-TERMINATING "}, r.events())
		assert.NoFileExists(t, r.proc.Host().Path("/run/hostapd/wlan0"))
	}
}

func TestDisableAndEnable(t *testing.T) {
	r := newRouter(t, network(dot11.WPA2))
	assert.Equal(t, ctrl.Fail, r.request("ENABLE"))
	for _, disable := range []func(){func() { assert.Equal(t, ctrl.OK, r.request("DISABLE")) }, r.kernel.GoDown} {
		disable()
		assert.Contains(t, r.request("STATUS"), "state=DISABLED\n")
		assert.False(t, r.Enabled())
		for _, command := range []string{"DISABLE", "REKEY_GTK", "STA 02:00:00:02:00:01"} {
			assert.Equal(t, ctrl.Fail, r.request(command), command)
		}
		assert.Equal(t, ctrl.OK, r.request("ENABLE"))
		assert.True(t, r.newClient(dot11.AKMPSK).join().connected())
	}
}

func TestBadCommands(t *testing.T) {
	r := newRouter(t, network(dot11.Open))
	r.newClient(0).join()
	for command, want := range map[string]string{
		"STA": ctrl.Unknown, "WPS_PBC": ctrl.Unknown, "STATUS now": ctrl.Unknown, "STA nobody": ctrl.Fail,
		"STA-NEXT 02:00:00:02:00:09": ctrl.Fail, "REKEY_GTK": ctrl.Fail, "REKEY_PTK 02:00:00:02:00:01": ctrl.Fail,
		"DEAUTHENTICATE 02:00:00:02:00:01 reason=many": ctrl.Fail, "GET nothing": ctrl.Fail, "GET version": "2.10",
	} {
		assert.Equal(t, want, r.request(command), command)
	}
	assert.Len(t, r.Stations(), 1)
}

func TestStockHostapdCLI(t *testing.T) {
	testenv.Linux(t)
	program := testenv.Program(t, "hostapd_cli", "hostapd")
	host := simtest.NewHostWith(t, sim.Config{Clock: sim.Real})
	r := launch(t, host, network(dot11.WPA2WPA3))
	require.NoError(t, r.Wait())
	r.newClient(dot11.AKMPSK).join()
	r.newClient(dot11.AKMSAE).join()
	cli := func(args ...string) string {
		ctx, done := context.WithCancel(t.Context())
		var output []byte
		go func() {
			defer done()
			output, _ = exec.Command(program, append([]string{"-p", host.Path("/run/hostapd"), "-i", "wlan0"}, args...)...).CombinedOutput()
		}()
		r.sched.Run(ctx)
		return string(output)
	}
	assert.Equal(t, "PONG\n", cli("ping"))
	assert.Subset(t, strings.Fields(cli("status")), []string{"state=ENABLED", "freq=2437", "channel=6", "ssid[0]=Lab", "num_sta[0]=2"})
	assert.Contains(t, cli("get_config"), "wpa=2\nkey_mgmt=WPA-PSK SAE \ngroup_cipher=CCMP\n")
	assert.Equal(t, "02:00:00:02:00:02\n02:00:00:02:00:01\n", cli("list_sta"))
	assert.Contains(t, cli("all_sta"), "02:00:00:02:00:01\nflags=[AUTH][ASSOC][AUTHORIZED][SHORT_PREAMBLE][WMM][MFP][HT]\naid=1\ncapability=0x431\n")
	assert.Contains(t, cli("sta", "02:00:00:02:00:02"), "AKMSuiteSelector=00-0f-ac-8\n")
	assert.Equal(t, "OK\n", cli("deauthenticate", "02:00:00:02:00:02"))
	assert.Equal(t, "02:00:00:02:00:01\n", cli("list_sta"))
}
