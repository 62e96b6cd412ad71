package hostapdtest_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/hostapd/hostapdtest"
)

func TestFakeHALConforms(t *testing.T) {
	hostapdtest.TestHAL(t, func(t *testing.T, p *sim.Process, ipc *binder.Driver) hostapdtest.Surroundings {
		hal, err := hostapdtest.StartHAL(p, ipc)
		require.NoError(t, err)
		return hal
	})
}
