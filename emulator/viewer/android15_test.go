package viewer_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestEachPhoneHasTheChartsOfItsRelease(t *testing.T) {
	desc, recorder := oneRouter("HomeNet"), &trace.Recorder{}
	desc.Devices = []worldfile.Device{{Name: "new", Android: worldfile.Android15}, {Name: "old"}}
	w, err := emulator.Boot(desc, emulator.Options{Seed: 1, Trace: recorder})
	require.NoError(t, err)
	defer func() { require.NoError(t, w.Close()) }()
	m := w.Phones()[0].Wifi()
	require.NoError(t, m.Enable(time.Minute))
	_, err = m.Join(wifi.Configuration{SSID: "HomeNet", Security: "wpa2", Passphrase: passphrase}, time.Minute)
	require.NoError(t, err)
	require.NoError(t, m.Disable(time.Minute))
	w.Sleep(time.Second)
	_, err = w.Phones()[1].Wifi().Scan(time.Minute)
	require.NoError(t, err)
	shown := viewer.Trace{Device: "new", Events: recorder.Events()}

	p := openTrace(t, shown, link(named(t, shown, "ClientModeImpl.sendConnectedState")))
	p.await(".state.current", "L3Connected")
	assert.Equal(t, []string{
		"ClientModeImpl", "ActiveModeWarden", "ConcreteClientModeManager", "SoftApManager", "IpClient", "DhcpClient",
		"NetworkMonitor",
	}, p.texts(".machine-tabs button"))
	assert.NotContains(t, p.texts(".crossing"), "socket")
	assert.Contains(t, p.texts(".process"), "wifi_hal")
	p.click(".machine-tabs button", "DhcpClient")
	p.await("#state-note", "half of the lease")

	p = openTrace(t, shown, link(named(t, shown, "StateMachine.quitNow")))
	p.await("#state-note", "not running")

	p = openTrace(t, shown, link(named(t, shown, "WifiStateMachine.handleScanRequest")))
	p.await("#states-title", "State of old")
	assert.Equal(t, []string{"WifiStateMachine", "WifiController"}, p.texts(".machine-tabs button"))
}

func TestTheMapShowsAHotspotBesideAConnection(t *testing.T) {
	desc := oneRouter("HomeNet")
	desc.Devices = []worldfile.Device{{Android: worldfile.Android15}}
	server, w := serve(t, desc)
	p := open(t, server.URL())
	p.await("#device h3", "Android 15 · DisconnectedState")
	p.click("#networks button", "Join")
	p.await("#device h3", "L3ConnectedState")
	require.NoError(t, w.Do(func() {
		w.Phones()[0].Wifi().Context().Process().Go("share", func() {
			assert.NoError(t, w.Phones()[0].Wifi().StartHotspot(wifi.APConfiguration{SSID: "Shared"}, time.Minute))
		})
	}))
	p.await(".node", "on HomeNet, hotspot Shared")
	p.await("#connection", "10.1.0.2 · hotspot Shared")

	p.click("#device button", "Switch Wi-Fi off")
	p.until(`!document.querySelector("#device h3").textContent.includes("State")`)
	assert.Equal(t, "hotspot Shared", p.text("#connection"))
	p.click("#device button", "wifi_hal")
	p.await("#actions", "Kill wifi_hal on phone")
}
