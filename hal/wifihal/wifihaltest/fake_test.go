package wifihaltest_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/hal/wifihal/wifihaltest"
)

func TestFakeConforms(t *testing.T) {
	wifihaltest.TestHAL(t, func(t *testing.T) (*bindertest.Host, func()) {
		host := bindertest.NewHost(t)
		fake, err := wifihaltest.Start(host.Spawn("wifi_hal", 1010), host.Driver)
		require.NoError(t, err)
		return host, fake.CrashFirmware
	})
}
