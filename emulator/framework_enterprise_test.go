package emulator_test

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	frameworkUser     = "ana@uni.example"
	frameworkPassword = "tr0ub4dor&3"
)

// frameworkCampus has two routers of one network, of which the phone hears "near" better.
func frameworkCampus(security dot11.Security) (worldfile.World, worldfile.Network) {
	near := worldfile.AccessPoint{
		Name: "near", SSID: "eduroam", Security: security, Position: &worldfile.Position{X: 4},
	}
	saved := worldfile.Network{SSID: near.SSID, Security: security}
	if security.IsEnterprise() {
		near.Users = []worldfile.User{{Identity: frameworkUser, Password: frameworkPassword}}
		saved.EAP = worldfile.EAP{Method: worldfile.PEAP, Identity: frameworkUser, Password: frameworkPassword}
	} else {
		near.Passphrase, saved.Passphrase = frameworkPassword, frameworkPassword
	}
	far := near
	far.Name, far.Position = "far", &worldfile.Position{X: 6}
	return worldfile.World{AccessPoints: []worldfile.AccessPoint{near, far}}, saved
}

func TestFrameworkJoinsAWorldsEnterpriseNetwork(t *testing.T) {
	for security, eap := range map[dot11.Security]worldfile.EAP{
		dot11.Enterprise:         {Method: worldfile.PEAP, Password: frameworkPassword},
		dot11.WPA3Enterprise:     {Method: worldfile.TLS},
		dot11.WPA2WPA3Enterprise: {Method: worldfile.TTLS, Phase2: worldfile.GTC, Password: frameworkPassword},
	} {
		desc, saved := frameworkCampus(security)
		saved.EAP, saved.EAP.Identity = eap, frameworkUser
		onBothProfiles(t, desc, []worldfile.Network{saved}, func(t *testing.T, r *frameworkRig) {
			r.awaitAccessPoint("near", 10*time.Second)
			listed := r.networks()[0]
			assert.Equal(t, security, listed.Security)
			assert.EqualValues(t, eap.Method, listed.Enterprise.Method)
			assert.True(t, listed.Enterprise.ValidatesServer())
			assert.Equal(t, wifi.HiddenPassphrase, listed.Enterprise.Password+listed.Enterprise.PrivateKey)
		})
	}
}

func TestFrameworkDisablesANetworkWhoseEAPFailsAndShowsNoPassword(t *testing.T) {
	desc, _ := frameworkCampus(dot11.Enterprise)
	recorder := new(trace.Recorder)
	r := newFrameworkRigWith(t, desc, worldfile.Device{}, emulator.Options{Seed: 1, Trace: recorder})
	config := wifi.Configuration{
		ID: wifi.NoNetwork, SSID: "eduroam", Security: dot11.Enterprise,
		Enterprise: &wifi.EnterpriseConfig{Method: wifi.EAPPEAP, Identity: frameworkUser, Password: "not-the-one"},
	}
	_, err := r.Join(config, time.Minute)
	require.ErrorIs(t, err, manager.ErrAuthentication)
	r.await("disabling", time.Minute, func() bool { return r.networks()[0].DisableReason == wifi.DisabledAuthFailure })

	config.Enterprise.Password = frameworkPassword
	_, err = r.Join(config, 10*time.Second)
	require.NoError(t, err)
	assert.False(t, r.logged(frameworkPassword))
	for _, event := range recorder.Events() {
		text := event.Detail
		if event.Wire != nil {
			text += string(event.Wire.Bytes)
		}
		for _, spelling := range []string{frameworkPassword, hex.EncodeToString([]byte(frameworkPassword))} {
			require.NotContains(t, text, spelling, event.Name)
		}
	}
}

const copiedEduroam = `ctrl_interface=/data/misc/wifi/sockets
update_config=1

network={
	ssid="eduroam"
	key_mgmt=WPA-EAP
	eap=PWD
	identity="ana@uni.example"
	password="tr0ub4dor&3"
	priority=9
}

network={
	ssid="eduroam"
	pairwise=CCMP
	eap=PEAP
	identity="ana@uni.example"
	anonymous_identity="anonymous@uni.example"
	password="tr0ub4dor&3"
	ca_cert="/sdcard/ca.pem"
	altsubject_match="DNS:radius.uni.example"
	phase1="peaplabel=0"
	phase2="auth=MSCHAPV2"
}
`

func TestFrameworkJoinsACopiedEduroamFileAndKeepsItsLines(t *testing.T) {
	desc, _ := frameworkCampus(dot11.Enterprise)
	r := newFrameworkRig(t, desc, worldfile.Device{WiFiOff: true}, 1)
	path := r.phone.Host().Path(hal.ConfigFile)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(t, os.WriteFile(path, []byte(copiedEduroam), 0o600))
	require.NoError(t, r.WriteCertificates(r.phone.Host().Path("/sdcard")))
	require.NoError(t, r.Enable(time.Second))
	r.awaitAccessPoint("near", 10*time.Second)

	listed := r.networks()
	assert.ErrorContains(t, r.Connect(listed[0].ID), "eap=PWD is not supported")
	assert.Equal(t, wifi.StatusCurrent, listed[1].Status)
	assert.Contains(t, listed[1].Enterprise.CACertificates, "BEGIN CERTIFICATE")
	for _, config := range listed {
		config.Metered = true
		require.NoError(t, r.UpdateNetwork(config))
	}
	saved, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Subset(t, strings.Split(string(saved), "\n"), strings.Split(copiedEduroam, "\n"))
	assert.Equal(t, 2, strings.Count(string(saved), "metered"))
}

func TestFrameworkFollowsAFastTransitionThatTheRouterAsksFor(t *testing.T) {
	for security, suite := range map[dot11.Security]string{
		dot11.WPA2: "FT-PSK", dot11.WPA3: "FT-SAE", dot11.Enterprise: "FT-EAP",
	} {
		desc, saved := frameworkCampus(security)
		for i := range desc.AccessPoints {
			desc.AccessPoints[i].FastTransition, desc.AccessPoints[i].BSSTransition = true, true
		}
		onBothProfiles(t, desc, []worldfile.Network{saved}, func(t *testing.T, r *frameworkRig) {
			r.awaitAccessPoint("near", 10*time.Second)
			r.intents = nil
			require.NoError(t, r.Steer(worldfile.Steer{Device: "phone", To: "far"}))
			r.awaitAccessPoint("far", 10*time.Second)
			assert.Contains(t, r.cli("STATUS"), "key_mgmt="+suite)
			assert.True(t, r.logged("RoamingState -> ConnectedState"))
			for _, intent := range r.intents {
				var network wifi.NetworkInfo
				has := intent.ParcelableExtra(wifi.ExtraNetworkInfo, &network)
				assert.True(t, !has || network.IsConnected(), network)
			}
		})
	}
}

func TestTransitionsStayFastAfterTheHourlyReauthentication(t *testing.T) {
	desc, saved := frameworkCampus(dot11.Enterprise)
	for i := range desc.AccessPoints {
		desc.AccessPoints[i].FastTransition, desc.AccessPoints[i].BSSTransition = true, true
	}
	r := newFrameworkRig(t, desc, worldfile.Device{Networks: []worldfile.Network{saved}}, 1)
	r.awaitAccessPoint("near", 10*time.Second)
	for _, to := range []string{"far", "near", "far"} {
		require.NoError(t, r.Steer(worldfile.Steer{Device: "phone", To: to}))
		r.awaitAccessPoint(to, 10*time.Second)
		r.Sleep(62 * time.Minute)
	}
	counts := map[string]int{}
	for _, entry := range r.phone.Host().Logs(0, sim.NoWait) {
		counts[entry.Message]++
	}
	assert.Equal(t, 3, counts["wlan0: FT: Completed successfully"])
	assert.Equal(t, 4, counts["wlan0: CTRL-EVENT-EAP-SUCCESS EAP authentication completed successfully"])
}

func TestFrameworkRoamsFastOnANetworkThatAnAppAddedWhereItCan(t *testing.T) {
	for suite, fast := range map[string]bool{"FT-PSK": true, "WPA2-PSK": false} {
		desc, saved := frameworkCampus(dot11.WPA2)
		for i := range desc.AccessPoints {
			desc.AccessPoints[i].FastTransition, desc.AccessPoints[i].BSSTransition = fast, true
		}
		r := newFrameworkRig(t, desc, worldfile.Device{}, 1)
		config := wifi.Configuration{SSID: saved.SSID, Security: saved.Security, Passphrase: saved.Passphrase}
		_, err := r.Join(config, 10*time.Second)
		require.NoError(t, err)
		require.NoError(t, r.Steer(worldfile.Steer{Device: "phone", To: "far"}))
		r.awaitAccessPoint("far", 10*time.Second)
		assert.Contains(t, r.cli("STATUS"), "key_mgmt="+suite)
		assert.False(t, r.logged("-> DisconnectingState"))
	}
}

func TestFrameworkOutlastsASilentRADIUSServerWithAReadOnlyFile(t *testing.T) {
	const readOnly = "ctrl_interface=/data/misc/wifi/sockets\nupdate_config=0\n"
	dir := t.TempDir()
	desc, saved := frameworkCampus(dot11.Enterprise)
	device, options := worldfile.Device{Networks: []worldfile.Network{saved}}, emulator.Options{Seed: 1, Dir: dir}
	desc.Devices = []worldfile.Device{{Name: "phone"}}
	first, err := emulator.Boot(desc, options)
	require.NoError(t, err)
	path := first.Phones()[0].Host().Path(hal.ConfigFile)
	require.NoError(t, first.Close())
	require.NoError(t, os.WriteFile(path, []byte(readOnly), 0o600))

	r := newFrameworkRigWith(t, desc, device, options)
	r.inject(worldfile.SilenceRADIUS{Rule: worldfile.Rule{For: 45 * time.Second}})
	r.Sleep(44 * time.Second)
	assert.True(t, r.logged("gave up joining"))
	r.await("a connection", time.Minute, r.agrees)
	kept, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, readOnly, string(kept))
}
