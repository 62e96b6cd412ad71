package emulator_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

func TestFrameworkGetsALeaseForARandomAddress(t *testing.T) {
	onBothProfiles(t, worldfile.Builtin(), nil, func(t *testing.T, r *frameworkRig) {
		r.Sleep(5 * time.Second)
		seen := []string{r.cli("DRIVER MACADDR")}
		r.cli("SET mac_addr 1", "SET preassoc_mac_addr 1", "SET rand_addr_lifetime 1")
		for _, ap := range worldfile.Builtin().AccessPoints[:3] {
			r.Sleep(5 * time.Second)
			config := wifi.Configuration{SSID: ap.SSID, Security: ap.Security, Passphrase: ap.Passphrase}
			_, err := r.Join(config, time.Minute)
			require.NoError(t, err, ap.SSID)
			assert.True(t, r.agrees())
			router, err := r.Router(r.phone.Status().AccessPoint)
			require.NoError(t, err)
			addr := r.cli("DRIVER MACADDR")
			assert.Contains(t, addr, router.Stations()[0].Addr.String())
			info, err := r.ConnectionInfo()
			require.NoError(t, err)
			assert.Contains(t, addr, info.MAC.String(), "apps see the address in use")
			assert.NotContains(t, seen, addr)
			seen = append(seen, addr)
		}
		assert.False(t, r.logged("effect"), "the framework sets nothing that has none")
	})
}

func TestFrameworkCarriesOnAfterAFlush(t *testing.T) {
	whileAtHome(t, func(t *testing.T, r *frameworkRig) {
		require.NoError(t, r.StartScan())
		r.Sleep(200 * time.Millisecond)
		r.cli("FLUSH")
		r.Sleep(time.Second)
		assert.False(t, r.phone.Status().Connected())
		assert.Empty(t, r.networks())

		_, err := r.Scan(time.Minute)
		require.NoError(t, err)
		_, err = r.Join(wifi.Configuration{SSID: "CoffeeShop", Security: dot11.Open}, time.Minute)
		assert.NoError(t, err)
	})
}
