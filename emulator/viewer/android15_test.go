package viewer_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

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
