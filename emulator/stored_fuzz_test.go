package emulator_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
)

// FuzzFilesOfAnOlderPhone boots from the files that 5.1 keeps. 5.1 reads them back through the supplicant, and 15
// migrates them. A phone may refuse a file, but then leaves it as it was.
func FuzzFilesOfAnOlderPhone(f *testing.F) {
	const networks = `update_config=1
network={
	ssid="Cafe"
	key_mgmt=NONE
	id_str="parked"
	wep_key0="abcde"
	disabled=1
}
network={
	ssid=43616d707573
	key_mgmt=WPA-EAP FT-EAP
	eap=PEAP
	identity="ana"
	password="secret"
	phase2="auth=MSCHAPV2"
	altsubject_match="DNS:a;DNS:b"
	domain_suffix_match="uni.example"
}
`
	const hotspot = `{"version":1,"ssid_hex":"61","security":"wpa2","passphrase_hex":"3132333435363738","channel":6}`
	f.Add(false, networks, hotspot)
	f.Add(true, networks, hotspot)
	f.Fuzz(func(t *testing.T, on15 bool, networks, hotspot string) {
		dir := t.TempDir()
		networksFile := filepath.Join(dir, "phone", hal.ConfigFile)
		require.NoError(t, os.MkdirAll(filepath.Dir(networksFile), 0o700))
		require.NoError(t, os.WriteFile(networksFile, []byte(networks), 0o600))
		hotspotFile := filepath.Join(filepath.Dir(networksFile), "softap.conf")
		require.NoError(t, os.WriteFile(hotspotFile, []byte(hotspot), 0o600))
		desc := worldfile.Builtin()
		desc.AccessPoints = nil
		if on15 {
			desc.Devices[0].Android = worldfile.Android15
		}
		w, err := emulator.Boot(desc, emulator.Options{Dir: dir})
		if err != nil {
			left, err := os.ReadFile(networksFile)
			require.NoError(t, err)
			assert.Equal(t, networks, string(left))
			return
		}
		w.Sleep(time.Second)
		config, err := w.Phones()[0].Wifi().WifiApConfiguration()
		if err == nil {
			assert.NoError(t, config.Validate())
		}
		assert.NoError(t, w.Close())
	})
}
