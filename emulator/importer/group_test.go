package importer_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

func TestAListWithoutGroupCiphersGivesAMixedNetworkTKIP(t *testing.T) {
	const (
		wpaCLI  = "02:00:00:00:00:01\t2412\t-50\t"
		android = "    BSSID  Frequency  RSSI  Age(sec)  SSID  Flags\n  02:00:00:00:00:01  2412  -50  0.000  Home  "
	)
	for text, want := range map[string]dot11.Cipher{
		wpaCLI + "[WPA-PSK-CCMP+TKIP][WPA2-PSK-CCMP+TKIP][ESS]\tHome": dot11.CipherTKIP,
		wpaCLI + "[WPA2-PSK-CCMP][WPA-PSK-TKIP][ESS]\tHome":           dot11.CipherTKIP,
		wpaCLI + "[WPA-PSK-CCMP][WPA2-PSK-CCMP][ESS]\tHome":           dot11.CipherCCMP,
		android + "[WPA-PSK-TKIP][RSN-PSK-CCMP][ESS]":                 dot11.CipherTKIP,
		android + "[WPA-PSK-CCMP][RSN-PSK-CCMP][ESS]":                 dot11.CipherCCMP,
	} {
		world, _ := load(t, []byte(text))
		require.Len(t, world.AccessPoints, 1, text)
		elements := frame.Elements(world.AccessPoints[0].Elements)
		rsn, _ := elements.RSN()
		wpa, _ := elements.WPA()
		assert.Equal(t, []dot11.Cipher{want, want}, []dot11.Cipher{rsn.Group, wpa.Group}, text)
	}
}
