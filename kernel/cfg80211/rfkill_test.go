package cfg80211_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim/simtest"
)

func TestABlockedRadioGoesDownAndStaysDown(t *testing.T) {
	kernel := simtest.NewHost(t).Kernel()
	driver, err := cfg80211test.NewDriver(kernel, cfg80211.New(kernel, new(netdev.Namespace)))
	require.NoError(t, err)
	dev, rfkill := driver.Interface.Netdev(), driver.Wiphy.Switch()
	require.NoError(t, dev.SetUp(true))

	rfkill.SetBlocked(true)
	assert.False(t, dev.IsUp())
	require.ErrorIs(t, dev.SetUp(true), linux.ERFKILL)
	rfkill.SetBlocked(false)
	assert.False(t, dev.IsUp())
	require.NoError(t, dev.SetUp(true))
}
