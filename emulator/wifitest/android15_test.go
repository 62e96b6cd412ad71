package wifitest_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

func TestTheHelpersServeAndroid15(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{Android: worldfile.Android15})
	assert.Len(t, w.Scan(), 4)
	w.Mark()
	assert.True(t, w.Join("Office").IP.IsValid())
	w.ExpectTrace(
		wifitest.Step{Name: "WifiServiceImpl.connect"}, wifitest.Step{Name: "ClientModeImpl.startConnectToNetwork"},
		wifitest.Step{Name: "ISupplicantStaNetwork.select"}, wifitest.Step{Name: "IpClient.startProvisioning"})
	assert.Equal(t, 1, w.Count(wifitest.Step{Name: "ClientModeImpl.sendConnectedState"}))
	assert.Zero(t, w.Count(wifitest.Step{Name: "SelfRecovery.trigger"}), "a step that did not happen is still known")
	assert.EqualValues(t, "Attic", w.Join("Attic").SSID)
}
